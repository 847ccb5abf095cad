//! Errors and warnings as data, and the list that every stage adds them to.

use super::warning::Severity;
use super::{Dialect, SourceMap, Span, Standard, Warning, WarningPolicy, closest, limits};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic(pub(super) Box<Details>);

/// Boxed, so that a `Result` with a diagnostic stays small in deep recursion.
#[derive(Clone, Debug, PartialEq)]
pub struct Details {
    pub is_error: bool,
    pub warning: Option<Warning>,
    pub message: String,
    pub span: Span,
    pub label: String,
    pub secondary: Vec<(Span, String)>,
    pub notes: Vec<Note>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    Remark(String),
    /// What to do about it.
    Help(String),
    /// A name that is close to the `wrong` one.
    Spelling {
        wrong: String,
        right: String,
    },
}

impl std::fmt::Display for Note {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Remark(text) | Self::Help(text) => f.write_str(text),
            Self::Spelling { right, .. } => write!(f, "did you mean `{right}`?"),
        }
    }
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        let (message, label) = (message.into(), String::new());
        Self(Box::new(Details {
            is_error: true,
            warning: None,
            message,
            span,
            label,
            secondary: vec![],
            notes: vec![],
        }))
    }

    pub fn warning(warning: Warning, span: Span, message: impl Into<String>) -> Self {
        Self::error(span, message).about(warning)
    }

    /// Leaves it to the options, and to this warning's class, whether the message is an error.
    pub fn about(mut self, warning: Warning) -> Self {
        (self.0.is_error, self.0.warning) = (false, Some(warning));
        self
    }

    /// An error about the program as a whole.
    pub fn general(message: impl Into<String>) -> Self {
        Self::error(Span::default(), message)
    }

    pub fn limit(span: Span, what: &str, limit: impl std::fmt::Display) -> Self {
        Self::error(span, format!("this passes the {what} limit of {limit}"))
    }

    /// Names a part of C that RC leaves out.
    pub fn unsupported(span: Span, feature: &str) -> Self {
        Self::error(span, format!("RC does not have {feature}"))
    }

    /// Puts these words before the message.
    pub fn after(mut self, words: &str) -> Self {
        self.0.message = format!("{words} {}", self.0.message);
        self
    }

    /// Sets the text under the main span.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.0.label = text.into();
        self
    }

    pub fn secondary(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.secondary.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(Note::Remark(text.into()));
        self
    }

    pub fn help(mut self, text: impl std::fmt::Display) -> Self {
        self.0.notes.push(Note::Help(text.to_string()));
        self
    }

    /// Adds "did you mean" if one of the candidates is close to `wrong`.
    pub fn suggest<'a>(
        mut self,
        wrong: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        if let Some(right) = closest(wrong, candidates) {
            let (wrong, right) = (wrong.into(), right.into());
            self.0.notes.push(Note::Spelling { wrong, right });
        }
        self
    }
}

/// The files read so far, and what has been said about them.
#[derive(Debug, Default)]
pub struct Reporter {
    pub sources: SourceMap,
    pub(super) list: Vec<Diagnostic>,
    policy: WarningPolicy,
    dialect: Dialect,
    errors: usize,
    /// An object is being read again. Whatever could be a warning was judged when it was made.
    pub is_rereading: bool,
    /// The stretches of text that `__extension__` covers: the end of each, by its start.
    excused: BTreeMap<u32, u32>,
}

impl Reporter {
    pub fn new(policy: WarningPolicy, dialect: Dialect) -> Self {
        Self {
            policy,
            dialect,
            ..Self::default()
        }
    }

    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        if let Some(warning) = diagnostic.0.warning {
            let span = diagnostic.0.span;
            let severity = self.severity(warning, span);
            let is_wanted = severity != Severity::Ignored
                && !self.sources.is_library(span)
                && !(warning == Warning::Pedantic && self.is_excused(span));
            diagnostic.0.is_error = severity == Severity::Error;
            if !is_wanted || (!diagnostic.0.is_error && self.list.len() >= limits::WARNINGS) {
                return;
            }
        }
        if self.is_full() || self.list.contains(&diagnostic) {
            return;
        }
        self.errors += usize::from(diagnostic.0.is_error);
        self.list.push(diagnostic);
        if self.is_full() {
            self.list.push(Diagnostic::general(format!(
                "stopping at the limit of {} errors",
                limits::ERRORS
            )));
        }
    }

    /// Notes the use of a feature that no standard has, for `-pedantic` and `-pedantic-errors`.
    pub fn extension(&mut self, span: Span, feature: &str) {
        let message = format!("ISO C does not have {feature}");
        self.report(Diagnostic::warning(Warning::Pedantic, span, message));
    }

    /// Notes the use of a feature that came with the standard `since`, for `-pedantic-errors`.
    pub fn newer_feature(&mut self, span: Span, feature: &str, since: Standard) {
        if self.dialect.refuses(since) {
            let message = format!("{} does not have {feature}", self.dialect.standard.name());
            let diagnostic = Diagnostic::warning(Warning::Pedantic, span, message);
            self.report(diagnostic.note(format!("it came with {}", since.name())));
        }
    }

    pub fn excuse(&mut self, span: Span) {
        self.excused.insert(span.start, span.end);
    }

    /// Whether this text may go beyond the standard: after `__extension__`, or in a library macro.
    pub fn is_excused(&self, span: Span) -> bool {
        let before = self.excused.range(..=span.start).next_back();
        let expansion = span
            .expansion
            .expand()
            .map(|id| &self.sources.expansions[id]);
        before.is_some_and(|(_, &end)| span.start < end)
            || expansion.is_some_and(|it| self.sources.is_library(it.definition))
    }

    /// Reports a failure, and passes on a success.
    pub fn accept<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|diagnostic| self.report(diagnostic)).ok()
    }

    pub fn is_error(&self, warning: Warning, span: Span) -> bool {
        self.severity(warning, span) == Severity::Error
    }

    fn severity(&self, warning: Warning, span: Span) -> Severity {
        let is_spared =
            warning.usual_severity(self.dialect) != Severity::Error || warning == Warning::Pedantic;
        if self.is_rereading || (is_spared && self.sources.is_system(span)) {
            return Severity::Ignored;
        }
        self.policy.severity(warning, self.dialect)
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    /// `None` once there is an error, so that `?` ends the compilation.
    pub fn checkpoint(&self) -> Option<()> {
        (self.errors == 0).then_some(())
    }

    /// Whether further errors would be dropped.
    pub fn is_full(&self) -> bool {
        self.errors >= limits::ERRORS
    }
}
