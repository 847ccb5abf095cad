//! What ACU can hold, and the two moves that change that.

use crate::compiler::backend::mir::Var;
use crate::compiler::ir::Value;
use crate::compiler::source::Origin;
use crate::compiler::target::r16::mir::{ACU, Inst};

#[derive(Clone, Copy, PartialEq)]
pub enum Acu {
    /// It holds nothing that will be read.
    Empty,
    /// The variable is in its own location too, so ACU may be overwritten.
    Clean(Value),
    /// ACU has the only copy, so the variable must be stored before ACU is overwritten.
    Dirty(Value),
}

impl Acu {
    pub fn variable(self) -> Option<Value> {
        match self {
            Self::Empty => None,
            Self::Clean(variable) | Self::Dirty(variable) => Some(variable),
        }
    }
}

/// From ACU to the variable's own location.
pub fn store(variable: Value, origin: Origin) -> Inst {
    Inst::copy(variable, Var::from(variable).placed(ACU), origin)
}

/// The other way.
pub fn load(var: Var, origin: Origin) -> Inst {
    Inst::copy(var.placed(ACU), var, origin)
}

/// What an edge has to do to get from one state to another.
#[derive(Clone, Copy)]
pub struct Transition {
    pub store: Option<Value>,
    pub load: Option<Value>,
}

impl Transition {
    pub fn moves(self, origin: Origin) -> Vec<Inst> {
        let mut moves = Vec::new();
        if let Some(variable) = self.store {
            moves.push(store(variable, origin));
        }
        if let Some(variable) = self.load {
            moves.push(load(variable.into(), origin));
        }
        moves
    }
}
