//! The typed indices that name things in the IR, and the operands made of them.

use super::BinOp;
use cranelift_entity::entity_impl;

/// A word that is defined exactly once, by an instruction or as a block's parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "%");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

/// Memory that lasts for one call of a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(u32);
entity_impl!(Slot, "$");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(u32);
entity_impl!(SymbolId, "@");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Value(Value),
    /// The address of a slot, plus an offset.
    Slot(Slot, u16),
    /// The address of a function or global, plus an offset.
    Symbol(SymbolId, u16),
    Const(u16),
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<u16> for Operand {
    fn from(constant: u16) -> Self {
        Self::Const(constant)
    }
}

impl Operand {
    pub fn value(self) -> Option<Value> {
        if let Self::Value(value) = self {
            Some(value)
        } else {
            None
        }
    }

    pub fn constant(self) -> Option<u16> {
        if let Self::Const(constant) = self {
            Some(constant)
        } else {
            None
        }
    }

    /// The slot that this is an address in.
    pub fn slot(self) -> Option<Slot> {
        match self {
            Self::Slot(slot, _) => Some(slot),
            _ => None,
        }
    }

    /// The symbol that this is an address in.
    pub fn symbol(self) -> Option<SymbolId> {
        match self {
            Self::Symbol(symbol, _) => Some(symbol),
            _ => None,
        }
    }

    pub fn is_value(self) -> bool {
        matches!(self, Self::Value(_))
    }

    /// Whether it is a fixed address: a slot's or a symbol's.
    pub fn is_address(self) -> bool {
        matches!(self, Self::Slot(..) | Self::Symbol(..))
    }

    /// The sum, if it needs no instruction.
    pub fn plus(self, more: u16) -> Option<Operand> {
        match self {
            Self::Value(_) => (more == 0).then_some(self),
            Self::Slot(slot, offset) => Some(Self::Slot(slot, offset.wrapping_add(more))),
            Self::Symbol(symbol, offset) => Some(Self::Symbol(symbol, offset.wrapping_add(more))),
            Self::Const(constant) => Some(Self::Const(constant.wrapping_add(more))),
        }
    }

    /// Splits off the constant part, so that `@table+3` gives `@table` and 3.
    pub fn split(self) -> (Operand, u16) {
        match self {
            Self::Value(_) => (self, 0),
            Self::Slot(slot, offset) => (Self::Slot(slot, 0), offset),
            Self::Symbol(symbol, offset) => (Self::Symbol(symbol, 0), offset),
            Self::Const(constant) => (Self::Const(0), constant),
        }
    }

    /// The result of `op`, if it is known without running anything.
    pub fn fold(op: BinOp, a: Operand, b: Operand) -> Option<Operand> {
        match (op, a, b) {
            (_, Self::Const(a), Self::Const(b)) => op.evaluate(a, b).map(Self::Const),
            (BinOp::Add, base, Self::Const(more)) | (BinOp::Add, Self::Const(more), base) => {
                base.plus(more)
            }
            (BinOp::Sub, base, Self::Const(less)) => base.plus(less.wrapping_neg()),
            (BinOp::Sub | BinOp::Eq | BinOp::Ne, ..) if a.split().0 == b.split().0 => {
                op.evaluate(a.split().1, b.split().1).map(Self::Const)
            }
            _ => None,
        }
    }
}
