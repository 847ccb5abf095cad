//! Statements. Every jump, `break`, `continue` and `case` is resolved to a label.

use super::conversions::{Purpose, convert, promote};
use super::declarations::text_of;
use super::jumps::{Cases, Jumps};
use super::scope::{Meaning, Scope, redefinition};
use super::tree::{Expr, ExprKind, LabelId, Loop, Stmt, Switch};
use super::types::Integer;
use super::usage::Construct;
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, Warning, limits};
use crate::compiler::syntax::ast::{self, StmtKind};
use std::collections::BTreeMap;

impl Checker<'_> {
    fn jumps(&mut self) -> &mut Jumps {
        &mut self.state().jumps
    }

    /// The inside of a pair of braces.
    pub(super) fn block(&mut self, list: &[ast::Stmt]) -> Stmt {
        self.state().blocks.push(Vec::new());
        let mut statements = Vec::new();
        for statement in list {
            statements.push(self.statement(statement));
        }
        Stmt::Braces(self.state().blocks.pop().unwrap_or_default(), statements)
    }

    /// The body of an `if`, a `switch` or a loop, which is a scope even with no braces.
    fn substatement(&mut self, statement: &ast::Stmt) -> Stmt {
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
        let result = check(self);
        self.scopes.close();
        result
    }

    fn try_statement(&mut self, ast::Stmt { node, span }: &ast::Stmt) -> Checked<Stmt> {
        let span = *span;
        Ok(match &**node {
            StmtKind::Empty => Stmt::Block(Vec::new()),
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
                checker.recover(check_for_declaration(start));
                Stmt::Block(vec![
                    checker.statement(start),
                    checker.repeat(condition.as_ref(), true, step.as_ref(), body, span),
                ])
            }),
            StmtKind::Switch(value, body) => {
                self.scoped(span, |checker| checker.switch(value, body))?
            }
            StmtKind::Case(value, next) => self.case(Some(value), next, span),
            StmtKind::Default(next) => self.case(None, next, span),
            StmtKind::Labelled(name, next) => {
                self.state().usage.has_label = true;
                let label = self.jumps().named(name);
                if let Some(first) = label.definition.replace(name.span) {
                    return Err(redefinition(
                        &format!("the label `{}`", name.node),
                        name.span,
                        first,
                    ));
                }
                Stmt::Block(vec![Stmt::Label(label.id), self.statement(next)])
            }
            StmtKind::Goto(name) => Stmt::Goto(self.jumps().named(name).id, span),
            StmtKind::Break => match self.jumps().break_to {
                Some(label) => Stmt::Goto(label, span),
                None => return fail(span, "`break` outside a loop or a switch"),
            },
            StmtKind::Continue => match self.jumps().continue_to {
                Some(label) => Stmt::Goto(label, span),
                None => return fail(span, "`continue` outside a loop"),
            },
            StmtKind::Return(value) => Stmt::Return(self.returned(value.as_ref(), span)?, span),
            StmtKind::Asm(words) => self.assembly(text_of(words), span),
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
            checker.state().usage.postpone();
            let mut checked_step = None;
            if let Some(step) = step {
                let result = checker.discarded(step);
                checked_step = checker.recover(result);
            }
            let step_events = checker.state().usage.take_postponed();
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

    fn switch(&mut self, value: &ast::Expr, body: &ast::Stmt) -> Checked<Stmt> {
        let value = promote(self.value(value)?);
        let Some(ty) = value.ty.integer() else {
            return fail(
                value.span,
                format!("a switch needs an integer, and this is `{}`", value.ty),
            );
        };
        let jumps = self.jumps();
        let end = jumps.new_label();
        let outer = (
            jumps.switch.replace(Cases {
                ty,
                labels: BTreeMap::new(),
            }),
            jumps.break_to.replace(end),
        );
        let body = self.within(Construct::Branch, |checker| checker.substatement(body));
        let jumps = self.jumps();
        let labels = jumps
            .switch
            .take()
            .map(|cases| cases.labels)
            .unwrap_or_default();
        (jumps.switch, jumps.break_to) = outer;
        let default = labels.get(&None).map_or(end, |&(label, _)| label);
        let cases = labels
            .into_iter()
            .filter_map(|(value, (label, _))| Some((value?, label)))
            .collect();
        Ok(Stmt::Switch(
            Switch {
                value,
                cases,
                default,
                body,
                end,
            }
            .into(),
        ))
    }

    fn case(&mut self, value: Option<&ast::Expr>, next: &ast::Stmt, span: Span) -> Stmt {
        let label = self.jumps().new_label();
        let result = self.add_case(value, label, value.map_or(span, |value| value.span));
        self.recover(result);
        Stmt::Block(vec![Stmt::Label(label), self.statement(next)])
    }

    fn add_case(&mut self, value: Option<&ast::Expr>, label: LabelId, span: Span) -> Checked<()> {
        let value = match value {
            Some(value) => Some(self.integer_constant(value)?),
            None => None,
        };
        let word = if value.is_some() { "case" } else { "default" };
        let Some(cases) = &mut self.jumps().switch else {
            return fail(span, format!("`{word}` outside a switch"));
        };
        let ty = cases.ty;
        if let Some((_, first)) = cases
            .labels
            .insert(value.map(|value| ty.wrap(value)), (label, span))
        {
            let shown = value.map(|value| format!(" {value}")).unwrap_or_default();
            return Err(
                Diagnostic::error(span, format!("duplicate `{word}{shown}`"))
                    .secondary(first, "first used here")
                    .into(),
            );
        }
        if let Some(value) = value {
            self.warn_unless_fits(value, ty, span);
        }
        Ok(())
    }

    fn returned(&mut self, value: Option<&ast::Expr>, span: Span) -> Checked<Option<Expr>> {
        let (name, result) = (
            self.state().name.clone(),
            self.state().signature.result.clone(),
        );
        let value = match value {
            None if result.is_void() => return Ok(None),
            None => {
                return fail(
                    span,
                    format!("`{name}` returns `{result}`, so this `return` needs a value"),
                );
            }
            Some(value) if result.is_void() => {
                return fail(
                    value.span,
                    format!("`{name}` returns `void`, so this `return` cannot have a value"),
                );
            }
            Some(value) => self.value(value)?,
        };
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
        Ok(Some(convert(
            self.assignable(value, &result, Purpose::Return)?,
            &result,
        )))
    }

    fn assembly(&mut self, text: String, span: Span) -> Stmt {
        let words = text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mut globals = Vec::new();
        for word in words {
            if let Some(&Meaning::Global(id)) = self.scopes.find(word) {
                self.unit.globals[id].first_use.get_or_insert(span);
                globals.push(id);
            }
        }
        Stmt::Asm(text, globals, span)
    }

    pub(super) fn check_labels(&mut self) {
        let named = std::mem::take(&mut self.jumps().named);
        let defined = named
            .iter()
            .filter(|(_, label)| label.definition.is_some())
            .map(|(name, _)| &**name);
        for (name, label) in named
            .iter()
            .filter(|(_, label)| label.definition.is_none())
            .take(limits::ERRORS)
        {
            let error = Diagnostic::error(
                label.first_mention,
                format!("there is no label `{name}` in this function"),
            );
            self.recover::<()>(Err(error.suggest(name, defined.clone()).into()));
        }
    }
}

fn check_for_declaration(start: &ast::Stmt) -> Checked<()> {
    use ast::{Specifier::Storage, Storage::*};
    if let StmtKind::Declaration(ast::Declaration::Names { specifiers, .. }) = &*start.node {
        for specifier in specifiers {
            if matches!(specifier.node, Storage(Static | Extern | Typedef)) {
                return fail(
                    specifier.span,
                    "a `for` can declare only ordinary local variables",
                );
            }
        }
    }
    Ok(())
}
