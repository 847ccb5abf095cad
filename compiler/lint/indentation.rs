//! Statements that look as though an `if` or a loop guards them, and `else`s that look as though
//! they belong to another `if`.

use super::context::Context;
use crate::compiler::source::{Diagnostic, FileId, Span, Warning};
use crate::compiler::syntax::ast::{Stmt, StmtKind};

/// As in gcc.
const TAB_STOP: usize = 8;

pub fn check(statement: &Stmt, context: &mut Context) {
    match &*statement.node {
        StmtKind::Block(list) => {
            for pair in list.windows(2) {
                // In `while (a) if (b) c;`, two guards end at the same place.
                let mut last = &pair[0];
                while let Some(inner) = final_part(last) {
                    if let Some(guard) = Guard::of(last, context) {
                        guard.check_next(inner, &pair[1], context);
                    }
                    last = inner;
                }
            }
        }
        StmtKind::If(_, then, None) => check_dangling_else(statement, then, context),
        _ => {}
    }
}

/// The statement that this one ends with.
fn final_part(statement: &Stmt) -> Option<&Stmt> {
    match &*statement.node {
        StmtKind::If(_, then, otherwise) => Some(otherwise.as_ref().unwrap_or(then)),
        StmtKind::While(_, body) | StmtKind::For { body, .. } => Some(body),
        StmtKind::Labelled(_, next) => Some(next),
        _ => None,
    }
}

/// Where something starts on the page.
#[derive(Clone, Copy)]
struct Place {
    line: (FileId, usize),
    /// The columns of white space that the line starts with.
    indent: usize,
    starts_line: bool,
}

impl Place {
    fn of(span: Span, context: &Context) -> Option<Self> {
        let (id, bytes) = context.reporter.sources.locate(span)?;
        let file = &context.reporter.sources.files[id];
        let line = file.line_of(bytes.start);
        let before = file.text.get(file.line_starts()[line - 1]..bytes.start)?;
        let (mut indent, mut starts_line) = (0, true);
        for byte in before.bytes() {
            match byte {
                b' ' => indent += 1,
                b'\t' => indent += TAB_STOP - indent % TAB_STOP,
                _ => {
                    starts_line = false;
                    break;
                }
            }
        }
        Some(Self {
            line: (id, line),
            indent,
            starts_line,
        })
    }
}

/// The `if`, `else`, `for` or `while` before a body.
struct Guard {
    keyword: &'static str,
    span: Span,
    place: Place,
}

impl Guard {
    /// The guard of a statement's final part. `None` if it comes from a macro, whose layout says
    /// nothing.
    fn of(statement: &Stmt, context: &Context) -> Option<Self> {
        let (keyword, start) = match &*statement.node {
            StmtKind::If(_, then, Some(otherwise)) => {
                let between = Span::new(then.span.end as usize, otherwise.span.start as usize);
                (
                    "else",
                    between.start as usize + context.text(between).rfind("else")?,
                )
            }
            StmtKind::If(..) => ("if", statement.span.start as usize),
            StmtKind::While(..) => ("while", statement.span.start as usize),
            StmtKind::For { .. } => ("for", statement.span.start as usize),
            _ => return None,
        };
        let span = Span::new(start, start + keyword.len());
        let text = context.text(Span::new(start, span.end as usize + 1));
        if text
            .strip_prefix(keyword)?
            .starts_with(|c: char| c.is_alphanumeric() || c == '_')
        {
            return None;
        }
        let place = Place::of(span, context)?;
        Some(Self {
            keyword,
            span,
            place,
        })
    }

    /// `next` is the statement after `body`, and is not guarded.
    fn check_next(&self, body: &Stmt, next: &Stmt, context: &mut Context) {
        let is_labelled = matches!(*next.node, StmtKind::Labelled(..));
        if matches!(*body.node, StmtKind::Block(_))
            || matches!(*next.node, StmtKind::Empty)
            || is_labelled
            || next.span.start <= self.span.start
        {
            return;
        }
        let keyword = self.keyword;
        // Two statements overlap only if they come from one use of a macro.
        if next.span.start < body.span.end {
            let message =
                format!("only the first statement of this macro is under the `{keyword}`");
            let help = "wrap the macro's body in `do { ... } while (0)`";
            let warning = Diagnostic::warning(Warning::MultistatementMacros, next.span, message);
            context.report(
                warning
                    .secondary(self.span, "this does not guard the rest")
                    .help(help),
                next.span,
            );
        } else if self.seems_to_guard(body, next, context) == Some(true) {
            let message = format!("this `{keyword}` guards less than the layout suggests");
            let help = match *body.node {
                StmtKind::Empty => "a lone `;` is its whole body; remove that",
                _ => "put braces around all that it should guard",
            };
            let warning = Diagnostic::warning(Warning::MisleadingIndentation, self.span, message);
            context.reporter.report(
                warning
                    .secondary(next.span, "this is not guarded")
                    .help(help),
            );
        }
    }

    fn seems_to_guard(&self, body: &Stmt, next: &Stmt, context: &Context) -> Option<bool> {
        let guard = self.place;
        let (first, second) = (
            Place::of(body.span, context)?,
            Place::of(next.span, context)?,
        );
        let is_misleading = if matches!(*body.node, StmtKind::Empty) {
            // `for (...);` and then what was meant for its body. `empty-body` has `if (...);`.
            let is_block = matches!(*next.node, StmtKind::Block(_));
            let is_indented = second.starts_line && second.indent > guard.indent;
            self.keyword != "if" && first.line == guard.line && (is_block || is_indented)
        } else if second.line == first.line {
            // `if (a) b; c;`, unless the line is a row of statements anyway.
            guard.starts_line || first.starts_line
        } else if first.starts_line {
            second.starts_line && second.indent == first.indent && first.indent > guard.indent
        } else {
            // The body is on the guard's line, and the next line is indented under it.
            first.line == guard.line
                && guard.starts_line
                && second.starts_line
                && second.indent > guard.indent
        };
        // Each branch of an `#if` may have its own layout.
        let whole = Span::new(self.span.start as usize, next.span.start as usize);
        let has_directive = || {
            context
                .text(whole)
                .lines()
                .any(|it| it.trim_start().starts_with('#'))
        };
        Some(is_misleading && second.line.0 == guard.line.0 && !has_directive())
    }
}

/// `outer` is an `if` with no `else`, and `then` is its body.
fn check_dangling_else(outer: &Stmt, then: &Stmt, context: &mut Context) {
    let mut inner = then;
    while let StmtKind::While(_, body) | StmtKind::For { body, .. } = &*inner.node {
        inner = body;
    }
    if let StmtKind::If(_, _, Some(_)) = *inner.node
        && let Some(guard) = Guard::of(outer, context)
        && let Some(otherwise) = Guard::of(inner, context)
        && otherwise.place.line != guard.place.line
        && otherwise.place.indent <= guard.place.indent
    {
        let message = "the `else` under this `if` belongs to another";
        let warning = Diagnostic::warning(Warning::DanglingElse, guard.span, message);
        let warning = warning.secondary(inner.span, "it belongs to this `if`");
        context
            .reporter
            .report(warning.help("put braces around the body of the outer `if`"));
    }
}
