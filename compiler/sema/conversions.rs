//! Conversions between types: the implicit ones, the rules of assignment, and casts.

use super::constant;
use super::tree::{Expr, ExprKind, Store};
use super::types::{Integer, Kind, Member, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, Warning};

/// Converts without checking, and folds a constant.
pub fn convert(value: Expr, to: &Type) -> Expr {
    let span = value.span;
    match constant::converted(&value, to) {
        Some(folded) => Expr::new(folded, to.unqualified(), span),
        // Compatible pointers may still differ in what they know of an array's length.
        None if value.ty.is_compatible(&to.unqualified()) && to.pointee().is_some() => Expr {
            ty: to.unqualified(),
            ..value
        },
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
        (Kind::Array(a, m), Kind::Array(b, n)) => m.composite(*n).is_some() && point_to_same(a, b),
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
        self.check_float_fits(&value, to);
        self.note_conversion(&value, to);
        let is_accepted = (from.is_arithmetic() && to.is_arithmetic())
            || (from.is_record() && from.is_compatible(to))
            || (to.pointee().is_some() && is_null_constant(&value))
            || (from.pointee().is_some() && to.integer() == Some(Integer::Bool));
        let mismatch = match (from.pointee(), to.pointee()) {
            _ if is_accepted => None,
            (Some(source), Some(target)) => {
                if source.is_void() {
                    self.warn_about_bytes(&value, to, value.span);
                }
                if source.signature().is_some() != target.signature().is_some()
                    && (source.is_void() || target.is_void())
                {
                    self.reporter
                        .extension(value.span, "conversions between `void *` and functions");
                }
                pointer_mismatch(source, target)
            }
            _ => Some(self.mismatch(&value, to)),
        };
        let Some(Mismatch { warning, help }) = mismatch else {
            return Ok(value);
        };
        let message = match purpose {
            Purpose::Assignment => format!("`{to}` is assigned `{from}`"),
            Purpose::Initialiser => format!("`{to}` is initialised with `{from}`"),
            Purpose::Return => format!("the result should be `{to}`, not `{from}`"),
            Purpose::Argument(number, callee) => {
                format!("argument {number} of {callee} should be `{to}`, not `{from}`")
            }
        };
        let mut diagnostic = Diagnostic::error(value.span, message).label("incompatible type");
        if !help.is_empty() {
            diagnostic = diagnostic.help(help);
        }
        let Some(warning) = warning else {
            return Err(diagnostic.into());
        };
        self.reporter.report(diagnostic.about(warning));
        Ok(value)
    }

    /// What is wrong when at most one of the two types is a pointer.
    fn mismatch(&self, value: &Expr, to: &Type) -> Mismatch {
        let from = &value.ty;
        let is_string = value
            .addressed_global()
            .is_some_and(|id| self.string_text(id).is_some());
        let help = match (from.pointee(), to.pointee()) {
            (Some(_), _) if is_string && to.integer().is_some() => {
                "a single character is written in single quotes"
            }
            (Some(source), _) if source.signature().is_some() => "to call the function, add `()`",
            (Some(source), _) if point_to_same(source, to) => {
                "to get what the pointer points to, put `*` before it"
            }
            (_, Some(target)) if point_to_same(from, target) && value.integer().is_none() => {
                "to take an address, use `&`"
            }
            (_, Some(_)) if from.integer().is_some() => {
                "an integer becomes a pointer only through a cast"
            }
            _ => "",
        };
        let are_words = constant::representation(from)
            .and(constant::representation(to))
            .is_some();
        Mismatch {
            warning: are_words.then_some(Warning::IntConversion),
            help,
        }
    }

    fn check_float_fits(&mut self, value: &Expr, to: &Type) {
        if let (&ExprKind::Float(float), Some(integer)) = (&*value.kind, to.integer())
            && integer != Integer::Bool
            && (float.is_nan() || !integer.range().contains(&(float as i128)))
        {
            self.note_overflow(value.span);
        }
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
        if to.is_record() {
            return self.cast_to_record(value, &to.unqualified(), span);
        }
        let mixes_pointer_and_float =
            from.pointee().or(to.pointee()).is_some() && from.float().or(to.float()).is_some();
        let are_scalars = from.is_scalar() && to.is_scalar() && to.is_complete();
        if !to.is_void() && (!are_scalars || mixes_pointer_and_float) {
            return fail(span, format!("cannot cast `{from}` to `{to}`"));
        }
        self.warn_about_bytes(&value, to, span);
        self.check_float_fits(&value, to);
        self.note_conversion(&value, to);
        Ok(Expr {
            span,
            is_cast: true,
            ..convert(value, to)
        })
    }

    /// GNU C casts a struct to its own type, and a value to a union that has a member of its type.
    fn cast_to_record(&mut self, value: Expr, to: &Type, span: Span) -> Checked<Expr> {
        let is_union = matches!(&to.kind, Kind::Record(record) if record.is_union);
        let fits = |member: &Member| {
            member.bits.is_none() && member.ty.unqualified().is_compatible(&value.ty)
        };
        let has_member = to
            .layout()
            .is_some_and(|layout| layout.members.iter().any(fits));
        let result = if value.ty.is_compatible(to) {
            value
        } else if is_union && has_member && self.function.is_some() {
            let store = Store {
                offset: 0,
                bits: None,
                value,
            };
            let literal = ExprKind::CompoundLiteral(self.temporary(to.clone(), span), vec![store]);
            self.load(Expr::new(literal, to.clone(), span))?
        } else {
            return fail(span, format!("cannot cast `{}` to `{to}`", value.ty));
        };
        self.reporter
            .extension(span, "casts to a struct or a union");
        Ok(result)
    }
}

/// Why an assignment breaks C's rules.
struct Mismatch {
    /// `None` if the assignment has no meaning at all.
    warning: Option<Warning>,
    help: &'static str,
}

fn pointer_mismatch(source: &Type, target: &Type) -> Option<Mismatch> {
    let (had, kept) = (source.innermost().qualifiers, target.innermost().qualifiers);
    let is_same = source.is_void() || target.is_void() || point_to_same(source, target);
    let (warning, help) = if !is_same && !differ_in_sign(source, target) {
        (
            Warning::IncompatiblePointers,
            "the pointers point to different types; if that is meant, cast",
        )
    } else if had.is_const && !kept.is_const {
        (Warning::DiscardedQualifiers, "this discards `const`")
    } else if had.is_volatile && !kept.is_volatile {
        (Warning::DiscardedQualifiers, "this discards `volatile`")
    } else if !is_same {
        (
            Warning::PointerSign,
            "what they point to differs in its sign",
        )
    } else {
        return None;
    };
    Some(Mismatch {
        warning: Some(warning),
        help,
    })
}

fn differ_in_sign(a: &Type, b: &Type) -> bool {
    use Integer::*;
    let (Some(a), Some(b)) = (a.integer(), b.integer()) else {
        return false;
    };
    let pairs = [
        (Short, UShort),
        (Int, UInt),
        (Long, ULong),
        (LongLong, ULongLong),
    ];
    (a.is_character() && b.is_character()) || pairs.contains(&(a.min(b), a.max(b)))
}
