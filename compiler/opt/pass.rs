//! What a pass is, and what passes share besides the module.

use crate::compiler::analysis::Hotness;
use crate::compiler::analysis::alias::GlobalRegions;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::description::Costs;
use crate::compiler::ir::{Function, Module, SymbolId, fit_calls};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;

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
    /// How many more instructions unrolling may add.
    pub(super) unroll_budget: usize,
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
            unroll_budget: 0,
            is_legalised: false,
        }
    }

    /// Whether what this function keeps across a call may have to be pushed and popped around it.
    pub(super) fn keeping_is_dear_in(&self, function: SymbolId) -> bool {
        self.costs.recursion_is_dear && self.hotness.is_recursive[function]
    }
}
