//! Chooses how to compute `a < b`.
//!
//! The main trick is that `a / b` is zero exactly when `a < b`, provided that `b` is not zero.
//! Adding 32768 to both first, the *bias*, makes that a signed comparison. The other methods look
//! at the sign of `a - b`, which tells the answer only for some ranges of the operands.

use crate::compiler::analysis::Comparison;
use crate::compiler::analysis::ranges::{Interval, Range};
use crate::compiler::backend::expand::SIGN;
use crate::compiler::backend::legalise::Legaliser;
use crate::compiler::ir::{BinOp, Operand};

const MINUS_ONE: Operand = Operand::Const(u16::MAX);

/// In tenths of an instruction, so that small things can break ties.
type Cost = u32;

const INSTRUCTION: Cost = 10;
/// An instruction on an operand that does not change in the loop runs once, outside it.
const HOISTED: Cost = 1;
/// When both operands are adjusted, one result has to be moved out of ACU to make way for the
/// other.
const PARKING: Cost = INSTRUCTION;
/// The test for a zero divisor is one instruction, and splits the block.
const GUARD_FOR_SPEED: Cost = INSTRUCTION + 2;
/// It also takes room for a way out, which seldom runs.
const GUARD_FOR_SIZE: Cost = 2 * INSTRUCTION;

// Each method by itself, with its jump.

/// DIV.
const BY_DIVISION: Cost = 2 * INSTRUCTION;
/// SUB and RBS.
const BY_DIFFERENCE: Cost = 3 * INSTRUCTION;
/// `a < 0` needs no SUB. It wins a tie with a division, as its result is 0 or 1 already.
const BY_SIGN: Cost = 2 * INSTRUCTION - 1;
/// SUB, BOR and RBS.
const BY_DIFFERENCE_OR_LEFT: Cost = 4 * INSTRUCTION;
/// SUB, BAN and BOR. It loses a tie with the last, as its jump cannot be reversed.
const BY_DIFFERENCE_AND_RIGHT: Cost = 4 * INSTRUCTION + 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// `a / b == 0`.
    DivideByRight(Division),
    /// `b / (a + 1) != 0`.
    DivideByLeft(Division),
    /// The sign of `a - b`, if that cannot overflow.
    Difference,
    /// The sign of `(a - b) | a`, if `b` is not negative.
    RightNotNegative,
    /// `((a - b) & SIGN) | b != b`, if `a` is not negative.
    LeftNotNegative,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Division {
    /// What is added to both operands first: [`SIGN`] or 0.
    pub bias: u16,
    /// The divisor may be zero, so that is tested first. If it is, `a < b` is false.
    pub needs_guard: bool,
}

impl Method {
    pub fn needs_guard(self) -> bool {
        match self {
            Self::DivideByRight(division) | Self::DivideByLeft(division) => division.needs_guard,
            _ => false,
        }
    }

    /// What the ranges showed that made this method right. `None` for those that always are.
    pub fn justification(self) -> Option<&'static str> {
        Some(match self {
            _ if self.needs_guard() => return None,
            Self::DivideByRight(Division { bias: 0, .. }) => {
                "neither side is negative, and the upper one is not zero"
            }
            Self::DivideByLeft(Division { bias: 0, .. }) => {
                "neither side is negative, and the lower one is not 65535"
            }
            Self::DivideByRight(_) => "the upper side is not -32768",
            Self::DivideByLeft(_) => "the lower side is not 32767",
            Self::Difference => "the difference of its sides cannot overflow",
            Self::RightNotNegative => "the upper side is not negative",
            Self::LeftNotNegative => "the lower side is not negative",
        })
    }
}

/// Any ordering as a `<`, and whether that is its opposite: `a <= b` is `!(b < a)`.
pub fn as_less(comparison: Comparison) -> (Comparison, bool) {
    if comparison.op.is_less_or_equal() {
        (comparison.negated(), true)
    } else if comparison.op == BinOp::SLt && comparison.left == MINUS_ONE {
        // `-1 < b` is `!(b < 0)`, which has only to look at the sign.
        (
            Comparison::new(BinOp::SLt, comparison.right, 0.into()),
            true,
        )
    } else {
        (comparison, false)
    }
}

/// For when either of `a < b` and `a <= b` will do.
pub fn cheaper_form(legaliser: &Legaliser, comparison: Comparison) -> Comparison {
    let other = Comparison {
        op: comparison.op.opposite(),
        ..comparison
    };
    let price = |form| {
        let (less, _) = as_less(form);
        cost(legaliser, less, choose(legaliser, less))
    };
    if price(other) < price(comparison) {
        other
    } else {
        comparison
    }
}

/// The cheapest method that the operands' ranges allow. Of equals, it is the first here.
pub fn choose(legaliser: &Legaliser, less: Comparison) -> Method {
    let (left, right) = (
        legaliser.ranges.of(less.left),
        legaliser.ranges.of(less.right),
    );
    let is_signed = less.op.is_signed() && !(left.is_non_negative() && right.is_non_negative());
    let bias = if is_signed { SIGN } else { 0 };
    let price = |method| (method, cost(legaliser, less, method));

    let by_right = Division {
        bias,
        needs_guard: !right.excludes(bias),
    };
    let by_left = Division {
        bias,
        needs_guard: !left.excludes(bias.wrapping_sub(1)),
    };
    let (mut best, mut lowest_cost) = price(Method::DivideByRight(by_right));
    let others = [
        difference_fits(left, right, is_signed).then_some(Method::Difference),
        Some(Method::DivideByLeft(by_left)),
        (is_signed && right.is_non_negative()).then_some(Method::RightNotNegative),
        (is_signed && left.is_non_negative()).then_some(Method::LeftNotNegative),
    ];
    for (method, cost) in others.into_iter().flatten().map(price) {
        if cost < lowest_cost {
            (best, lowest_cost) = (method, cost);
        }
    }
    best
}

fn difference_fits(left: Range, right: Range, is_signed: bool) -> bool {
    let bounds = if is_signed {
        Range::signed
    } else {
        Range::unsigned
    };
    let (a, b) = (bounds(left), bounds(right));
    Interval::SIGNED.contains(a.low - b.high) && Interval::SIGNED.contains(a.high - b.low)
}

fn cost(legaliser: &Legaliser, less: Comparison, method: Method) -> Cost {
    match method {
        Method::DivideByRight(division) if division.bias != 0 => {
            division_cost(legaliser, less, division) + adjustment_cost(legaliser, less.left)
        }
        Method::DivideByRight(division) => division_cost(legaliser, less, division),
        // The left operand has its 1 added with or without a bias.
        Method::DivideByLeft(division) => {
            division_cost(legaliser, less, division) + adjustment_cost(legaliser, less.left)
        }
        Method::Difference if less.right == 0.into() => BY_SIGN,
        Method::Difference => BY_DIFFERENCE,
        Method::RightNotNegative => BY_DIFFERENCE_OR_LEFT,
        Method::LeftNotNegative => BY_DIFFERENCE_AND_RIGHT,
    }
}

/// All but adjusting the left operand.
fn division_cost(legaliser: &Legaliser, less: Comparison, division: Division) -> Cost {
    let mut cost = BY_DIVISION;
    if division.bias != 0 {
        cost += adjustment_cost(legaliser, less.right);
        if !legaliser.is_invariant(less.left) && !legaliser.is_invariant(less.right) {
            cost += PARKING;
        }
    }
    if division.needs_guard {
        cost += if legaliser.wants_speed {
            GUARD_FOR_SPEED
        } else {
            GUARD_FOR_SIZE
        };
    }
    cost
}

/// What it costs to add a constant to an operand.
fn adjustment_cost(legaliser: &Legaliser, operand: Operand) -> Cost {
    if !operand.is_value() {
        0
    } else if legaliser.is_invariant(operand) {
        HOISTED
    } else {
        INSTRUCTION
    }
}
