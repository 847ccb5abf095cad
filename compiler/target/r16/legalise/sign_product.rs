//! Subtracts a product with a sign bit, in place of adding a product with a sign's mask.
//!
//! ```text
//! before                          after
//! %mask = sshr %b, 15             %sign = ushr %b, 15
//! %part = mul %a, %mask           %part = mul %a, %sign
//! %high = add %sum, %part         %high = sub %sum, %part
//! ```
//!
//! The mask is the upper word of a widened `int`, so `(long)a * b` has two of these.

use crate::compiler::backend::expand::SIGN_PLACE;
use crate::compiler::backend::legalise::Legaliser;
use crate::compiler::ir::BinOp::{Add, Mul, SShr, Sub, UShr};
use crate::compiler::ir::{Binary, Operand};

pub fn rewrite(legaliser: &mut Legaliser, Binary { op, left, right }: Binary) -> Option<Operand> {
    if op != Add || legaliser.ranges.analysis.is_none() {
        return None;
    }
    for (sum, part) in [(left, right), (right, left)] {
        if let Some((factor, signed)) = as_product_with_mask(legaliser, part) {
            let sign = legaliser.ir.binary(UShr, signed, SIGN_PLACE);
            let part = legaliser.ir.binary(Mul, sign, factor);
            return Some(legaliser.ir.binary(Sub, sum, part));
        }
    }
    None
}

/// Gives the other factor, and the word whose sign the mask is of.
fn as_product_with_mask(legaliser: &Legaliser, part: Operand) -> Option<(Operand, Operand)> {
    let product = legaliser.definitions.binary(part)?;
    if product.op != Mul || legaliser.use_counts[part.value()?] > 1 || legaliser.is_invariant(part)
    {
        return None;
    }
    for (factor, mask) in [(product.left, product.right), (product.right, product.left)] {
        if let Some(Binary {
            op: SShr,
            left,
            right,
        }) = legaliser.definitions.binary(mask)
            && right == SIGN_PLACE.into()
        {
            return Some((factor, left));
        }
    }
    None
}
