//! Constant expressions over numbers and symbols.

use crate::compiler::source::{BinaryOp, Name};

/// Unary operators are stored as binary ones: `-x` is `0 - x`, `~x` is `x ^ -1` and `!x` is `x == 0`.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(i64),
    Symbol(Name),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
}

impl From<u16> for Expr {
    fn from(word: u16) -> Self {
        Self::Number(word.into())
    }
}

impl Expr {
    pub fn binary(op: BinaryOp, left: Expr, right: Expr) -> Self {
        Self::Binary(op, Box::new([left, right]))
    }

    /// `name`, `name+offset` or `name-offset`.
    pub fn address(name: Name, offset: u16) -> Self {
        match offset as i16 {
            0 => Self::Symbol(name),
            back @ -4096..0 => Self::binary(BinaryOp::Sub, Self::Symbol(name), back.unsigned_abs().into()),
            _ => Self::binary(BinaryOp::Add, Self::Symbol(name), offset.into()),
        }
    }

    pub fn collect_symbols<'a>(&'a self, names: &mut Vec<&'a Name>) {
        match self {
            Self::Number(_) => {}
            Self::Symbol(name) => names.push(name),
            Self::Binary(_, parts) => parts.iter().for_each(|part| part.collect_symbols(names)),
            Self::Conditional(parts) => parts.iter().for_each(|part| part.collect_symbols(names)),
        }
    }

    /// Computes in 64 bits. `fail` makes the error for an operation with no result.
    pub fn evaluate<E>(
        &self,
        lookup: &mut impl FnMut(&Name) -> Result<i64, E>,
        fail: &impl Fn(&str) -> E,
    ) -> Result<i64, E> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Symbol(name) => lookup(name),
            Self::Conditional(parts) => {
                let chosen = if parts[0].evaluate(lookup, fail)? != 0 { 1 } else { 2 };
                parts[chosen].evaluate(lookup, fail)
            }
            Self::Binary(op, parts) => {
                let (a, b) = (parts[0].evaluate(lookup, fail)?, parts[1].evaluate(lookup, fail)?);
                let problem = if op.is_shift() { "a shift count outside 0 to 63" } else { "division by zero" };
                op.apply(a.into(), b.into()).map(|result| result as i64).ok_or_else(|| fail(problem))
            }
        }
    }
}
