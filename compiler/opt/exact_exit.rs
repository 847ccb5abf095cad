//! Replaces a counter's `<` with `!=` (linear function test replacement).
//!
//! ```text
//! before                          after
//! b1(%i):                         b0: %end = add %n, 1
//!     %c = sle %i, %n             b1(%i):
//!     branch %c, b2, b3               %c = ne %i, %end
//! ```
//!
//! A counter that starts below its limit and steps by one must hit the limit exactly. That makes
//! the number of iterations a plain subtraction, which `induction` and `unroll` need. `rotate`
//! supplies the guard that proves the start to be below the limit, unless their ranges prove it.

use super::counter::take_edge_while_different;
use super::hoist::Writes;
use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::analysis::{Comparison, Definitions, Loop, Side};
use crate::compiler::ir::{BinOp, Block, Builder, EdgeId, Function, Op, Operand, Value};
use cranelift_entity::SecondaryMap;

/// A header's test, as "go on while `counter` is not `limit + beyond`".
pub struct ExactExit {
    counter: Operand,
    start: Operand,
    step: i32,
    limit: Operand,
    is_signed: bool,
    /// The header loads the limit in every iteration, and always finds the same word.
    is_limit_read_again: bool,
    beyond: u16,
    /// The header's edge that stays in the loop.
    stays: EdgeId,
}

pub fn find(
    function: &Function,
    this_loop: &Loop,
    definitions: &Definitions,
    defining_blocks: &SecondaryMap<Value, Block>,
) -> Option<ExactExit> {
    let header = &function[this_loop.header];
    let index = header
        .terminator
        .edges
        .iter()
        .position(|edge| this_loop.contains(edge.to))?;
    let stays = EdgeId {
        from: this_loop.header,
        index,
    };
    let test = Comparison::on_edge(&header.terminator, index, definitions)?;
    if !test.op.is_ordering() || this_loop.contains(function[stays.other()].to) {
        return None;
    }
    for (position, &param) in header.params.iter().enumerate() {
        let counter = Operand::Value(param);
        let Some((side, limit)) = test.side_of(counter) else {
            continue;
        };
        let start = function[this_loop.entry()].args[position];
        let next = function[this_loop.back_edge()].args[position];
        let (base, step) = definitions.split(next);
        let step = i32::from(step as i16);
        // On the left of `<` it must rise toward the limit, and on the right it must fall.
        let direction = if side == Side::Left { 1 } else { -1 };
        if base != counter || step.signum() != direction {
            continue;
        }
        let is_limit_read_again = this_loop.defines(limit, defining_blocks);
        if is_limit_read_again
            && !is_steady_load(limit, function, this_loop, definitions, defining_blocks)
        {
            continue;
        }
        let beyond = match (start, limit) {
            (Operand::Const(start), Operand::Const(limit)) => {
                overshoot_of_constants(test.op, start, limit, step)
            }
            _ => overshoot_by_ones(test.op, limit, step, definitions.is_nsw(next)),
        };
        return Some(ExactExit {
            counter,
            start,
            step,
            limit,
            is_signed: test.op.is_signed(),
            is_limit_read_again,
            beyond: beyond? as u16,
            stays,
        });
    }
    None
}

/// Whether the header loads `limit` from a word that the loop does not change. `hoist` leaves such
/// a load where the loop has a recursive call.
fn is_steady_load(
    limit: Operand,
    function: &Function,
    this_loop: &Loop,
    definitions: &Definitions,
    defining_blocks: &SecondaryMap<Value, Block>,
) -> bool {
    function[this_loop.header].insts.iter().any(|inst| {
        inst.op == (Op::Load { volatile: false })
            && limit == inst.result().into()
            && !this_loop.defines(inst.args[0], defining_blocks)
            && !Writes::of(function, this_loop).may_change(inst, definitions)
    })
}

/// How far past the limit the counter stops. `None` if it would wrap round before that.
fn overshoot_of_constants(op: BinOp, start: u16, limit: u16, step: i32) -> Option<i32> {
    let (start, limit) = (op.reads_word(start), op.reads_word(limit));
    let distance = (limit - start) * step.signum() + i32::from(op.is_less_or_equal());
    // Behind the guard, the body runs at least once.
    let iterations = (distance.max(1) as u32).div_ceil(step.unsigned_abs()) as i32;
    let end = start + iterations * step;
    (op.reads_word(end as u16) == end).then_some(end - limit)
}

/// The same for unknown bounds, which only a step of one is sure to hit.
fn overshoot_by_ones(op: BinOp, limit: Operand, step: i32, cannot_overflow: bool) -> Option<i32> {
    if step.abs() != 1 {
        return None;
    }
    if !op.is_less_or_equal() {
        return Some(0);
    }
    // With `<=`, a limit at the very end of the range is never passed. One from 1 to 32766 is at
    // neither end, whether the comparison is signed or not.
    let is_mid_range = limit
        .constant()
        .is_some_and(|limit| (1..i16::MAX as u16).contains(&limit));
    (cannot_overflow || is_mid_range).then_some(step)
}

impl ExactExit {
    pub fn has_constant_bounds(&self) -> bool {
        self.start.constant().is_some() && self.limit.constant().is_some()
    }

    /// Whether a counter that steps by one is sure not to start past its end, so that it needs no
    /// guard.
    pub fn starts_in_bounds(&self, ranges: &RangeAnalysis) -> bool {
        let bounds = |operand| {
            let range = ranges.non_empty_at(operand, self.stays.from);
            if self.is_signed {
                range.signed()
            } else {
                range.unsigned()
            }
        };
        let (start, limit) = (bounds(self.start), bounds(self.limit));
        let beyond = i32::from(self.beyond as i16);
        match self.step {
            _ if self.has_constant_bounds() => false,
            1 => start.high <= limit.low + beyond,
            -1 => start.low >= limit.high + beyond,
            _ => false,
        }
    }

    pub fn rewrite(&self, function: &mut Function, preheader: Block) {
        let origin = function[self.stays.from].terminator.origin;
        let block = if self.is_limit_read_again {
            self.stays.from
        } else {
            preheader
        };
        let end = Builder::new(function, block, origin).binary(BinOp::Add, self.limit, self.beyond);
        take_edge_while_different(function, self.stays, self.counter, end);
    }
}
