//! Blocks, branches, loops and `return`. `break` and `continue` become jumps to labels.

use super::checker::Initialising;
use super::conversions::{Purpose, convert};
use super::jumps::Jumps;
use super::scope::{Meaning, Scope};
use super::tree::{Expr, ExprKind, LocalId, Loop, Stmt};
use super::types::{Integer, Kind};
use super::usage::Construct;
use super::{Checked, Checker, fail};
use crate::compiler::source::{Span, Standard, Warning};
use crate::compiler::syntax::ast::{self, StmtKind};

impl Checker<'_> {
    pub(super) fn jumps(&mut self) -> &mut Jumps {
        &mut self.state().jumps
    }

    /// The inside of a pair of braces.
    pub(super) fn block(&mut self, list: &[ast::Stmt]) -> Stmt {
        let (locals, statements) = self.braces(list, |checker| checker.statements(list));
        Stmt::Braces(locals, statements)
    }

    /// Runs `check` on a block, and gives the block's locals too.
    fn braces<T>(
        &mut self,
        list: &[ast::Stmt],
        check: impl FnOnce(&mut Self) -> T,
    ) -> (Vec<LocalId>, T) {
        self.state().blocks.push(Vec::new());
        let result = self.with_local_labels(list, check);
        (self.state().blocks.pop().unwrap_or_default(), result)
    }

    fn statements(&mut self, list: &[ast::Stmt]) -> Vec<Stmt> {
        let (mut statements, mut has_code) = (Vec::new(), false);
        for statement in list {
            match *statement.node {
                StmtKind::Declaration(_) if has_code => {
                    self.reporter.newer_feature(
                        statement.span,
                        "declarations after statements",
                        Standard::C99,
                    );
                }
                StmtKind::Declaration(_) | StmtKind::LocalLabels(_) => {}
                _ => has_code = true,
            }
            statements.push(self.statement(statement));
        }
        statements
    }

    /// The body of an `if`, a `switch` or a loop, which is a scope even with no braces.
    pub(super) fn substatement(&mut self, statement: &ast::Stmt) -> Stmt {
        self.scoped(statement.span, |checker| checker.statement(statement))
    }

    fn statement(&mut self, statement: &ast::Stmt) -> Stmt {
        let result = match self.reporter.is_full() {
            true => Err(super::Failure::AlreadyReported),
            false => self.deeper(statement.span, |checker| checker.try_statement(statement)),
        };
        self.recover(result).unwrap_or(Stmt::Block(Vec::new()))
    }

    fn scoped<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.open(Scope {
            span,
            ..Scope::default()
        });
        let guard = self.jumps().guard;
        let result = check(self);
        self.jumps().leave_to(guard);
        self.scopes.close();
        result
    }

    fn try_statement(&mut self, ast::Stmt { node, span }: &ast::Stmt) -> Checked<Stmt> {
        let span = *span;
        Ok(match &**node {
            StmtKind::Empty | StmtKind::Nothing | StmtKind::LocalLabels(_) => {
                Stmt::Block(Vec::new())
            }
            StmtKind::Expression(expr) => Stmt::Expression(self.discarded(expr)?),
            StmtKind::Declaration(declaration) => Stmt::Block(self.declaration(declaration)),
            StmtKind::Block(list) => self.scoped(span, |checker| checker.block(list)),
            StmtKind::If(condition, then, otherwise) => self.scoped(span, |checker| {
                checker.if_statement(condition, then, otherwise.as_ref())
            }),
            StmtKind::While(condition, body) => self.scoped(span, |checker| {
                checker.repeat(Some(condition), true, None, body, span)
            }),
            StmtKind::Do(body, condition) => self.scoped(span, |checker| {
                checker.repeat(Some(condition), false, None, body, span)
            }),
            StmtKind::For {
                start,
                condition,
                step,
                body,
            } => self.scoped(span, |checker| {
                Stmt::Braces(
                    Vec::new(),
                    vec![
                        checker.for_start(start),
                        checker.repeat(condition.as_ref(), true, step.as_ref(), body, span),
                    ],
                )
            }),
            StmtKind::Switch(value, body) => {
                self.scoped(span, |checker| checker.switch(value, body))?
            }
            StmtKind::Labelled(label, next) => {
                if matches!(*next.node, StmtKind::Declaration(_) | StmtKind::Nothing) {
                    self.reporter.newer_feature(
                        span,
                        "labels that no statement follows",
                        Standard::C23,
                    );
                }
                Stmt::Block(vec![self.label(label, span), self.statement(next)])
            }
            StmtKind::Goto(name) => self.goto(name, span),
            StmtKind::ComputedGoto(address) => self.computed_goto(address, span)?,
            StmtKind::Break => match self.jumps().break_to {
                Some(label) => Stmt::Goto(label, span),
                None => return fail(span, "`break` outside a loop or a switch"),
            },
            StmtKind::Continue => match self.jumps().continue_to {
                Some(label) => Stmt::Goto(label, span),
                None => return fail(span, "`continue` outside a loop"),
            },
            StmtKind::Return(value) => self.returned(value.as_ref(), span)?,
            StmtKind::Asm(text, operands) => self.assembly(text, operands, span)?,
        })
    }

    /// An expression whose value is thrown away.
    fn discarded(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let help = match &*expr.node {
            _ if expr.span.expansion.is_some() => None,
            ast::ExprKind::Binary(op, ..) if op.text() == "==" => Some("to assign, write `=`"),
            ast::ExprKind::Binary(op, ..) if op.precedence() > 2 => Some(""),
            ast::ExprKind::Name(_) => Some("to call a function, add `()`"),
            _ => None,
        };
        let value = self.value(expr)?;
        let is_volatile =
            matches!(&*value.kind, ExprKind::Load(place) if place.ty.qualifiers.is_volatile);
        if let Some(help) = help.filter(|_| !is_volatile) {
            self.warn(
                Warning::UnusedValue,
                expr.span,
                "this value is never used",
                help,
            );
        }
        Ok(value)
    }

    /// After an error, a stand-in lets the statement's body be checked.
    fn test(&mut self, condition: &ast::Expr) -> Expr {
        if let ast::ExprKind::Assign(None, ..) = *condition.node {
            let help = "to compare, write `==`; if the assignment is meant, put brackets around it";
            self.warn(
                Warning::Parentheses,
                condition.span,
                "this condition is an assignment",
                help,
            );
        }
        let result = self.condition(condition);
        self.recover(result).unwrap_or(Expr::new(
            ExprKind::Integer(0),
            Integer::Int,
            condition.span,
        ))
    }

    fn if_statement(
        &mut self,
        condition: &ast::Expr,
        then: &ast::Stmt,
        otherwise: Option<&ast::Stmt>,
    ) -> Stmt {
        let test = self.test(condition);
        if matches!(*then.node, StmtKind::Empty)
            && otherwise.is_none()
            && then.span.start <= condition.span.end + 2
        {
            self.warn(
                Warning::EmptyBody,
                then.span,
                "this `;` is the whole body of the `if`",
                "remove it",
            );
        }
        self.within(Construct::Branch, |checker| {
            let then = checker.substatement(then);
            let otherwise = match otherwise {
                Some(otherwise) => checker.substatement(otherwise),
                None => Stmt::Block(Vec::new()),
            };
            Stmt::If(test, then.into(), otherwise.into())
        })
    }

    fn repeat(
        &mut self,
        test: Option<&ast::Expr>,
        tests_first: bool,
        step: Option<&ast::Expr>,
        body: &ast::Stmt,
        span: Span,
    ) -> Stmt {
        let jumps = self.jumps();
        let (next, end) = (jumps.new_label(), jumps.new_label());
        let outer = (jumps.continue_to.replace(next), jumps.break_to.replace(end));
        let result = self.within(Construct::Loop, |checker| {
            let mut condition = None;
            if tests_first && let Some(test) = test {
                condition = Some(checker.test(test));
            }
            // The step is written before the body, which may use what it declares, but it runs
            // after.
            let outer_events = checker.state().usage.postpone();
            let mut checked_step = None;
            if let Some(step) = step {
                let result = checker.discarded(step);
                checked_step = checker.recover(result);
            }
            let step_events = checker.state().usage.take_postponed(outer_events);
            let body = checker.substatement(body);
            checker.state().usage.replay(step_events);
            if !tests_first && let Some(test) = test {
                condition = Some(checker.test(test));
            }
            Loop {
                condition,
                tests_first,
                body,
                next,
                step: checked_step,
                end,
                span,
            }
        });
        let jumps = self.jumps();
        (jumps.continue_to, jumps.break_to) = outer;
        Stmt::Loop(result.into())
    }

    fn returned(&mut self, value: Option<&ast::Expr>, span: Span) -> Checked<Stmt> {
        let (name, result) = (self.state().name.clone(), self.state().result.clone());
        let Some(value) = value else {
            if !result.is_void() {
                // C89 has no rule against this.
                let warning = match self.dialect.standard {
                    Standard::C89 => Warning::ReturnType,
                    _ => Warning::ReturnMismatch,
                };
                self.violation(
                    warning,
                    span,
                    format!("`{name}` returns `{result}`, so this `return` needs a value"),
                );
            }
            return Ok(Stmt::Return(None, span));
        };
        let value = self.value(value)?;
        if result.is_void() {
            if value.ty.is_void() {
                self.reporter
                    .extension(value.span, "`return` with a `void` expression");
            } else {
                let message =
                    format!("`{name}` returns `void`, so this `return` cannot have a value");
                self.violation(Warning::ReturnMismatch, value.span, message);
            }
            return Ok(Stmt::Block(vec![
                Stmt::Expression(value),
                Stmt::Return(None, span),
            ]));
        }
        if let ExprKind::Address(place) = &*value.kind
            && let ExprKind::Local(_) = *place.kind
            && result.pointee().is_some()
        {
            let help = "make the variable `static`, or let the caller pass the space in";
            self.warn(
                Warning::ReturnLocalAddress,
                value.span,
                "this returns the address of a local variable",
                help,
            );
        }
        let value = self.assignable(value, &result, Purpose::Return)?;
        Ok(Stmt::Return(Some(convert(value, &result)), span))
    }

    fn for_start(&mut self, start: &ast::Stmt) -> Stmt {
        let statement = self.statement(start);
        if let StmtKind::Declaration(_) = *start.node {
            self.reporter
                .newer_feature(start.span, "declarations in `for`", Standard::C99);
            let scope = self.scopes.innermost();
            let is_local = |(meaning, _): &(Meaning, Span)| {
                matches!(
                    meaning,
                    Meaning::Local(_) | Meaning::VariableArray(..) | Meaning::Broken
                )
            };
            let are_locals = scope.names.values().all(is_local) && scope.tags.is_empty();
            if !are_locals {
                self.reporter.newer_feature(
                    start.span,
                    "declarations in `for` of anything but local variables",
                    Standard::C23,
                );
            }
        }
        statement
    }

    /// GNU's `({ ...; value; })`. The value goes through a temporary, since the block's own locals
    /// end with it.
    pub(super) fn statement_expression(&mut self, list: &[ast::Stmt], span: Span) -> Checked<Expr> {
        if self.function.is_none() || self.prototypes > 0 {
            return fail(span, "a statement expression can only be inside a function");
        }
        self.reporter.extension(span, "statement expressions");
        let outer = std::mem::replace(&mut self.initialising, Initialising::LocalOrNothing);
        let (locals, (mut statements, value)) = self.scoped(span, |checker| {
            checker.jumps().enter("a statement expression".into(), span);
            checker.braces(list, |checker| checker.statements_with_value(list))
        });
        self.initialising = outer;
        let mut result = None;
        match value? {
            Some(value) if !value.ty.is_void() => {
                let (assignment, local) = self.remember(value);
                statements.push(Stmt::Expression(assignment));
                result = Some(self.recall(local, span));
            }
            value => statements.extend(value.map(Stmt::Expression)),
        }
        let block = Expr::new(
            ExprKind::Statement(Stmt::Braces(locals, statements)),
            Kind::Void,
            span,
        );
        Ok(match result {
            Some(result) => result.after(vec![block]),
            None => block,
        })
    }

    /// If the last statement is an expression, it is given apart.
    fn statements_with_value(&mut self, list: &[ast::Stmt]) -> (Vec<Stmt>, Checked<Option<Expr>>) {
        let Some((mut last, first)) = list.split_last() else {
            return (Vec::new(), Ok(None));
        };
        let mut statements = self.statements(first);
        while let StmtKind::Labelled(label, next) = &*last.node {
            statements.push(self.label(label, last.span));
            last = next;
        }
        if let StmtKind::Expression(expr) = &*last.node {
            return (statements, self.value(expr).map(Some));
        }
        statements.push(self.statement(last));
        (statements, Ok(None))
    }
}
