//! Expressions, as the instructions that compute their words.

use super::lowering::{Lowering, Update};
use super::wide::{self, Arithmetic};
use super::words::{Words, is_in_memory, size};
use crate::compiler::ir::{BinOp, Op, Operand};
use crate::compiler::sema::constant::{self, representation};
use crate::compiler::sema::tree::{Expr, ExprKind};
use crate::compiler::sema::types::{Integer, Type};
use crate::compiler::source::BinaryOp;
use smallvec::smallvec;

impl Lowering<'_> {
    pub fn value(&mut self, expr: &Expr) -> Words {
        if let Some(pointer) = self.at(expr.span, |this| this.bounded_pointer(expr)) {
            return smallvec![pointer];
        }
        self.at(expr.span, |this| match &*expr.kind {
            ExprKind::Integer(_) | ExprKind::Float(_) => constant::words(expr)
                .into_iter()
                .flatten()
                .map(Operand::Const)
                .collect(),
            ExprKind::Load(place) => {
                let place = this.place(place);
                this.load(&place)
            }
            ExprKind::Address(place) => smallvec![this.place(place).address],
            ExprKind::Convert(inner) if expr.ty.integer() == Some(Integer::Bool) => {
                this.truth_value(inner)
            }
            ExprKind::Convert(inner) => {
                let words = this.value(inner);
                this.convert(words, &inner.ty, &expr.ty)
            }
            ExprKind::Negate(inner) => {
                let mut words = this.value(inner);
                if let Some(top) = words.last_mut() {
                    *top = this.ir.binary(BinOp::Xor, *top, 0x8000);
                }
                words
            }
            ExprKind::Binary(op, a, b) => this.binary(expr, *op, a, b),
            ExprKind::Assign {
                target,
                value,
                reads_target,
                yields_previous,
            } => this.assign(target, value, *reads_target, *yields_previous),
            ExprKind::Previous => this.updates.last().map_or_else(
                || smallvec![0.into(); size(&expr.ty)],
                |update| update.previous.clone(),
            ),
            ExprKind::Conditional(condition, then, otherwise) => {
                let count = if is_in_memory(&expr.ty) {
                    1
                } else {
                    size(&expr.ty)
                };
                this.choose(condition, count, |this, holds| {
                    this.value(if holds { then } else { otherwise })
                })
            }
            ExprKind::Comma(first, second) => {
                this.value(first);
                this.value(second)
            }
            ExprKind::Call(callee, arguments) => this.call(callee, arguments, &expr.ty),
            ExprKind::Statement(statement) => {
                this.statement(statement);
                Words::new()
            }
            ExprKind::VariadicArguments => this.variadic_arguments.into_iter().collect(),
            ExprKind::Local(_)
            | ExprKind::Global(_)
            | ExprKind::Dereference(_)
            | ExprKind::Member { .. }
            | ExprKind::CompoundLiteral(..) => {
                let place = this.place(expr);
                this.load(&place)
            }
        })
    }

    fn assign(
        &mut self,
        target: &Expr,
        value: &Expr,
        reads_target: bool,
        yields_previous: bool,
    ) -> Words {
        if !reads_target {
            // With the value first, no address has to be kept across a call.
            let (words, place) = (self.value(value), self.place(target));
            return self.store(&place, &words);
        }
        // A call in `x += f()` may change `x`, and cannot come between the read and the write (C11
        // 6.5.16.2).
        let operand = match &*unconverted(value).kind {
            ExprKind::Binary(_, a, b) if is_previous(a) => self.value(b),
            _ => Words::new(),
        };
        let place = self.place(target);
        let previous = self.load(&place);
        self.updates.push(Update {
            previous: previous.clone(),
            operand,
        });
        let words = self.value(value);
        self.updates.pop();
        let stored = self.store(&place, &words);
        if yields_previous { previous } else { stored }
    }

    /// Branches on `condition`, and merges the `count` words that `arm` gives on each side.
    fn choose(
        &mut self,
        condition: &Expr,
        count: usize,
        mut arm: impl FnMut(&mut Self, bool) -> Words,
    ) -> Words {
        let [yes, no] = [(); 2].map(|()| self.ir.function.new_block());
        let (end, results) = self.ir.join(count);
        self.condition(condition, yes, no);
        for (block, holds) in [(yes, true), (no, false)] {
            self.ir.block = block;
            let words = arm(self, holds);
            self.ir.jump(end, &words);
        }
        self.ir.block = end;
        results.into_iter().map(Operand::Value).collect()
    }

    fn truth_value(&mut self, expr: &Expr) -> Words {
        let is_logical = matches!(
            *expr.kind,
            ExprKind::Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, ..)
        );
        if size(&expr.ty) == 1 && !is_logical && !is_wide_comparison(expr) {
            let word = self.value(expr)[0];
            return smallvec![self.ir.binary(BinOp::Ne, word, 0)];
        }
        self.choose(expr, 1, |_, holds| smallvec![u16::from(holds).into()])
    }

    pub fn convert(&mut self, words: Words, from: &Type, to: &Type) -> Words {
        match (representation(from), representation(to)) {
            _ if to.is_void() => Words::new(),
            (Some(source), Some(target)) => {
                let words = wide::convert(&mut self.ir, &words, source, target);
                match from.pointee().is_none() && to.pointee().is_some() {
                    true => smallvec![self.ir.compute(Op::ToPointer, &words)],
                    false => words,
                }
            }
            _ => self.convert_float(words, from, to),
        }
    }

    fn binary(&mut self, whole: &Expr, op: BinaryOp, a: &Expr, b: &Expr) -> Words {
        if matches!(op, BinaryOp::LogicalAnd | BinaryOp::LogicalOr) || is_wide_comparison(whole) {
            return self.truth_value(whole);
        }
        let operand = self
            .updates
            .last()
            .filter(|_| is_previous(a))
            .map(|update| update.operand.clone());
        let (x, y) = (self.value(a), operand.unwrap_or_else(|| self.value(b)));
        let Some(ty) = representation(&a.ty) else {
            return self.float_binary(op, &x, &y);
        };
        self.mark_arithmetic(op, [&a.ty, &b.ty], &x, &y);
        let arithmetic = match ty.is_signed() {
            false => Arithmetic::Unsigned,
            true if self.body.signed_overflow_wraps => Arithmetic::SignedWrapping,
            true => Arithmetic::Signed,
        };
        if let Some(words) = wide::binary(&mut self.ir, op, arithmetic, &x, &y) {
            return words;
        }
        let operation = match op {
            BinaryOp::Mul => "multiply".into(),
            BinaryOp::Shl => "shift_left".into(),
            _ => {
                let verb = if op == BinaryOp::Shr {
                    "shift_right"
                } else if op == BinaryOp::Div {
                    "divide"
                } else {
                    "remainder"
                };
                format!(
                    "{verb}_{}",
                    if ty.is_signed() { "signed" } else { "unsigned" }
                )
            }
        };
        self.call_library(&format!("__{operation}_{}", ty.bits()), &[&x, &y], x.len())
    }
}

fn unconverted(expr: &Expr) -> &Expr {
    if let ExprKind::Convert(inner) = &*expr.kind {
        unconverted(inner)
    } else {
        expr
    }
}

fn is_previous(expr: &Expr) -> bool {
    matches!(*unconverted(expr).kind, ExprKind::Previous)
}

fn is_wide_comparison(expr: &Expr) -> bool {
    let ExprKind::Binary(op, left, _) = &*expr.kind else {
        return false;
    };
    op.is_comparison() && left.ty.integer().is_some() && size(&left.ty) > 1
}
