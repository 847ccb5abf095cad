//! `sizeof` and `_Alignof`, and the size of a variable-length array as an expression.

use super::tree::{Expr, ExprKind};
use super::types::{Integer, Kind, Length, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{BinaryOp, Diagnostic, Span, limits};
use crate::compiler::syntax::ast::TypeOrValue;

impl Checker<'_> {
    /// The operand is evaluated only if it is a variable-length array.
    pub(super) fn size_of(&mut self, operand: &TypeOrValue, span: Span) -> Checked<Expr> {
        let (effects, ty) = self.measured(operand, span)?;
        let size = self.words_in(&ty, span);
        Ok(if ty.has_variable_size() {
            size.after(effects)
        } else {
            size
        })
    }

    pub(super) fn alignment_of(&mut self, operand: &TypeOrValue, span: Span) -> Checked<Expr> {
        if let TypeOrValue::Value(_) = operand {
            self.reporter.extension(span, "`_Alignof` of an expression");
        }
        self.measured(operand, span)?;
        Ok(Expr::number(1, Integer::UInt, span))
    }

    /// The operand's type, and what evaluating the operand would do.
    fn measured(&mut self, operand: &TypeOrValue, span: Span) -> Checked<(Vec<Expr>, Type)> {
        let (effects, ty) = match operand {
            TypeOrValue::Type(name) => self.with_preludes(|checker| checker.type_name(name))?,
            TypeOrValue::Value(expr) => {
                match self.unevaluated(|checker| checker.expression(expr))? {
                    place if place.bit_field().is_some() => {
                        return fail(span, "a bit-field has no size in words");
                    }
                    place if place.ty.has_variable_size() => {
                        let ty = place.ty.clone();
                        (vec![self.load(place)?], ty)
                    }
                    other => (Vec::new(), other.ty),
                }
            }
        };
        if ty.is_void() || ty.signature().is_some() {
            self.reporter.extension(span, &format!("a size for `{ty}`"));
        } else if !ty.is_complete() {
            return fail(span, format!("`{ty}` has no size, as it is incomplete"));
        }
        Ok((effects, ty))
    }

    /// A type's size as a `size_t`. As in GNU C, `void` and functions count as 1.
    pub(super) fn words_in(&mut self, ty: &Type, span: Span) -> Expr {
        let mut factors = self.size_factors(ty, span).into_iter();
        let mut product = factors
            .next()
            .unwrap_or(Expr::number(1, Integer::UInt, span));
        for factor in factors {
            product = self.fold(BinaryOp::Mul, product, factor, span);
        }
        product
    }

    /// The numbers whose product is a type's size. Only a variable-length array has several.
    pub(super) fn size_factors(&mut self, mut ty: &Type, span: Span) -> Vec<Expr> {
        let number = |count: u32| Expr::number(count.into(), Integer::UInt, span);
        let mut factors = Vec::new();
        while let (Kind::Array(element, length), None) = (&ty.kind, ty.size()) {
            factors.push(match *length {
                Length::Fixed(count) => number(count),
                Length::Variable(Some(local)) => self.recall(local, span),
                // Only in a prototype, where any value that is not a constant will do.
                _ => Expr::new(ExprKind::Previous, Integer::UInt, span),
            });
            ty = element;
        }
        factors.extend(ty.size().filter(|&words| words != 1).map(number));
        factors
    }
}

pub fn check_object_size(words: i128, span: Span) -> Checked<()> {
    if words <= limits::OBJECT_WORDS.into() {
        return Ok(());
    }
    let error = Diagnostic::limit(
        span,
        "object size",
        format!("{} words", limits::OBJECT_WORDS),
    );
    Err(error
        .label(format!("this is {words} words, too big for RAM"))
        .into())
}

pub fn require_size(ty: &Type, name: &str, span: Span) -> Checked<()> {
    match ty.size() {
        Some(_) => Ok(()),
        None if ty.is_array() => fail(
            span,
            format!("the array `{name}` needs a length or an initialiser"),
        ),
        None => fail(
            span,
            format!("`{name}` has the incomplete type `{ty}`, so its size is unknown"),
        ),
    }
}
