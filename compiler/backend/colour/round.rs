//! What an allocator is given for one round, and the rules that hold whichever it is.

use super::weights::Weights;
use crate::compiler::backend::Context;
use crate::compiler::backend::allocation::Reason;
use crate::compiler::backend::live_range::LiveRange;
use crate::compiler::backend::mir::{Function, Opcode};
use crate::compiler::ir::{Value, print};
use cranelift_entity::SecondaryMap;

pub struct Round<'a, O> {
    pub function: &'a Function<O>,
    pub context: &'a Context<'a>,
    pub ranges: &'a SecondaryMap<Value, LiveRange>,
    pub weights: SecondaryMap<Value, Weights>,
    /// The variables from this number on are temporaries.
    pub first_temporary: Value,
    /// Why each variable was put in a cell, if an earlier round did that.
    pub spills: &'a SecondaryMap<Value, Option<Reason>>,
}

impl<O: Opcode> Round<'_, O> {
    /// Those that need a location. One whose every mention is in the scratch register does not.
    pub fn variables(&self) -> impl Iterator<Item = Value> {
        let all = self.weights.keys();
        all.filter(|&variable| self.weights[variable].mentions > 0.0)
    }

    pub fn name_of(&self, variable: Value) -> String {
        print::value(&self.function.names, variable)
    }

    pub fn is_temporary(&self, variable: Value) -> bool {
        variable >= self.first_temporary
    }

    pub fn spill_weight(&self, variable: Value) -> f32 {
        if self.is_temporary(variable) {
            f32::INFINITY
        } else {
            self.weights[variable].spill_weight()
        }
    }

    /// The variable may have any of the first so many general registers.
    pub fn register_count(&self, variable: Value) -> usize {
        if self.is_temporary(variable) {
            // The user's limit on registers does not apply, since there is no other way to follow a
            // pointer.
            O::REGISTERS.general.len()
        } else if self.spills[variable].is_some() {
            // A spill is never undone. A pointer has its reloads by now, so a register would be
            // wasted on it. Any other variable loses at most a move, and is treated alike for
            // simplicity.
            0
        } else {
            self.context.settings.registers
        }
    }
}
