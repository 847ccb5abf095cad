//! Loop rotation: turns a `while` into an `if` around a `do`, so that each iteration ends in one
//! branch and no jump.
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
//! The header is copied for the way in, and the original is then reached only from the bottom of
//! the loop. The copy is a guard, which lets `exact_exit` make the test an equality.

use super::copy::Copier;
use super::exact_exit::{self, ExactExit};
use super::loop_form::goes_on_while_equal;
use super::{Context, converge, loop_form};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::analysis::{Definitions, Loop};
use crate::compiler::ir::{Block, Function};
use crate::compiler::level::Level;

/// Beside a longer header, the one jump that is saved is not worth a second copy.
const LONGEST_HEADER: usize = 10;

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() || !can_afford_values(function) {
        return;
    }
    let (_, loops) = loop_form::normalise(function);
    let definitions = Definitions::of(function);
    let defining_blocks = function.defining_blocks();
    // For size few loops are rotated. Where `<` is a division, the others are worth a closer look.
    let looks_closer = context.level == Level::Os && context.costs.comparisons_can_fault;
    let ranges = looks_closer.then(|| RangeAnalysis::new(function, &context.summaries));
    let mut copier = Copier::default();
    for this_loop in &loops.all {
        let exact_exit = if context.costs.prefers_equality {
            exact_exit::find(function, this_loop, &definitions, &defining_blocks)
        } else {
            None
        };
        if !is_worth_rotating(
            function,
            this_loop,
            exact_exit.as_ref(),
            &definitions,
            context.level,
        ) {
            if let (Some(exact_exit), Some(ranges)) = (exact_exit, &ranges)
                && exact_exit.starts_in_bounds(ranges)
            {
                exact_exit.rewrite(function, this_loop.entry().from);
            }
            continue;
        }
        let origin = function[this_loop.header].terminator.origin;
        let purpose = if exact_exit.is_some() {
            ", for an exact end"
        } else {
            ""
        };
        context.remarks.add(origin, || {
            format!("loop rotated to test at the bottom{purpose}")
        });
        let converging = converge::find(function, this_loop, &definitions);
        function[this_loop.entry()].to = copier.block(function, this_loop.header);
        if let Some(exact_exit) = exact_exit {
            exact_exit.rewrite(function, this_loop.entry().from);
        } else if let Some(converging) = converging {
            converging.rewrite(function, this_loop);
        }
    }
    copier.finish(function);
}

fn is_worth_rotating(
    function: &Function,
    this_loop: &Loop,
    exact_exit: Option<&ExactExit>,
    definitions: &Definitions,
    level: Level,
) -> bool {
    let header = &function[this_loop.header];
    let can_leave = |block: Block| {
        let edges = &function[block].terminator.edges;
        edges.iter().any(|edge| !this_loop.contains(edge.to))
    };
    let tests_at_top = header.terminator.condition().is_some() && can_leave(this_loop.header);
    if !tests_at_top || !header.can_be_copied() {
        return false;
    }
    // A loop that tests at the bottom too saves no jump. It can gain an exact exit; or, if it is
    // likely to end at once, a first test that comes before the work of setting it up.
    let latch = this_loop.back_edge().from;
    let gains = exact_exit.is_some()
        || goes_on_while_equal(function, this_loop, this_loop.header, definitions);
    if can_leave(latch) && (!gains || latch == this_loop.header) {
        return false;
    }
    if level == Level::O2 {
        header.insts.len() <= LONGEST_HEADER
    } else {
        // For size, only a guard that will fold away is worth adding.
        header.insts.len() == 1 && exact_exit.is_some_and(ExactExit::has_constant_bounds)
    }
}
