//! Loop unswitching: a small loop with an invariant branch becomes one loop for each way.
//!
//! ```text
//! before                          after
//! loop { if (c) A else B; C }     if (c) loop { A; C } else loop { B; C }
//! ```

use crate::compiler::analysis::{Frequencies, Loop};
use crate::compiler::ir::{Block, Edge, Function, Terminator, Value};
use crate::compiler::opt::Context;
use crate::compiler::opt::copy::Copier;
use cranelift_entity::SecondaryMap;

/// In a longer loop, one branch is too small a part of the time to be worth a copy.
const LARGEST_LOOP: usize = 90;
/// The branch must run in at least this share of the iterations.
const LEAST_SHARE: f32 = 0.4;

/// Picks one of the invariant `branches`, and pays for the copy, if that is worth it.
pub fn choose(
    function: &Function,
    this_loop: &Loop,
    branches: &[Block],
    frequencies: &Frequencies,
    defining_blocks: &SecondaryMap<Value, Block>,
    context: &mut Context,
) -> Option<Block> {
    let (size, iterations) = (
        this_loop.size(function),
        frequencies.of_block[this_loop.header],
    );
    let is_plain = this_loop.is_innermost && !this_loop.calls_out(function);
    if !is_plain || size > LARGEST_LOOP || !context.is_hot(function.symbol, iterations) {
        return None;
    }
    let &branch = branches.iter().find(|&&block| {
        !this_loop.defines(function[block].terminator.args[0], defining_blocks)
            && frequencies.of_block[block] >= LEAST_SHARE * iterations
    })?;
    context.spend_on_loop(size).then_some(branch)
}

pub fn run(function: &mut Function, this_loop: &Loop, branch: Block, copier: &mut Copier) {
    let copies = copier.whole_loop(function, this_loop);
    let mut test = function[branch].terminator.clone();
    test.origin = test.origin.out_of_line();
    let entering = function[this_loop.entry()].clone();
    test.edges = [
        entering.clone(),
        Edge {
            to: copies.of(this_loop.header),
            ..entering
        },
    ]
    .into();
    function[this_loop.entry().from].terminator = test;
    function[branch]
        .terminator
        .become_jump(Terminator::TRUE_EDGE);
    function[copies.of(branch)]
        .terminator
        .become_jump(Terminator::FALSE_EDGE);
}
