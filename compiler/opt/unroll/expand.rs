//! Makes the copies that a plan asks for, and leads the loop's entry to them.

use super::plan::Plan;
use crate::compiler::analysis::Loop;
use crate::compiler::ir::{Bias, BinOp, Block, Builder, Edge, Function};
use crate::compiler::opt::copy::Copier;
use crate::compiler::opt::counter::Counter;

pub fn run(
    function: &mut Function,
    this_loop: &Loop,
    counter: Counter,
    plan: Plan,
    copier: &mut Copier,
) {
    let unrolled = chain_copies(function, this_loop, counter, plan, copier);
    match plan {
        Plan::Complete(_) | Plan::Even(_) => function[counter.entry].to = unrolled,
        Plan::WithRemainder(copies) => run_remainder_first(function, counter, unrolled, copies),
    }
}

/// Copies the loop, with each copy's back edge leading to the next copy. Gives the first header.
fn chain_copies(
    function: &mut Function,
    this_loop: &Loop,
    counter: Counter,
    plan: Plan,
    copier: &mut Copier,
) -> Block {
    let back_edge = counter.back_edge;
    let latch_position = this_loop
        .blocks
        .partition_point(|&block| block < back_edge.from);
    let (mut headers, mut latches) = (Vec::new(), Vec::new());
    for _ in 0..plan.copies() {
        let blocks = copier.region(function, &this_loop.blocks);
        headers.push(blocks[0]);
        latches.push(blocks[latch_position]);
    }
    for (number, latch) in latches.into_iter().enumerate() {
        let branch = &mut function[latch].terminator;
        if let Some(&next_header) = headers.get(number + 1) {
            // The loop cannot end here, so there is nothing to test.
            branch.edges[back_edge.index].to = next_header;
            branch.become_jump(back_edge.index);
        } else if let Plan::Complete(_) = plan {
            branch.become_jump(back_edge.other().index);
        } else {
            branch.edges[back_edge.index].to = headers[0];
        }
    }
    headers[0]
}

/// Lets the original loop run until the iterations left are a multiple of `copies`.
fn run_remainder_first(function: &mut Function, counter: Counter, unrolled: Block, copies: usize) {
    let way_out = counter.back_edge.other();
    let entering = function[counter.entry].clone();
    let repeating = function[counter.back_edge].clone();
    let leaving = function[way_out].clone();

    // Before the loop: how far the counter has to go for the remainder, which may be nowhere.
    let end = counter.end(function);
    let mut ir = counter.in_preheader(function);
    let (distance, advance) = if counter.step > 0 {
        (ir.binary(BinOp::Sub, end, counter.start), BinOp::Add)
    } else {
        (ir.binary(BinOp::Sub, counter.start, end), BinOp::Sub)
    };
    let unrolled_stride = counter.step.unsigned_abs() * copies as u16;
    let remainder = ir.binary(BinOp::And, distance, unrolled_stride - 1);
    let straight_in = Edge {
        to: unrolled,
        args: entering.args.clone(),
    };
    ir.leave_if(remainder, false, straight_in, Bias::Unknown);
    let pause = ir.binary(advance, counter.start, remainder);
    ir.jump(entering.to, &entering.args);

    // The original loop stops there, and hands over to the copies unless that was all.
    counter.set_test(function, counter.next.into(), pause);
    let between = function.new_block();
    function[way_out] = between.into();
    let origin = counter.origin(function);
    let mut ir = Builder::new(function, between, origin.out_of_line());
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
