//! Loop rotation: turns a `while` into an `if` around a `do`, so that each pass ends in one branch
//! and no jump.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: %c = slt 0, %n
//! b1(%i):                             branch %c, b2(0), b3
//!     %c = slt %i, %n             b2(%i):
//!     branch %c, b2, b3               %j = add %i, 1
//! b2: %j = add %i, 1                  %d = ne %j, %n
//!     jump b1(%j)                     branch %d, b2(%j), b3
//! ```
//!
//! The header is copied for the way in. That copy is a guard, which lets `exact_exit` make the test
//! an equality.

use super::copy::Copier;
use super::{Context, Level, exact_exit};
use crate::compiler::ir::lifetimes::can_afford_values;
use crate::compiler::ir::{Block, Definitions, Function, Loops};

const LONGEST_HEADER: usize = 10;

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() || !can_afford_values(function) {
        return;
    }
    let (_, loops) = Loops::normalise(function);
    let (definitions, homes, mut copier) = (
        Definitions::of(function),
        function.defining_blocks(),
        Copier::default(),
    );
    for each in &loops.all {
        let (header, entry, latch) = (
            &function[each.header],
            each.entries[0],
            each.back_edges[0].from,
        );
        let leaves = |block: Block| {
            function[block]
                .terminator
                .edges
                .iter()
                .any(|edge| !each.contains(edge.to))
        };
        let counter = exact_exit::find(function, each, &definitions, &homes);
        // For size, only a guard that will fold away is worth adding.
        let is_free = header.insts.len() == 1
            && counter
                .as_ref()
                .is_some_and(|counter| counter.has_constant_bounds());
        let is_small = if context.level == Level::O2 {
            header.insts.len() <= LONGEST_HEADER
        } else {
            is_free
        };
        let is_rotated = leaves(latch) && (counter.is_none() || latch == each.header);
        if header.terminator.condition().is_none()
            || !leaves(each.header)
            || is_rotated
            || !is_small
            || !header.can_be_copied()
        {
            continue;
        }
        context.remark(header.terminator.origin, || {
            format!(
                "loop rotated to test at the bottom{}",
                if counter.is_some() {
                    ", for an exact end"
                } else {
                    ""
                }
            )
        });
        function[entry].to = copier.block(function, each.header);
        if let Some(counter) = counter {
            counter.rewrite(function, each.header, entry.from);
        }
    }
    copier.finish(function);
}
