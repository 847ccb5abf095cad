//! The upper word of a product, on a machine that gives only the lower.
//!
//! With `a = 256·A + α` and `b = 256·B + β`, the upper word is `A·B` plus the part of `A·β + α·B`
//! that reaches it, plus a carry. That carry comes from `α·β`, which is never computed: the lower
//! word shows what it must have been.

use super::expander::Expander;
use crate::compiler::ir::BinOp::{Add, And, Mul, Sub, UDiv, UShr, Xor};
use crate::compiler::ir::Operand;

const BYTE_BITS: Operand = Operand::Const(8);
const LOW_BYTE: Operand = Operand::Const(255);
/// A byte times a factor up to this fits in a word.
const LARGEST_SMALL_FACTOR: u16 = 256;
const WORD_VALUES: u32 = 1 << 16;

pub fn multiply_high(expander: &mut Expander, a: Operand, b: Operand) -> Operand {
    let low = expander.ir.binary(Mul, a, b);
    let is_small =
        |factor| expander.ranges.of(factor).unsigned().high <= LARGEST_SMALL_FACTOR.into();
    if let Some(factor @ 2..=LARGEST_SMALL_FACTOR) = b.constant() {
        // `a - low / b` is the answer times `65536 / b`, with too little left over to make one
        // more.
        let part = expander.ir.binary(UDiv, low, b);
        let unit = (WORD_VALUES / u32::from(factor)) as u16;
        expander.chain(a, &[(Sub, part), (UDiv, unit.into())])
    } else if is_small(b) {
        by_small_factor(expander, a, b, low)
    } else if is_small(a) {
        by_small_factor(expander, b, a, low)
    } else {
        by_bytes(expander, a, b, low)
    }
}

/// The product's upper 24 bits are `A·small` plus a carry of less than 256, and their low byte is
/// in `low`. Taking that byte off and rounding up gives the rest of them.
fn by_small_factor(
    expander: &mut Expander,
    wide: Operand,
    small: Operand,
    low: Operand,
) -> Operand {
    let middle_byte = expander.ir.binary(UShr, low, BYTE_BITS);
    let partial = expander.chain(wide, &[(UShr, BYTE_BITS), (Mul, small)]);
    expander.chain(
        partial,
        &[(Sub, middle_byte), (Add, LOW_BYTE), (UShr, BYTE_BITS)],
    )
}

fn by_bytes(expander: &mut Expander, a: Operand, b: Operand, low: Operand) -> Operand {
    // Adding 255 less the middle byte rounds up just as above.
    let rounding = expander.chain(low, &[(Xor, u16::MAX.into()), (UShr, BYTE_BITS)]);
    let a_high = expander.ir.binary(UShr, a, BYTE_BITS);
    let b_high = expander.ir.binary(UShr, b, BYTE_BITS);
    let cross = if largest_cross_sum(expander, a, b) < WORD_VALUES {
        let first = expander.chain(b, &[(And, LOW_BYTE), (Mul, a_high), (Add, rounding)]);
        expander.chain(
            a,
            &[
                (And, LOW_BYTE),
                (Mul, b_high),
                (Add, first),
                (UShr, BYTE_BITS),
            ],
        )
    } else {
        // The sum needs 17 bits, so each part is halved first, and the sum is then shifted by the
        // other seven places.
        let (halve, other_places) = ((UShr, 1.into()), (UShr, 7.into()));
        let first = expander.chain(b, &[(And, LOW_BYTE), (Mul, a_high), (Add, rounding), halve]);
        let second = expander.chain(a, &[(And, LOW_BYTE), (Mul, b_high), halve]);
        expander.chain(second, &[(Add, first), other_places])
    };
    expander.chain(a_high, &[(Mul, b_high), (Add, cross)])
}

/// The most that `A·β + α·B` can be, with the rounding.
fn largest_cross_sum(expander: &Expander, a: Operand, b: Operand) -> u32 {
    let largest_bytes = |factor| {
        let range = expander.ranges.of(factor);
        let (high, [low, _]) = (
            range.unsigned().high as u32 >> u8::BITS,
            range.bits().to_le_bytes(),
        );
        (high, u32::from(low))
    };
    let ((a_high, a_low), (b_high, b_low)) = (largest_bytes(a), largest_bytes(b));
    a_high * b_low + a_low * b_high + u32::from(u8::MAX)
}
