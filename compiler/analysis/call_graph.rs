//! Who calls whom, and which functions can be entered again before they return.
//!
//! One extra node stands for every call that cannot be seen: through a pointer, an interrupt or
//! assembly. It may call any function whose address is taken or that assembly names.

use crate::compiler::ir::{Function, Inst, Module, SymbolId};
use cranelift_entity::SecondaryMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use std::collections::BTreeSet;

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

    pub fn symbol(self) -> Option<SymbolId> {
        match self {
            Self::Symbol(id) => Some(id),
            Self::Unknown => None,
        }
    }

    /// `None` if its code is not in the module.
    pub fn function(self, module: &Module) -> Option<&Function> {
        module.symbols[self.symbol()?].function()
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
    /// The strongly connected components, callees before callers. Each is a set of functions that
    /// can all lead to one another, or else a single function.
    pub components: Vec<Vec<Callee>>,
    /// An index into `components` for each node.
    component_of: Vec<usize>,
    /// How many direct calls each symbol has.
    pub call_counts: SecondaryMap<SymbolId, u32>,
}

impl CallGraph {
    pub fn new(module: &Module) -> Self {
        let mut graph = DiGraph::new();
        graph.add_node(Callee::Unknown);
        for symbol in module.symbols.keys() {
            graph.add_node(Callee::Symbol(symbol));
        }

        let mut call_counts = SecondaryMap::new();
        let address_taken = module.address_taken();
        for function in module.functions() {
            let caller = Callee::Symbol(function.symbol).node();
            let mut callees = BTreeSet::new();
            for call in function.insts().filter(|inst| inst.calls_out()) {
                callees.extend(Callee::of(call, module));
                if let Some(callee) = call.callee() {
                    call_counts[callee] += 1;
                }
            }
            for callee in callees {
                graph.add_edge(caller, callee.node(), ());
            }
            if address_taken[function.symbol] {
                graph.add_edge(Callee::Unknown.node(), caller, ());
            }
        }

        let mut components = Vec::new();
        let mut component_of = vec![0; graph.node_count()];
        for nodes in kosaraju_scc(&graph) {
            for node in &nodes {
                component_of[node.index()] = components.len();
            }
            components.push(nodes.iter().map(|&node| graph[node]).collect());
        }
        Self {
            graph,
            components,
            component_of,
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
        let component = |of: Callee| self.component_of[of.node().index()];
        component(Callee::Symbol(caller)) == component(callee)
    }

    pub fn is_recursive(&self, function: SymbolId) -> bool {
        self.callees(Callee::Symbol(function))
            .any(|callee| self.may_reenter(function, callee))
    }

    /// Every symbol, callees before callers.
    pub fn bottom_up(&self) -> impl DoubleEndedIterator<Item = SymbolId> {
        self.components
            .iter()
            .flatten()
            .filter_map(|callee| callee.symbol())
    }

    /// The same for the symbols that are functions.
    pub fn functions_bottom_up<'a>(
        &self,
        module: &'a Module,
    ) -> impl DoubleEndedIterator<Item = &'a Function> {
        self.bottom_up()
            .filter_map(|id| module.symbols[id].function())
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
