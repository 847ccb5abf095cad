//! Chooses how many copies of a loop's body to make.

use crate::compiler::opt::counter::Counter;

/// The most instructions that an unrolled body may have. The overhead is then a twentieth of it.
const LARGEST_BODY: usize = 64;
/// A loop that disappears may be about twice that, as its counter folds into constants as well.
const LARGEST_COMPLETE: usize = 130;
/// That covers a loop over the bits of a word.
const MOST_COMPLETE_COPIES: usize = 16;
/// Where the iterations are known to divide evenly. Ten suits counts such as 100 and 1,000.
const MOST_EVEN_COPIES: usize = 10;
/// Where they are not known, the loop may well be short, and most of it would run as the remainder.
/// With fewer copies than this, working out the remainder costs more than they save.
const COPIES_FOR_UNKNOWN_COUNT: usize = 4;
/// The stride times the copies has to fit in a word, with room to spare.
const LONGEST_STRIDE: u16 = 256;

/// Each has the number of copies.
#[derive(Clone, Copy)]
pub enum Plan {
    /// There is a copy for every iteration, and no loop is left.
    Complete(usize),
    /// The iterations are a multiple of the copies.
    Even(usize),
    /// The original loop first runs the iterations that are over.
    WithRemainder(usize),
}

impl Plan {
    pub fn copies(self) -> usize {
        let (Self::Complete(copies) | Self::Even(copies) | Self::WithRemainder(copies)) = self;
        copies
    }

    pub fn choose(counter: Counter, body_size: usize, budget: usize) -> Option<Self> {
        let affordable = LARGEST_BODY.min(budget) / body_size;
        let Some(iterations) = counter.iterations().map(usize::from) else {
            return with_remainder(counter, affordable.min(COPIES_FOR_UNKNOWN_COUNT));
        };
        if iterations <= MOST_COMPLETE_COPIES
            && iterations * body_size <= LARGEST_COMPLETE.min(budget)
        {
            return Some(Self::Complete(iterations));
        }
        // A divisor is worth having only if it is more than half of what could be afforded.
        let most = affordable.min(MOST_EVEN_COPIES);
        let fewest = (most / 2 + 1).max(2);
        match (fewest..=most).rfind(|&copies| iterations.is_multiple_of(copies)) {
            Some(copies) => Some(Self::Even(copies)),
            None => with_remainder(counter, most),
        }
    }
}

/// The remainder is found with a mask, so the stride and the copies must be powers of two.
fn with_remainder(counter: Counter, most: usize) -> Option<Plan> {
    let stride = counter.step.unsigned_abs();
    if most < COPIES_FOR_UNKNOWN_COUNT || !stride.is_power_of_two() || stride > LONGEST_STRIDE {
        return None;
    }
    Some(Plan::WithRemainder(1 << most.ilog2()))
}
