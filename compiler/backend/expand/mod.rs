//! Sequences for the arithmetic that a machine may lack, made of unsigned operations on words. A
//! target's legalisation calls these, and value ranges pick the shortest that is right.

mod division;
mod expander;
mod multiply_high;
mod shift;

pub use expander::{BlockRanges, Expander, SIGN, SIGN_PLACE};

use crate::compiler::ir::{BinOp, Binary, Operand};

/// `None` if the operation is a plain unsigned one already, or a comparison.
pub fn with_unsigned_words(expander: &mut Expander, binary: Binary) -> Option<Operand> {
    let Binary { op, left, right } = binary;
    match op {
        BinOp::URem | BinOp::SDiv | BinOp::SRem => Some(division::divide(expander, binary)),
        BinOp::SShr => Some(shift::shift_right_signed(expander, left, right)),
        BinOp::MulHigh => Some(multiply_high::multiply_high(expander, left, right)),
        _ => None,
    }
}
