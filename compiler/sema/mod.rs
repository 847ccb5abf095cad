//! Checks a syntax tree against C's rules, and turns it into a typed tree.
//!
//! One [`Checker`] walks the file in order. An error abandons the statement or declarator that it
//! is in, and the names that it would have declared are marked as broken, so that it causes no
//! further errors.

mod calls;
pub mod constant;
mod conversions;
mod declarations;
mod expressions;
mod flow;
pub mod format;
mod functions;
mod initialisers;
mod operators;
mod own_names;
mod records;
mod scope;
mod specifiers;
mod statements;
pub mod tree;
pub mod types;

use crate::compiler::source::{Diagnostic, Name, Reporter, Span, Warning, limits};
use crate::compiler::syntax::ast::{External, Spanned};
use functions::FunctionState;
use own_names::OwnNames;
use rustc_hash::FxHashMap;
use scope::Scopes;
use tree::{GlobalId, Unit};

/// The result is whole only if no error was reported.
pub fn check(externals: &[Spanned<External>], reporter: &mut Reporter) -> Unit {
    let errors_before = reporter.error_count();
    let mut checker = Checker {
        own_names: OwnNames::of(externals, &reporter.sources),
        reporter,
        unit: Unit::default(),
        scopes: Scopes::new(),
        linked: FxHashMap::default(),
        function: None,
        depth: 0,
        unevaluated: 0,
        address_operand: Span::default(),
    };
    for external in externals {
        match &external.node {
            _ if checker.reporter.is_full() => break,
            External::Declaration(declaration) => drop(checker.declaration(declaration)),
            External::Function {
                specifiers,
                declarator,
                inlining,
                body,
            } => {
                let result = checker.function_definition(specifiers, declarator, *inlining, body);
                checker.recover(result);
            }
        }
    }
    if checker.reporter.error_count() == errors_before {
        checker.finish_globals();
    }
    checker.unit
}

struct Checker<'a> {
    reporter: &'a mut Reporter,
    unit: Unit,
    own_names: OwnNames,
    /// What the latest `&` applies to.
    address_operand: Span,
    scopes: Scopes,
    /// Every name with linkage, even where a block hides it or alone declares it.
    linked: FxHashMap<Name, GlobalId>,
    function: Option<FunctionState>,
    depth: usize,
    /// How many `sizeof`s and the like enclose the current expression.
    unevaluated: usize,
}

enum Failure {
    New(Diagnostic),
    AlreadyReported,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::New(diagnostic)
    }
}

type Checked<T> = Result<T, Failure>;

fn fail<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(span, message).into())
}

impl Checker<'_> {
    /// Reports a failure, so that checking can go on.
    fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        if let (Err(_), Some(function)) = (&result, &mut self.function) {
            function.has_errors = true;
        }
        match result {
            Ok(value) => Some(value),
            Err(Failure::New(diagnostic)) => self.reporter.accept(Err(diagnostic)),
            Err(Failure::AlreadyReported) => None,
        }
    }

    fn warn(&mut self, warning: Warning, span: Span, message: impl Into<String>, help: &str) {
        if self.unevaluated == 0 {
            let diagnostic = Diagnostic::warning(warning, span, message);
            self.reporter.report(if help.is_empty() {
                diagnostic
            } else {
                diagnostic.help(help)
            });
        }
    }

    /// Runs `check` one level deeper in the tree. Every recursive walk after this one relies on the
    /// limit.
    fn deeper<T>(&mut self, span: Span, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.depth >= limits::TREE_DEPTH {
            return Err(Diagnostic::limit(
                span,
                "expression and statement depth",
                limits::TREE_DEPTH,
            )
            .into());
        }
        self.depth += 1;
        let result = check(self);
        self.depth -= 1;
        result
    }
}
