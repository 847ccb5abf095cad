//! Unrolls small counted loops, so that they step and test once for several iterations.
//!
//! ```text
//! before                  after
//! do body(i)              while the iterations left are not a multiple of 4: body(i++)
//! while (++i != n)        do { body(i); body(i + 1); body(i + 2); body(i + 3) }
//!                         while ((i += 4) != n)
//! ```
//!
//! `plan` says how many copies a loop gets, and `expand` makes them. The hottest loops go first,
//! until the budget for growth is spent.

pub mod expand;
pub mod plan;

use super::copy::Copier;
use super::counter::{CountedLoop, counted_loops};
use super::{Context, loop_form};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::ir::{Function, Inst, Op};
use plan::Plan;

/// The step, the test and the branch, which are not repeated in each copy.
const LOOP_OVERHEAD: usize = 3;
/// Copies of loops may add one part in this many to the program.
const GROWTH_DIVISOR: usize = 2;
/// It may add this much more, so that a small kernel gains too.
const GROWTH_FOR_ANY_PROGRAM: usize = 600;

pub fn budget_for(program_size: usize) -> usize {
    GROWTH_FOR_ANY_PROGRAM + program_size / GROWTH_DIVISOR
}

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() || !can_afford_values(function) {
        return;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let mut candidates = counted_loops(function, &cfg, &loops, context);
    candidates.retain(|it| it.this_loop.insts(function).all(is_light));

    let mut copier = Copier::default();
    for CountedLoop {
        this_loop, counter, ..
    } in candidates
    {
        let body_size = this_loop
            .size(function)
            .saturating_sub(LOOP_OVERHEAD)
            .max(1);
        let Some(plan) = Plan::choose(counter, body_size, context.loop_budget) else {
            continue;
        };
        context.loop_budget = context
            .loop_budget
            .saturating_sub(body_size * plan.copies());
        context
            .remarks
            .add(counter.origin(function), || match plan {
                Plan::Complete(_) => "loop unrolled completely".into(),
                _ => format!("loop unrolled {} times", plan.copies()),
            });
        expand::run(function, this_loop, counter, plan, &mut copier);
    }
    copier.finish(function);
}

/// Beside a call or a device, the loop's own overhead is not worth the room.
fn is_light(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Copy | Op::ToPointer | Op::Binary { .. } | Op::Load { .. } | Op::Store { .. }
    )
}
