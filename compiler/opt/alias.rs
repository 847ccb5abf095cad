//! Runs alias analysis, and writes its answer into each instruction's `effects`.
//!
//! ```text
//! %p = add %i, @table             may point into table
//! store %p, 0                     writes table, so it cannot change
//! %n = load @count                this, which reads only count
//! ```
//!
//! It changes no code. The effects travel with the instructions, so later passes and the back end
//! can use them without analysing the whole program again.

use super::Context;
use crate::compiler::analysis::alias::{PointsTo, effects_of_instructions};
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::analysis::{CallGraph, Hotness};
use crate::compiler::ir::Module;

pub fn run(module: &mut Module, context: &mut Context) {
    let calls = CallGraph::new(module);
    context.hotness = Hotness::new(module, &calls);
    // The regions are about to be numbered afresh, so what is known by their numbers must go.
    context.summaries = Summaries::default();
    context.regions = None;
    // If it gives up, the effects that the instructions have are still true, if not the tightest.
    let Some(points_to) = PointsTo::solve(module, &calls) else {
        return;
    };

    let effects = effects_of_instructions(module, &calls, &points_to);
    for function in module.all_functions_mut() {
        let own = &effects[function.symbol];
        for (inst, &effects) in function.insts_mut().zip(own) {
            inst.effects = effects;
        }
    }
    context.regions = Some(points_to.into_global_regions());
}
