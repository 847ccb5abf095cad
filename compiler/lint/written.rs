//! Walks the syntax tree.

use crate::compiler::source::Name;
use crate::compiler::syntax::ast::{
    ArrayLength, Declaration, Declarator, Derivation, Expr, ExprKind, External, FunctionDefinition,
    Initialiser, Specifiers, Stmt, StmtKind, TypeOrValue,
};

#[derive(Clone, Copy)]
pub enum Node<'a> {
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

/// Every statement and expression, in the order of the source, each before those inside it.
pub fn nodes(external: &External) -> Vec<Node<'_>> {
    let mut walk = Walk(Vec::new());
    match external {
        External::Declaration(declaration) => walk.declaration(declaration),
        External::Function(function) => walk.statement(&function.body),
    }
    walk.0
}

pub fn function_name(external: &External) -> Option<&Name> {
    match external {
        External::Function(function) => Some(&function.declarator.name.as_ref()?.node),
        External::Declaration(_) => None,
    }
}

/// Each thing that a declaration declares, with the specifiers that they share.
pub fn declarators(declaration: &Declaration) -> Vec<(&Specifiers, &Declarator)> {
    match declaration {
        Declaration::Names {
            specifiers,
            declarators,
        } => declarators
            .iter()
            .map(|it| (specifiers, &it.declarator))
            .collect(),
        _ => Vec::new(),
    }
}

pub fn parameters(function: &FunctionDefinition) -> Vec<(&Specifiers, &Declarator)> {
    match function.declarator.derivations.first().map(|it| &it.node) {
        Some(Derivation::Function { parameters, .. }) => parameters
            .iter()
            .map(|it| (&it.specifiers, &it.declarator))
            .collect(),
        _ => function
            .old_style_parameters
            .iter()
            .flat_map(declarators)
            .collect(),
    }
}

pub fn without_brackets(mut expr: &Expr) -> &Expr {
    while let ExprKind::Bracketed(inner) = &*expr.node {
        expr = inner;
    }
    expr
}

/// The `x` of `sizeof x` or `sizeof(x)`.
pub fn measured(expr: &Expr) -> Option<&Expr> {
    match &*without_brackets(expr).node {
        ExprKind::Sizeof(TypeOrValue::Value(operand)) => Some(without_brackets(operand)),
        _ => None,
    }
}

/// Whether two expressions are written alike, and only read. It knows the simple ones.
pub fn are_same(a: &Expr, b: &Expr) -> bool {
    use ExprKind::*;
    match (&*without_brackets(a).node, &*without_brackets(b).node) {
        (Name(a), Name(b)) => a == b,
        (Number(a), Number(b)) => a == b,
        (Unary(op, a), Unary(other, b)) => op == other && are_same(a, b),
        (Binary(op, a, c), Binary(other, b, d)) => op == other && are_same(a, b) && are_same(c, d),
        (Index(a, i), Index(b, j)) => are_same(a, b) && are_same(i, j),
        (
            Member { base: a, name, .. },
            Member {
                base: b,
                name: other,
                ..
            },
        ) => name.node == other.node && are_same(a, b),
        _ => false,
    }
}

struct Walk<'a>(Vec<Node<'a>>);

impl<'a> Walk<'a> {
    fn declaration(&mut self, declaration: &'a Declaration) {
        if let Declaration::Names { declarators, .. } = declaration {
            for declared in declarators {
                self.declarator(&declared.declarator);
                if let Some(initialiser) = &declared.initialiser {
                    self.initialiser(initialiser);
                }
            }
        }
    }

    fn declarator(&mut self, declarator: &'a Declarator) {
        for derivation in &declarator.derivations {
            if let Derivation::Array {
                length: ArrayLength::Given(length),
                ..
            } = &derivation.node
            {
                self.expression(length);
            }
        }
    }

    fn initialiser(&mut self, initialiser: &'a Initialiser) {
        match initialiser {
            Initialiser::Single(value) => self.expression(value),
            Initialiser::List(list) => {
                for (_, item) in &list.node {
                    self.initialiser(item);
                }
            }
        }
    }

    fn statements(&mut self, statements: impl IntoIterator<Item = &'a Stmt>) {
        for statement in statements {
            self.statement(statement);
        }
    }

    fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        for expr in expressions {
            self.expression(expr);
        }
    }

    fn statement(&mut self, statement: &'a Stmt) {
        use StmtKind::*;
        self.0.push(Node::Stmt(statement));
        match &*statement.node {
            Expression(value) | ComputedGoto(value) => self.expression(value),
            Return(value) => self.expressions(value),
            Declaration(declaration) => self.declaration(declaration),
            Block(list) => self.statements(list),
            If(condition, then, otherwise) => {
                self.expression(condition);
                self.statement(then);
                self.statements(otherwise);
            }
            While(value, body) | Switch(value, body) => {
                self.expression(value);
                self.statement(body);
            }
            Do(body, condition) => {
                self.statement(body);
                self.expression(condition);
            }
            For {
                start,
                condition,
                step,
                body,
            } => {
                self.statement(start);
                self.expressions(condition.iter().chain(step));
                self.statement(body);
            }
            Labelled(_, next) => self.statement(next),
            _ => {}
        }
    }

    fn expression(&mut self, expr: &'a Expr) {
        use ExprKind::*;
        self.0.push(Node::Expr(expr));
        match &*expr.node {
            Bracketed(a) | Unary(_, a) | Cast(_, a) => self.expression(a),
            Sizeof(TypeOrValue::Value(a)) => self.expression(a),
            Statements(list) => self.statements(list),
            Step { target: a, .. } | Member { base: a, .. } => self.expression(a),
            Binary(_, a, b) | Assign(_, a, b) | Comma(a, b) | Index(a, b) => {
                self.expressions([a, b])
            }
            Conditional(condition, then, otherwise) => {
                self.expression(condition);
                self.expressions(then);
                self.expression(otherwise);
            }
            Call(callee, arguments) => {
                self.expression(callee);
                self.expressions(arguments);
            }
            CompoundLiteral(_, initialiser) => self.initialiser(initialiser),
            // Most arms of a `_Generic` are for other types than the one at hand.
            _ => {}
        }
    }
}
