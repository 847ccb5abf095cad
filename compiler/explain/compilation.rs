//! What the page is made from.

use super::history::History;
use crate::compiler::asm::{Linked, Statement};
use crate::compiler::backend::Generated;
use crate::compiler::ir::Module;
use crate::compiler::level::Level;
use crate::compiler::source::{Remarks, SourceMap};
use crate::compiler::syntax::ast::{External, Spanned};

/// What the compiler has made for one machine by the end.
pub struct Compilation<'a> {
    pub module: &'a Module,
    pub level: Level,
    pub generated: &'a Generated,
    pub statements: &'a [Statement],
    pub linked: &'a Linked,
    pub sources: &'a SourceMap,
}

/// What it kept on the way, which it does only for the page's own machine.
pub struct Making<'a> {
    pub syntax_trees: &'a [Spanned<External>],
    pub history: &'a History,
    pub remarks: &'a Remarks,
}
