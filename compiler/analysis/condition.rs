//! What is true when control takes an edge.
//!
//! ```text
//! %c = slt %i, %n
//! branch %c, b1, b2               %i < %n on the way to b1, and %n <= %i on the way to b2
//! branch %x, b1, b2               %x != 0, and %x == 0
//! switch %x, 7: b1, default: b2   %x == 7, and nothing
//! ```

use super::Definitions;
use crate::compiler::ir::{BinOp, Binary, Operand, Terminator, TerminatorKind};

/// `left op right`, where `op` is one of the comparisons.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Comparison {
    pub op: BinOp,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Left,
    Right,
}

impl Comparison {
    pub fn new(op: BinOp, left: Operand, right: Operand) -> Self {
        Self { op, left, right }
    }

    /// `None` for arithmetic.
    pub fn from_binary(Binary { op, left, right }: Binary) -> Option<Self> {
        op.is_comparison().then_some(Self { op, left, right })
    }

    /// What holds on edge number `index` of a terminator, if one comparison can say it.
    pub fn on_edge(
        terminator: &Terminator,
        index: usize,
        definitions: &Definitions,
    ) -> Option<Self> {
        match &terminator.kind {
            TerminatorKind::Branch(_) => {
                let condition = terminator.args[0];
                let compared = definitions.binary(condition).and_then(Self::from_binary);
                let test = compared.unwrap_or(Self::new(BinOp::Ne, condition, 0.into()));
                Some(if index == Terminator::TRUE_EDGE {
                    test
                } else {
                    test.negated()
                })
            }
            TerminatorKind::Switch(cases) => {
                let &case = cases.get(index)?;
                Some(Self::new(BinOp::Eq, terminator.args[0], case.into()))
            }
            _ => None,
        }
    }

    /// The IR has no `>` or `>=`, so the negation of `a < b` is `b <= a`.
    pub fn negated(self) -> Self {
        if self.op.is_ordering() {
            Self::new(self.op.opposite(), self.right, self.left)
        } else {
            Self::new(self.op.opposite(), self.left, self.right)
        }
    }

    /// Which side an operand is on, and what it is compared with.
    pub fn side_of(self, operand: Operand) -> Option<(Side, Operand)> {
        if operand == self.left {
            Some((Side::Left, self.right))
        } else if operand == self.right {
            Some((Side::Right, self.left))
        } else {
            None
        }
    }

    /// Whether `other` must hold when this does, whatever the operands are.
    pub fn implies(self, other: Self) -> bool {
        use BinOp::{Eq, Ne, SLe, SLt, ULe, ULt};
        let has_same_sides = self.left == other.left && self.right == other.right;
        let has_swapped_sides = self.left == other.right && self.right == other.left;
        match (self.op, other.op) {
            (Eq, Eq | ULe | SLe) | (Ne | ULt | SLt, Ne) => has_same_sides || has_swapped_sides,
            (ULt, ULe) | (SLt, SLe) => has_same_sides,
            _ => self == other,
        }
    }
}
