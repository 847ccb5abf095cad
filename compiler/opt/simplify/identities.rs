//! The rules that need only the instruction itself, such as `x * 1` to `x`.

use super::rewrite::{Rewrite, becomes, becomes_keeping_nsw, just};
use crate::compiler::ir::BinOp::*;
use crate::compiler::ir::Operand::Const;
use crate::compiler::ir::{Binary, Operand};

const ALL_ONES: u16 = u16::MAX;
const MOST_NEGATIVE: u16 = i16::MIN as u16;
const MOST_POSITIVE: u16 = i16::MAX as u16;
const WORD_BITS: u16 = u16::BITS as u16;

pub fn apply(
    Binary {
        op,
        left: a,
        right: b,
    }: Binary,
) -> Option<Rewrite> {
    if let Some(result) = Operand::fold(op, a, b) {
        return Some(just(result));
    }
    if op.is_commutative() && b.is_value() && !a.is_value() {
        return Some(becomes_keeping_nsw(op, b, a));
    }
    Some(match (op, a, b) {
        // The same operand twice.
        (And | Or, ..) if a == b => just(a),
        (Xor | ULt | SLt, ..) if a == b => just(0),
        (ULe | SLe, ..) if a == b => just(1),

        // A constant that changes nothing.
        (Or | Xor | Shl | UShr | SShr, _, Const(0)) => just(a),
        (Mul | UDiv | SDiv, _, Const(1)) => just(a),
        (And, _, Const(ALL_ONES)) => just(a),

        // A constant that decides the result.
        (Mul | And | MulHigh, _, Const(0)) => just(0),
        (URem | SRem | MulHigh, _, Const(1)) => just(0),
        (Shl | UShr, _, Const(WORD_BITS..)) | (Shl | UShr | SShr, Const(0), _) => just(0),
        (Or, _, Const(ALL_ONES)) => just(ALL_ONES),
        (ULt, _, Const(0)) | (ULt, Const(ALL_ONES), _) => just(0),
        (SLt, _, Const(MOST_NEGATIVE)) | (SLt, Const(MOST_POSITIVE), _) => just(0),
        (ULe, _, Const(ALL_ONES)) | (ULe, Const(0), _) => just(1),
        (SLe, _, Const(MOST_POSITIVE)) | (SLe, Const(MOST_NEGATIVE), _) => just(1),

        // Cheaper operations.
        (Mul | SDiv, _, Const(ALL_ONES)) => becomes(Sub, 0, a),
        (UDiv, _, Const(divisor)) if divisor.is_power_of_two() => {
            becomes(UShr, a, divisor.ilog2() as u16)
        }
        (URem, _, Const(divisor)) if divisor.is_power_of_two() => becomes(And, a, divisor - 1),
        (MulHigh, _, Const(factor)) if factor.is_power_of_two() => {
            becomes(UShr, a, WORD_BITS - factor.ilog2() as u16)
        }

        // The standard form. -32768 is its own negation, so adding it overflows for other words
        // than subtracting it does.
        (Sub, _, Const(MOST_NEGATIVE)) => becomes(Add, a, b),
        (Sub, _, Const(less)) => becomes_keeping_nsw(Add, a, less.wrapping_neg()),
        // The bounds that would wrap here were decided above.
        (ULe | SLe, _, Const(bound)) => becomes(op.opposite(), a, bound.wrapping_add(1)),
        (ULe | SLe, Const(bound), _) => becomes(op.opposite(), bound.wrapping_sub(1), b),
        (ULt, _, Const(1)) => becomes(Eq, a, 0),
        (ULt, Const(0), _) => becomes(Ne, b, 0),
        _ => return None,
    })
}
