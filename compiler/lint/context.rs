//! What every family of warnings needs: the file, its text, and a way to report.

use super::typed;
use super::written::without_brackets;
use crate::compiler::sema::tree::{Definition, Expr, ExprKind, Linkage, Unit};
use crate::compiler::source::{Diagnostic, Reporter, Span, Warning};
use crate::compiler::syntax::ast;
use rustc_hash::FxHashSet;

pub struct Context<'a> {
    pub unit: &'a Unit,
    pub reporter: &'a mut Reporter,
    /// A cast that changes nothing leaves no node in the typed tree, but it does show intent.
    casts: FxHashSet<Span>,
}

impl<'a> Context<'a> {
    pub fn new(unit: &'a Unit, reporter: &'a mut Reporter) -> Self {
        Self {
            unit,
            reporter,
            casts: FxHashSet::default(),
        }
    }

    /// Says nothing about the inside of one of the library's macros, which the user cannot change.
    pub fn report(&mut self, warning: Diagnostic, span: Span) {
        if !self.is_from_library_macro(span) {
            self.reporter.report(warning);
        }
    }

    pub fn warn(&mut self, warning: Warning, span: Span, message: impl Into<String>, help: &str) {
        self.report(Diagnostic::warning(warning, span, message).help(help), span);
    }

    fn is_from_library_macro(&self, span: Span) -> bool {
        let sources = &self.reporter.sources;
        let expansion = span.expansion.expand();
        expansion.is_some_and(|id| sources.is_library(sources.expansions[id].definition))
    }

    /// The source under a span. For what came out of a macro, that is the macro's use.
    pub fn text(&self, span: Span) -> &str {
        let sources = &self.reporter.sources;
        let text = sources
            .locate(span)
            .and_then(|(file, bytes)| sources.files[file].text.get(bytes));
        text.unwrap_or("")
    }

    pub fn note_casts(&mut self, expr: &ast::Expr) {
        if let ast::ExprKind::Cast(..) = *without_brackets(expr).node {
            self.casts.insert(expr.span);
        }
    }

    pub fn is_cast(&self, expr: &Expr) -> bool {
        self.casts.contains(&expr.span)
    }

    /// The name and the arguments, if this calls a function that the file does not define.
    pub fn outside_call<'e>(&self, expr: &'e Expr) -> Option<(&'a str, &'e [Expr])> {
        let ExprKind::Call(callee, arguments) = &*expr.kind else {
            return None;
        };
        let function = &self.unit.globals[callee.addressed_global()?];
        matches!(function.definition, Definition::Elsewhere).then_some((&function.name, arguments))
    }

    /// Whether this is the address of a string literal.
    pub fn is_string(&self, expr: &Expr) -> bool {
        let global = typed::without_conversions(expr).addressed_global();
        global.is_some_and(|id| {
            self.unit.globals[id].linkage == Linkage::Anonymous { is_string: true }
        })
    }
}
