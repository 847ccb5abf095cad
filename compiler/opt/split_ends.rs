//! Gives the first and last iterations of a loop their own copies, so that the rest need not test
//! for them (index set splitting).
//!
//! ```text
//! before                                  after
//! for (i = 0; i < 90; i++)                b[0] = a[89];
//!     b[i] = a[(i + 89) % 90];            for (i = 1; i < 90; i++)
//!                                             b[i] = a[i - 1];
//! ```
//!
//! It looks at each comparison and division of the counter with a constant, and simply tries every
//! iteration. If the outcome, or the quotient, is the same for all but a few at the ends, the loop
//! over the middle does without it.

use super::copy::{Copier, LoopCopy};
use super::counter::{CountedLoop, Counter, counted_loops, take_edge_while_different};
use super::{Context, clean_up, loop_form};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::analysis::{Definitions, Loop};
use crate::compiler::ir::{BinOp, Binary, Block, EdgeId, Function, Inst, Operand};
use std::ops::Range;

/// The two ends together may have one part in this many of the iterations.
const ENDS_DIVISOR: u16 = 4;
/// Beside a longer body, the few instructions that go are not worth two more copies.
const LARGEST_LOOP: usize = 120;
/// The same reason, for a loop that loses only one or two.
const MOST_FOR_EACH_SETTLED: usize = 30;

/// An instruction that is simpler in the middle of the loop.
struct Settled {
    block: Block,
    index: usize,
    /// The comparison's result there, or the division's quotient.
    outcome: u16,
}

pub fn run(function: &mut Function, context: &mut Context) {
    if !function.has_cycles() || !can_afford_values(function) {
        return;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let definitions = Definitions::of(function);
    let mut copier = Copier::default();
    for CountedLoop {
        this_loop, counter, ..
    } in counted_loops(function, &cfg, &loops, context)
    {
        let size = this_loop.size(function);
        let (Some(iterations), Some(start), ..=LARGEST_LOOP) =
            (counter.iterations(), counter.start.constant(), size)
        else {
            continue;
        };
        let steps = Steps {
            counter,
            start,
            iterations,
            definitions: &definitions,
        };
        let (settled, middle) = steps.find_settled(function, this_loop);
        let ends = usize::from(middle.start > 0) + usize::from(middle.end < iterations);
        let pays = size <= settled.len() * MOST_FOR_EACH_SETTLED;
        if ends > 0 && pays && context.spend_on_loop(ends * size) {
            context.remarks.add(counter.origin(function), || {
                "loop split, so that only its ends test for them".into()
            });
            steps.split(function, this_loop, middle, &settled, &mut copier);
        }
    }
    if copier.has_copied() {
        copier.finish(function);
        clean_up::run(function, context);
    }
}

/// The iterations of a loop whose bounds are constants, numbered from 0.
struct Steps<'a> {
    counter: Counter,
    start: u16,
    iterations: u16,
    definitions: &'a Definitions,
}

impl Steps<'_> {
    fn counter_in(&self, iteration: u16) -> u16 {
        self.start
            .wrapping_add(iteration.wrapping_mul(self.counter.step as u16))
    }

    /// An operand's value in one iteration, if it is a constant or the counter plus one.
    fn value_in(&self, operand: Operand, iteration: u16) -> Option<u16> {
        match self.definitions.split(operand) {
            (Operand::Const(_), constant) => Some(constant),
            (base, offset) => (base == self.counter.value.into())
                .then(|| self.counter_in(iteration).wrapping_add(offset)),
        }
    }

    fn outcome_in(&self, inst: &Inst, iteration: u16) -> Option<u16> {
        let Binary { op, left, right } = inst.binary()?;
        let op = match op {
            BinOp::URem | BinOp::UDiv if !right.is_value() => BinOp::UDiv,
            _ if op.is_comparison() => op,
            _ => return None,
        };
        op.evaluate(
            self.value_in(left, iteration)?,
            self.value_in(right, iteration)?,
        )
    }

    /// Also gives the iterations in which all of them are settled.
    fn find_settled(&self, function: &Function, this_loop: &Loop) -> (Vec<Settled>, Range<u16>) {
        let (mut settled, mut middle) = (Vec::new(), 0..self.iterations);
        let (centre, own_test) = (
            self.iterations / 2,
            function[self.counter.back_edge.from].terminator.args[0],
        );
        for &block in &this_loop.blocks {
            for (index, inst) in function[block].insts.iter().enumerate() {
                let Some(outcome) = self
                    .outcome_in(inst, centre)
                    .filter(|_| own_test != inst.result().into())
                else {
                    continue;
                };
                let differs = |&iteration: &u16| self.outcome_in(inst, iteration) != Some(outcome);
                let first = (middle.start..centre)
                    .rfind(differs)
                    .map_or(middle.start, |it| it + 1);
                let run = first..(centre..middle.end).find(differs).unwrap_or(middle.end);
                if self.iterations - (run.end - run.start) <= self.iterations / ENDS_DIVISOR {
                    settled.push(Settled {
                        block,
                        index,
                        outcome,
                    });
                    middle = run;
                }
            }
        }
        (settled, middle)
    }

    /// Each part but the last hands over to the next where it would have gone round.
    fn split(
        &self,
        function: &mut Function,
        this_loop: &Loop,
        middle: Range<u16>,
        settled: &[Settled],
        copier: &mut Copier,
    ) {
        let mut way_in = self.counter.entry;
        for part in [0..middle.start, middle.clone(), middle.end..self.iterations] {
            if part.is_empty() {
                continue;
            }
            let copy = copier.whole_loop(function, this_loop);
            function[way_in].to = copy.of(this_loop.header);
            if part == middle {
                simplify_settled(function, &copy, settled);
            }
            let back_edge = EdgeId {
                from: copy.of(self.counter.back_edge.from),
                ..self.counter.back_edge
            };
            way_in = back_edge.other();
            if part.end < self.iterations {
                function[way_in] = function[back_edge].clone();
                take_edge_while_different(
                    function,
                    back_edge,
                    self.counter.next.into(),
                    self.counter_in(part.end).into(),
                );
            }
            if part.len() == 1 {
                function[back_edge.from]
                    .terminator
                    .become_jump(way_in.index);
                way_in.index = 0;
            }
        }
    }
}

fn simplify_settled(function: &mut Function, copy: &LoopCopy, settled: &[Settled]) {
    for &Settled {
        block,
        index,
        outcome,
    } in settled
    {
        let inst = &mut function[copy.of(block)].insts[index];
        match inst.binary() {
            Some(Binary {
                op: BinOp::URem,
                left,
                right: Operand::Const(divisor),
            }) => {
                let right = (outcome * divisor).into();
                inst.become_binary(
                    Binary {
                        op: BinOp::Sub,
                        left,
                        right,
                    },
                    false,
                );
            }
            _ => inst.become_copy(outcome.into()),
        }
    }
}
