//! The arithmetic that defines each value, for passes that match patterns.

use crate::compiler::ir::{BinOp, Binary, Function, Inst, Operand, Value};
use cranelift_entity::SecondaryMap;

#[derive(Clone, Copy)]
struct Definition {
    binary: Binary,
    nsw: bool,
}

pub struct Definitions(SecondaryMap<Value, Option<Definition>>);

impl Definitions {
    /// For a pass that rewrites in order, and records each instruction as it goes.
    pub fn none_yet(function: &Function) -> Self {
        let mut definitions = SecondaryMap::new();
        definitions.resize(function.names.len());
        Self(definitions)
    }

    pub fn of(function: &Function) -> Self {
        let mut definitions = Self::none_yet(function);
        for block in function.blocks.values() {
            for inst in &block.insts {
                definitions.record(inst);
            }
        }
        definitions
    }

    pub fn record(&mut self, inst: &Inst) {
        if let Some(binary) = inst.binary() {
            self.0[inst.result()] = Some(Definition {
                binary,
                nsw: inst.is_nsw(),
            });
        }
    }

    pub fn binary(&self, operand: Operand) -> Option<Binary> {
        Some(self.0[operand.value()?]?.binary)
    }

    pub fn is_nsw(&self, operand: Operand) -> bool {
        operand
            .value()
            .and_then(|value| self.0[value])
            .is_some_and(|definition| definition.nsw)
    }

    /// Sees an operand as a base plus a constant, which may be 0.
    pub fn split(&self, operand: Operand) -> (Operand, u16) {
        match self.binary(operand) {
            Some(Binary {
                op: BinOp::Add,
                left,
                right: Operand::Const(offset),
            }) if left.is_value() => (left, offset),
            _ => operand.split(),
        }
    }
}
