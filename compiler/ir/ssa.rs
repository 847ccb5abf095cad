//! Builds SSA form for values that are assigned more than once.
//!
//! Each assignment gets a value of its own. Each use then looks backwards for the assignment that
//! reaches it, and where paths meet the block gets a parameter. Parameters that turn out to merge
//! only one value are removed (Braun and others, "Simple and efficient construction of static
//! single assignment form").
//!
//! ```text
//! before                          after
//! b1: %x = copy 1; jump b3        b1: %x.1 = copy 1; jump b3(%x.1)
//! b2: %x = copy 2; jump b3        b2: %x.2 = copy 2; jump b3(%x.2)
//! b3: return %x                   b3(%x.3): return %x.3
//! ```
//!
//! Promotion of locals uses this, and so does every pass that copies blocks: it copies them as they
//! are, and calls [`repair`] once at the end.

use super::views::Views;
use super::{Block, Cfg, Function, Operand, Substitution, Value};
use crate::compiler::source::{Origin, ViewId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Sorts the blocks, and restores SSA form for the `variables`. One that is read before any
/// assignment is 0.
pub fn repair(function: &mut Function, variables: impl IntoIterator<Item = Value>) {
    function.sort_blocks();
    let mut is_variable = SecondaryMap::new();
    for variable in variables {
        is_variable[variable] = true;
    }
    if is_variable.is_empty() {
        return;
    }
    let mut search = Search {
        cfg: Cfg::new(function),
        is_variable,
        at_end: FxHashMap::default(),
        at_start: FxHashMap::default(),
        unfinished: Vec::new(),
    };
    // Every block's last assignments must be known before any search passes through it.
    for block in function.blocks.keys() {
        search.rename_within(function, block);
    }
    for block in function.blocks.keys() {
        search.resolve_exposed_uses(function, block);
    }
    search.add_arguments(function);
    search.resolve_views(function);
    remove_trivial_params(function, &search.cfg);
}

struct Search {
    cfg: Cfg,
    is_variable: SecondaryMap<Value, bool>,
    /// The last assignment in a block.
    at_end: FxHashMap<(Value, Block), Value>,
    at_start: FxHashMap<(Value, Block), Operand>,
    /// The new parameters, in order, whose edges have no argument for them yet.
    unfinished: Vec<(Value, Block)>,
}

impl Search {
    fn variable(&self, operand: Operand) -> Option<Value> {
        operand.value().filter(|&value| self.is_variable[value])
    }

    /// Gives each assignment in the block a new value, and points the uses after it at that.
    fn rename_within(&mut self, function: &mut Function, block: Block) {
        let mut data = std::mem::take(&mut function[block]);
        for param in &mut data.params {
            self.rename_assignment(function, block, param);
        }
        // Until something is assigned, instructions that shared a view can go on sharing one.
        let mut renamed = RenamedViews::default();
        for inst in &mut data.insts {
            self.rename_in_view(&mut function.views, block, &mut inst.origin, &mut renamed);
            if inst.results.iter().any(|&result| self.is_variable[result]) {
                renamed.clear();
            }
            for arg in &mut inst.args {
                self.rename_use(block, arg);
            }
            for result in &mut inst.results {
                self.rename_assignment(function, block, result);
            }
        }
        for operand in data.terminator.operands_mut() {
            self.rename_use(block, operand);
        }
        self.rename_in_view(
            &mut function.views,
            block,
            &mut data.terminator.origin,
            &mut renamed,
        );
        function[block] = data;
    }

    fn rename_assignment(&mut self, function: &mut Function, block: Block, assigned: &mut Value) {
        if self.is_variable[*assigned] {
            let version = function.new_value_like(*assigned);
            self.at_end.insert((*assigned, block), version);
            *assigned = version;
        }
    }

    fn rename_use(&self, block: Block, operand: &mut Operand) {
        if let Some(variable) = self.variable(*operand)
            && let Some(&version) = self.at_end.get(&(variable, block))
        {
            *operand = version.into();
        }
    }

    /// An operand that still names a variable is read before its block assigns it.
    fn resolve_exposed_uses(&mut self, function: &mut Function, block: Block) {
        let operands = function[block].operands();
        let exposed: Vec<Value> = operands
            .filter_map(|operand| self.variable(operand))
            .collect();
        if exposed.is_empty() {
            return;
        }
        // A search may add a parameter to this very block, so the searches come before the edits.
        for variable in exposed {
            self.value_at_start(function, variable, block);
        }
        for operand in function[block].operands_mut() {
            if let Some(variable) = self.variable(*operand) {
                *operand = self.at_start[&(variable, block)];
            }
        }
    }

    fn value_at_end(&mut self, function: &mut Function, variable: Value, block: Block) -> Operand {
        match self.at_end.get(&(variable, block)) {
            Some(&version) => version.into(),
            None => self.value_at_start(function, variable, block),
        }
    }

    fn value_at_start(
        &mut self,
        function: &mut Function,
        variable: Value,
        block: Block,
    ) -> Operand {
        if let Some(&known) = self.at_start.get(&(variable, block)) {
            return known;
        }
        let found = match self.cfg.only_edge_into(block) {
            Some(edge) => self.value_at_end(function, variable, edge.from),
            None if block == function.entry() => Operand::Const(0),
            None => {
                let param = function.new_value_like(variable);
                function[block].params.push(param);
                self.unfinished.push((variable, block));
                param.into()
            }
        };
        self.at_start.insert((variable, block), found);
        found
    }

    /// Finding an argument may add parameters further back, which join the end of the queue.
    fn add_arguments(&mut self, function: &mut Function) {
        let mut next = 0;
        while let Some(&(variable, block)) = self.unfinished.get(next) {
            for edge in self.cfg.edges_into(block).collect::<Vec<_>>() {
                let argument = self.value_at_end(function, variable, edge.from);
                function[edge].args.push(argument);
            }
            next += 1;
        }
    }
}

type RenamedViews = FxHashMap<ViewId, ViewId>;

/// A debugger's views are renamed as uses are, but they must never cause a parameter.
impl Search {
    /// Gives the instruction a view of its own, if its view names a variable.
    fn rewrite_view(
        &self,
        views: &mut Views,
        origin: &mut Origin,
        renamed: &mut RenamedViews,
        version: impl Fn(Value) -> Option<Value>,
    ) {
        let Some(id) = origin.view.expand() else {
            return;
        };
        let new = renamed.entry(id).or_insert_with(|| {
            let mut values = views.at(*origin).iter().flat_map(|it| it.formula.values());
            if !values.any(|value| self.is_variable[value]) {
                return id;
            }
            drop(values);
            views.add_copy(id, |operand| match self.variable(operand) {
                Some(variable) => version(variable).map(Into::into),
                None => Some(operand.into()),
            })
        });
        origin.view = (*new).into();
    }

    fn rename_in_view(
        &self,
        views: &mut Views,
        block: Block,
        origin: &mut Origin,
        renamed: &mut RenamedViews,
    ) {
        self.rewrite_view(views, origin, renamed, |variable| {
            Some(
                self.at_end
                    .get(&(variable, block))
                    .copied()
                    .unwrap_or(variable),
            )
        });
    }

    fn resolve_views(&self, function: &mut Function) {
        if function.views.is_empty() {
            return;
        }
        let mut assigners: SecondaryMap<Value, Vec<Block>> = SecondaryMap::new();
        for &(variable, block) in self.at_end.keys() {
            assigners[variable].push(block);
        }
        for (block, data) in &mut function.blocks {
            let mut renamed = RenamedViews::default();
            for origin in data.origins_mut() {
                self.rewrite_view(&mut function.views, origin, &mut renamed, |variable| {
                    self.known_at_start(variable, block, &assigners[variable])
                });
            }
        }
    }

    /// `None` where versions meet and nothing has needed a parameter for them.
    fn known_at_start(
        &self,
        variable: Value,
        mut block: Block,
        assigners: &[Block],
    ) -> Option<Value> {
        loop {
            if let Some(known) = self.at_start.get(&(variable, block)) {
                return known.value();
            }
            let is_above = |&other: &Block| other != block && self.cfg.dominates(other, block);
            if self.cfg.only_edge_into(block).is_none() && !assigners.iter().all(is_above) {
                return None;
            }
            block = self.cfg.immediate_dominator(block)?;
            if let Some(&version) = self.at_end.get(&(variable, block)) {
                return Some(version);
            }
        }
    }
}

/// Each round sees through one more loop of a nest. A trivial parameter that is left does no harm.
const MOST_ROUNDS: usize = 12;

/// Replaces each parameter that only ever receives itself and one other operand.
pub fn remove_trivial_params(function: &mut Function, cfg: &Cfg) {
    let mut substitution = Substitution::default();
    for _ in 0..MOST_ROUNDS {
        if !find_trivial_params(function, cfg, &mut substitution) {
            break;
        }
    }
    if !substitution.is_empty() {
        function.retain_params(|param| !substitution.contains(param));
        substitution.apply(function);
    }
}

/// Says whether it found any more.
fn find_trivial_params(function: &Function, cfg: &Cfg, substitution: &mut Substitution) -> bool {
    let mut found = false;
    for (block, data) in function.blocks.iter().skip(1) {
        for (index, &param) in data.params.iter().enumerate() {
            if substitution.contains(param) {
                continue;
            }
            let incoming = cfg
                .edges_into(block)
                .map(|edge| substitution.resolve(function[edge].args[index]));
            if let Some(only) = sole_operand(incoming.filter(|&argument| argument != param.into()))
            {
                substitution.insert(param, only);
                found = true;
            }
        }
    }
    found
}

/// `None` if there are none, or if they differ.
fn sole_operand(mut operands: impl Iterator<Item = Operand>) -> Option<Operand> {
    let first = operands.next()?;
    operands.all(|other| other == first).then_some(first)
}
