//! Who calls whom, and which functions can be entered again before they return.
//!
//! One extra node stands for every call that cannot be seen: through a pointer, an interrupt or
//! assembly. It may call any function whose address is taken or that assembly names.

use super::{Inst, Module, SymbolId};
use cranelift_entity::SecondaryMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Callee {
    Symbol(SymbolId),
    Unknown,
}

impl Callee {
    /// `None` for an instruction that calls nothing. The library's own assembly is known never to
    /// call back.
    pub fn of(inst: &Inst, module: &Module) -> Option<Callee> {
        let is_known = |&id: &SymbolId| {
            module.symbols[id].function().is_some() || module.symbols[id].is_library
        };
        inst.calls_out().then(|| {
            inst.callee()
                .filter(is_known)
                .map_or(Callee::Unknown, Callee::Symbol)
        })
    }

    pub fn name(self, module: &Module) -> &str {
        if let Self::Symbol(id) = self {
            &module.symbols[id].name
        } else {
            "(a pointer or assembly)"
        }
    }

    fn node(self) -> NodeIndex {
        match self {
            Self::Unknown => 0.into(),
            Self::Symbol(id) => (id.as_u32() + 1).into(),
        }
    }
}

pub struct CallGraph {
    graph: DiGraph<Callee, ()>,
    /// The strongly connected components, callees before callers.
    pub groups: Vec<Vec<Callee>>,
    group_of: Vec<usize>,
    /// How many direct calls each symbol has.
    pub call_counts: SecondaryMap<SymbolId, u32>,
}

impl CallGraph {
    pub fn new(module: &Module) -> Self {
        let mut graph = DiGraph::new();
        std::iter::once(Callee::Unknown)
            .chain(module.symbols.keys().map(Callee::Symbol))
            .for_each(|it| _ = graph.add_node(it));
        let mut call_counts = SecondaryMap::new();
        let address_taken = module.address_taken();
        for function in module.functions() {
            let caller = Callee::Symbol(function.symbol).node();
            let mut callees: Vec<Callee> = function
                .insts()
                .filter_map(|inst| Callee::of(inst, module))
                .collect();
            callees.sort();
            callees.dedup();
            callees
                .iter()
                .for_each(|callee| _ = graph.add_edge(caller, callee.node(), ()));
            function
                .insts()
                .filter_map(Inst::callee)
                .for_each(|callee| call_counts[callee] += 1);
            if address_taken[function.symbol] {
                graph.add_edge(Callee::Unknown.node(), caller, ());
            }
        }
        let components = kosaraju_scc(&graph);
        let mut group_of = vec![0; graph.node_count()];
        for (index, component) in components.iter().enumerate() {
            component
                .iter()
                .for_each(|node| group_of[node.index()] = index);
        }
        let groups = components
            .iter()
            .map(|nodes| nodes.iter().map(|&node| graph[node]).collect())
            .collect();
        Self {
            graph,
            groups,
            group_of,
            call_counts,
        }
    }

    pub fn callees(&self, caller: Callee) -> impl Iterator<Item = Callee> {
        self.graph
            .neighbors(caller.node())
            .map(|node| self.graph[node])
    }

    /// Whether a call from `caller` to `callee` may lead back to `caller`.
    pub fn may_reenter(&self, caller: SymbolId, callee: Callee) -> bool {
        self.group_of[Callee::Symbol(caller).node().index()] == self.group_of[callee.node().index()]
    }

    pub fn is_recursive(&self, function: SymbolId) -> bool {
        self.callees(Callee::Symbol(function))
            .any(|callee| self.may_reenter(function, callee))
    }

    /// Every symbol, callees before callers.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = SymbolId> {
        self.groups.iter().flatten().filter_map(|callee| {
            if let Callee::Symbol(id) = callee {
                Some(*id)
            } else {
                None
            }
        })
    }

    /// A shortest chain of calls from a recursive function back to itself, with both ends.
    pub fn describe_cycle(&self, function: SymbolId, module: &Module) -> String {
        let start = Callee::Symbol(function).node();
        let way_back =
            |next| petgraph::algo::astar(&self.graph, next, |node| node == start, |_| 1, |_| 0);
        let (_, path) = self
            .graph
            .neighbors(start)
            .filter_map(way_back)
            .min()
            .unwrap_or_default();
        std::iter::once(start)
            .chain(path)
            .map(|node| self.graph[node].name(module))
            .collect::<Vec<_>>()
            .join(" -> ")
    }
}
