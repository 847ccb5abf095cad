//! The error for a name that is not in scope.

use super::scope::{FILE_SCOPE, FUNCTION_SCOPE, Meaning};
use super::{Checker, Failure};
use crate::compiler::source::{Diagnostic, Name, Span};

const TYPE_KEYWORDS: [&str; 9] = [
    "char", "const", "double", "float", "int", "long", "static", "unsigned", "void",
];
const C23_KEYWORDS: [&str; 3] = ["constexpr", "nullptr", "typeof_unqual"];
const STATEMENT_KEYWORDS: [&str; 7] = [
    "break", "continue", "for", "return", "sizeof", "switch", "while",
];

impl Checker<'_> {
    /// The error for a name that is not in scope, with the likeliest cure. `what` is "type",
    /// "function" or "name".
    pub(super) fn undeclared(&mut self, name: &Name, span: Span, what: &str) -> Failure {
        let error = self.undeclared_message(name, span, what);
        self.mark_undeclared(name, span, what);
        error.into()
    }

    pub(super) fn undeclared_message(&self, name: &Name, span: Span, what: &str) -> Diagnostic {
        let is_type = what == "type";
        let message = if is_type {
            format!("unknown type `{name}`")
        } else {
            format!("undeclared {what} `{name}`")
        };
        let error = Diagnostic::error(span, message);
        if let Some(header) = self.library.header_declaring(name) {
            error.help(format!("add `#include <{header}>`"))
        } else if let Some((ty, _)) = self.scopes.find_tag(name).filter(|_| is_type) {
            error.help(format!("write `{ty}`, or make a typedef"))
        } else if &**name == "string" {
            error.help("a string in C is an array of `char`, or a `char *`")
        } else if &**name == "gets" {
            error.help("C11 removed it; use `fgets`")
        } else if C23_KEYWORDS.contains(&&**name) {
            error.help("this is a keyword with `-std=c23`")
        } else if name.starts_with("__builtin") {
            error.note("RC does not have this built-in function")
        } else {
            let names = self.scopes.open.iter().flat_map(|scope| &scope.names);
            let fitting = names.filter(|(_, (meaning, _))| match meaning {
                Meaning::Broken => false,
                _ => matches!(meaning, Meaning::Typedef(_)) == is_type,
            });
            let keywords = STATEMENT_KEYWORDS
                .into_iter()
                .chain(TYPE_KEYWORDS.into_iter().filter(|_| is_type));
            error.suggest(name, fitting.map(|(name, _)| &**name).chain(keywords))
        }
    }

    /// Keeps further uses of the name quiet.
    pub(super) fn mark_undeclared(&mut self, name: &Name, span: Span, what: &str) {
        let is_in_function = self.function.is_some() && self.scopes.open.len() > FUNCTION_SCOPE;
        let outermost = if is_in_function && what != "type" {
            FUNCTION_SCOPE
        } else {
            FILE_SCOPE
        };
        self.scopes.open[outermost]
            .names
            .insert(name.clone(), (Meaning::Broken, span));
    }
}
