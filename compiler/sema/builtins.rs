//! The `__builtin_` functions that are about types or constants, and so cannot be real functions.

use super::conversions::convert;
use super::tree::{Expr, ExprKind};
use super::types::{Integer, Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::Span;
use crate::compiler::syntax::ast;
use crate::compiler::syntax::builtins::{Builtin, PREFIX};

impl Checker<'_> {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        name: &str,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let int = |value: i128| Expr::number(value, Integer::Int, span);
        match (builtin, arguments) {
            (Builtin::Expect, [value, hints @ ..]) if !hints.is_empty() => {
                let value = self.value(value)?;
                Ok(self
                    .cast(value, &Integer::Long.into(), span)?
                    .after(self.effects_of(hints)?))
            }
            (Builtin::AssumeAligned, [pointer, hints @ ..]) => {
                let pointer = self.value(pointer)?;
                Ok(self
                    .cast(pointer, &Type::from(Kind::Void).pointer(), span)?
                    .after(self.effects_of(hints)?))
            }
            (Builtin::Prefetch, [_, ..]) => {
                Ok(convert(int(0), &Kind::Void.into()).after(self.effects_of(arguments)?))
            }
            (Builtin::IsConstant, [operand]) => {
                let value = self.unevaluated(|checker| checker.value(operand))?;
                let is_string = value
                    .addressed_global()
                    .is_some_and(|id| self.string_text(id).is_some());
                Ok(int((is_string || value.copy_of_constant().is_some()).into()))
            }
            (Builtin::Choose, [condition, a, b]) => {
                let (chosen, other) = match self.integer_constant(condition)? {
                    0 => (b, a),
                    _ => (a, b),
                };
                self.unevaluated(|checker| checker.expression(other))?;
                self.expression(chosen)
            }
            (Builtin::ClassifyType, [operand]) => {
                let value = self.unevaluated(|checker| checker.value(operand))?;
                Ok(int(type_class(&value.ty)))
            }
            (Builtin::Overflow(op), [a, b, result]) => {
                self.overflow(op, name, [a, b], result, span)
            }
            (Builtin::WouldOverflow(op), [a, b, example]) => {
                self.would_overflow(op, [a, b], example, span)
            }
            _ => fail(
                span,
                format!("`{name}` does not take this number of arguments"),
            ),
        }
    }

    /// Leaves out constants, so that a hint does not stop an expression from being one.
    fn effects_of(&mut self, list: &[ast::Expr]) -> Checked<Vec<Expr>> {
        let mut effects = Vec::new();
        for expr in list {
            let value = self.value(expr)?;
            if !matches!(*value.kind, ExprKind::Integer(_) | ExprKind::Float(_)) {
                effects.push(value);
            }
        }
        Ok(effects)
    }
}

/// gcc's number for each kind of type.
fn type_class(ty: &Type) -> i128 {
    match &ty.kind {
        Kind::Void => 0,
        Kind::Integer(_) | Kind::Enum(_) => 1,
        Kind::Pointer(_) | Kind::Array(..) | Kind::Function(_) => 5,
        Kind::Float(_) => 8,
        Kind::Record(record) if record.is_union => 13,
        Kind::Record(_) => 12,
    }
}

/// `__builtin_popcount(7)` and its kin are constants, so they may be an array's length.
pub fn fold_bit_count(name: &str, arguments: &[Expr], span: Span) -> Option<Expr> {
    let (name, [argument]) = (name.strip_prefix(PREFIX)?, arguments) else {
        return None;
    };
    let width = argument.ty.integer()?.bits();
    let bits = argument.integer()? as u64 & (u64::MAX >> (64 - width));
    let count = match name.trim_end_matches('l') {
        "clz" => bits.leading_zeros() - (64 - width),
        "ctz" => bits.trailing_zeros().min(width),
        "ffs" if bits == 0 => 0,
        "ffs" => bits.trailing_zeros() + 1,
        "popcount" => bits.count_ones(),
        "parity" => bits.count_ones() % 2,
        _ => return None,
    };
    Some(Expr::number(count.into(), Integer::Int, span))
}
