//! Binary operators with a pointer on either side: offsets, differences and comparisons.

use super::conversions::{convert, is_null_constant, point_to_same};
use super::tree::Expr;
use super::types::{Integer, Type};
use super::{Checked, Checker, Failure, constant, fail};
use crate::compiler::source::{BinaryOp, Diagnostic, Span, Warning};

impl Checker<'_> {
    pub(super) fn pointer_binary(
        &mut self,
        op: BinaryOp,
        a: Expr,
        b: Expr,
        span: Span,
    ) -> Checked<Expr> {
        use BinaryOp::{Add, Sub};
        let is_word = |it: &Expr| constant::representation(&it.ty).is_some();
        match (a.ty.pointee(), b.ty.pointee()) {
            _ if !is_word(&a) || !is_word(&b) => Err(wrong_operands(op, &a, &b, span)),
            _ if op.is_comparison() => Ok(self.compare_pointers(op, a, b, span)),
            (Some(_), None) if matches!(op, Add | Sub) => self.offset(op, a, b, span),
            (None, Some(_)) if op == Add => self.offset(op, b, a, span),
            (Some(x), Some(y)) if op == Sub && point_to_same(x, y) => self.difference(a, b, span),
            _ => Err(wrong_operands(op, &a, &b, span)),
        }
    }

    fn compare_pointers(&mut self, op: BinaryOp, a: Expr, b: Expr, span: Span) -> Expr {
        let is_equality = matches!(op, BinaryOp::Eq | BinaryOp::Ne);
        let has_null = is_null_constant(&a) || is_null_constant(&b);
        let mismatch = || format!("this compares `{}` with `{}`", a.ty, b.ty);
        match (a.ty.pointee(), b.ty.pointee()) {
            _ if has_null && is_equality => {}
            (Some(x), Some(y))
                if point_to_same(x, y) || (is_equality && (x.is_void() || y.is_void())) =>
            {
                if x.signature().or(y.signature()).is_some()
                    && !(is_equality && point_to_same(x, y))
                {
                    self.reporter
                        .extension(span, "this comparison of a pointer to a function");
                }
            }
            _ if has_null => self
                .reporter
                .extension(span, "an order between a pointer and null"),
            (Some(_), Some(_)) => {
                self.violation(Warning::CompareDistinctPointers, span, mismatch())
            }
            _ => self.violation(Warning::Constraint, span, mismatch()),
        }
        if a.ty.pointee().and(b.ty.pointee()).is_some() {
            return self.fold(op, a, b, span);
        }
        let word = Type::from(Integer::UInt);
        self.fold(op, convert(a, &word), convert(b, &word), span)
    }

    /// How many words a pointer moves for each element.
    fn stride(&mut self, pointer: &Expr, span: Span) -> Checked<Expr> {
        let target = pointer.ty.pointee().unwrap_or(&pointer.ty);
        if target.is_void() || target.signature().is_some() {
            self.reporter
                .extension(span, &format!("arithmetic on a pointer to `{target}`"));
        } else if !target.is_complete() {
            return fail(
                span,
                format!("no arithmetic on a pointer to `{target}`, which has no size"),
            );
        }
        Ok(self.words_in(target, span))
    }

    /// A pointer plus or minus a number of elements.
    fn offset(&mut self, op: BinaryOp, pointer: Expr, index: Expr, span: Span) -> Checked<Expr> {
        let stride = self.stride(&pointer, span)?;
        let mut words = convert(index, &Integer::UInt.into());
        if stride.integer() != Some(1) {
            words = self.fold(BinaryOp::Mul, words, stride, span);
        }
        Ok(self.fold(op, pointer, words, span))
    }

    /// The number of elements between two pointers.
    fn difference(&mut self, a: Expr, b: Expr, span: Span) -> Checked<Expr> {
        let stride = self.stride(&a, span)?;
        match stride.integer() {
            Some(0) => fail(
                span,
                "these point to elements of size 0, which cannot be counted",
            ),
            Some(words) => Ok(self.fixed_difference(a, b, words as u16, span)),
            None => {
                let [a, b, stride] = [a, b, stride].map(|it| convert(it, &Integer::Long.into()));
                let words = self.fold(BinaryOp::Sub, a, b, span);
                Ok(convert(
                    self.fold(BinaryOp::Div, words, stride, span),
                    &Integer::Int.into(),
                ))
            }
        }
    }

    /// The same for elements of a fixed size.
    ///
    /// The number of words may not fit an `int`, so it cannot simply be divided. But the division
    /// is exact. Each pointer can therefore be shifted first, and what is left of the stride is
    /// odd, and has an inverse modulo 65,536.
    fn fixed_difference(&mut self, a: Expr, b: Expr, stride: u16, span: Span) -> Expr {
        if let (Some(a), Some(b)) = (constant::address(&a), constant::address(&b))
            && a.base == b.base
        {
            return Expr::number(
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
                Expr::number(places.into(), Integer::Int, span),
                span,
            ),
        });
        let mut elements = self.fold(BinaryOp::Sub, a, b, span);
        if !stride.is_power_of_two() {
            let inverse = Expr::number(inverse(stride >> places).into(), Integer::UInt, span);
            elements = self.fold(BinaryOp::Mul, elements, inverse, span);
        }
        convert(elements, &Integer::Int.into())
    }
}

/// The word that gives 1 when it is multiplied by `odd`. There are 32,768 odd words, so by Euler's
/// theorem that is `odd` to the power 32,767.
fn inverse(odd: u16) -> u16 {
    odd.wrapping_pow(32_767)
}

pub fn wrong_operands(op: BinaryOp, a: &Expr, b: &Expr, span: Span) -> Failure {
    let error = Diagnostic::error(
        span,
        format!("`{}` does not work on `{}` and `{}`", op.text(), a.ty, b.ty),
    );
    match op {
        BinaryOp::Rem => error.help("for floating point, use `fmod`").into(),
        _ => error.into(),
    }
}
