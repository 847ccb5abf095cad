//! Statements and conditions, as blocks and the edges between them.

use super::lowering::Lowering;
use super::places::Place;
use super::words::Words;
use crate::compiler::ir::{Bias, BinOp, Block, Op, Operand};
use crate::compiler::sema::tree::{Expr, ExprKind, LabelId, Loop, Stmt};
use crate::compiler::source::BinaryOp;

impl Lowering<'_> {
    pub fn label(&mut self, label: LabelId) -> Block {
        *self
            .labels
            .entry(label)
            .or_insert_with(|| self.ir.function.new_block())
    }

    /// Ends the current block with a jump to `block`, and goes on there.
    pub fn fall_into(&mut self, block: Block) {
        self.ir.jump(block, &[]);
        self.ir.block = block;
        // Other jumps may come here from other scopes.
        self.enter(self.scope);
    }

    pub fn statement(&mut self, statement: &Stmt) {
        let top = self.room.top;
        self.statement_itself(statement);
        // Its locals and temporaries are gone.
        self.room.top = top;
    }

    fn statement_itself(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Braces(locals, list) => {
                for slot in locals.iter().map(|&local| self.slots[local]) {
                    self.room.take(slot, self.ir.function.slots[slot].words);
                }
                let outer_scope = self.open_scope(locals);
                let outer_arrays = self.array_checkpoints.len();
                for statement in list {
                    self.statement(statement);
                }
                self.give_back_arrays(outer_arrays);
                self.array_checkpoints.truncate(outer_arrays);
                self.close_scope(outer_scope);
            }
            Stmt::Block(list) => {
                for statement in list {
                    self.statement(statement);
                }
            }
            Stmt::Expression(expr) => {
                self.ir.origin = expr.span.into();
                self.value(expr);
            }
            Stmt::Initialise(local, stores) => {
                self.ir.origin = self.body.locals[*local].span.into();
                // A `for` does not list its variables.
                if self.body.locals[*local].name.is_some() {
                    self.scopes.of[self.slots[*local]] = self.scope;
                }
                self.initialise(*local, stores);
            }
            Stmt::VariableArray(array) => self.variable_array(array),
            Stmt::If(condition, then, otherwise) => {
                let [yes, no, end] = [(); 3].map(|()| self.ir.function.new_block());
                self.ir.origin = condition.span.into();
                self.condition(condition, yes, no);
                for (block, statement) in [(yes, then), (no, otherwise)] {
                    (self.ir.block, self.ir.origin) = (block, condition.span.into());
                    self.statement(statement);
                    self.ir.jump(end, &[]);
                }
                self.ir.block = end;
            }
            Stmt::Loop(repeat) => self.repeat(repeat),
            Stmt::Switch(switch) => self.switch(switch),
            // Several `goto *`s share this label, so passing it must not leave their scopes.
            Stmt::Label(label) if !self.body.destinations[*label].is_empty() => {
                let block = self.label(*label);
                self.ir.jump(block, &[]);
                self.ir.block = block;
            }
            Stmt::Label(label) => {
                let block = self.label(*label);
                self.fall_into(block);
            }
            Stmt::Goto(label, span) => {
                let target = self.label(*label);
                self.ir.origin = (*span).into();
                self.prepare_jump(*label);
                self.ir.jump(target, &[]);
                self.ir.block = self.ir.function.new_block();
            }
            Stmt::Dispatch(label, address) => self.computed_goto(*label, address),
            Stmt::Return(value, span) => {
                self.ir.origin = (*span).into();
                let mut words = value
                    .as_ref()
                    .map_or(Words::new(), |value| self.value(value));
                if let (Some(address), Some(value)) = (self.result_address, value) {
                    self.store(&Place::new(address, &value.ty), &std::mem::take(&mut words));
                }
                self.leave(words);
            }
            Stmt::Asm(text, globals, span) => {
                let symbols: Vec<_> = globals.iter().map(|&id| self.linker.symbol(id)).collect();
                for &symbol in &symbols {
                    self.linker.export(symbol);
                }
                self.ir.origin = (*span).into();
                self.ir.effect(
                    Op::Asm(text.as_str().into()),
                    &symbols
                        .iter()
                        .map(|&id| Operand::Symbol(id, 0))
                        .collect::<Vec<_>>(),
                );
            }
        }
    }

    fn repeat(&mut self, repeat: &Loop) {
        self.scopes.loops.push(repeat.span);
        let [test, body] = [(); 2].map(|()| self.ir.function.new_block());
        let (next, end) = (self.label(repeat.next), self.label(repeat.end));
        self.ir.origin = repeat.span.into();
        self.ir
            .jump(if repeat.tests_first { test } else { body }, &[]);
        self.ir.block = test;
        match &repeat.condition {
            Some(condition) => self.condition(condition, body, end),
            None => self.ir.jump(body, &[]),
        }
        self.ir.block = body;
        self.statement(&repeat.body);
        self.fall_into(next);
        self.ir.origin = repeat
            .step
            .as_ref()
            .or(repeat.condition.as_ref())
            .map_or(repeat.span, |expr| expr.span)
            .into();
        if let Some(step) = &repeat.step {
            self.value(step);
        }
        self.ir.jump(test, &[]);
        self.ir.block = end;
        self.enter(self.scope);
    }

    /// Goes to `yes` or `no` without making a truth value where that can be avoided.
    pub fn condition(&mut self, expr: &Expr, yes: Block, no: Block) {
        self.at(expr.span, |this| match &*expr.kind {
            ExprKind::Binary(op @ (BinaryOp::LogicalAnd | BinaryOp::LogicalOr), a, b) => {
                let second = this.ir.function.new_block();
                if *op == BinaryOp::LogicalAnd {
                    this.condition(a, second, no)
                } else {
                    this.condition(a, yes, second)
                }
                this.ir.block = second;
                this.condition(b, yes, no);
            }
            ExprKind::Binary(BinaryOp::Eq, a, zero) if zero.integer() == Some(0) => {
                this.condition(a, no, yes)
            }
            ExprKind::Binary(BinaryOp::Ne, a, zero) if zero.integer() == Some(0) => {
                this.condition(a, yes, no)
            }
            ExprKind::Binary(op, a, b) if op.is_comparison() && a.ty.float().is_none() => {
                let (x, y) = (this.value(a), this.value(b));
                let is_signed = a.ty.integer().is_some_and(|integer| integer.is_signed());
                super::wide::compare(&mut this.ir, *op, is_signed, &x, &y, [yes, no]);
            }
            _ => {
                let mut words = this.value(expr);
                if let (Some(_), Some(top)) = (expr.ty.float(), words.last_mut()) {
                    *top = this.ir.binary(BinOp::And, *top, 0x7FFF);
                }
                for &word in &words[..words.len() - 1] {
                    this.ir.leave_if(word, true, yes, Bias::Likely);
                }
                this.ir
                    .branch(words[words.len() - 1], yes, no, Bias::Unknown);
            }
        });
    }
}
