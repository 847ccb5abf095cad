//! Walks the syntax tree, giving each node a kind, a detail, and a role for each of its children.

use super::outline::Outline;
use super::words;
use crate::compiler::source::Span;
use crate::compiler::syntax::ast::{
    ArrayLength, Declaration, Declarator, Derivation, Designator, Expr, ExprKind,
    FunctionDefinition, Initialiser, Label, Specifiers, Stmt, StmtKind, TypeName, TypeOrValue,
};

impl Outline<'_, '_> {
    pub fn function(&mut self, definition: &FunctionDefinition) {
        self.specifiers(&definition.specifiers);
        self.derivations(&definition.declarator);
        for declaration in &definition.old_style_parameters {
            self.node("parameters", "Declaration", "", Span::default(), |it| {
                it.declaration(declaration)
            });
        }
        self.statement("body", &definition.body);
    }

    fn statement(&mut self, role: &str, statement: &Stmt) {
        if let StmtKind::Expression(expression) = &*statement.node {
            return self.expression(role, expression);
        }
        let (kind, detail) = words::of_statement(&statement.node);
        self.node(role, kind, &detail, statement.span, |it| {
            it.parts_of_statement(&statement.node)
        });
    }

    fn parts_of_statement(&mut self, statement: &StmtKind) {
        match statement {
            StmtKind::Declaration(declaration) => self.declaration(declaration),
            StmtKind::Block(statements) => self.statements("", statements),
            StmtKind::If(condition, then, otherwise) => {
                self.expression("condition", condition);
                self.statement("then", then);
                self.statements("else", otherwise);
            }
            StmtKind::While(condition, body) | StmtKind::Switch(condition, body) => {
                self.expression("condition", condition);
                self.statement("body", body);
            }
            StmtKind::Do(body, condition) => {
                self.statement("body", body);
                self.expression("condition", condition);
            }
            StmtKind::For {
                start,
                condition,
                step,
                body,
            } => {
                self.statement("start", start);
                self.expressions("condition", condition);
                self.expressions("step", step);
                self.statement("body", body);
            }
            StmtKind::Labelled(label, labelled) => {
                match label {
                    Label::Case(value) => self.expression("value", value),
                    Label::CaseRange(first, last) => self.expressions("value", [first, last]),
                    Label::Named(_) | Label::Default => {}
                }
                self.statement("", labelled);
            }
            StmtKind::Expression(value) | StmtKind::ComputedGoto(value) => {
                self.expression("", value)
            }
            StmtKind::Return(value) => self.expressions("", value),
            StmtKind::Asm(_, lists) => {
                self.expressions("operand", lists.iter().flatten().flat_map(|it| &it.value))
            }
            StmtKind::Empty
            | StmtKind::Nothing
            | StmtKind::LocalLabels(_)
            | StmtKind::Goto(_)
            | StmtKind::Break
            | StmtKind::Continue => {}
        }
    }

    fn statements<'a>(&mut self, role: &str, statements: impl IntoIterator<Item = &'a Stmt>) {
        for statement in statements {
            self.statement(role, statement);
        }
    }

    fn expression(&mut self, role: &str, expression: &Expr) {
        // The tree's shape already says what brackets do.
        if let ExprKind::Bracketed(inner) = &*expression.node {
            return self.expression(role, inner);
        }
        let (kind, detail) = words::of_expression(&expression.node);
        self.node(role, kind, &detail, expression.span, |it| {
            it.parts_of_expression(&expression.node)
        });
    }

    fn parts_of_expression(&mut self, expression: &ExprKind) {
        match expression {
            ExprKind::Bracketed(only)
            | ExprKind::Unary(_, only)
            | ExprKind::Step { target: only, .. }
            | ExprKind::Member { base: only, .. } => self.expression("", only),
            ExprKind::Binary(_, left, right)
            | ExprKind::Assign(_, left, right)
            | ExprKind::Comma(left, right)
            | ExprKind::Index(left, right) => self.expressions("", [left, right]),
            ExprKind::Statements(statements) => self.statements("", statements),
            ExprKind::Conditional(condition, then, otherwise) => {
                self.expression("condition", condition);
                self.expressions("then", then);
                self.expression("else", otherwise);
            }
            ExprKind::Call(callee, arguments) => {
                self.expression("", callee);
                self.expressions("argument", arguments);
            }
            ExprKind::Cast(type_name, value) => {
                self.type_name("to", type_name);
                self.expression("", value);
            }
            ExprKind::CompoundLiteral(type_name, initialiser) => {
                self.type_name("", type_name);
                self.initialiser(initialiser);
            }
            ExprKind::Sizeof(operand) | ExprKind::Alignof(operand) => match operand {
                TypeOrValue::Type(type_name) => self.type_name("", type_name),
                TypeOrValue::Value(value) => self.expression("", value),
            },
            ExprKind::Generic(chooser, associations) => {
                self.expression("", chooser);
                for (type_name, value) in associations {
                    match type_name {
                        Some(type_name) => {
                            self.type_name("if", type_name);
                            self.expression("then", value);
                        }
                        None => self.expression("default", value),
                    }
                }
            }
            ExprKind::Name(_)
            | ExprKind::Number(_)
            | ExprKind::Character(..)
            | ExprKind::String(_)
            | ExprKind::LabelAddress(_) => {}
        }
    }

    fn expressions<'a>(&mut self, role: &str, expressions: impl IntoIterator<Item = &'a Expr>) {
        for expression in expressions {
            self.expression(role, expression);
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::StaticAssert(assertion) => self.expression("assert", &assertion.condition),
            Declaration::Names {
                specifiers,
                declarators,
            } => {
                self.specifiers(specifiers);
                for declared in declarators {
                    let Some(name) = &declared.declarator.name else {
                        continue;
                    };
                    let initialiser = declared.initialiser.as_ref();
                    let span = name
                        .span
                        .to(initialiser.map_or(name.span, Initialiser::span));
                    self.node("", "Declarator", &name.node, span, |it| {
                        it.derivations(&declared.declarator);
                        if let Some(initialiser) = initialiser {
                            it.initialiser(initialiser);
                        }
                    });
                }
            }
        }
    }

    fn specifiers(&mut self, specifiers: &Specifiers) {
        self.leaf(
            "",
            "Type",
            &words::of_specifiers(specifiers),
            span_of(specifiers),
        );
    }

    fn type_name(
        &mut self,
        role: &str,
        TypeName {
            specifiers,
            declarator,
        }: &TypeName,
    ) {
        let (mut text, mut span) = (words::of_specifiers(specifiers), span_of(specifiers));
        if let Some(name) = &declarator.name {
            text = format!("{text} {}", name.node);
            span = span.to(name.span);
        }
        self.node(role, "Type", &text, span, |it| it.derivations(declarator));
    }

    fn derivations(&mut self, declarator: &Declarator) {
        for derivation in &declarator.derivations {
            let (kind, detail) = words::of_derivation(&derivation.node);
            self.node("", kind, &detail, derivation.span, |it| {
                match &derivation.node {
                    Derivation::Array {
                        length: ArrayLength::Given(length),
                        ..
                    } => it.expression("length", length),
                    Derivation::Function { parameters, .. } => {
                        for parameter in parameters {
                            it.type_name("", parameter);
                        }
                    }
                    _ => {}
                }
            });
        }
    }

    fn initialiser(&mut self, initialiser: &Initialiser) {
        match initialiser {
            Initialiser::Single(value) => self.expression("value", value),
            Initialiser::List(list) => self.node("value", "List", "", list.span, |it| {
                for (designators, element) in &list.node {
                    for designator in designators {
                        it.designator(designator);
                    }
                    it.initialiser(element);
                }
            }),
        }
    }

    fn designator(&mut self, designator: &Designator) {
        match designator {
            Designator::Index(index) => self.expression("at", index),
            Designator::Range(first, last) => self.expressions("at", [first, last]),
            Designator::Member(name) => self.leaf("at", "Member", &name.node, name.span),
        }
    }
}

fn span_of(specifiers: &Specifiers) -> Span {
    let spans = specifiers.iter().map(|it| it.span);
    spans.reduce(Span::to).unwrap_or_default()
}
