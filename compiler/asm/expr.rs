//! Constant expressions over numbers and symbols.

use crate::compiler::source::{BinaryOp, Name};

/// Unary operators are stored as binary ones: `-x` is `0 - x`, `~x` is `x ^ -1` and `!x` is
/// `x == 0`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Number(i64),
    Symbol(Name),
    Binary(BinaryOp, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
}

/// What an expression comes to.
#[derive(Clone, Copy)]
pub struct Value {
    /// Worked out in 64 bits, so that a wider constant can be taken apart.
    pub number: i64,
    /// It stands for its low 16 bits, as the complement of a word does, and a sum or difference of
    /// addresses.
    pub may_wrap: bool,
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
            back @ -4096..0 => Self::binary(
                BinaryOp::Sub,
                Self::Symbol(name),
                back.unsigned_abs().into(),
            ),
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

    /// `fail` makes the error for an operation with no result.
    pub fn evaluate<E>(
        &self,
        lookup: &mut impl FnMut(&Name) -> Result<Value, E>,
        fail: &impl Fn(&str) -> E,
    ) -> Result<Value, E> {
        let exactly = |number| Value {
            number,
            may_wrap: false,
        };
        match self {
            Self::Number(number) => Ok(exactly(*number)),
            Self::Symbol(name) => lookup(name),
            Self::Conditional(parts) => {
                let chosen = if parts[0].evaluate(lookup, fail)?.number != 0 {
                    1
                } else {
                    2
                };
                parts[chosen].evaluate(lookup, fail)
            }
            Self::Binary(op, parts) => {
                let a = parts[0].evaluate(lookup, fail)?;
                match (op, a.number != 0) {
                    (BinaryOp::LogicalAnd, false) => return Ok(exactly(0)),
                    (BinaryOp::LogicalOr, true) => return Ok(exactly(1)),
                    _ => {}
                }
                let b = parts[1].evaluate(lookup, fail)?;
                let problem = if op.is_shift() {
                    "a shift count outside 0 to 63"
                } else {
                    "division by zero"
                };
                let number = op
                    .apply(a.number.into(), b.number.into())
                    .ok_or_else(|| fail(problem))? as i64;
                let may_wrap = match op {
                    BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => a.is_word() && b.is_word(),
                    BinaryOp::Add | BinaryOp::Sub => {
                        a.may_wrap || b.may_wrap || matches!(parts[0], Self::Symbol(_))
                    }
                    _ => false,
                };
                Ok(Value { number, may_wrap })
            }
        }
    }
}

impl Value {
    /// Whether it can stand where a word is wanted, as a signed number, an unsigned one or one that
    /// has wrapped once.
    pub fn is_word(self) -> bool {
        (-0x8000..=0xFFFF).contains(&self.number)
            || (self.may_wrap && self.number.unsigned_abs() < 1 << 17)
    }
}
