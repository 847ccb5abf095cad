//! How a check gives up on a statement or declarator.

use crate::compiler::source::{Diagnostic, Span};

pub enum Failure {
    New(Diagnostic),
    AlreadyReported,
}

impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::New(diagnostic)
    }
}

pub type Checked<T> = Result<T, Failure>;

pub fn fail<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Diagnostic::error(span, message).into())
}
