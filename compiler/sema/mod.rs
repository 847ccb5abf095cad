//! Checks a syntax tree against C's rules, and turns it into a typed tree.
//!
//! One [`Checker`] walks the file in order. An error abandons the statement or declarator that it
//! is in, and the names that it would have declared are marked as broken, so that it causes no
//! further errors.

mod calls;
mod checker;
pub mod constant;
mod conversions;
mod declarations;
mod expressions;
mod failure;
mod flow;
mod format;
pub mod format_needs;
mod functions;
mod initialisers;
mod jumps;
mod namesakes;
mod operators;
mod own_names;
mod records;
mod scope;
mod specifiers;
mod statements;
pub mod tree;
pub mod types;
mod undeclared;
mod usage;

use crate::compiler::source::{Reporter, Span};
use crate::compiler::syntax::ast::{External, Spanned};
use crate::runtime::Library;
use checker::Checker;
use failure::{Checked, Failure, fail};
use own_names::OwnNames;
use rustc_hash::FxHashMap;
use scope::Scopes;
use tree::Unit;

/// The result is whole only if no error was reported.
pub fn check(externals: &[Spanned<External>], library: Library, reporter: &mut Reporter) -> Unit {
    let errors_before = reporter.error_count();
    let mut checker = Checker {
        own_names: OwnNames::of(externals, &reporter.sources),
        reporter,
        library,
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
