//! Operators that do not group as they seem to, such as `x & 1 == 0` and `1 < x < 10`.

use super::context::Context;
use super::written::without_brackets;
use crate::compiler::source::{BinaryOp, Diagnostic, Warning};
use crate::compiler::syntax::ast::{Expr, ExprKind, UnaryOp};
use crate::compiler::syntax::literal::Number;

pub fn check(expr: &Expr, context: &mut Context) {
    match &*expr.node {
        ExprKind::Binary(op, left, right) => {
            check_operand(*op, left, expr, context);
            check_operand(*op, right, expr, context);
            check_not(*op, left, right, context);
            if *op == BinaryOp::Xor {
                check_power(left, right, expr, context);
            }
        }
        ExprKind::Unary(UnaryOp::Complement, operand) if is_truth_value(operand) => {
            let message = "`~` of a truth value is -1 or -2, and so is always true";
            context.warn(
                Warning::BoolOperation,
                expr.span,
                message,
                "the logical not is `!`",
            );
        }
        _ => {}
    }
}

/// Whether the form of an expression shows that it is 0 or 1.
fn is_truth_value(expr: &Expr) -> bool {
    match &*without_brackets(expr).node {
        ExprKind::Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, ..) => true,
        ExprKind::Binary(op, ..) => op.is_comparison(),
        ExprKind::Unary(UnaryOp::Not, _) => true,
        _ => false,
    }
}

/// `operand` is on one side of the operator `outer`.
fn check_operand(outer: BinaryOp, operand: &Expr, whole: &Expr, context: &mut Context) {
    use BinaryOp::*;
    let ExprKind::Binary(inner, ..) = *operand.node else {
        return;
    };
    let help = match (outer, inner) {
        _ if outer.is_comparison() && inner.is_comparison() => {
            "the first comparison gives 0 or 1; a range is written `a < b && b < c`"
        }
        (And | Or | Xor, _) if inner.is_comparison() => {
            "to test bits, write `(a & b) == c`; to join conditions, use `&&` or `||`"
        }
        (Shl | Shr | And | Or | Xor, Add | Sub)
        | (Or, And | Xor)
        | (Xor, And)
        | (LogicalOr, LogicalAnd) => "put brackets around the part that should come first",
        _ => return,
    };
    let message = format!(
        "this `{}` is worked out before the `{}` beside it",
        inner.text(),
        outer.text()
    );
    let warning = Diagnostic::warning(Warning::Precedence, operand.span, message);
    context.report(warning.help(help), whole.span);
}

/// `!a == b` and `!a & b`, unless `b` is a truth value too.
fn check_not(op: BinaryOp, left: &Expr, right: &Expr, context: &mut Context) {
    let ExprKind::Unary(UnaryOp::Not, negated) = &*left.node else {
        return;
    };
    let is_double = matches!(*negated.node, ExprKind::Unary(UnaryOp::Not, _));
    // `!a == 0` and `!(a == 0)` are the same.
    let is_harmless = matches!(op, BinaryOp::Eq | BinaryOp::Ne) && literal(right) == Some(0);
    if is_double || is_harmless || is_truth_value(right) || is_truth_value(negated) {
        return;
    }
    let warning = match op {
        BinaryOp::And | BinaryOp::Or => Warning::Precedence,
        _ if op.is_comparison() => Warning::LogicalNotParentheses,
        _ => return,
    };
    let message = format!(
        "this `!` applies only to the left side of the `{}`",
        op.text()
    );
    let help = format!(
        "write `!(a {0} b)`, or `(!a) {0} b` if that is meant",
        op.text()
    );
    context.warn(warning, left.span, message, &help);
}

fn literal(expr: &Expr) -> Option<u64> {
    match *expr.node {
        ExprKind::Number(Number::Integer { value, .. }) => Some(value),
        _ => None,
    }
}

/// `2 ^ 8` and `10 ^ 3`, in decimal and not from macros.
fn check_power(base: &Expr, exponent: &Expr, whole: &Expr, context: &mut Context) {
    let is_plain = |number: &Expr| {
        context
            .text(number.span)
            .starts_with(|c| matches!(c, '1'..='9'))
    };
    if let (Some(a @ (2 | 10)), Some(b)) = (literal(base), literal(exponent))
        && is_plain(base)
        && is_plain(exponent)
    {
        let message = format!("`^` is exclusive or, so this is {}", a ^ b);
        let help = "for a power, use `1L << n` or `pow`; if this is meant, write it in hexadecimal";
        context.warn(Warning::XorUsedAsPow, whole.span, message, help);
    }
}
