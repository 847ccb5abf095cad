//! Arithmetic that is done in a narrow type, and widened only when it is too late.
//!
//! ```c
//! long area = width * height;        // 300 * 300 has overflowed before it becomes a long
//! long area = (long)width * height;  // right
//! ```

use super::bounds::{Bounds, Range};
use super::context::Context;
use super::typed::{Node, without_conversions};
use crate::compiler::sema::tree::{Expr, ExprKind};
use crate::compiler::sema::types::Integer;
use crate::compiler::source::{BinaryOp, Warning};

/// `2 * n` and `n + 10` overflow only if `n` is near its limit already. They are everywhere, and
/// are nearly always right.
const SMALL_FACTOR: i128 = 4;
const SMALL_TERM: i128 = 1000;

pub fn check(node: Node, bounds: &mut Bounds, context: &mut Context) {
    // In `(a * b) & 65535`, the mask happens to be a `long`, but it wants only the low word.
    if let Node::Expr(expr) = node
        && let ExprKind::Binary(BinaryOp::And, _, mask) = &*expr.kind
        && mask
            .integer()
            .is_some_and(|mask| u16::try_from(mask).is_ok())
    {
        return;
    }
    for operand in node.expressions() {
        check_conversion(operand, bounds, context);
    }
}

fn check_conversion(expr: &Expr, bounds: &mut Bounds, context: &mut Context) {
    let ExprKind::Convert(value) = &*expr.kind else {
        return;
    };
    let Some(narrow) = value.ty.integer() else {
        return;
    };
    let is_wider = match expr.ty.integer() {
        Some(wide) => wide.bits() > narrow.bits(),
        None => expr.ty.float().is_some() && narrow.bits() == 16,
    };
    let mut search = Search {
        bounds,
        context,
        counts_sums: expr.ty.float().is_none(),
    };
    if is_wider && let Some((op, culprit)) = search.overflowing(value) {
        let (op, bits, wide) = (op.text(), narrow.bits(), &expr.ty);
        let message = format!(
            "this `{op}` may overflow the {bits} bits of `{}` before it becomes `{wide}`",
            value.ty
        );
        let cast = if wide.float().is_some() && op == "<<" {
            "long".into()
        } else {
            wide.to_string()
        };
        let help = format!("widen an operand first, as in `({cast})a {op} b`");
        context.warn(Warning::LateWidening, culprit.span, message, &help);
    }
}

struct Search<'a, 'b> {
    bounds: &'a mut Bounds<'b>,
    context: &'a Context<'a>,
    /// In `(a + b) / 2.0`, the conversion is for the fraction, and is no sign of large numbers.
    counts_sums: bool,
}

impl Search<'_, '_> {
    /// An operation that may overflow, and whose lost bits would have reached `value`.
    fn overflowing<'e>(&mut self, value: &'e Expr) -> Option<(BinaryOp, &'e Expr)> {
        use BinaryOp::*;
        // A cast to the narrow type says that the wrapping is meant. So do `&` and `%`.
        if self.context.is_cast(value) {
            return None;
        }
        match &*value.kind {
            ExprKind::Conditional(_, a, b) => self.overflowing(a).or_else(|| self.overflowing(b)),
            ExprKind::Binary(Div | Shr, a, _) => self.overflowing(a),
            ExprKind::Binary(op @ (Add | Sub | Mul | Shl | Or | Xor), a, b) => {
                let mut inner = self.overflowing(a);
                if inner.is_none() && *op != Shl {
                    inner = self.overflowing(b);
                }
                inner.or_else(|| self.may_overflow(*op, a, b, value)?.then_some((*op, value)))
            }
            _ => None,
        }
    }

    fn may_overflow(&mut self, op: BinaryOp, a: &Expr, b: &Expr, result: &Expr) -> Option<bool> {
        let (left, right) = (self.bounds.of(a)?, self.bounds.of(b)?);
        let smaller = left.magnitude().min(right.magnitude());
        let is_plausible = match op {
            BinaryOp::Mul => smaller > SMALL_FACTOR,
            BinaryOp::Shl => right.high > SMALL_FACTOR.ilog2().into(),
            BinaryOp::Add => self.counts_sums && smaller > SMALL_TERM,
            // Most differences are of like with like, and are small. But one who subtracts
            // `int16_t`s or `uint16_t`s uses all their bits, and counts on a wider `int`.
            BinaryOp::Sub => is_short(a) && is_short(b),
            _ => false,
        };
        let exact = Range::apply(op, left, right)?;
        Some(is_plausible && !Range::of_type(result)?.covers(exact))
    }
}

fn is_short(operand: &Expr) -> bool {
    let ty = without_conversions(operand).ty.integer();
    matches!(ty, Some(Integer::Short | Integer::UShort))
}
