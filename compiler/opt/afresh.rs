//! Takes up a module that something other than a pass has rewritten.
//!
//! Passes keep what the program does, so what `alias` and `facts` have found stays true from one to
//! the next. A plugin makes no such promise: it may add a counter to every block.

use super::{Context, alias, facts};
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::ir::{Inst, Module};

impl Context {
    /// Forgets what is known of memory and of values, and finds again whatever had been found.
    pub fn analyse_afresh(&mut self, module: &mut Module) {
        for function in module.all_functions_mut() {
            for inst in function.insts_mut() {
                inst.effects = Inst::worst_effects(&inst.op);
            }
        }
        let had_facts = !self.summaries.is_empty();
        self.summaries = Summaries::default();
        if self.regions.is_some() {
            alias::run(module, self);
        }
        if had_facts {
            facts::run(module, self);
        }
    }
}
