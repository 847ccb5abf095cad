//! Walks the typed tree.

use crate::compiler::sema::tree::{Expr, ExprKind, Stmt};
use crate::compiler::source::BinaryOp;

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

/// Every statement and expression, each before those inside it.
pub fn nodes(code: &Stmt) -> Vec<Node<'_>> {
    let (mut all, mut waiting) = (Vec::new(), vec![Node::Stmt(code)]);
    while let Some(node) = waiting.pop() {
        all.push(node);
        waiting.extend(node.statements().into_iter().rev().map(Node::Stmt));
        waiting.extend(node.expressions().into_iter().rev().map(Node::Expr));
    }
    all
}

impl<'a> Node<'a> {
    /// Those directly inside this node.
    fn statements(self) -> Vec<&'a Stmt> {
        match self {
            Node::Stmt(Stmt::Block(list) | Stmt::Braces(_, list)) => list.iter().collect(),
            Node::Stmt(Stmt::If(_, then, otherwise)) => vec![then, otherwise],
            Node::Stmt(Stmt::Loop(repeat)) => vec![&repeat.body],
            Node::Stmt(Stmt::Switch(switch)) => vec![&switch.body],
            Node::Expr(expr) => match &*expr.kind {
                ExprKind::Statement(statement) => vec![statement],
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }

    /// Those directly inside this node.
    pub fn expressions(self) -> Vec<&'a Expr> {
        use ExprKind::*;
        match self {
            Node::Stmt(statement) => match statement {
                Stmt::Expression(value) | Stmt::If(value, ..) | Stmt::Dispatch(_, value) => {
                    vec![value]
                }
                Stmt::Return(value, _) => value.iter().collect(),
                Stmt::Initialise(_, stores) => stores.iter().map(|store| &store.value).collect(),
                Stmt::VariableArray(array) => array.factors.iter().collect(),
                Stmt::Loop(repeat) => repeat.condition.iter().chain(&repeat.step).collect(),
                Stmt::Switch(switch) => vec![&switch.value],
                _ => Vec::new(),
            },
            Node::Expr(expr) => match &*expr.kind {
                Dereference(a) | Load(a) | Address(a) | Convert(a) | Negate(a) => vec![a],
                Member { record, .. } => vec![record],
                CompoundLiteral(_, stores) => stores.iter().map(|store| &store.value).collect(),
                Binary(_, a, b) | Comma(a, b) => vec![a, b],
                Assign { target, value, .. } => vec![target, value],
                Conditional(condition, then, otherwise) => vec![condition, then, otherwise],
                Call(callee, arguments) => [callee].into_iter().chain(arguments).collect(),
                _ => Vec::new(),
            },
        }
    }

    /// The expressions that this node tests for being zero.
    pub fn conditions(self) -> Vec<&'a Expr> {
        match self {
            Node::Stmt(Stmt::If(condition, ..)) => vec![condition],
            Node::Stmt(Stmt::Loop(repeat)) => repeat.condition.iter().collect(),
            Node::Stmt(_) => Vec::new(),
            Node::Expr(expr) => match &*expr.kind {
                ExprKind::Conditional(condition, ..) => vec![condition],
                ExprKind::Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, a, b) => vec![a, b],
                _ => Vec::new(),
            },
        }
    }
}

pub fn without_conversions(mut expr: &Expr) -> &Expr {
    while let ExprKind::Convert(inner) = &*expr.kind {
        expr = inner;
    }
    expr
}

/// The object that a pointer is the address of. For an array's first element, it is the array.
pub fn addressed(pointer: &Expr) -> Option<&Expr> {
    match &*without_conversions(pointer).kind {
        ExprKind::Address(place) => Some(place),
        _ => None,
    }
}

/// The comparisons that a condition is made of with `&&`.
pub fn comparisons_in(condition: &Expr) -> Vec<&Expr> {
    let (mut found, mut waiting) = (Vec::new(), vec![condition]);
    while let Some(expr) = waiting.pop() {
        match &*expr.kind {
            ExprKind::Binary(BinaryOp::LogicalAnd, a, b) => waiting.extend([a, b]),
            ExprKind::Binary(op, ..) if op.is_comparison() => found.push(expr),
            _ => {}
        }
    }
    found
}
