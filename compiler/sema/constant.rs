//! Constant expressions. Operators fold as their nodes are built, so a constant is simply a leaf of
//! the tree.

use super::checker::Initialising;
use super::tree::{Expr, ExprKind, StaticWord};
use super::types::{Float, Integer, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{BinaryOp, Span};
use crate::compiler::syntax::ast;

impl Checker<'_> {
    pub(super) fn integer_constant(&mut self, expr: &ast::Expr) -> Checked<i128> {
        let outer = std::mem::replace(&mut self.needs_integer_constant, true);
        let value = self.value(expr);
        self.needs_integer_constant = outer;
        let value = value?;
        match value.integer().filter(|_| value.ty.integer().is_some()) {
            Some(constant) => Ok(constant),
            None => fail(
                expr.span,
                "this must be an integer constant, known when the program is compiled",
            ),
        }
    }

    /// Notes that a value is out of its type's range, which ISO C forbids where it needs a constant.
    pub(super) fn note_overflow(&mut self, span: Span) {
        let needs_constant =
            self.needs_integer_constant || self.initialising != Initialising::LocalOrNothing;
        if needs_constant && self.unevaluated == 0 {
            self.reporter
                .extension(span, "overflow in a constant expression");
        }
    }
}

/// The integer type that holds a value of this type; a pointer is an unsigned word.
pub fn representation(ty: &Type) -> Option<Integer> {
    ty.integer().or(ty.pointee().map(|_| Integer::UInt))
}

/// Whether a constant is non-zero.
pub fn truth(value: &Expr) -> Option<bool> {
    match *value.kind {
        ExprKind::Integer(integer) => Some(integer != 0),
        ExprKind::Float(float) => Some(float != 0.0),
        _ => None,
    }
}

/// Hosts disagree about the sign of a NaN, and images must not. As at run time, a conversion keeps
/// the sign.
fn rounded(value: f64, float: Float) -> ExprKind {
    ExprKind::Float(if float == Float::Single {
        f64::from(value as f32).copysign(value)
    } else {
        value
    })
}

/// As at run time, the NaN that comes of arithmetic is positive.
fn arithmetic_result(value: f64, float: Float) -> ExprKind {
    rounded(if value.is_nan() { f64::NAN } else { value }, float)
}

pub fn converted(value: &Expr, to: &Type) -> Option<ExprKind> {
    Some(match (&*value.kind, to.float()) {
        _ if to.integer() == Some(Integer::Bool) => ExprKind::Integer(truth(value)?.into()),
        (&ExprKind::Integer(integer), Some(Float::Single)) => {
            ExprKind::Float((integer as f32).into())
        }
        (&ExprKind::Integer(integer), Some(_)) => ExprKind::Float(integer as f64),
        (&ExprKind::Integer(integer), None) => ExprKind::Integer(representation(to)?.wrap(integer)),
        (&ExprKind::Float(float), Some(width)) => rounded(float, width),
        (&ExprKind::Float(float), None) => ExprKind::Integer(to.integer()?.wrap(float as i128)),
        _ => return None,
    })
}

/// Whether a number stays the same when it is converted. Anything else passes.
pub fn converts_exactly(value: &Expr, to: &Type) -> bool {
    match (&*value.kind, converted(value, to)) {
        (&ExprKind::Integer(before), Some(ExprKind::Integer(after))) => before == after,
        (&ExprKind::Integer(before), Some(ExprKind::Float(after))) => before == after as i128,
        (&ExprKind::Float(before), Some(ExprKind::Float(after))) => {
            before == after || before.is_nan()
        }
        (ExprKind::Float(_), _) => false,
        _ => true,
    }
}

/// An integer result is exact, and has yet to be wrapped to its type.
pub fn binary(op: BinaryOp, a: &Expr, b: &Expr) -> Option<ExprKind> {
    let (x, y) = match (&*a.kind, &*b.kind) {
        (&ExprKind::Integer(x), &ExprKind::Integer(y)) => {
            return op.apply(x, y).map(ExprKind::Integer);
        }
        (&ExprKind::Float(x), &ExprKind::Float(y)) => (x, y),
        _ => return None,
    };
    // A double has over twice a float's precision, so rounding twice gives the same float as
    // rounding once.
    let width = a.ty.float()?;
    Some(match op {
        BinaryOp::Add => arithmetic_result(x + y, width),
        BinaryOp::Sub => arithmetic_result(x - y, width),
        BinaryOp::Mul => arithmetic_result(x * y, width),
        BinaryOp::Div => arithmetic_result(x / y, width),
        _ => ExprKind::Integer(
            x.partial_cmp(&y)
                .map_or(Some((op == BinaryOp::Ne).into()), |order| {
                    op.apply(order as i128, 0)
                })?,
        ),
    })
}

/// The words of a constant number, the lowest first.
pub fn words(value: &Expr) -> Option<Vec<u16>> {
    let bits = match (&*value.kind, value.ty.float()) {
        (&ExprKind::Integer(integer), _) => integer as u64,
        (&ExprKind::Float(float), Some(Float::Single)) => (float as f32)
            .copysign(if float.is_sign_negative() { -1.0 } else { 1.0 })
            .to_bits()
            .into(),
        (&ExprKind::Float(float), _) => float.to_bits(),
        _ => return None,
    };
    Some(
        (0..value.ty.size()?)
            .map(|index| (bits >> (16 * index)) as u16)
            .collect(),
    )
}

/// A one-word value that is known once the program is linked.
pub fn address(value: &Expr) -> Option<StaticWord> {
    representation(&value.ty).filter(|integer| integer.bits() == 16)?;
    match &*value.kind {
        ExprKind::Integer(integer) => Some(StaticWord {
            base: None,
            offset: *integer as u16,
        }),
        ExprKind::Address(place) => place_address(place),
        ExprKind::Convert(inner) => address(inner),
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), a, b) => {
            let (a, b) = (address(a)?, address(b)?);
            let offset = op.apply(a.offset.into(), b.offset.into())? as u16;
            match b.base {
                None => Some(StaticWord {
                    base: a.base,
                    offset,
                }),
                Some(_) => (*op == BinaryOp::Sub && a.base == b.base)
                    .then_some(StaticWord { base: None, offset }),
            }
        }
        _ => None,
    }
}

pub fn place_address(place: &Expr) -> Option<StaticWord> {
    match &*place.kind {
        ExprKind::Global(id) => Some(StaticWord {
            base: Some(*id),
            offset: 0,
        }),
        ExprKind::Dereference(pointer) => address(pointer),
        ExprKind::Member { record, offset, .. } => place_address(record).map(|word| StaticWord {
            offset: word.offset.wrapping_add(*offset as u16),
            ..word
        }),
        _ => None,
    }
}
