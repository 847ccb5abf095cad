//! Unary, binary and assignment operators.

use super::constant::{self, representation, truth};
use super::conversions::{Purpose, common_type, convert, promote};
use super::expressions::{dereference, promote_bit_field, root_local};
use super::pointers::wrong_operands;
use super::tree::{Expr, ExprKind};
use super::types::{Integer, Kind};
use super::usage::Construct;
use super::{Checked, Checker, fail};
use crate::compiler::source::{BinaryOp, Diagnostic, Span, Warning};
use crate::compiler::syntax::ast::{self, UnaryOp};

impl Checker<'_> {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> Checked<Expr> {
        if op == UnaryOp::Address {
            self.address_operand = operand.span;
            let place = self.expression(operand)?;
            if !place.is_lvalue() || place.bit_field().is_some() {
                let what = if place.bit_field().is_some() {
                    "a bit-field"
                } else {
                    "a temporary value"
                };
                return fail(span, format!("cannot take the address of {what}"));
            }
            let ty = place.ty.pointer();
            return self
                .address_of(place, ty)
                .map(|address| Expr { span, ..address });
        }
        let value = self.value(operand)?;
        let (zero, ty) = (Expr::number(0, Integer::Int, span), value.ty.clone());
        match op {
            UnaryOp::Dereference if self.is_for_debugger && ty.integer().is_some() => {
                Ok(Expr::new(ExprKind::Dereference(value), Integer::UInt, span))
            }
            UnaryOp::Dereference => dereference(value, span),
            UnaryOp::Not if ty.is_scalar() => self.binary(BinaryOp::Eq, value, zero, span),
            UnaryOp::Complement if ty.integer().is_some() => self.binary(
                BinaryOp::Xor,
                value,
                Expr::number(-1, Integer::Int, span),
                span,
            ),
            UnaryOp::Plus if ty.is_arithmetic() => Ok(promote(value)),
            UnaryOp::Minus if ty.integer().is_some() => {
                self.binary(BinaryOp::Sub, zero, value, span)
            }
            UnaryOp::Minus if ty.is_arithmetic() => Ok(match *value.kind {
                ExprKind::Float(constant) => Expr::new(ExprKind::Float(-constant), ty, span),
                _ => Expr::new(ExprKind::Negate(value), ty, span),
            }),
            _ => fail(span, format!("this operator does not work on `{ty}`")),
        }
    }

    pub(super) fn binary_expression(
        &mut self,
        op: BinaryOp,
        a: &ast::Expr,
        b: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        if !matches!(op, BinaryOp::LogicalAnd | BinaryOp::LogicalOr) {
            let (a, b) = (self.value(a)?, self.value(b)?);
            return self.binary(op, a, b, span);
        }
        let a = self.condition(a)?;
        let is_decided = truth(&a) == Some(op == BinaryOp::LogicalOr);
        let b = self.branch(is_decided, |checker| checker.condition(b))?;
        Ok(match (truth(&a), truth(&b)) {
            (Some(result), _) if is_decided => Expr::number(result.into(), Integer::Int, span),
            (Some(_), Some(result)) => Expr::number(result.into(), Integer::Int, span),
            _ => Expr::new(ExprKind::Binary(op, a, b), Integer::Int, span),
        })
    }

    /// Checks an operand that is evaluated only sometimes, or never if `is_dead`.
    pub(super) fn branch(
        &mut self,
        is_dead: bool,
        check: impl FnOnce(&mut Self) -> Checked<Expr>,
    ) -> Checked<Expr> {
        if is_dead {
            self.unevaluated(check)
        } else {
            self.within(Construct::Branch, check)
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, a: Expr, b: Expr, span: Span) -> Checked<Expr> {
        use BinaryOp::*;
        let are_integers = a.ty.integer().and(b.ty.integer()).is_some();
        let takes_floats = matches!(op, Add | Sub | Mul | Div) || op.is_comparison();
        if are_integers && op.is_shift() {
            let (a, b) = (promote(a), promote(b));
            let bits = a.ty.integer().map_or(0, Integer::bits);
            if let Some(places) = b
                .integer()
                .filter(|places| !(0..bits.into()).contains(places))
            {
                let help = if bits == 16 {
                    "an `int` has 16 bits here; `1L` is a 32-bit one"
                } else {
                    ""
                };
                self.warn(
                    Warning::ShiftCount,
                    span,
                    format!(
                        "a shift by {places} does not fit the {bits} bits of `{}`",
                        a.ty
                    ),
                    help,
                );
            }
            return Ok(self.fold(op, a, convert(b, &Integer::Int.into()), span));
        }
        if are_integers || (takes_floats && a.ty.is_arithmetic() && b.ty.is_arithmetic()) {
            self.warn_about_operands(op, &a, &b, span);
            let ty = common_type(&a.ty, &b.ty);
            return Ok(self.fold(op, convert(a, &ty), convert(b, &ty), span));
        }
        if a.ty.pointee().or(b.ty.pointee()).is_some() {
            return self.pointer_binary(op, a, b, span);
        }
        Err(wrong_operands(op, &a, &b, span))
    }

    fn warn_about_operands(&mut self, op: BinaryOp, a: &Expr, b: &Expr, span: Span) {
        if matches!(op, BinaryOp::Div | BinaryOp::Rem)
            && b.integer() == Some(0)
            && a.ty.integer().is_some()
        {
            self.warn(Warning::DivisionByZero, span, "division by zero", "");
        }
        for (variable, bound) in [(a, b), (b, a)] {
            if let (true, None, Some(ty), Some(value)) = (
                op.is_comparison(),
                variable.integer(),
                variable.ty.integer(),
                bound.integer(),
            ) && ty.bits() == 16
                && bound.ty.size() > Some(1)
                && !ty.range().contains(&value)
            {
                let message = format!(
                    "{value} does not fit in the 16 bits of `{}`, so this comparison never changes",
                    ty.name()
                );
                self.warn(Warning::Overflow, span, message, "`long` has 32 bits");
            }
        }
    }

    /// Builds the node for operands that are already converted, or its value if they are constants.
    pub(super) fn fold(&mut self, op: BinaryOp, a: Expr, b: Expr, span: Span) -> Expr {
        let ty = if op.is_comparison() {
            Integer::Int.into()
        } else {
            a.ty.clone()
        };
        let kind = match (constant::binary(op, &a, &b), representation(&ty)) {
            (Some(ExprKind::Integer(exact)), Some(result)) => {
                let shifts_into_sign = op == BinaryOp::Shl && exact >> result.bits() == 0;
                let is_reported = op.is_shift() && b.integer() >= Some(result.bits().into());
                if result.is_signed()
                    && !self.dialect.signed_overflow_wraps
                    && result.wrap(exact) != exact
                    && !shifts_into_sign
                    && !is_reported
                {
                    let message = format!(
                        "the result, {exact}, does not fit in the {} bits of `{ty}`",
                        result.bits()
                    );
                    self.warn(
                        Warning::Overflow,
                        span,
                        message,
                        "make an operand wider, as in `1000L`",
                    );
                }
                let shifts_negative = op == BinaryOp::Shl && exact < 0;
                if result.is_signed() && (result.wrap(exact) != exact || shifts_negative) {
                    self.note_overflow(span);
                }
                ExprKind::Integer(result.wrap(exact))
            }
            (folded, _) => folded.unwrap_or(ExprKind::Binary(op, a, b)),
        };
        Expr::new(kind, ty, span)
    }

    /// `=`, a compound assignment, or, with no `operand`, `++` or `--`.
    pub(super) fn assignment(
        &mut self,
        op: Option<BinaryOp>,
        target: &ast::Expr,
        operand: Option<&ast::Expr>,
        yields_previous: bool,
        span: Span,
    ) -> Checked<Expr> {
        let target = self.expression(target)?;
        self.require_writable(&target)?;
        let (ty, bits) = (target.ty.unqualified(), target.bit_field());
        let mut value = operand.map_or(Ok(Expr::number(1, Integer::Int, span)), |operand| {
            self.value(operand)
        })?;
        if let Some(op) = op {
            let previous =
                promote_bit_field(Expr::new(ExprKind::Previous, ty.clone(), target.span), bits);
            value = self.binary(op, previous, value, span)?;
        }
        if let (Some(id), Some(function), 0, Some(_)) = (
            root_local(&target),
            &mut self.function,
            self.unevaluated,
            op,
        ) {
            function.usage.read(id, target.span);
        }
        self.note_assignment(&target);
        let value = convert(self.assignable(value, &ty, Purpose::Assignment)?, &ty);
        if let ExprKind::Local(id) = *target.kind {
            self.note_pointee(id, &value);
        }
        let kind = ExprKind::Assign {
            target,
            value,
            reads_target: op.is_some(),
            yields_previous,
        };
        Ok(promote_bit_field(Expr::new(kind, ty, span), bits))
    }

    pub(super) fn note_assignment(&mut self, target: &Expr) {
        if let (Some(id), Some(function), 0) =
            (root_local(target), &mut self.function, self.unevaluated)
        {
            function.usage.assign(id);
        }
    }

    pub(super) fn require_writable(&mut self, target: &Expr) -> Checked<()> {
        let declared = match *target.kind {
            ExprKind::Local(id) => Some(
                &self
                    .function
                    .as_ref()
                    .ok_or(super::Failure::AlreadyReported)?
                    .locals[id],
            )
            .and_then(|it| Some((it.name.clone()?, it.span))),
            ExprKind::Global(id) => Some((
                self.unit.globals[id].name.clone(),
                self.unit.globals[id].span,
            )),
            _ => None,
        };
        let what = declared
            .as_ref()
            .map_or("this".into(), |(name, _)| format!("`{name}`"));
        let (reason, help) = match &target.ty.kind {
            _ if !target.is_lvalue() => ("it is a value, not an lvalue", "to compare, write `==`"),
            Kind::Array(..) => (
                "it is an array",
                "copy its elements, with a loop, `strcpy` or `memcpy`",
            ),
            Kind::Function(_) => ("it is a function", ""),
            _ if target.ty.size().is_none() => ("its type is incomplete", ""),
            _ if target.ty.qualifiers.is_const => ("it is `const`", ""),
            _ if target
                .ty
                .layout()
                .is_some_and(|layout| layout.has_const_member) =>
            {
                ("it has a `const` member", "")
            }
            _ => return Ok(()),
        };
        let mut error =
            Diagnostic::error(target.span, format!("cannot assign to {what}: {reason}"));
        if let Some((_, span)) = declared {
            error = error.secondary(span, "declared here");
        }
        Err(if help.is_empty() {
            error
        } else {
            error.help(help)
        }
        .into())
    }
}
