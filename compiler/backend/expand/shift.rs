//! An arithmetic shift from logical ones.
//!
//! ```text
//! before                          after
//! %y = sshr %x, 4                 %biased = xor %x, 0x8000
//!                                 %shifted = ushr %biased, 4
//!                                 %y = sub %shifted, 0x0800
//! ```
//!
//! Flipping the sign bit adds 32768, which makes the number non-negative. The shifted bias is then
//! taken off again.

use super::expander::{Expander, SIGN, SIGN_PLACE};
use crate::compiler::ir::BinOp::{Sub, UShr, Xor};
use crate::compiler::ir::Operand;

pub fn shift_right_signed(expander: &mut Expander, word: Operand, places: Operand) -> Operand {
    if expander.is_non_negative(word) {
        return expander.ir.binary(UShr, word, places);
    }
    if places == SIGN_PLACE.into() {
        return expander.sign_mask(word);
    }
    let bias = expander.ir.binary(UShr, SIGN, places);
    expander.chain(word, &[(Xor, SIGN.into()), (UShr, places), (Sub, bias)])
}
