//! Signed comparisons, from unsigned ones.
//!
//! Adding 32768 to both sides, the *bias*, moves the negative words below the others. That is not
//! needed if the two are known to have the same sign, or if the test is only for the sign.

use crate::compiler::analysis::Comparison;
use crate::compiler::backend::expand::SIGN;
use crate::compiler::backend::legalise::Legaliser;
use crate::compiler::ir::BinOp::{Add, SLe, SLt, ULe, ULt};
use crate::compiler::ir::Operand::Const;
use crate::compiler::ir::{Bias, Edge, Operand};

const MINUS_ONE: u16 = u16::MAX;

/// The comparison comes last in the block, where selection looks for it.
pub fn branch(legaliser: &mut Legaliser, comparison: Comparison, edges: [Edge; 2], bias: Bias) {
    let holds = unsigned(legaliser, comparison);
    let [then, otherwise] = edges;
    legaliser.ir.branch(holds, then, otherwise, bias);
}

/// 1 if the comparison holds, and otherwise 0.
pub fn unsigned(legaliser: &mut Legaliser, comparison: Comparison) -> Operand {
    let Comparison { op, left, right } = comparison;
    let is_non_negative = |side| legaliser.ranges.of(side).is_non_negative();
    let needs_bias = op.is_signed() && !(is_non_negative(left) && is_non_negative(right));
    let ir = &mut legaliser.ir;
    match (op, left, right) {
        _ if !needs_bias => ir.binary(op.unsigned(), left, right),
        (SLt, word, Const(0)) | (SLe, word, Const(MINUS_ONE)) => ir.binary(ULe, SIGN, word),
        (SLe, Const(0), word) | (SLt, Const(MINUS_ONE), word) => ir.binary(ULt, word, SIGN),
        _ => {
            let left = ir.binary(Add, left, SIGN);
            let right = ir.binary(Add, right, SIGN);
            ir.binary(op.unsigned(), left, right)
        }
    }
}
