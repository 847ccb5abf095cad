//! Makes the test of a loop that strides through an array an equality, by working out where it
//! ends.
//!
//! ```text
//! before                                  after
//! b0: branch (ult %first, %n), b1, b2     b0: %steps = (%n - 1 - %first) / %step
//! b1(%j): ...                                 %end = %first + %steps * %step + %step
//!     %next = add %j, %step               b1(%j): ...
//!     branch (ult %next, %n), b1, b2          branch (ne %next, %end), b1, b2
//! ```
//!
//! An ordering does not survive the change from an index to an address, which may wrap round. An
//! equality does, so `pointers` can then make that change.

use super::Context;
use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::analysis::{Comparison, Definitions, Loop, Loops};
use crate::compiler::ir::BinOp::{Add, Mul, Ne, Sub, UDiv, ULt};
use crate::compiler::ir::{
    Binary, Block, Builder, Cfg, EdgeId, Function, Operand, Terminator, Value,
};
use cranelift_entity::SecondaryMap;

/// `for (j = first; j < limit; j += step)`.
struct Stride {
    first: Operand,
    next: Operand,
    step: Operand,
    limit: Operand,
}

pub fn run(function: &mut Function, context: &mut Context) {
    let ends_in_ordering = |block: Block| {
        let data = &function[block];
        let goes_back = data.terminator.edges.iter().any(|edge| edge.to <= block);
        goes_back
            && data
                .insts
                .last()
                .and_then(|last| last.binary())
                .is_some_and(|it| it.op == ULt)
    };
    if !context.costs.prefers_equality || !function.blocks.keys().any(ends_in_ordering) {
        return;
    }
    let ranges = &RangeAnalysis::new(function, &context.summaries);
    let cfg = Cfg::new(function);
    let finder = Finder {
        definitions: Definitions::of(function),
        defining_blocks: function.defining_blocks(),
        use_counts: function.use_counts(),
        ranges,
        cfg: &cfg,
    };
    let mut strides = Vec::new();
    for the_loop in Loops::new(function, &cfg).all {
        strides.extend(
            finder
                .stride(function, &the_loop)
                .map(|stride| (the_loop, stride)),
        );
    }
    for (the_loop, stride) in &strides {
        rewrite(function, the_loop, stride);
    }
    function.sort_blocks();
}

struct Finder<'a> {
    definitions: Definitions,
    defining_blocks: SecondaryMap<Value, Block>,
    use_counts: SecondaryMap<Value, u32>,
    ranges: &'a RangeAnalysis,
    cfg: &'a Cfg,
}

impl Finder<'_> {
    fn stride(&self, function: &Function, the_loop: &Loop) -> Option<Stride> {
        let (&[entry], &[back]) = (&the_loop.entries[..], &the_loop.back_edges[..]) else {
            return None;
        };
        let terminator = |edge: EdgeId| &function[edge.from].terminator;
        let test = function[back.from].insts.last()?;
        let Binary {
            op: ULt,
            left: next,
            right: limit,
        } = test.binary()?
        else {
            return None;
        };
        let Binary {
            op: Add,
            left: counter,
            right: step,
        } = self.definitions.binary(next)?
        else {
            return None;
        };
        let params = &function[the_loop.header].params;
        let position = params.iter().position(|&param| counter == param.into())?;
        let first = terminator(entry).edges[entry.index].args[position];

        let goes_round_while_below = the_loop.is_innermost
            && back.index == Terminator::TRUE_EDGE
            && terminator(back).condition() == Some(test.result().into())
            && self.use_counts[test.result()] == 1
            && terminator(back).edges[back.index].args[position] == next;
        let guarded = match terminator(entry).as_jump() {
            Some(_) => self.cfg.only_edge_into(entry.from).unwrap_or(entry),
            None => entry,
        };
        let guard = Comparison::on_edge(terminator(guarded), guarded.index, &self.definitions);
        let range = |operand| self.ranges.non_empty_at(operand, entry.from).unsigned();
        let starts_below = guard == Some(Comparison::new(ULt, first, limit))
            || range(first).high < range(limit).low;
        // With no negative numbers, no sum wraps round.
        let is_steady = |operand| {
            !the_loop.defines(operand, &self.defining_blocks)
                && self
                    .ranges
                    .non_empty_at(operand, entry.from)
                    .is_non_negative()
        };
        let steps_up = self.ranges.non_empty_at(step, entry.from).excludes(0);
        let indexes = the_loop
            .insts(function)
            .filter_map(|inst| inst.address())
            .any(|address| {
                let sum = self.definitions.binary(address).filter(|sum| sum.op == Add);
                sum.is_some_and(|sum| sum.left == counter || sum.right == counter)
            });
        let is_stride = goes_round_while_below && starts_below && steps_up && indexes;
        (is_stride && is_steady(step) && is_steady(limit)).then_some(Stride {
            first,
            next,
            step,
            limit,
        })
    }
}

fn rewrite(function: &mut Function, the_loop: &Loop, stride: &Stride) {
    let Stride {
        first,
        next,
        step,
        limit,
    } = *stride;
    let (entry, latch) = (the_loop.entry(), the_loop.back_edge().from);
    let origin = function[entry.from].terminator.origin;
    let preheader = function.split_edge(entry.from, entry.index);
    let mut ir = Builder::new(function, preheader, origin.out_of_line());
    let highest = ir.binary(Sub, limit, 1);
    let room = ir.binary(Sub, highest, first);
    let steps = ir.binary(UDiv, room, step);
    let distance = ir.binary(Mul, steps, step);
    let last = ir.binary(Add, distance, first);
    let end = ir.binary(Add, last, step);
    if let Some(test) = function[latch].insts.last_mut() {
        test.become_binary(
            Binary {
                op: Ne,
                left: next,
                right: end,
            },
            false,
        );
    }
}
