//! Replaces values with other operands.
//!
//! A value has no list of its uses. So a pass notes each replacement here, and applies them all in
//! one walk.

use super::views::Views;
use super::{Function, Inst, Operand, Value};
use cranelift_entity::SecondaryMap;

#[derive(Default)]
pub struct Substitution {
    replacements: SecondaryMap<Value, Option<Operand>>,
}

impl Substitution {
    pub fn insert(&mut self, value: Value, replacement: Operand) {
        self.replacements[value] = Some(self.resolve(replacement));
    }

    /// Replaces each of a block's parameters with its argument.
    pub fn bind(&mut self, params: &[Value], args: &[Operand]) {
        for (&param, &arg) in params.iter().zip(args) {
            self.insert(param, arg);
        }
    }

    /// Follows replacements to the end, since a replacement may itself be replaced later.
    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.value().and_then(|value| self.replacements[value]) {
            operand = next;
        }
        operand
    }

    pub fn is_empty(&self) -> bool {
        self.replacements.is_empty()
    }

    pub fn contains(&self, value: Value) -> bool {
        self.replacements[value].is_some()
    }

    /// Removes the instructions whose results are replaced.
    pub fn remove_replaced(&self, insts: &mut Vec<Inst>) {
        if !self.is_empty() {
            insts.retain(|inst| !inst.results.iter().any(|&result| self.contains(result)));
        }
    }

    pub fn apply_to<'a>(&self, operands: impl IntoIterator<Item = &'a mut Operand>) {
        if !self.is_empty() {
            for operand in operands {
                *operand = self.resolve(*operand);
            }
        }
    }

    pub fn apply(&self, function: &mut Function) {
        for block in function.blocks.values_mut() {
            self.apply_to(block.operands_mut());
        }
        self.apply_to_views(&mut function.views);
    }

    pub fn apply_to_views(&self, views: &mut Views) {
        if !self.is_empty() {
            views.rewrite(|operand| Some(self.resolve(operand).into()));
        }
    }
}
