//! What an expansion has to work with.

use crate::compiler::analysis::ranges::{Range, RangeAnalysis};
use crate::compiler::ir::{BinOp, Block, Builder, Operand};

pub const SIGN: u16 = 0x8000;
/// A shift by this many places brings the sign bit down to be the lowest.
pub const SIGN_PLACE: u16 = 15;

/// The ranges that hold in one block of the function as it was before legalisation.
#[derive(Clone, Copy)]
pub struct BlockRanges<'a> {
    /// `None` if the function is not to be optimised.
    pub analysis: Option<&'a RangeAnalysis>,
    pub block: Block,
}

impl BlockRanges<'_> {
    pub fn of(self, operand: Operand) -> Range {
        match self.analysis {
            Some(analysis) => analysis.non_empty_at(operand, self.block),
            None => Range::of_operand(operand),
        }
    }
}

pub struct Expander<'a, 'b> {
    pub ir: &'a mut Builder<'b>,
    pub ranges: BlockRanges<'a>,
    /// Whether a longer sequence is better if it runs fewer instructions.
    pub wants_speed: bool,
    /// If not, `and`, `or` and `xor` are dear unless one operand is a simple constant.
    pub has_bit_operations: bool,
}

impl Expander<'_, '_> {
    pub fn is_non_negative(&self, operand: Operand) -> bool {
        self.ranges.of(operand).is_non_negative()
    }

    /// Applies each step to the result of the one before.
    pub(super) fn chain(&mut self, start: Operand, steps: &[(BinOp, Operand)]) -> Operand {
        let mut result = start;
        for &(op, operand) in steps {
            // Nothing simplifies the code after this.
            if (op, operand) != (BinOp::Mul, 1.into()) {
                result = self.ir.binary(op, result, operand);
            }
        }
        result
    }

    /// -1 for a negative word, and otherwise 0.
    pub(super) fn sign_mask(&mut self, word: Operand) -> Operand {
        let sign = self.ir.binary(BinOp::UShr, word, SIGN_PLACE);
        self.ir.binary(BinOp::Sub, 0, sign)
    }
}
