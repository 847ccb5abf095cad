//! Checks a syntax tree against C's rules, and turns it into a typed tree.
//!
//! One [`Checker`] walks the file in order. An error abandons the statement or declarator that it
//! is in, and the names that it would have declared are marked as broken, so that it causes no
//! further errors.

mod assembly;
mod builtins;
mod byte_cast;
mod calls;
mod checker;
mod conditional;
pub mod constant;
mod conversions;
mod declarations;
mod declarators;
mod enums;
mod expressions;
mod failure;
mod flow;
mod format;
pub mod format_needs;
mod functions;
mod goto;
mod ids;
mod implicit;
mod initialisers;
mod jumps;
mod linkage;
mod literals;
mod namesakes;
mod old_style;
mod operators;
mod overflow;
pub mod overlaps;
mod own_names;
mod pointers;
mod records;
mod scope;
mod sizes;
pub mod snippet;
mod specifiers;
mod statements;
mod statics;
mod stores;
mod switch;
mod temporaries;
pub mod tree;
mod type_text;
pub mod types;
mod undeclared;
mod usage;

use crate::compiler::source::{Dialect, Reporter};
use crate::compiler::syntax::ast::{External, Spanned};
use crate::runtime::Library;
use checker::{Checker, ReadHeader};
use failure::{Checked, Failure, fail};
use own_names::OwnNames;
use tree::Unit;

/// The result is whole only if no error was reported.
pub fn check<'a>(
    externals: &[Spanned<External>],
    dialect: Dialect,
    library: Library,
    read_header: &'a mut ReadHeader<'a>,
    reporter: &'a mut Reporter,
) -> Unit {
    let errors_before = reporter.error_count();
    let own_names = OwnNames::of(externals, &reporter.sources);
    let mut checker = Checker::new(own_names, dialect, library, read_header, reporter);
    for external in externals {
        match &external.node {
            _ if checker.reporter.is_full() => break,
            External::Declaration(declaration) => drop(checker.declaration(declaration)),
            External::Function(definition) => {
                let result = checker.function_definition(definition);
                checker.recover(result);
            }
        }
    }
    if checker.reporter.error_count() == errors_before {
        checker.finish_globals();
    }
    checker.unit.names = checker.scopes.into_names();
    checker.unit
}
