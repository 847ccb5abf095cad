//! What ACU can hold, and the two moves that change that.

use crate::compiler::backend::mir::{Inst, Location, Opcode, Var};
use crate::compiler::ir::Value;
use crate::compiler::source::Origin;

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
pub fn store<O: Opcode>(variable: Value, origin: Origin) -> Inst<O> {
    Inst::copy(
        variable,
        Var::from(variable).placed(Location::Scratch),
        origin,
    )
}

/// The other way.
pub fn load<O: Opcode>(var: Var, origin: Origin) -> Inst<O> {
    Inst::copy(var.placed(Location::Scratch), var, origin)
}

/// What an edge has to do to get from one state to another.
#[derive(Clone, Copy)]
pub struct Transition {
    pub store: Option<Value>,
    pub load: Option<Value>,
}

impl Transition {
    pub fn moves<O: Opcode>(self, origin: Origin) -> Vec<Inst<O>> {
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
