//! The transfer functions: what an operation gives on ranges, and what a comparison that holds says
//! about its operands.
//!
//! Within one half of each operand, a sum, product, quotient or shift only rises or only falls as
//! that operand does. So its least and greatest values are among the four *corners*, where both are
//! at an end. Remainders and bitwise operations have rules of their own.

use super::lattice::{Interval, Range, bits_above, bits_up_to};
use crate::compiler::analysis::Side;
use crate::compiler::ir::BinOp;

const WORD_BITS: i64 = 16;
const SIGN_BIT: i32 = 0x8000;
const OTHER_BITS: i32 = 0x7FFF;

impl Interval {
    /// The numbers on `side` of a `<` or a `<=` for which it holds against some number of `other`.
    pub fn allowed_by(op: BinOp, side: Side, other: Self) -> Self {
        let all = if op.is_signed() {
            Self::SIGNED
        } else {
            Self::UNSIGNED
        };
        // `<` keeps the sides one apart, and `<=` lets them meet.
        let gap = i32::from(op.is_less());
        match side {
            Side::Left => Self::new(all.low, other.high - gap),
            Side::Right => Self::new(other.low + gap, all.high),
        }
    }
}

impl Range {
    /// The words of this range for which the comparison `op` holds against some word of `other`.
    /// `side` says which side of the comparison this range is on.
    pub fn assume(self, op: BinOp, side: Side, other: Self) -> Self {
        if other.is_empty() {
            return Self::EMPTY;
        }
        match (op, other.constant()) {
            (BinOp::Eq, _) => self.intersect(other),
            (BinOp::Ne, Some(word)) => self.without(word),
            // Nothing is learnt. The intersection only lets the bits and the ends tighten each
            // other.
            (BinOp::Ne, None) => self.intersect(Self::FULL),
            _ => {
                let bounds = if op.is_signed() {
                    other.signed()
                } else {
                    other.unsigned()
                };
                let Interval { low, high } = Interval::allowed_by(op, side, bounds);
                self.intersect(Self::between(low, high))
            }
        }
    }

    /// A comparison's result: 1 if it may hold, and 0 if it may fail.
    pub(super) fn of_truth(may_hold: bool, may_fail: bool) -> Self {
        Self::between(i32::from(!may_fail), i32::from(may_hold))
    }

    /// The results of `op`. With `nsw`, those that would overflow as signed numbers cannot happen.
    pub fn apply(op: BinOp, nsw: bool, left: Self, right: Self) -> Self {
        if let (Some(a), Some(b)) = (left.constant(), right.constant())
            && let Some(result) = op.evaluate(a, b)
        {
            return Self::exactly(result);
        }
        if op.is_comparison() {
            let may_hold = !left.assume(op, Side::Left, right).is_empty();
            // `a < b` fails when `b <= a` holds: the opposite operation, with the sides exchanged.
            let may_fail = !left.assume(op.opposite(), Side::Right, right).is_empty();
            return Self::of_truth(may_hold, may_fail);
        }
        let mut result = Self::EMPTY;
        for a in left.halves() {
            for b in right.halves() {
                result = result.union(apply_to_halves(op, nsw, a, b));
            }
        }
        result.with_bits(possible_bits(op, left, right))
    }
}

/// The bits that may be set in the result.
fn possible_bits(op: BinOp, left: Range, right: Range) -> u16 {
    let (a, b) = (left.bits(), right.bits());
    match (op, right.constant()) {
        (BinOp::And, _) => a & b,
        (BinOp::Or | BinOp::Xor, _) => a | b,
        (BinOp::Shl | BinOp::UShr, Some(places)) => op.evaluate(a, places).unwrap_or(0),
        // A sum of multiples of 4 is a multiple of 4, and their product is a multiple of 16.
        (BinOp::Add | BinOp::Sub, _) => bits_above((a | b).trailing_zeros()),
        (BinOp::Mul, _) => bits_above(a.trailing_zeros() + b.trailing_zeros()),
        _ => u16::MAX,
    }
}

/// `a` and `b` are unsigned, and each lies within one half.
fn apply_to_halves(op: BinOp, nsw: bool, a: Interval, b: Interval) -> Range {
    // A division by zero faults, so any answer is true. An empty one would make the code after it
    // look unreachable, so it is given a word.
    if op.is_division() && b == Interval::new(0, 0) {
        return Range::exactly(0);
    }
    let (signed_a, signed_b) = (a.as_signed(), b.as_signed());
    match op {
        BinOp::Add => by_corners(nsw, signed_a, signed_b, |a, b| a + b),
        BinOp::Sub => by_corners(nsw, signed_a, signed_b, |a, b| a - b),
        BinOp::Mul => by_corners(nsw, signed_a, signed_b, |a, b| a * b),
        BinOp::MulHigh => by_corners(nsw, a, b, |a, b| (a * b) >> WORD_BITS),
        // Where a divisor's range starts at 0, the first that gives a result is 1.
        BinOp::UDiv => by_corners(nsw, a, b, |a, b| a / b.max(1)),
        BinOp::SDiv => by_corners(
            nsw,
            signed_a,
            signed_b,
            |a, b| if b == 0 { a } else { a / b },
        ),
        BinOp::URem => Range::between(0, a.high.min(b.high - 1)),
        BinOp::SRem => signed_remainder(signed_a, signed_b),
        BinOp::Shl => by_corners(nsw, a, b, |a, b| a << b.min(WORD_BITS)),
        BinOp::UShr => by_corners(nsw, a, b, |a, b| a >> b.min(WORD_BITS)),
        BinOp::SShr => {
            let shifted = by_corners(nsw, signed_a, b, |a, b| a >> b.min(WORD_BITS));
            // The IR's shift by a whole word or more gives 0, even for a negative word.
            if i64::from(b.high) < WORD_BITS {
                shifted
            } else {
                shifted.union(Range::exactly(0))
            }
        }
        BinOp::And | BinOp::Or | BinOp::Xor => bitwise(op, a, b),
        _ => Range::FULL,
    }
}

/// `compute` works on numbers that are wide enough not to wrap.
fn by_corners(nsw: bool, a: Interval, b: Interval, compute: impl Fn(i64, i64) -> i64) -> Range {
    let (mut low, mut high) = (i64::MAX, i64::MIN);
    for x in [a.low, a.high] {
        for y in [b.low, b.high] {
            let corner = compute(x.into(), y.into());
            low = low.min(corner);
            high = high.max(corner);
        }
    }
    let (fitting_low, fitting_high) = (low.max(i16::MIN.into()), high.min(i16::MAX.into()));
    // If every result overflows, the promise is broken. The wrapped results are the safest guess.
    if nsw && fitting_low <= fitting_high {
        Range::between(fitting_low, fitting_high)
    } else {
        Range::between(low, high)
    }
}

/// A remainder has the dividend's sign, and is nearer to zero than the divisor.
fn signed_remainder(dividend: Interval, divisor: Interval) -> Range {
    let furthest = divisor.high.max(-divisor.low) - 1;
    if dividend.low >= 0 {
        Range::between(0, dividend.high.min(furthest))
    } else {
        Range::between(dividend.low.max(-furthest), 0)
    }
}

fn bitwise(op: BinOp, a: Interval, b: Interval) -> Range {
    // All the words of a half have the same sign bit, so any pair of them gives the result's.
    let sign = i32::from(op.evaluate(a.low as u16, b.low as u16).unwrap_or(0)) & SIGN_BIT;
    let highest = sign | i32::from(bits_up_to((a.high | b.high) & OTHER_BITS));
    match op {
        // `&` can only clear bits, and `|` can only set them.
        BinOp::And => Range::between(sign, a.high.min(b.high))
            .intersect(Range::between(sign, sign | OTHER_BITS)),
        BinOp::Or => Range::between(a.low.max(b.low), highest),
        _ => Range::between(sign, highest),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A word within a few of where mistakes are likely: zero, a shift count, or the end of a byte
    /// or a half.
    fn word(random: &mut fastrand::Rng) -> u16 {
        let landmark = [0u16, 8, 255, 0x7FFF, 0xFFFF, random.u16(..)][random.usize(..6)];
        landmark.wrapping_add(random.u16(..8)).wrapping_sub(3)
    }

    /// A range, and a word that is in it.
    fn sample(random: &mut fastrand::Rng) -> (Range, u16) {
        let first = word(random);
        let mut range = Range::exactly(first);
        for _ in 0..random.usize(..3) {
            let more = Range::exactly(word(random));
            range = if random.bool() {
                range.union(more)
            } else {
                range.widen(more)
            };
        }
        if random.bool() {
            for _ in 0..50 {
                let other = first.wrapping_add(random.u16(..) >> random.u32(..16));
                if !range.excludes(other) {
                    return (range, other);
                }
            }
        }
        (range, first)
    }

    #[test]
    fn every_result_lies_in_its_range() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let ((a, x), (b, y)) = (sample(&mut random), sample(&mut random));
            assert!(!a.excludes(x), "{x} {a:?}");
            for &op in BinOp::ALL {
                let Some(result) = op.evaluate(x, y) else {
                    continue;
                };
                let results = Range::apply(op, false, a, b);
                assert!(!results.excludes(result), "{op:?} {x} {y} {a:?} {b:?}");
                if op.is_comparison() && result == 1 {
                    assert!(!a.assume(op, Side::Left, b).excludes(x), "{op:?} {x} {y}");
                    assert!(!b.assume(op, Side::Right, a).excludes(y), "{op:?} {x} {y}");
                }
            }
        }
    }
}
