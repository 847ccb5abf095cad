//! A comparison of two operands of machine IR, and the other ways to say the same.

use crate::compiler::backend::mir::Arg;
use crate::compiler::ir::BinOp;

/// `op` is `Eq`, `Ne`, `ULt` or `ULe`.
#[derive(Clone, Copy)]
pub struct Test {
    pub op: BinOp,
    pub left: Arg,
    pub right: Arg,
}

impl Test {
    /// In a test for equality, a number goes on the right.
    pub fn new(op: BinOp, sources: &[Arg]) -> Self {
        let (mut left, mut right) = (sources[0], sources[1]);
        if op.is_commutative() && left.as_number().is_some() {
            std::mem::swap(&mut left, &mut right);
        }
        Self { op, left, right }
    }

    pub fn negated(self) -> Self {
        match self.op.is_ordering() {
            true => Self::new(self.op.opposite(), &[self.right, self.left]),
            false => Self::new(self.op.opposite(), &[self.left, self.right]),
        }
    }

    pub fn is_against_zero(self) -> bool {
        !self.op.is_ordering() && self.right == Arg::ZERO
    }

    /// With `<` in place of `<=`, which takes a number to adjust: `x <= 9` is `x < 10`.
    pub fn without_less_or_equal(self) -> Option<Self> {
        match self.op {
            BinOp::ULe => self.adjusted(BinOp::ULt, 1),
            _ => Some(self),
        }
    }

    /// The other way round.
    pub fn without_less(self) -> Option<Self> {
        match self.op {
            BinOp::ULt => self.adjusted(BinOp::ULe, -1),
            _ => Some(self),
        }
    }

    /// Widens the gap from the left operand to the right one by `gap`.
    fn adjusted(self, op: BinOp, gap: i16) -> Option<Self> {
        let sources = match (self.left.as_number(), self.right.as_number()) {
            (_, Some(right)) => [self.left, Arg::number(right.checked_add_signed(gap)?)],
            (Some(left), _) => [Arg::number(left.checked_add_signed(-gap)?), self.right],
            _ => return None,
        };
        Some(Self::new(op, &sources))
    }
}
