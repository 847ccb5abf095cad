//! Adds a carry by branching round an increment.
//!
//! ```text
//! before                          after
//! %carry = eq %low, 0             b0: branch.likely %low, b2(%high), b1
//! %sum = add %high, %carry        b1: %more = add %high, 1
//!                                     jump b2(%more)
//!                                 b2(%sum):
//! ```
//!
//! That is better than making a 0 or 1 if the comparison has to branch anyway, or if it seldom
//! holds.

use super::legaliser::Legaliser;
use crate::compiler::analysis::Comparison;
use crate::compiler::ir::{Bias, BinOp, Binary, Edge, Inst, Operand};

/// How many instructions are searched for the addition. In wide arithmetic it follows closely.
const LOOKAHEAD: usize = 12;

/// The comparisons that have been held back until their additions, each with its result.
#[derive(Default)]
pub struct Carries(Vec<(Operand, Comparison)>);

impl Carries {
    /// Holds back the first of `insts` if it is such a carry, and says whether it did.
    pub fn hold_back(&mut self, legaliser: &Legaliser, insts: &[Inst]) -> bool {
        let Some(comparison) = legaliser.comparison_with_one_use(&insts[0]) else {
            return false;
        };
        let carry = Operand::Value(insts[0].result());
        let is_rare = comparison.op == BinOp::Eq && comparison.right == 0.into();
        let is_better_as_branch = (is_rare && legaliser.wants_speed)
            || (legaliser.rules.branches_anyway)(legaliser, comparison);
        let mut following = insts.iter().take(LOOKAHEAD).filter_map(Inst::binary);
        if is_better_as_branch && following.any(|user| self.can_add(user, carry)) {
            self.0.push((carry, comparison));
            return true;
        }
        false
    }

    /// The other operand must have been computed, so it cannot be held back too.
    fn can_add(&self, user: Binary, carry: Operand) -> bool {
        matches!(user.op, BinOp::Add | BinOp::Sub)
            && user.right == carry
            && self.position(user.left).is_none()
    }

    fn position(&self, operand: Operand) -> Option<usize> {
        self.0.iter().position(|&(carry, _)| carry == operand)
    }

    /// If this adds or subtracts a carry that was held back, makes its code and gives its result.
    pub fn add_if_held(
        &mut self,
        legaliser: &mut Legaliser,
        Binary { op, left, right }: Binary,
    ) -> Option<Operand> {
        let (_, comparison) = self.0.remove(self.position(right)?);
        let carrying = legaliser.ir.function.new_block();
        let (end, results) = legaliser.ir.join(1);
        let unchanged = Edge {
            to: end,
            args: vec![left],
        };
        let bias = if comparison.op == BinOp::Eq {
            Bias::Unlikely
        } else {
            Bias::Unknown
        };
        legaliser.branch(comparison, [carrying.into(), unchanged], bias);

        let ir = &mut legaliser.ir;
        ir.block = carrying;
        let stepped = ir.binary(op, left, 1);
        ir.jump(end, &[stepped]);
        ir.block = end;
        Some(results[0].into())
    }
}
