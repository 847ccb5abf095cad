//! The operator `?:`, and the type that its two results share.

use super::constant::truth;
use super::conversions::{common_type, convert, is_null_constant, point_to_same};
use super::tree::{Expr, ExprKind};
use super::types::{Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Span, Warning};
use crate::compiler::syntax::ast;

impl Checker<'_> {
    pub(super) fn conditional(
        &mut self,
        written: &ast::Expr,
        then: Option<&ast::Expr>,
        otherwise: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let condition = self.condition(written)?;
        let known = truth(&condition);
        let (condition, a) = match then {
            Some(then) => (
                condition,
                self.branch(known == Some(false), |checker| checker.value(then))?,
            ),
            None => self.test_and_result(condition)?,
        };
        let b = self.branch(known == Some(true), |checker| checker.value(otherwise))?;
        let ty = self.shared_type(&a, &b, span)?;
        let (a, b) = (convert(a, &ty), convert(b, &ty));
        Ok(match known {
            Some(true) => Expr { span, ..a },
            Some(false) => Expr { span, ..b },
            None => Expr::new(ExprKind::Conditional(condition, a, b), ty, span),
        })
    }

    /// In GNU's `a ?: b`, one evaluation of `a` is both the condition and the first result.
    fn test_and_result(&mut self, value: Expr) -> Checked<(Expr, Expr)> {
        let span = value.span;
        self.reporter.extension(span, "`?:` with no middle operand");
        if let Some(copy) = value.copy_of_constant() {
            return Ok((value, copy));
        } else if self.function.is_none() {
            return fail(span, "this is not a constant");
        }
        let (assignment, local) = self.remember(value);
        Ok((assignment, self.recall(local, span)))
    }

    fn shared_type(&mut self, a: &Expr, b: &Expr, span: Span) -> Checked<Type> {
        let mismatch = || {
            format!(
                "the two results of `?:` do not match: `{}` and `{}`",
                a.ty, b.ty
            )
        };
        Ok(match (a.ty.pointee(), b.ty.pointee()) {
            _ if a.ty.is_arithmetic() && b.ty.is_arithmetic() => common_type(&a.ty, &b.ty),
            (Some(_), _) if is_null_constant(b) => a.ty.clone(),
            (_, Some(_)) if is_null_constant(a) => b.ty.clone(),
            (Some(x), Some(y)) => {
                let target = if point_to_same(x, y) {
                    x.composite(y).unwrap_or(x.clone())
                } else {
                    if !x.is_void() && !y.is_void() {
                        self.violation(Warning::IncompatiblePointers, span, mismatch());
                    } else if x.signature().or(y.signature()).is_some() {
                        self.reporter
                            .extension(span, "a choice between `void *` and a function");
                    }
                    Kind::Void.into()
                };
                target
                    .qualified(x.innermost().qualifiers.with(y.innermost().qualifiers))
                    .pointer()
            }
            _ if a.ty.is_compatible(&b.ty) => a.ty.clone(),
            _ if a.ty.is_void() || b.ty.is_void() => {
                self.reporter
                    .extension(span, "`?:` with only one `void` result");
                Kind::Void.into()
            }
            (Some(target), None) | (None, Some(target))
                if a.ty.integer().or(b.ty.integer()).is_some() =>
            {
                self.violation(Warning::IntConversion, span, mismatch());
                target.pointer()
            }
            _ => return fail(span, mismatch()),
        })
    }
}
