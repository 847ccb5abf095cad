//! Brings the accesses to one address together, so that the address need not be kept.
//!
//! ```text
//! before                          after
//! %x = load %p                    %x = load %p
//! %y = load %q                    store %p, 0
//! store %p, 0                     %y = load %q
//! store %q, 0                     store %q, 0
//! ```
//!
//! Within a block, a load moves down to the next access of its address, and a store up to the last.
//! Neither passes what may touch its word. This is how the three copies that swap two structs come
//! to be made a word at a time.

use super::Context;
use crate::compiler::analysis::Definitions;
use crate::compiler::analysis::alias::Access;
use crate::compiler::ir::{Function, Inst, Op};
use crate::compiler::source::Displacement;

/// How many instructions away a partner may be. A swap of the longest structs that are copied in
/// line spans about this many.
const FURTHEST: usize = 64;
/// An access that cannot get this near to its partner stays where it is.
const NEAR: usize = 3;

pub fn run(function: &mut Function, context: &mut Context) {
    if context.costs.prefers_consecutive_words {
        return;
    }
    let definitions = Definitions::of(function);
    for block in function.blocks.values_mut() {
        let insts = &mut block.insts;
        for index in (0..insts.len()).rev() {
            if insts[index].op == (Op::Load { volatile: false }) {
                let passed = distance(&insts[index], &mut insts[index + 1..].iter(), &definitions);
                insts[index..=index + passed].rotate_left(1);
                note_reordered(&mut insts[index..=index + passed]);
            }
        }
        for index in 0..insts.len() {
            if insts[index].op == (Op::Store { volatile: false }) {
                let passed = distance(
                    &insts[index],
                    &mut insts[..index].iter().rev(),
                    &definitions,
                );
                insts[index - passed..=index].rotate_right(1);
                note_reordered(&mut insts[index - passed..=index]);
            }
        }
    }
}

fn note_reordered(insts: &mut [Inst]) {
    if insts.len() > 1 {
        for inst in insts {
            inst.origin.displace(Displacement::PastStore);
        }
    }
}

/// How many of the instructions that lie `ahead` an access should pass.
fn distance(
    access: &Inst,
    ahead: &mut dyn Iterator<Item = &Inst>,
    definitions: &Definitions,
) -> usize {
    // A fixed address costs nothing to keep.
    if !access.args[0].is_value() {
        return 0;
    }
    let mut obstacle = None;
    for (distance, other) in ahead.take(FURTHEST).enumerate() {
        if other.address() == access.address() {
            return obstacle.unwrap_or(distance);
        }
        match obstacle {
            None if !can_pass(access, other, definitions) => obstacle = Some(distance),
            Some(obstacle) if distance - obstacle >= NEAR => break,
            _ => {}
        }
    }
    0
}

fn can_pass(access: &Inst, other: &Inst, definitions: &Definitions) -> bool {
    let feeds = |a: &Inst, b: &Inst| a.results.iter().any(|&it| b.args.contains(&it.into()));
    let word = Access::of(access);
    let meets = if access.is_load() {
        word.may_be_written_by(other, definitions)
    } else {
        word.may_be_touched_by(other, definitions)
    };
    other.lets_accesses_pass() && !meets && !feeds(access, other) && !feeds(other, access)
}
