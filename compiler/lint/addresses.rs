//! Tests of an address, where a test of what is there was meant.

use super::context::Context;
use super::typed::{Node, addressed};
use crate::compiler::sema::tree::{Expr, ExprKind};
use crate::compiler::sema::types::Kind;
use crate::compiler::source::{BinaryOp, Warning};

pub fn check(node: Node, context: &mut Context) {
    for condition in node.conditions() {
        check_never_null(condition, context);
    }
    let Node::Expr(expr) = node else {
        return;
    };
    if let Some(("strcmp", [a, b])) = context.outside_call(expr) {
        check_too_long(a, b, context);
        check_too_long(b, a, context);
    }
    // A macro may be meant for pointers too.
    if let ExprKind::Binary(op, a, b) = &*expr.kind
        && op.is_comparison()
        && expr.span.expansion.is_none()
    {
        check_comparison(*op, a, b, expr, context);
    }
}

fn check_comparison(op: BinaryOp, a: &Expr, b: &Expr, whole: &Expr, context: &mut Context) {
    let is_array = |side: &Expr| {
        addressed(side).is_some_and(|place| place.ty.is_array())
            && !context.text(side.span).contains(['&', '('])
    };
    let help = "to compare text, use `strcmp`; a single character is written in single quotes";
    if a.integer() == Some(0) || b.integer() == Some(0) {
        if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            check_never_null(a, context);
            check_never_null(b, context);
        }
    } else if context.is_string(a) || context.is_string(b) {
        let message = "this compares the address of a string literal, and not its text";
        context.warn(Warning::Address, whole.span, message, help);
    } else if is_array(a) && is_array(b) {
        let message = "this compares the addresses of two arrays, and not their elements";
        context.warn(
            Warning::ArrayCompare,
            whole.span,
            message,
            "use `strcmp`, `memcmp` or a loop",
        );
    }
}

/// `tested` is a condition, or is compared with null.
fn check_never_null(tested: &Expr, context: &mut Context) {
    let Some(place) = addressed(tested) else {
        return;
    };
    // `assert(ready && "why")` is an idiom.
    if context.is_string(tested) || tested.span.expansion.is_some() {
        return;
    }
    // With other linkers, a weak symbol that nothing defines is null.
    if matches!(*place.kind, ExprKind::Global(id) if context.unit.globals[id].attributes.is_weak) {
        return;
    }
    let (what, help) = match (&place.ty.kind, &*place.kind) {
        (Kind::Function(_), _) => ("a function", "to call it, add `()`"),
        (Kind::Array(..), _) => ("an array", "to test for an empty string, look at element 0"),
        (_, ExprKind::Local(_) | ExprKind::Global(_)) => {
            ("a variable", "to test its value, remove the `&`")
        }
        _ => return,
    };
    let message = format!("this tests the address of {what}, which is never null");
    context.warn(Warning::Address, tested.span, message, help);
}

/// `strcmp(answer, "yes")`, where `answer` has no room for so much.
fn check_too_long(text: &Expr, literal: &Expr, context: &mut Context) {
    let room = |pointer| match addressed(pointer)?.ty.kind {
        Kind::Array(_, length) => length.fixed(),
        _ => None,
    };
    // A length of 1 is an old idiom for a flexible array.
    if let (Some(has @ 2..), Some(needs)) = (room(text), room(literal))
        && has < needs
        && context.is_string(literal)
        && !context.is_string(text)
        && !context.text(literal.span).contains("\\0")
    {
        let message =
            format!("an array of {has} cannot hold this string, so the two are never equal");
        let help = "a string needs room for the zero at its end too";
        context.warn(Warning::StringCompare, literal.span, message, help);
    }
}
