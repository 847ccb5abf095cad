//! What a pass is, and what passes share besides the module.

use crate::compiler::analysis::Hotness;
use crate::compiler::analysis::alias::GlobalRegions;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::description::Costs;
use crate::compiler::ir::{Function, Module, SymbolId, fit_calls};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;

/// One loop of unknown length is guessed at 17 iterations, so it takes a nest or a known count to
/// get past this.
const FEWEST_HOT_RUNS: f32 = 40.0;

#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub about: &'static str,
    pub scope: Scope,
}

#[derive(Clone, Copy)]
pub enum Scope {
    Function(fn(&mut Function, &mut Context)),
    Module(fn(&mut Module, &mut Context)),
}

impl Pass {
    pub fn run(&self, module: &mut Module, context: &mut Context) {
        match self.scope {
            Scope::Function(run) => {
                for function in module.functions_mut() {
                    run(function, context);
                }
            }
            Scope::Module(run) => run(module, context),
        }
        fit_calls(module);
        module.all_functions_mut().for_each(Function::sweep_views);
    }
}

pub struct Context {
    pub level: Level,
    pub costs: Costs,
    pub remarks: Remarks,
    /// Left by `alias` for `facts`.
    pub(super) regions: Option<GlobalRegions>,
    /// Left by `facts`. Passes keep what the program does, so these stay true.
    pub summaries: Summaries,
    /// Left by `inline` and `alias`. It only guides choices, so it may be out of date.
    pub(super) hotness: Hotness,
    /// How many more instructions the passes that copy loops may add.
    pub(super) loop_budget: usize,
    /// A comparison that is left after legalisation is part of the branch after it, and must stay
    /// there.
    pub is_legalised: bool,
}

impl Context {
    pub fn new(level: Level, costs: Costs, remarks: Remarks) -> Self {
        Self {
            level,
            costs,
            remarks,
            regions: None,
            summaries: Summaries::default(),
            hotness: Hotness::default(),
            loop_budget: 0,
            is_legalised: false,
        }
    }

    /// Whether what runs so often in one call of a function is worth making bigger.
    pub(super) fn is_hot(&self, function: SymbolId, times_in_a_call: f32) -> bool {
        times_in_a_call * self.hotness.calls_in_a_run[function].max(1.0) >= FEWEST_HOT_RUNS
    }

    /// Takes `growth` from the budget for loops, if that has enough left.
    pub(super) fn spend_on_loop(&mut self, growth: usize) -> bool {
        let left = self.loop_budget.checked_sub(growth);
        self.loop_budget = left.unwrap_or(self.loop_budget);
        left.is_some()
    }

    /// Whether what this function keeps across a call may have to be pushed and popped around it.
    pub(super) fn keeping_is_dear_in(&self, function: SymbolId) -> bool {
        self.costs.recursion_is_dear && self.hotness.is_recursive[function]
    }
}
