//! `__builtin_add_overflow` and its kin, which say whether the exact result fits a type.
//!
//! The operation is done in the narrowest type that has every result that its operands could give:
//!
//! ```text
//! written, with three ints             meant
//! __builtin_add_overflow(a, b, &r)     exact = (long)a + (long)b, r = exact,
//!                                      exact < INT_MIN | exact > INT_MAX
//! ```
//!
//! If no type is that wide, the library works it out from the operands' signs and magnitudes.

use super::conversions::convert;
use super::expressions::dereference;
use super::temporaries::assign;
use super::tree::{Expr, ExprKind};
use super::types::{Integer, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{BinaryOp, Span};
use crate::compiler::syntax::ast;
use crate::compiler::syntax::builtins::PREFIX;
use std::ops::RangeInclusive;

/// What must run first, the result's low bits, and whether it overflowed.
struct Outcome {
    effects: Vec<Expr>,
    result: Expr,
    overflows: Expr,
}

impl Checker<'_> {
    pub(super) fn overflow(
        &mut self,
        op: BinaryOp,
        name: &str,
        operands: [&ast::Expr; 2],
        pointer: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let (mut a, mut b) = (
            self.integer_operand(operands[0])?,
            self.integer_operand(operands[1])?,
        );
        let target = dereference(self.value(pointer)?, pointer.span)?;
        let ty = target
            .ty
            .integer()
            .filter(|&ty| ty != Integer::Bool && !target.ty.qualifiers.is_const);
        let (Some(ty), Some(_)) = (ty, &self.function) else {
            return fail(
                pointer.span,
                format!("the result cannot be stored in `{}`", target.ty),
            );
        };
        // In `__builtin_saddl_overflow` and the like, the operands have the result's type.
        if !["_add_", "_sub_", "_mul_"]
            .iter()
            .any(|verb| name.contains(verb))
        {
            (a, b) = (convert(a, &ty.into()), convert(b, &ty.into()));
        }
        let mut outcome = self.exact(op, [a, b], ty.range(), span)?;
        let result = convert(outcome.result, &target.ty);
        outcome.effects.push(assign(target, result));
        Ok(outcome.overflows.after(outcome.effects))
    }

    pub(super) fn would_overflow(
        &mut self,
        op: BinaryOp,
        operands: [&ast::Expr; 2],
        example: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let (a, b) = (
            self.integer_operand(operands[0])?,
            self.integer_operand(operands[1])?,
        );
        let example = self.expression(example)?;
        let room = match (example.bit_field(), example.ty.integer()) {
            (Some(bits), _) => bits.range(),
            (None, Some(ty)) => ty.range(),
            (None, None) => {
                return fail(
                    example.span,
                    format!("this should be an integer, not `{}`", example.ty),
                );
            }
        };
        if let (Some(a), Some(b)) = (a.integer(), b.integer()) {
            let fits = exactly(op, a, b).is_some_and(|exact| room.contains(&exact));
            return Ok(Expr::number((!fits).into(), Integer::Bool, span));
        } else if self.function.is_none() {
            return fail(span, "this is not a constant");
        }
        let mut outcome = self.exact(op, [a, b], room, span)?;
        outcome.effects.push(self.load(example)?);
        Ok(outcome.overflows.after(outcome.effects))
    }

    fn integer_operand(&mut self, operand: &ast::Expr) -> Checked<Expr> {
        match self.value(operand)? {
            value if value.ty.integer().is_some() => Ok(value),
            value => fail(
                value.span,
                format!("this should be an integer, not `{}`", value.ty),
            ),
        }
    }

    fn exact(
        &mut self,
        op: BinaryOp,
        [a, b]: [Expr; 2],
        room: RangeInclusive<i128>,
        span: Span,
    ) -> Checked<Outcome> {
        let Some(wide) = exact_type(op, &a, &b) else {
            return self.by_library(op, [a, b], room, span);
        };
        let exact = self.fold(op, convert(a, &wide.into()), convert(b, &wide.into()), span);
        let (assignment, exact) = self.remember(exact);
        let mut beyond = |op, bound: i128| {
            let bound = bound.clamp(*wide.range().start(), *wide.range().end());
            let exact = self.recall(exact, span);
            self.fold(op, exact, Expr::number(bound, wide, span), span)
        };
        let (is_low, is_high) = (
            beyond(BinaryOp::Lt, *room.start()),
            beyond(BinaryOp::Gt, *room.end()),
        );
        let overflows = Expr::new(
            ExprKind::Binary(BinaryOp::LogicalOr, is_low, is_high),
            Integer::Int,
            span,
        );
        Ok(Outcome {
            effects: vec![assignment],
            result: self.recall(exact, span),
            overflows: convert(overflows, &Integer::Bool.into()),
        })
    }

    fn by_library(
        &mut self,
        op: BinaryOp,
        operands: [Expr; 2],
        room: RangeInclusive<i128>,
        span: Span,
    ) -> Checked<Outcome> {
        let bits = Type::from(Integer::ULongLong);
        let operator = op.text().bytes().next().unwrap_or(0);
        let mut arguments = vec![Expr::number(operator.into(), Integer::Int, span)];
        let (mut effects, mut locals) = (Vec::new(), Vec::new());
        for operand in operands {
            let is_signed = operand.ty.integer().is_some_and(Integer::is_signed);
            let (assignment, local) = self.remember(convert(operand, &bits));
            arguments.extend([
                self.recall(local, span),
                Expr::number(is_signed.into(), Integer::Bool, span),
            ]);
            effects.push(assignment);
            locals.push(local);
        }
        arguments.extend(
            [-room.start(), *room.end()].map(|it| Expr::number(it, Integer::ULongLong, span)),
        );
        let callee = self.name(
            &format!("{PREFIX}exact_result_overflows").into(),
            span,
            "function",
        )?;
        let (a, b) = (self.recall(locals[0], span), self.recall(locals[1], span));
        Ok(Outcome {
            effects,
            result: self.fold(op, a, b, span),
            overflows: Expr::new(
                ExprKind::Call(self.load(callee)?, arguments),
                Integer::Bool,
                span,
            ),
        })
    }
}

/// `None` if even Rust's widest integer overflows.
fn exactly(op: BinaryOp, a: i128, b: i128) -> Option<i128> {
    match op {
        BinaryOp::Add => a.checked_add(b),
        BinaryOp::Sub => a.checked_sub(b),
        _ => a.checked_mul(b),
    }
}

/// A type that has all values of both operands, and every result. The extreme results come from
/// the extreme operands.
fn exact_type(op: BinaryOp, a: &Expr, b: &Expr) -> Option<Integer> {
    let ends = |it: &Expr| {
        it.ty
            .integer()
            .map(|ty| [*ty.range().start(), *ty.range().end()])
    };
    let mut values = [ends(a)?, ends(b)?].concat();
    for x in ends(a)? {
        for y in ends(b)? {
            values.push(exactly(op, x, y)?);
        }
    }
    Integer::holding(*values.iter().min()?, *values.iter().max()?)
}
