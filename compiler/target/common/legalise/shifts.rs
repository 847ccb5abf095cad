//! Shifts, from multiplication and division by powers of two.
//!
//! ```text
//! before                          after
//! %y = shl %x, 3                  %y = mul %x, 8
//! %z = ushr %x, %n                %p = shl 1, %n          which is looked up in a table
//!                                 %z = udiv %x, %p        unless %p is zero
//! ```

use crate::compiler::backend::legalise::Legaliser;
use crate::compiler::ir::BinOp::{Mul, Shl};
use crate::compiler::ir::{Bias, BinOp, Edge, Operand};
use crate::compiler::target::common::words::WORD_BITS;

/// `None` for `1 << n`, which stays.
pub fn left(legaliser: &mut Legaliser, word: Operand, places: Operand) -> Option<Operand> {
    if word == 1.into() && places.is_value() {
        return None;
    }
    let power = legaliser.ir.binary(Shl, 1, places);
    Some(legaliser.ir.binary(Mul, word, power))
}

/// `divide` is the machine's division. A signed one will do for a word that is not negative.
pub fn right(legaliser: &mut Legaliser, word: Operand, places: Operand, divide: BinOp) -> Operand {
    let is_short = legaliser.ranges.of(places).unsigned().high < WORD_BITS.into();
    let ir = &mut legaliser.ir;
    let power = ir.binary(Shl, 1, places);
    if is_short {
        return ir.binary(divide, word, power);
    }
    if power == 0.into() {
        return power;
    }
    let (end, results) = ir.join(1);
    let all_gone = Edge {
        to: end,
        args: vec![0.into()],
    };
    ir.leave_if(power, false, all_gone, Bias::Unlikely);
    let quotient = ir.binary(divide, word, power);
    ir.jump(end, &[quotient]);
    ir.block = end;
    results[0].into()
}
