//! Unary, binary, conditional and assignment operators.

use super::constant::{self, representation, truth};
use super::conversions::{Purpose, common_type, convert, is_null_constant, point_to_same, promote};
use super::expressions::{dereference, promote_bit_field, root_local};
use super::tree::{Expr, ExprKind};
use super::types::{Integer, Kind, Type};
use super::usage::Construct;
use super::{Checked, Checker, fail};
use crate::compiler::source::{BinaryOp, Diagnostic, Span, Warning};
use crate::compiler::syntax::ast::{self, UnaryOp};

fn integer(value: i128, ty: Integer, span: Span) -> Expr {
    Expr::new(ExprKind::Integer(ty.wrap(value)), ty, span)
}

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
        let (zero, ty) = (integer(0, Integer::Int, span), value.ty.clone());
        match op {
            UnaryOp::Dereference => dereference(value, span),
            UnaryOp::Not if ty.is_scalar() => self.binary(BinaryOp::Eq, value, zero, span),
            UnaryOp::Complement if ty.integer().is_some() => {
                self.binary(BinaryOp::Xor, value, integer(-1, Integer::Int, span), span)
            }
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
            (Some(result), _) if is_decided => integer(result.into(), Integer::Int, span),
            (Some(_), Some(result)) => integer(result.into(), Integer::Int, span),
            _ => Expr::new(ExprKind::Binary(op, a, b), Integer::Int, span),
        })
    }

    /// Checks an operand that is evaluated only sometimes, or never if `is_dead`.
    fn branch(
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
        let is_equality = matches!(op, Eq | Ne);
        match (a.ty.pointee(), b.ty.pointee()) {
            (Some(_), None) if matches!(op, Add | Sub) && b.ty.integer().is_some() => {
                self.offset(op, a, b, span)
            }
            (None, Some(_)) if op == Add && a.ty.integer().is_some() => self.offset(op, b, a, span),
            (Some(x), Some(y)) if op == Sub && point_to_same(x, y) => {
                let stride = stride(x, span)? as u16;
                Ok(self.difference(a, b, stride, span))
            }
            (Some(x), Some(y))
                if op.is_comparison()
                    && (point_to_same(x, y) || (is_equality && (x.is_void() || y.is_void()))) =>
            {
                Ok(self.fold(op, a, b, span))
            }
            (Some(_), None) | (None, Some(_))
                if is_equality
                    && [&a, &b]
                        .iter()
                        .any(|it| it.ty.pointee().is_none() && is_null_constant(it)) =>
            {
                let word = Type::from(Integer::UInt);
                Ok(self.fold(op, convert(a, &word), convert(b, &word), span))
            }
            _ => {
                let error = Diagnostic::error(
                    span,
                    format!("`{}` does not work on `{}` and `{}`", op.text(), a.ty, b.ty),
                );
                Err(if op == Rem {
                    error.help("for floating point, use `fmod`")
                } else {
                    error
                }
                .into())
            }
        }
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

    /// A pointer plus or minus a number of elements.
    fn offset(&mut self, op: BinaryOp, pointer: Expr, index: Expr, span: Span) -> Checked<Expr> {
        let stride = pointer
            .ty
            .pointee()
            .map_or(Ok(1), |target| stride(target, span))?;
        let mut words = convert(index, &Integer::UInt.into());
        if stride != 1 {
            words = self.fold(
                BinaryOp::Mul,
                words,
                integer(stride, Integer::UInt, span),
                span,
            );
        }
        Ok(self.fold(op, pointer, words, span))
    }

    /// The number of elements between two pointers.
    ///
    /// The number of words may not fit an `int`, so it cannot simply be divided. But the division
    /// is exact. Each pointer can therefore be shifted first, and what is left of the stride is
    /// odd, and has an inverse modulo 65,536.
    fn difference(&mut self, a: Expr, b: Expr, stride: u16, span: Span) -> Expr {
        if let (Some(a), Some(b)) = (constant::address(&a), constant::address(&b))
            && a.base == b.base
        {
            return integer(
                (i128::from(a.offset) - i128::from(b.offset)) / i128::from(stride),
                Integer::Int,
                span,
            );
        }
        let places = stride.trailing_zeros();
        let [a, b] = [a, b].map(|pointer| match convert(pointer, &Integer::UInt.into()) {
            word if places == 0 => word,
            word => self.fold(
                BinaryOp::Shr,
                word,
                integer(places.into(), Integer::Int, span),
                span,
            ),
        });
        let mut elements = self.fold(BinaryOp::Sub, a, b, span);
        if !stride.is_power_of_two() {
            let inverse = integer(inverse(stride >> places).into(), Integer::UInt, span);
            elements = self.fold(BinaryOp::Mul, elements, inverse, span);
        }
        convert(elements, &Integer::Int.into())
    }

    /// Builds the node for operands that are already converted, or its value if they are constants.
    fn fold(&mut self, op: BinaryOp, a: Expr, b: Expr, span: Span) -> Expr {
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
                ExprKind::Integer(result.wrap(exact))
            }
            (folded, _) => folded.unwrap_or(ExprKind::Binary(op, a, b)),
        };
        Expr::new(kind, ty, span)
    }

    pub(super) fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Expr,
        otherwise: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let condition = self.condition(condition)?;
        let known = truth(&condition);
        let a = self.branch(known == Some(false), |checker| checker.value(then))?;
        let b = self.branch(known == Some(true), |checker| checker.value(otherwise))?;
        let ty = match (a.ty.pointee(), b.ty.pointee()) {
            _ if a.ty.is_arithmetic() && b.ty.is_arithmetic() => common_type(&a.ty, &b.ty),
            (Some(_), _) if is_null_constant(&b) => a.ty.clone(),
            (_, Some(_)) if is_null_constant(&a) => b.ty.clone(),
            (Some(x), Some(y)) if x.is_void() || y.is_void() || point_to_same(x, y) => {
                let target = if y.is_void() {
                    y.clone()
                } else {
                    x.composite(y).unwrap_or(x.clone())
                };
                target.qualified(x.qualifiers.with(y.qualifiers)).pointer()
            }
            _ if a.ty.is_compatible(&b.ty) => a.ty.clone(),
            _ => {
                return fail(
                    span,
                    format!(
                        "the two results of `?:` do not match: `{}` and `{}`",
                        a.ty, b.ty
                    ),
                );
            }
        };
        let (a, b) = (convert(a, &ty), convert(b, &ty));
        Ok(match known {
            Some(holds) => Expr {
                span,
                ..if holds { a } else { b }
            },
            None => Expr::new(ExprKind::Conditional(condition, a, b), ty, span),
        })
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
        let mut value = operand.map_or(Ok(integer(1, Integer::Int, span)), |operand| {
            self.value(operand)
        })?;
        if let Some(op) = op {
            let previous =
                promote_bit_field(Expr::new(ExprKind::Previous, ty.clone(), target.span), bits);
            value = self.binary(op, previous, value, span)?;
        }
        if let (Some(id), Some(function), 0) =
            (root_local(&target), &mut self.function, self.unevaluated)
        {
            if op.is_some() {
                function.usage.read(id, target.span);
            }
            function.usage.assign(id);
        }
        let value = convert(self.assignable(value, &ty, Purpose::Assignment)?, &ty);
        let kind = ExprKind::Assign {
            target,
            value,
            reads_target: op.is_some(),
            yields_previous,
        };
        Ok(promote_bit_field(Expr::new(kind, ty, span), bits))
    }

    fn require_writable(&mut self, target: &Expr) -> Checked<()> {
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

fn stride(target: &Type, span: Span) -> Checked<i128> {
    match target.size() {
        Some(words) => Ok(words.max(1).into()),
        None => fail(
            span,
            format!("no arithmetic on a pointer to `{target}`, which has no size"),
        ),
    }
}

/// The word that gives 1 when it is multiplied by `odd`. There are 32,768 odd words, so by Euler's
/// theorem that is `odd` to the power 32,767.
fn inverse(odd: u16) -> u16 {
    odd.wrapping_pow(32_767)
}
