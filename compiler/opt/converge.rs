//! Gives a fixed end to two counters that step toward each other, as in reversing an array.
//!
//! ```text
//! before                          after
//! b1(%i, %j):                     b0: %gap = sub %j0, %i0
//!     %c = slt %i, %j                 %end = %i0 + (%gap - 1) / 2 + 1
//!     ...
//!     jump b1(%i + 1, %j - 1)     b1(%i, %j):
//!                                     %c = ne %i, %end
//! ```
//!
//! Like `exact_exit`, it relies on the guard that `rotate` adds, and it makes the loop a counted
//! one.

use super::counter::take_edge_while_different;
use crate::compiler::analysis::{Comparison, Definitions, Loop};
use crate::compiler::ir::{BinOp, Builder, EdgeId, Function, Operand};

pub struct Converging {
    rising: Operand,
    /// Where the rising and the falling counter start.
    starts: [Operand; 2],
    /// The loop also runs when the two are equal.
    is_inclusive: bool,
    /// The header's edge that stays in the loop.
    stays: EdgeId,
}

pub fn find(
    function: &Function,
    this_loop: &Loop,
    definitions: &Definitions,
) -> Option<Converging> {
    let header = &function[this_loop.header];
    let mut edges = header.terminator.edges.iter();
    let index = edges.position(|edge| this_loop.contains(edge.to))?;
    let test = Comparison::on_edge(&header.terminator, index, definitions)?;
    let is_inclusive = test.op.is_less_or_equal();
    let start_of = |counter: Operand, step: i16| {
        let position = header.params.iter().position(|&it| counter == it.into())?;
        let next = function[this_loop.back_edge()].args[position];
        // From two equal counters, one more step could wrap round.
        let cannot_wrap = !is_inclusive || (test.op.is_signed() && definitions.is_nsw(next));
        let steps_so = definitions.split(next) == (counter, step as u16);
        (steps_so && cannot_wrap).then_some(function[this_loop.entry()].args[position])
    };
    let starts = [start_of(test.left, 1)?, start_of(test.right, -1)?];
    test.op.is_ordering().then_some(Converging {
        rising: test.left,
        starts,
        is_inclusive,
        stays: EdgeId {
            from: this_loop.header,
            index,
        },
    })
}

impl Converging {
    pub fn rewrite(&self, function: &mut Function, this_loop: &Loop) {
        let origin = function[this_loop.header].terminator.origin;
        let mut ir = Builder::new(function, this_loop.entry().from, origin);
        let [low, high] = self.starts;
        let gap = ir.binary(BinOp::Sub, high, low);
        // The guard has let the first iteration run. Each of the others closes the gap by two.
        let to_close = ir.binary(BinOp::Sub, gap, u16::from(!self.is_inclusive));
        let others = ir.binary(BinOp::UShr, to_close, 1);
        let last = ir.binary(BinOp::Add, low, others);
        let end = ir.binary(BinOp::Add, last, 1);
        take_edge_while_different(function, self.stays, self.rising, end);
    }
}
