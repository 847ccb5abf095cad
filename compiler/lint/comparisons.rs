//! Comparisons that always give the same answer.

use super::bounds::Range;
use super::context::Context;
use super::names::Names;
use super::typed::{Node, comparisons_in, without_conversions};
use super::written::{are_same, without_brackets};
use crate::compiler::sema::tree::{Expr, ExprKind, Stmt};
use crate::compiler::sema::types::{Integer, Kind};
use crate::compiler::source::{BinaryOp, Warning};
use crate::compiler::syntax::ast;

/// `x == x`, `pointer == '\0'` and `~flag`.
pub fn check_as_written(expr: &ast::Expr, names: &Names, context: &mut Context) {
    if expr.span.expansion.is_some() {
        return;
    }
    let is_bool = |operand| {
        names
            .type_of(operand)
            .is_some_and(|ty| ty.integer() == Some(Integer::Bool))
    };
    match &*expr.node {
        ast::ExprKind::Binary(op, a, b) if op.is_comparison() => {
            check_with_itself(*op, a, b, names, context);
            for (pointer, other) in [(a, b), (b, a)] {
                if matches!(
                    *without_brackets(other).node,
                    ast::ExprKind::Character(_, 0)
                ) && names
                    .type_of(pointer)
                    .is_some_and(|ty| ty.pointee().is_some())
                {
                    let message = "this compares a pointer with a character";
                    let help = "to test what it points to, put `*` before it";
                    context.warn(Warning::PointerCompare, expr.span, message, help);
                }
            }
        }
        ast::ExprKind::Unary(ast::UnaryOp::Complement, operand) if is_bool(operand) => {
            let message = "`~` of a `bool` is -1 or -2, and so is always true";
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

fn check_with_itself(
    op: BinaryOp,
    a: &ast::Expr,
    b: &ast::Expr,
    names: &Names,
    context: &mut Context,
) {
    // Two macros may happen to mean the same.
    if !are_same(a, b) || context.text(a.span) != context.text(b.span) {
        return;
    }
    // `x != x` is the test for a NaN.
    if names
        .type_of(a)
        .is_some_and(|ty| ty.float().is_none() && !ty.qualifiers.is_volatile)
    {
        let answer = op.apply(0, 0) == Some(1);
        let message = format!("this compares a value with itself, so it is always {answer}");
        context.warn(
            Warning::TautologicalCompare,
            a.span.to(b.span),
            message,
            "is one side misspelt?",
        );
    }
}

pub fn check(node: Node, context: &mut Context) {
    match node {
        Node::Stmt(Stmt::Loop(repeat)) => {
            for comparison in repeat.condition.iter().flat_map(comparisons_in) {
                check_limits(comparison, true, context);
            }
        }
        Node::Stmt(_) => {}
        Node::Expr(expr) => {
            check_limits(expr, false, context);
            check_mask(expr, context);
            check_logic(expr, context);
        }
    }
}

/// A comparison of something with a constant, turned round if need be so that the constant is on
/// the right.
struct Test<'a> {
    value: &'a Expr,
    op: BinaryOp,
    constant: i128,
    constant_expr: &'a Expr,
}

impl<'a> Test<'a> {
    /// `None` inside a macro, which may be meant for other operands too.
    fn of(expr: &'a Expr) -> Option<Self> {
        use BinaryOp::*;
        let ExprKind::Binary(op, a, b) = &*expr.kind else {
            return None;
        };
        if !op.is_comparison() || expr.span.expansion.is_some() {
            return None;
        }
        let (value, op, constant_expr) = match (a.integer(), *op) {
            (None, op) => (a, op, b),
            (Some(_), Lt) => (b, Gt, a),
            (Some(_), Le) => (b, Ge, a),
            (Some(_), Gt) => (b, Lt, a),
            (Some(_), Ge) => (b, Le, a),
            (Some(_), op) => (b, op, a),
        };
        Some(Self {
            value,
            op,
            constant: constant_expr.integer()?,
            constant_expr,
        })
    }

    /// The answer, if it is the same for the whole of `range`.
    fn answer(&self, range: Range) -> Option<bool> {
        let nearest = self.constant.clamp(range.low, range.high);
        let [low, middle, high] =
            [range.low, nearest, range.high].map(|it| self.op.apply(it, self.constant));
        (low == middle && middle == high).then_some(low == Some(1))
    }
}

/// A value as it was before any conversions that kept it, and the range of its type.
fn before_widening(value: &Expr) -> Option<(&Expr, Range)> {
    let range = Range::of_type(value)?;
    if let ExprKind::Convert(inner) = &*value.kind
        && let Some((narrow, narrow_range)) = before_widening(inner)
        && range.covers(narrow_range)
    {
        return Some((narrow, narrow_range));
    }
    Some((value, range))
}

fn check_limits(expr: &Expr, is_loop_condition: bool, context: &mut Context) -> Option<()> {
    let test = Test::of(expr)?;
    let (value, range) = before_widening(test.value)?;
    let answer = test.answer(range)?;
    if range.low == 0 && range.high == 1 && value.ty.integer() <= Some(Integer::Int) {
        let message = format!(
            "this compares a truth value with {}, so it is always {answer}",
            test.constant
        );
        context.warn(
            Warning::BoolCompare,
            expr.span,
            message,
            "a truth value is 0 or 1",
        );
        return Some(());
    }
    let is_outside = !range.covers(Range::only(test.constant));
    // `-Woverflow` has told of a constant that needs more than a word.
    let is_told =
        is_outside && value.ty.integer()?.bits() == 16 && test.constant_expr.ty.size() > Some(1);
    // In `x >= FIRST` and `x <= INT_MAX`, the limit may be another tomorrow, or on another machine.
    // The test is then harmless, unless a loop needs it to end.
    let is_named = context
        .text(test.constant_expr.span)
        .starts_with(|c: char| !c.is_ascii_digit() && c != '-');
    let is_harmless = is_named && !is_outside && !is_loop_condition;
    if !is_told && !is_harmless && !matches!(value.ty.kind, Kind::Enum(_)) {
        let message = format!(
            "this is always {answer}, since the value is from {} to {}",
            range.low, range.high
        );
        let help = match range.low == 0 && test.constant <= 0 {
            true => "an unsigned value is never negative; use a signed type",
            false => "use a wider type",
        };
        context.warn(Warning::TypeLimits, expr.span, message, help);
    }
    Some(())
}

/// `(x & 4) == 1`, and `(x | 4) == 0`.
fn check_mask(expr: &Expr, context: &mut Context) -> Option<()> {
    let test = Test::of(expr).filter(|test| matches!(test.op, BinaryOp::Eq | BinaryOp::Ne))?;
    let ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b) = &*test.value.kind else {
        return None;
    };
    let mask = a.integer().or(b.integer())?;
    if op.apply(test.constant, mask) != Some(test.constant) {
        let (op, constant, answer) = (op.text(), test.constant, test.op == BinaryOp::Ne);
        let message = format!("`{op} {mask}` never gives {constant}, so this is always {answer}");
        context.warn(
            Warning::TautologicalCompare,
            expr.span,
            message,
            "a bit is tested with `(x & bit) != 0`",
        );
    }
    Some(())
}

/// `x == 1 || 2`, and `x != 1 || x != 2`.
fn check_logic(expr: &Expr, context: &mut Context) -> Option<()> {
    use BinaryOp::*;
    let ExprKind::Binary(op @ (LogicalAnd | LogicalOr), a, b) = &*expr.kind else {
        return None;
    };
    let first = Test::of(a)?;
    if b.integer()
        .is_some_and(|constant| !(0..=1).contains(&constant))
        && b.span.expansion.is_none()
    {
        let help = "each side needs its own comparison, as in `x == 1 || x == 2`";
        context.warn(
            Warning::LogicalOp,
            b.span,
            "this constant is always true",
            help,
        );
    }
    let second = Test::of(b)?;
    let variable = |test: &Test| match &*without_conversions(test.value).kind {
        ExprKind::Load(place) if !place.ty.qualifiers.is_volatile => {
            Some(context.text(test.value.span).to_owned())
        }
        _ => None,
    };
    let name = variable(&first).filter(|name| !name.contains(['(', '+', '-', '=']))?;
    if Some(name) != variable(&second) || first.value.ty.integer() != second.value.ty.integer() {
        return None;
    }
    // Neither test changes its answer except next to its constant.
    let decides = Some(i128::from(*op == LogicalOr));
    let mut samples = [first.constant, second.constant]
        .into_iter()
        .flat_map(|it| it - 1..=it + 1);
    if samples.all(|x| {
        first.op.apply(x, first.constant) == decides
            || second.op.apply(x, second.constant) == decides
    }) {
        let (answer, other) = if *op == LogicalOr {
            (true, "&&")
        } else {
            (false, "||")
        };
        let message = format!("these two tests together are always {answer}");
        context.warn(
            Warning::LogicalOp,
            expr.span,
            message,
            &format!("is `{other}` meant?"),
        );
    }
    Some(())
}
