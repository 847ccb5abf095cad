//! What a rule can turn an instruction into.

use crate::compiler::ir::{BinOp, Binary, Operand};

pub enum Rewrite {
    /// The instruction goes, and this takes the place of its result.
    Operand(Operand),
    /// Another operation, which may overflow where the old one promised not to.
    Operation(Binary),
    /// Another operation, of which that promise is still true.
    OperationKeepingNsw(Binary),
}

pub fn just(operand: impl Into<Operand>) -> Rewrite {
    Rewrite::Operand(operand.into())
}

pub fn becomes(op: BinOp, left: impl Into<Operand>, right: impl Into<Operand>) -> Rewrite {
    Rewrite::Operation(Binary {
        op,
        left: left.into(),
        right: right.into(),
    })
}

pub fn becomes_keeping_nsw(op: BinOp, left: Operand, right: impl Into<Operand>) -> Rewrite {
    Rewrite::OperationKeepingNsw(Binary {
        op,
        left,
        right: right.into(),
    })
}
