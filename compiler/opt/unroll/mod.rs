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

mod expand;
mod plan;

use super::copy::Copier;
use super::counter::Counter;
use super::{Context, loop_form};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::analysis::{Definitions, Frequencies, Loop, Loops};
use crate::compiler::ir::{Cfg, Function, Inst, Op};
use plan::Plan;

/// A loop that is estimated to make fewer iterations than this in a whole run is left alone. One
/// loop of unknown length is guessed at 17, so it takes a nest or a known count to get past this.
const FEWEST_ITERATIONS: f32 = 40.0;
/// The step, the test and the branch, which are not repeated in each copy.
const LOOP_OVERHEAD: usize = 3;
/// Unrolling may add one part in this many to the program: less than inlining, which saves more.
const GROWTH_DIVISOR: usize = 3;
/// It may add this much more, so that a small kernel gains too.
const GROWTH_FOR_ANY_PROGRAM: usize = 150;

pub fn budget_for(program_size: usize) -> usize {
    GROWTH_FOR_ANY_PROGRAM + program_size / GROWTH_DIVISOR
}

struct Candidate<'a> {
    this_loop: &'a Loop,
    counter: Counter,
    iterations_in_a_run: f32,
}

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() || !can_afford_values(function) {
        return;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let calls = context.hotness.calls_in_a_run[function.symbol].max(1.0);
    let mut candidates = find_candidates(function, &cfg, &loops, calls);
    candidates.sort_by(|a, b| b.iterations_in_a_run.total_cmp(&a.iterations_in_a_run));

    let mut copier = Copier::default();
    for Candidate {
        this_loop, counter, ..
    } in candidates
    {
        let body_size = this_loop
            .size(function)
            .saturating_sub(LOOP_OVERHEAD)
            .max(1);
        let Some(plan) = Plan::choose(counter, body_size, context.unroll_budget) else {
            continue;
        };
        context.unroll_budget = context
            .unroll_budget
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

/// `calls` is how often the function is estimated to be called in a run.
fn find_candidates<'a>(
    function: &Function,
    cfg: &Cfg,
    loops: &'a Loops,
    calls: f32,
) -> Vec<Candidate<'a>> {
    let frequencies = Frequencies::new(function, cfg, loops);
    let definitions = Definitions::of(function);
    let defining_blocks = function.defining_blocks();
    let mut candidates = Vec::new();
    for this_loop in &loops.all {
        if !this_loop.is_innermost || !this_loop.insts(function).all(is_light) {
            continue;
        }
        let Some(counter) = Counter::find(function, this_loop, &definitions, &defining_blocks)
        else {
            continue;
        };
        let iterations_in_a_call = match counter.iterations() {
            Some(known) => f32::from(known) * frequencies.of_block[counter.entry.from],
            None => frequencies.of_block[this_loop.header],
        };
        let iterations_in_a_run = iterations_in_a_call * calls;
        if iterations_in_a_run >= FEWEST_ITERATIONS {
            candidates.push(Candidate {
                this_loop,
                counter,
                iterations_in_a_run,
            });
        }
    }
    candidates
}

/// Beside a call or a device, the loop's own overhead is not worth the room.
fn is_light(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Copy | Op::ToPointer | Op::Binary { .. } | Op::Load { .. } | Op::Store { .. }
    )
}
