//! Folds one constant offset into the next, even where the first sum has other uses.
//!
//! ```text
//! before                          after
//! %a = add %i, 1                  %a = add %i, 1
//! %b = add %a, 1                  %b = add %i, 2
//! ```
//!
//! In an unrolled loop, this lets the counter take all its steps at once.

use super::values::Values;
use crate::compiler::ir::{BinOp, Binary, Inst, Operand};

pub fn fold(inst: &mut Inst, values: &Values) {
    if let Some((Operand::Value(inner), second)) = inst.binary().and_then(constant_sum)
        && let Some((base, first)) = values
            .definitions
            .binary(inner.into())
            .and_then(constant_sum)
        && !values.is_carried[inner]
    {
        let both_promise = inst.is_nsw() && values.definitions.is_nsw(inner.into());
        let offset_fits = (first as i16).checked_add(second as i16).is_some();
        let sum = Binary {
            op: BinOp::Add,
            left: base,
            right: first.wrapping_add(second).into(),
        };
        inst.become_binary(sum, both_promise && offset_fits);
    }
}

fn constant_sum(Binary { op, left, right }: Binary) -> Option<(Operand, u16)> {
    (op == BinOp::Add).then_some((left, right.constant()?))
}
