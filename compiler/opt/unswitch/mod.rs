//! Takes out of a loop the branches that go the same way in every iteration.
//!
//! `decide` moves a whole piece of control flow before the loop, such as a `?:` or a chain of `||`s,
//! and leaves at most one test of a flag. `duplicate` removes that too from a small loop, by
//! making a copy for each answer. Each change can make more invariant, so they work in rounds.

mod decide;
mod duplicate;

use super::copy::Copier;
use super::hoist::LEAST_RELATIVE_FREQUENCY;
use super::{Context, hoist, loop_form, simplify, tidy};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::analysis::{Definitions, Frequencies, Loop};
use crate::compiler::ir::{Block, Function, Operand, Value};
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;
use decide::Region;

/// A loop changes once in a round, so this many of its decisions can move.
const MOST_ROUNDS: usize = 6;

pub fn run(function: &mut Function, context: &mut Context) {
    if context.level != Level::O2 || !function.has_cycles() {
        return;
    }
    for _ in 0..MOST_ROUNDS {
        if !round(function, context) {
            return;
        }
        simplify::run(function, context);
        tidy::run(function, context);
        hoist::run(function, context);
    }
}

/// Says whether anything changed.
fn round(function: &mut Function, context: &mut Context) -> bool {
    let (cfg, loops) = loop_form::normalise(function);
    let (definitions, defining_blocks) = (Definitions::of(function), function.defining_blocks());
    let branches_of =
        |this_loop| invariant_branches(function, this_loop, &definitions, &defining_blocks);
    let branches: Vec<Vec<Block>> = loops.all.iter().map(branches_of).collect();
    if branches.iter().all(Vec::is_empty) || !can_afford_values(function) {
        return false;
    }
    let frequencies = Frequencies::new(function, &cfg, &loops);
    let mut copier = Copier::default();
    let mut is_changed: SecondaryMap<Block, bool> = SecondaryMap::new();
    for (this_loop, mut branches) in loops.all.iter().zip(branches) {
        let preheader = this_loop.entry().from;
        // Whatever moved out of a recursive function's loop would be pushed around its calls.
        let is_dear = context.keeping_is_dear_in(function.symbol) && this_loop.calls_out(function);
        if is_dear || this_loop.blocks.iter().any(|&block| is_changed[block]) {
            continue;
        }
        branches.retain(|&block| {
            frequencies.of_block[block] > LEAST_RELATIVE_FREQUENCY * frequencies.of_block[preheader]
        });
        let survey = decide::Survey {
            function,
            this_loop,
            cfg: &cfg,
            definitions: &definitions,
            defining_blocks: &defining_blocks,
            context,
        };
        let region = branches
            .iter()
            .find_map(|&branch| Region::after(branch, &survey));
        if let Some(region) = region {
            context.remarks.add(region.origin(function), || {
                "decided once, before the loop".into()
            });
            region.move_before(function, this_loop, &mut copier);
        } else if let Some(branch) = duplicate::choose(
            function,
            this_loop,
            &branches,
            &frequencies,
            &defining_blocks,
            context,
        ) {
            context.remarks.add(function[branch].terminator.origin, || {
                "loop copied for each outcome of this test".into()
            });
            duplicate::run(function, this_loop, branch, &mut copier);
        } else {
            continue;
        }
        is_changed[this_loop.header] = true;
    }
    copier.finish(function);
    is_changed.values().any(|&is_changed| is_changed)
}

/// The blocks that branch on an invariant, or on a comparison of two.
fn invariant_branches(
    function: &Function,
    this_loop: &Loop,
    definitions: &Definitions,
    defining_blocks: &SecondaryMap<Value, Block>,
) -> Vec<Block> {
    let is_invariant = |operand: Operand| !this_loop.defines(operand, defining_blocks);
    let mut found = Vec::new();
    for &block in &this_loop.blocks {
        let Some(condition) = function[block].terminator.condition() else {
            continue;
        };
        let comparison = definitions
            .binary(condition)
            .filter(|it| it.op.is_comparison());
        if is_invariant(condition)
            || comparison.is_some_and(|it| is_invariant(it.left) && is_invariant(it.right))
        {
            found.push(block);
        }
    }
    found
}
