//! The set of words that a value may be: an interval among the non-negative words, one among the
//! negative, and the bits that may be set.
//!
//! Keeping the halves apart serves signed and unsigned questions alike, and holds sets such as
//! `getchar`'s result, 0 to 255 or -1, exactly.

use crate::compiler::ir::{BinOp, Operand};

/// Both ends are included, and are unsigned.
type Interval = (i32, i32);

const HALVES: [Interval; 2] = [(0, 0x7FFF), (0x8000, 0xFFFF)];
const NOTHING: Interval = (i32::MAX, i32::MIN);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    halves: [Interval; 2],
    bits: u16,
}

impl Default for Range {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// Every bit from the highest set one down.
fn smear(word: i32) -> u16 {
    (u32::MAX
        .checked_shr((word as u32).leading_zeros())
        .unwrap_or(0)) as u16
}

fn as_signed((low, high): Interval) -> Interval {
    (i32::from(low as i16), i32::from(high as i16))
}

impl Range {
    pub const EMPTY: Self = Self {
        halves: [NOTHING; 2],
        bits: 0,
    };
    pub const FULL: Self = Self {
        halves: HALVES,
        bits: u16::MAX,
    };

    /// The words that the numbers from `low` to `high` wrap to.
    pub fn between(low: impl Into<i64>, high: impl Into<i64>) -> Self {
        let (low, high) = (low.into(), high.into());
        let unwrapped = |low: i32, high: i32| {
            Self {
                halves: [(low, high); 2],
                bits: if low == high { low as u16 } else { smear(high) },
            }
            .intersect(Self::FULL)
        };
        match (high - low, i32::from(low as u16), i32::from(high as u16)) {
            (..0, ..) => Self::EMPTY,
            (0xFFFF.., ..) => Self::FULL,
            (_, low, high) if low <= high => unwrapped(low, high),
            (_, low, high) => unwrapped(low, 0xFFFF).union(unwrapped(0, high)),
        }
    }

    pub fn of_operand(operand: Operand) -> Self {
        match operand {
            Operand::Const(constant) => Self::between(constant, constant),
            Operand::Symbol(_, 0) | Operand::Slot(_, 0) => Self::between(1, 0xFFFF),
            _ => Self::FULL,
        }
    }

    fn parts(self) -> impl Iterator<Item = Interval> + Clone {
        self.halves.into_iter().filter(|(low, high)| low <= high)
    }

    pub fn is_empty(self) -> bool {
        self.halves == [NOTHING; 2]
    }

    pub fn is_non_negative(self) -> bool {
        self.halves[1] == NOTHING
    }

    pub fn excludes(self, word: u16) -> bool {
        word & !self.bits != 0
            || self
                .parts()
                .all(|(low, high)| !(low..=high).contains(&word.into()))
    }

    pub fn bits(self) -> u16 {
        self.bits
    }

    pub fn constant(self) -> Option<u16> {
        let (low, high) = self.unsigned();
        (low == high).then_some(low as u16)
    }

    pub fn unsigned(self) -> Interval {
        (
            self.halves[0].0.min(self.halves[1].0),
            self.halves[0].1.max(self.halves[1].1),
        )
    }

    pub fn signed(self) -> Interval {
        self.parts()
            .map(as_signed)
            .fold(NOTHING, |all, part| (all.0.min(part.0), all.1.max(part.1)))
    }

    pub fn union(self, other: Self) -> Self {
        let halves = [0, 1].map(|half| {
            (
                self.halves[half].0.min(other.halves[half].0),
                self.halves[half].1.max(other.halves[half].1),
            )
        });
        Self {
            halves,
            bits: self.bits | other.bits,
        }
    }

    pub fn intersect(self, other: Self) -> Self {
        let bits = self.bits & other.bits;
        let halves = [0, 1].map(|half| {
            let allowed = i32::from(if half == 0 { bits & 0x7FFF } else { bits });
            let (low, high) = (
                self.halves[half].0.max(other.halves[half].0),
                self.halves[half].1.min(other.halves[half].1).min(allowed),
            );
            if low <= high { (low, high) } else { NOTHING }
        });
        Self {
            halves,
            bits: bits & smear(halves[0].1.max(halves[1].1).max(0)),
        }
    }

    fn with_bits(self, bits: u16) -> Self {
        self.intersect(Self {
            halves: HALVES,
            bits,
        })
    }

    /// Like `union`, but an end that moves jumps to a landmark, so that a loop's analysis ends in a
    /// few steps.
    pub fn widen(self, next: Self) -> Self {
        const LOWS: [i32; 5] = [0xFFFF, 0xFF00, 0x8000, 1, 0];
        const HIGHS: [i32; 4] = [1, 255, 0x7FFF, 0xFFFF];
        let mut result = self.union(next);
        for (new, old) in result
            .halves
            .iter_mut()
            .zip(self.halves)
            .filter(|(_, old)| *old != NOTHING)
        {
            let low = LOWS
                .into_iter()
                .find(|&low| low <= new.0)
                .filter(|_| new.0 < old.0);
            let high = HIGHS
                .into_iter()
                .find(|&high| high >= new.1)
                .filter(|_| new.1 > old.1);
            *new = (low.unwrap_or(new.0), high.unwrap_or(new.1));
        }
        if result != self {
            result.bits = smear(result.unsigned().1)
                & u16::MAX
                    .checked_shl(result.bits.trailing_zeros())
                    .unwrap_or(0);
        }
        result
    }

    /// The words of this range for which `op` holds against some word of `other`. `is_left` says
    /// which side this is on.
    pub fn assume(self, op: BinOp, other: Self, is_left: bool) -> Self {
        let ((low, high), (least, most)) = if op.is_signed() {
            (other.signed(), (-0x8000, 0x7FFF))
        } else {
            (other.unsigned(), (0, 0xFFFF))
        };
        let gap = i32::from(op.unsigned() == BinOp::ULt);
        match op {
            _ if other.is_empty() => Self::EMPTY,
            BinOp::Eq => self.intersect(other),
            BinOp::Ne => {
                let trim = |(first, last): Interval| {
                    if low != high || first > last {
                        (first, last)
                    } else {
                        (
                            first + i32::from(first == low),
                            last - i32::from(last == low),
                        )
                    }
                };
                Self {
                    halves: self.halves.map(trim),
                    ..self
                }
                .intersect(Self::FULL)
            }
            _ => self.intersect(if is_left {
                Self::between(least, high - gap)
            } else {
                Self::between(low + gap, most)
            }),
        }
    }

    /// The results of `op`. With `nsw`, those that would overflow cannot happen.
    pub fn apply(op: BinOp, nsw: bool, a: Self, b: Self) -> Self {
        if let Some(result) = a
            .constant()
            .zip(b.constant())
            .and_then(|(a, b)| op.evaluate(a, b))
        {
            return Self::between(result, result);
        }
        if op.is_comparison() {
            let (may_hold, may_fail) = (
                !a.assume(op, b, true).is_empty(),
                !a.assume(op.opposite(), b, false).is_empty(),
            );
            return Self::between(i32::from(!may_fail), i32::from(may_hold));
        }
        let pairs = a.parts().flat_map(|x| b.parts().map(move |y| (x, y)));
        let result = pairs.fold(Self::EMPTY, |all, (x, y)| {
            all.union(Self::apply_to_halves(op, nsw, x, y))
        });
        let zeros_below = |count: u32| u16::MAX.checked_shl(count).unwrap_or(0);
        result.with_bits(match (op, b.constant()) {
            (BinOp::And, _) => a.bits & b.bits,
            (BinOp::Or | BinOp::Xor, _) => a.bits | b.bits,
            (BinOp::Shl | BinOp::UShr, Some(places)) => op.evaluate(a.bits, places).unwrap_or(0),
            (BinOp::Add | BinOp::Sub, _) => zeros_below((a.bits | b.bits).trailing_zeros()),
            (BinOp::Mul, _) => zeros_below(a.bits.trailing_zeros() + b.bits.trailing_zeros()),
            _ => u16::MAX,
        })
    }

    /// Within one half of each operand, every operation is monotonic enough to be bounded by the
    /// corners.
    fn apply_to_halves(op: BinOp, nsw: bool, a: Interval, b: Interval) -> Self {
        let (x, y) = (as_signed(a), as_signed(b));
        let corners = |a: Interval, b: Interval, compute: fn(i64, i64) -> i64| {
            let results = [(a.0, b.0), (a.0, b.1), (a.1, b.0), (a.1, b.1)]
                .map(|(a, b)| compute(a.into(), b.into()));
            let (low, high) = (
                results.into_iter().fold(i64::MAX, i64::min),
                results.into_iter().fold(i64::MIN, i64::max),
            );
            if nsw && low <= 0x7FFF && high >= -0x8000 {
                Self::between(low.max(-0x8000), high.min(0x7FFF))
            } else {
                Self::between(low, high)
            }
        };
        let (sign, low_bits) = (
            op.evaluate(a.0 as u16, b.0 as u16).unwrap_or(0) & 0x8000,
            smear((a.1 | b.1) & 0x7FFF),
        );
        match op {
            _ if op.is_division() && b == (0, 0) => Self::between(0, 0),
            BinOp::Add => corners(x, y, |a, b| a + b),
            BinOp::Sub => corners(x, y, |a, b| a - b),
            BinOp::Mul => corners(x, y, |a, b| a * b),
            BinOp::MulHigh => corners(a, b, |a, b| (a * b) >> 16),
            BinOp::UDiv => corners(a, b, |a, b| a / b.max(1)),
            BinOp::SDiv => corners(x, y, |a, b| a / if b == 0 { 1 } else { b }),
            BinOp::URem => Self::between(0, a.1.min(b.1 - 1)),
            BinOp::SRem if x.0 >= 0 => Self::between(0, x.1.min(y.1.max(-y.0) - 1)),
            BinOp::SRem => Self::between(x.0.max(1 - y.1.max(-y.0)), 0),
            BinOp::Shl => corners(a, b, |a, b| a << b.min(16)),
            BinOp::UShr => corners(a, b, |a, b| a >> b.min(16)),
            BinOp::SShr if b.1 < 16 => corners(x, b, |a, b| a >> b),
            BinOp::SShr => corners(x, b, |a, b| a >> b.min(16)).union(Self::between(0, 0)),
            BinOp::And => {
                Self::between(sign, a.1.min(b.1)).intersect(Self::between(sign, sign | 0x7FFF))
            }
            BinOp::Or => Self::between(a.0.max(b.0), sign | low_bits),
            BinOp::Xor => Self::between(sign, sign | low_bits),
            _ => Self::FULL,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A range, and a word that is in it.
    fn sample(random: &mut fastrand::Rng) -> (Range, u16) {
        let mut word = || {
            [0u16, 8, 255, 0x7FFF, 0xFFFF, random.u16(..)][random.usize(..6)]
                .wrapping_add(random.u16(..8))
                .wrapping_sub(3)
        };
        let words = [word(), word(), word()];
        let range = |word: u16| Range::between(word, word);
        let all = words[..random.usize(1..=3)]
            .iter()
            .fold(Range::EMPTY, |all, &word| {
                if random.bool() {
                    all.union(range(word))
                } else {
                    all.widen(range(word))
                }
            });
        let inside = (0..50)
            .map(|_| words[0].wrapping_add(random.u16(..) >> random.u32(..16)))
            .find(|&word| !all.excludes(word));
        (all, inside.filter(|_| random.bool()).unwrap_or(words[0]))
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
                assert!(
                    !Range::apply(op, false, a, b).excludes(result),
                    "{op:?} {x} {y} {a:?} {b:?}"
                );
                if op.is_comparison() && result == 1 {
                    assert!(
                        !a.assume(op, b, true).excludes(x) && !b.assume(op, a, false).excludes(y),
                        "{op:?} {x} {y}"
                    );
                }
            }
        }
    }
}
