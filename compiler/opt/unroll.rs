//! Unrolls small counted loops, so that they step and test once for several passes.
//!
//! ```text
//! before                          after
//! do body(i)                      while the passes left are not a multiple of 4: body(i++)
//! while (++i != n)                do { body(i); body(i + 1); body(i + 2); body(i + 3) } while ((i += 4) != n)
//! ```
//!
//! A loop with few passes disappears altogether, and one whose passes divide evenly needs no first
//! loop. The hottest loops go first, until the budget for growth is spent.

use super::Context;
use super::copy::Copier;
use super::counter::Counter;
use crate::compiler::ir::lifetimes::can_afford_values;
use crate::compiler::ir::{
    Bias, BinOp, Block, Builder, Definitions, Edge, EdgeId, Frequencies, Function, Inst, Loop,
    Loops, Op, Operand,
};

/// The most instructions that an unrolled body may have, and that a loop may have when it is
/// unrolled completely.
const LARGEST_BODY: usize = 64;
const LARGEST_WHOLE: usize = 130;
/// A loop that is estimated to make fewer passes than this in a run is left alone.
const COLDEST: f32 = 40.0;

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() || !can_afford_values(function) {
        return;
    }
    let (cfg, loops) = Loops::normalise(function);
    let (frequencies, definitions, homes) = (
        Frequencies::new(function, &cfg, &loops),
        Definitions::of(function),
        function.defining_blocks(),
    );
    // Beside a call or a device, the loop's own overhead is not worth the room.
    let is_light = |inst: &Inst| {
        matches!(
            inst.op,
            Op::Copy | Op::ToPointer | Op::Binary { .. } | Op::Load { .. } | Op::Store { .. }
        )
    };
    let is_simple = |each: &&Loop| {
        each.is_innermost
            && each
                .blocks
                .iter()
                .flat_map(|&block| &function[block].insts)
                .all(is_light)
    };
    let mut candidates: Vec<(f32, &Loop, Counter)> = Vec::new();
    for each in loops.all.iter().filter(is_simple) {
        let Some(counter) = Counter::find(function, each, &definitions, &homes) else {
            continue;
        };
        let passes = counter
            .passes()
            .map_or(frequencies.of_block[each.header], |passes| {
                f32::from(passes) * frequencies.of_block[counter.entry.from]
            });
        candidates.push((
            passes * context.hotness[function.symbol].max(1.0),
            each,
            counter,
        ));
    }
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut copier = Copier::default();
    for (_, each, counter) in candidates.into_iter().filter(|&(heat, ..)| heat >= COLDEST) {
        // The step, the test and the branch are not repeated.
        let size = each.size(function).saturating_sub(3).max(1);
        let Some(plan) = plan(counter, size, context.unroll_budget) else {
            continue;
        };
        context.unroll_budget = context.unroll_budget.saturating_sub(size * plan.copies);
        let text = || {
            if plan.repeats {
                format!("loop unrolled {} times", plan.copies)
            } else {
                "loop unrolled completely".into()
            }
        };
        context.remark(function[counter.back_edge.from].terminator.origin, text);
        let unrolled = chain_copies(function, each, counter, &plan, &mut copier);
        match plan.has_remainder {
            true => run_remainder_first(function, counter, unrolled, plan.copies),
            false => function[counter.entry].to = unrolled,
        }
    }
    copier.finish(function);
}

struct Plan {
    copies: usize,
    repeats: bool,
    has_remainder: bool,
}

fn plan(counter: Counter, size: usize, budget: usize) -> Option<Plan> {
    let passes = counter.passes().map(usize::from);
    if let Some(copies) =
        passes.filter(|passes| passes * size <= LARGEST_WHOLE.min(budget) && *passes <= 16)
    {
        return Some(Plan {
            copies,
            repeats: false,
            has_remainder: false,
        });
    }
    let most = (LARGEST_BODY.min(budget) / size).min(if passes.is_some() { 10 } else { 4 });
    if let Some(copies) = (2..=most)
        .rev()
        .take(most.div_ceil(2))
        .find(|copies| passes.is_some_and(|passes| passes % copies == 0))
    {
        return Some(Plan {
            copies,
            repeats: true,
            has_remainder: false,
        });
    }
    let stride = (counter.step as i16).unsigned_abs();
    (most >= 4 && stride.is_power_of_two() && stride <= 256).then(|| Plan {
        copies: 1 << most.ilog2(),
        repeats: true,
        has_remainder: true,
    })
}

/// Copies the loop, with each copy's back edge leading to the next copy. Gives the first header.
fn chain_copies(
    function: &mut Function,
    each: &Loop,
    counter: Counter,
    plan: &Plan,
    copier: &mut Copier,
) -> Block {
    let copies: Vec<Vec<Block>> = (0..plan.copies)
        .map(|_| copier.region(function, &each.blocks))
        .collect();
    let (latch, back) = (
        each.blocks
            .partition_point(|&block| block < counter.back_edge.from),
        counter.back_edge.index,
    );
    for (number, copy) in copies.iter().enumerate() {
        let terminator = &mut function[copy[latch]].terminator;
        terminator.edges[back].to = copies[(number + 1) % plan.copies][0];
        if number + 1 < plan.copies {
            terminator.become_jump(back);
        } else if !plan.repeats {
            terminator.become_jump(1 - back);
        }
    }
    copies[0][0]
}

/// Lets the original loop run until the passes left are a multiple of `copies`.
fn run_remainder_first(function: &mut Function, counter: Counter, unrolled: Block, copies: usize) {
    let (end, is_upward) = (counter.end(function), (counter.step as i16) > 0);
    let mask = (counter.step as i16).unsigned_abs() * copies as u16 - 1;
    let way_out = EdgeId {
        index: 1 - counter.back_edge.index,
        ..counter.back_edge
    };
    let (entering, repeating, leaving) = (
        function[counter.entry].clone(),
        function[counter.back_edge].clone(),
        function[way_out].clone(),
    );

    let mut ir = counter.before(function);
    let distance = if is_upward {
        ir.binary(BinOp::Sub, end, counter.start)
    } else {
        ir.binary(BinOp::Sub, counter.start, end)
    };
    let remainder = ir.binary(BinOp::And, distance, mask);
    ir.leave_if(
        remainder,
        false,
        Edge {
            to: unrolled,
            args: entering.args.clone(),
        },
        Bias::Unknown,
    );
    let pause = ir.binary(
        if is_upward { BinOp::Add } else { BinOp::Sub },
        counter.start,
        remainder,
    );
    ir.jump(entering.to, &entering.args);
    let origin = ir.origin;

    counter.set_test(function, Operand::Value(counter.next), pause);
    let between = function.new_block();
    function[way_out] = between.into();
    let mut ir = Builder::new(function, between, origin);
    let has_more = ir.binary(BinOp::Ne, counter.next, end);
    ir.branch(
        has_more,
        Edge {
            to: unrolled,
            ..repeating
        },
        leaving,
        Bias::Unknown,
    );
}
