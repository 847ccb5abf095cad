//! The sets of words that the analysis can speak of: an interval among the non-negative words, one
//! among the negative, and the bits that may be set.
//!
//! Keeping the halves apart serves signed and unsigned questions alike, and holds sets such as
//! `getchar`'s result, 0 to 255 or -1, exactly. Every operation may give a bigger set than the true
//! one, but never a smaller.

use crate::compiler::ir::Operand;

/// The numbers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: i32,
    pub high: i32,
}

impl Interval {
    /// Its ends are chosen so that it changes nothing in a [`Interval::hull`].
    pub const EMPTY: Self = Self::new(i32::MAX, i32::MIN);
    /// Every word, read each way.
    pub const UNSIGNED: Self = Self::new(0, 0xFFFF);
    pub const SIGNED: Self = Self::new(-0x8000, 0x7FFF);
    /// The two halves, as unsigned words.
    const NON_NEGATIVE: Self = Self::new(0, 0x7FFF);
    const NEGATIVE: Self = Self::new(0x8000, 0xFFFF);

    pub const fn new(low: i32, high: i32) -> Self {
        Self { low, high }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn contains(self, number: i32) -> bool {
        self.low <= number && number <= self.high
    }

    /// The smallest interval that holds both.
    fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn overlap(self, other: Self) -> Self {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        if common.is_empty() {
            Self::EMPTY
        } else {
            common
        }
    }

    /// For unsigned words within one half, the same words read as signed.
    pub(super) fn as_signed(self) -> Self {
        Self::new((self.low as i16).into(), (self.high as i16).into())
    }

    /// Drops a number if it is at an end. An interval cannot have a hole in the middle.
    fn without(self, number: i32) -> Self {
        let low = self.low + i32::from(self.low == number);
        let high = self.high - i32::from(self.high == number);
        Self::new(low, high)
    }

    /// Moves each end that has grown since `old` on to the next landmark.
    fn widened_from(mut self, old: Self) -> Self {
        if old.is_empty() {
            return self;
        }
        if self.low < old.low {
            self.low = LOW_LANDMARKS
                .into_iter()
                .find(|&low| low <= self.low)
                .unwrap_or(self.low);
        }
        if self.high > old.high {
            self.high = HIGH_LANDMARKS
                .into_iter()
                .find(|&high| high >= self.high)
                .unwrap_or(self.high);
        }
        self
    }
}

/// Where a falling end may stop, as unsigned words: -1, -256 (below any difference of two bytes),
/// the most negative word, 1 (so that it is still known not to be zero) and 0.
const LOW_LANDMARKS: [i32; 5] = [0xFFFF, 0xFF00, 0x8000, 1, 0];
/// Where a rising end may stop: a truth value, a byte, the largest `int` and the largest word.
const HIGH_LANDMARKS: [i32; 4] = [1, 255, 0x7FFF, 0xFFFF];

/// The words that lie in one of the two intervals, and have no bit set outside `bits`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// Both are unsigned, so -1 is 0xFFFF.
    non_negative: Interval,
    negative: Interval,
    bits: u16,
}

impl Default for Range {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// The bits that a word no greater than `most` can have: every one from its highest down.
pub(super) fn bits_up_to(most: i32) -> u16 {
    let unused = (most.max(0) as u32).leading_zeros();
    u32::MAX.checked_shr(unused).unwrap_or(0) as u16
}

/// The bits that a multiple of two to the power of `zeros` can have.
pub(super) fn bits_above(zeros: u32) -> u16 {
    u16::MAX.checked_shl(zeros).unwrap_or(0)
}

impl Range {
    /// No word: the value of code that has not been found to run.
    pub const EMPTY: Self = Self {
        non_negative: Interval::EMPTY,
        negative: Interval::EMPTY,
        bits: 0,
    };
    /// Any word.
    pub const FULL: Self = Self {
        non_negative: Interval::NON_NEGATIVE,
        negative: Interval::NEGATIVE,
        bits: u16::MAX,
    };
    pub const NON_NEGATIVE: Self = Self {
        non_negative: Interval::NON_NEGATIVE,
        negative: Interval::EMPTY,
        bits: i16::MAX as u16,
    };
    pub const NON_ZERO: Self = Self {
        non_negative: Interval::new(1, Interval::NON_NEGATIVE.high),
        ..Self::FULL
    };

    pub fn exactly(word: u16) -> Self {
        Self::from_words(word, word)
    }

    /// The words that the numbers from `low` to `high` wrap to.
    pub fn between(low: impl Into<i64>, high: impl Into<i64>) -> Self {
        let (low, high) = (low.into(), high.into());
        let (first, last) = (low as u16, high as u16);
        if low > high {
            Self::EMPTY
        } else if high - low >= u16::MAX.into() {
            Self::FULL
        } else if first <= last {
            Self::from_words(first, last)
        } else {
            Self::from_words(first, u16::MAX).union(Self::from_words(0, last))
        }
    }

    fn from_words(first: u16, last: u16) -> Self {
        let words = Interval::new(first.into(), last.into());
        let bits = if first == last {
            first
        } else {
            bits_up_to(last.into())
        };
        // The intersection leaves each half with its own share of the words.
        Self {
            non_negative: words,
            negative: words,
            bits,
        }
        .intersect(Self::FULL)
    }

    /// What is known without any analysis.
    pub fn of_operand(operand: Operand) -> Self {
        match operand {
            Operand::Const(constant) => Self::exactly(constant),
            // The address of a global or a local is never null.
            Operand::Symbol(_, 0) | Operand::Slot(_, 0) => Self::NON_ZERO,
            _ => Self::FULL,
        }
    }

    /// The halves that have any words.
    pub(super) fn halves(self) -> impl Iterator<Item = Interval> {
        [self.non_negative, self.negative]
            .into_iter()
            .filter(|half| !half.is_empty())
    }

    pub fn is_empty(self) -> bool {
        self.non_negative.is_empty() && self.negative.is_empty()
    }

    pub fn is_non_negative(self) -> bool {
        self.negative.is_empty()
    }

    pub fn excludes(self, word: u16) -> bool {
        word & !self.bits != 0 || !self.halves().any(|half| half.contains(word.into()))
    }

    /// The bits that may be set.
    pub fn bits(self) -> u16 {
        self.bits
    }

    /// Its word, if it has only one.
    pub fn constant(self) -> Option<u16> {
        let Interval { low, high } = self.unsigned();
        (low == high).then_some(low as u16)
    }

    /// Its least and greatest words, read as unsigned.
    pub fn unsigned(self) -> Interval {
        self.non_negative.hull(self.negative)
    }

    /// The same, read as signed.
    pub fn signed(self) -> Interval {
        self.halves()
            .map(Interval::as_signed)
            .fold(Interval::EMPTY, Interval::hull)
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            non_negative: self.non_negative.hull(other.non_negative),
            negative: self.negative.hull(other.negative),
            bits: self.bits | other.bits,
        }
    }

    pub fn intersect(self, other: Self) -> Self {
        // The bits limit how high each half can reach, and the highest word then limits the bits.
        let bits = self.bits & other.bits;
        let up_to = |most: u16| Interval::new(0, most.into());
        let without_sign = bits & i16::MAX as u16;
        let non_negative = self
            .non_negative
            .overlap(other.non_negative)
            .overlap(up_to(without_sign));
        let negative = self.negative.overlap(other.negative).overlap(up_to(bits));
        let highest = non_negative.high.max(negative.high);
        Self {
            non_negative,
            negative,
            bits: bits & bits_up_to(highest),
        }
    }

    /// Keeps the words that have no other bits than these.
    pub(super) fn with_bits(self, bits: u16) -> Self {
        self.intersect(Self { bits, ..Self::FULL })
    }

    /// Drops a word, if that leaves a range.
    pub(super) fn without(self, word: u16) -> Self {
        let trimmed = Self {
            non_negative: self.non_negative.without(word.into()),
            negative: self.negative.without(word.into()),
            bits: self.bits,
        };
        trimmed.intersect(Self::FULL)
    }

    /// Like `union`, but an end that moves jumps to a landmark. A counter that grows by one in each
    /// iteration would otherwise take 65,536 of them to settle; now it takes a few.
    pub fn widen(self, next: Self) -> Self {
        let mut result = self.union(next);
        result.non_negative = result.non_negative.widened_from(self.non_negative);
        result.negative = result.negative.widened_from(self.negative);
        if result != self {
            // The bits must not creep up one at a time either. Only the low zeros are kept, which
            // say that a counter stays even, for instance.
            let low_zeros = result.bits.trailing_zeros();
            result.bits = bits_up_to(result.unsigned().high) & bits_above(low_zeros);
        }
        result
    }
}
