//! What is known while a file is checked. The other files add their methods to [`Checker`].

use super::failure::{Checked, Failure};
use super::jumps::Jumps;
use super::own_names::OwnNames;
use super::scope::Scopes;
use super::tree::{GlobalId, Local, LocalId, Unit};
use super::types::Signature;
use super::usage::Usage;
use crate::compiler::source::{Diagnostic, Name, Reporter, Span, Warning, limits};
use crate::runtime::Library;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Checker<'a> {
    pub reporter: &'a mut Reporter,
    pub library: Library,
    pub unit: Unit,
    pub own_names: OwnNames,
    /// What the latest `&` applies to.
    pub address_operand: Span,
    pub scopes: Scopes,
    /// Every name with linkage, even where a block hides it or alone declares it.
    pub linked: FxHashMap<Name, GlobalId>,
    pub function: Option<FunctionState>,
    pub depth: usize,
    /// How many `sizeof`s and the like enclose the current expression.
    pub unevaluated: usize,
}

/// What is known about the function being checked.
pub struct FunctionState {
    pub name: Name,
    pub signature: Rc<Signature>,
    pub locals: PrimaryMap<LocalId, Local>,
    /// The locals of each pair of braces that is open.
    pub blocks: Vec<Vec<LocalId>>,
    pub jumps: Jumps,
    pub usage: Usage,
    pub has_errors: bool,
}

impl Checker<'_> {
    /// Reports a failure, so that checking can go on.
    pub fn recover<T>(&mut self, result: Checked<T>) -> Option<T> {
        if let (Err(_), Some(function)) = (&result, &mut self.function) {
            function.has_errors = true;
        }
        match result {
            Ok(value) => Some(value),
            Err(Failure::New(diagnostic)) => self.reporter.accept(Err(diagnostic)),
            Err(Failure::AlreadyReported) => None,
        }
    }

    pub fn warn(&mut self, warning: Warning, span: Span, message: impl Into<String>, help: &str) {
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
    pub fn deeper<T>(
        &mut self,
        span: Span,
        check: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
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
