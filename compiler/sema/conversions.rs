//! Conversions between types: the implicit ones, the rules of assignment, and casts.

use super::constant;
use super::tree::{Expr, ExprKind};
use super::types::{Integer, Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, Warning};

/// Converts without checking, and folds a constant.
pub fn convert(value: Expr, to: &Type) -> Expr {
    let span = value.span;
    match constant::converted(&value, to) {
        Some(folded) => Expr::new(folded, to.unqualified(), span),
        None if value.ty.is_compatible(&to.unqualified())
            && matches!(value.ty.kind, Kind::Enum(_)) == matches!(to.kind, Kind::Enum(_)) =>
        {
            value
        }
        None => Expr::new(ExprKind::Convert(value), to.unqualified(), span),
    }
}

/// The integer promotions.
pub fn promote(value: Expr) -> Expr {
    match value.ty.integer() {
        Some(integer) => convert(value, &integer.promoted().into()),
        None => value,
    }
}

/// The usual arithmetic conversions. Each rank is wider than the last, so the higher type always
/// wins.
pub fn common_type(a: &Type, b: &Type) -> Type {
    match a.float().max(b.float()) {
        Some(float) => Kind::Float(float).into(),
        None => a
            .integer()
            .map(Integer::promoted)
            .max(b.integer().map(Integer::promoted))
            .unwrap_or(Integer::Int)
            .into(),
    }
}

pub fn is_null_constant(value: &Expr) -> bool {
    value.integer() == Some(0)
        && value
            .ty
            .pointee()
            .is_none_or(|to| to.is_void() && to.qualifiers == Default::default())
}

/// Compatibility apart from qualifiers. Elsewhere `uint8_t` is `unsigned char`, so pointers to them
/// may mix.
pub fn point_to_same(a: &Type, b: &Type) -> bool {
    let plain = |ty: &Type| match &ty.kind {
        Kind::Integer(Integer::UInt8) => Integer::UChar.into(),
        Kind::Integer(Integer::Int8) => Integer::SChar.into(),
        _ => ty.unqualified(),
    };
    match (&a.kind, &b.kind) {
        (Kind::Array(a, m), Kind::Array(b, n)) => {
            (m == n || m.is_none() || n.is_none()) && point_to_same(a, b)
        }
        _ => plain(a).is_compatible(&plain(b)),
    }
}

/// Why a value is being converted as if by assignment.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    Assignment,
    Initialiser,
    Return,
    /// The argument's number, from 1, and the callee's name.
    Argument(usize, &'a str),
}

impl Checker<'_> {
    /// Checks that `value` may be assigned to a `to`, and hands it back.
    pub(super) fn assignable(&mut self, value: Expr, to: &Type, purpose: Purpose) -> Checked<Expr> {
        let (from, to) = (&value.ty, &to.unqualified());
        if let (Some(constant), Some(source), Some(target)) =
            (value.integer(), from.integer(), to.integer())
            && source.bits() > target.bits()
        {
            self.warn_unless_fits(constant, target, value.span);
        }
        let is_string = value
            .addressed_global()
            .is_some_and(|id| self.string_text(id).is_some());
        let help = match (from.pointee(), to.pointee()) {
            _ if from.is_arithmetic() && to.is_arithmetic() => return Ok(value),
            _ if from.is_record() && from.is_compatible(to) => return Ok(value),
            (_, Some(_)) if is_null_constant(&value) => return Ok(value),
            (Some(_), None) if to.integer() == Some(Integer::Bool) => return Ok(value),
            (Some(source), Some(target))
                if source.is_void() || target.is_void() || point_to_same(source, target) =>
            {
                let (had, kept) = (source.innermost().qualifiers, target.innermost().qualifiers);
                match kept.with(had) == kept {
                    true => return Ok(value),
                    false if had.is_const && !kept.is_const => "this would discard `const`",
                    false => "this would discard `volatile`",
                }
            }
            (Some(_), Some(_)) => "the pointers point to different types; if that is meant, cast",
            (Some(_), None) if is_string && to.integer().is_some() => {
                "a single character is written in single quotes"
            }
            (Some(source), None) if source.signature().is_some() => {
                "to call the function, add `()`"
            }
            (Some(source), None) if point_to_same(source, to) => {
                "to get what the pointer points to, put `*` before it"
            }
            (None, Some(target)) if point_to_same(from, target) && value.integer().is_none() => {
                "to take an address, use `&`"
            }
            (None, Some(_)) if from.integer().is_some() => {
                "an integer becomes a pointer only through a cast"
            }
            _ => "",
        };
        let message = match purpose {
            Purpose::Assignment => format!("cannot assign `{from}` to `{to}`"),
            Purpose::Initialiser => format!("cannot initialise `{to}` with `{from}`"),
            Purpose::Return => {
                format!("cannot return `{from}` from a function that returns `{to}`")
            }
            Purpose::Argument(number, callee) => {
                format!("argument {number} of {callee} should be `{to}`, not `{from}`")
            }
        };
        let error = Diagnostic::error(value.span, message).label("incompatible type");
        Err(if help.is_empty() {
            error
        } else {
            error.help(help)
        }
        .into())
    }

    /// `-1` for an unsigned type is an idiom, and is let through.
    pub(super) fn warn_unless_fits(&mut self, value: i128, ty: Integer, span: Span) {
        let lowest = -(1 << (ty.bits() - 1));
        let highest = if ty.bits() == 8 {
            255
        } else {
            *ty.range().end()
        };
        if ty != Integer::Bool && !(lowest..=highest).contains(&value) {
            let message = format!(
                "{value} does not fit in the {} bits of `{}`, and becomes {}",
                ty.bits(),
                ty.name(),
                ty.wrap(value)
            );
            self.warn(
                Warning::Overflow,
                span,
                message,
                if ty.bits() == 16 {
                    "`long` has 32 bits"
                } else {
                    ""
                },
            );
        }
    }

    pub(super) fn cast(&mut self, value: Expr, to: &Type, span: Span) -> Checked<Expr> {
        let from = &value.ty;
        let mixes_pointer_and_float =
            from.pointee().or(to.pointee()).is_some() && from.float().or(to.float()).is_some();
        if !to.is_void() && (!from.is_scalar() || !to.is_scalar() || mixes_pointer_and_float) {
            return fail(span, format!("cannot cast `{from}` to `{to}`"));
        }
        if let (Some(source), Some(target)) = (from.pointee(), to.pointee())
            && assumes_octets(source.innermost(), target)
        {
            let message = format!("this cast from `{from}` to `{to}` seems to assume 8-bit bytes");
            self.warn(
                Warning::ByteCast,
                span,
                message,
                "a `char` in RC holds 16 bits; take bytes apart with `>>` and `&`",
            );
        }
        Ok(Expr {
            span,
            ..convert(value, to)
        })
    }
}

fn assumes_octets(source: &Type, target: &Type) -> bool {
    let is_character = |ty: &Type| ty.integer().is_some_and(Integer::is_character);
    let is_octet = |ty: &Type| ty.integer().is_some_and(|integer| integer.bits() == 8);
    let is_number = |ty: &Type| ty.is_arithmetic() && !is_character(ty);
    (is_character(target) && is_number(source))
        || (is_octet(target) && source.is_record())
        || (is_octet(source) && is_number(target))
}
