//! What the page is made from.

use super::History;
use crate::compiler::asm::{Linked, Statement};
use crate::compiler::backend::Generated;
use crate::compiler::ir::Module;
use crate::compiler::level::Level;
use crate::compiler::source::{Remarks, SourceMap};

/// Everything that the compiler has made by the end.
pub struct Compilation<'a> {
    pub history: &'a History,
    pub module: &'a Module,
    pub level: Level,
    pub remarks: &'a Remarks,
    pub generated: &'a Generated,
    pub statements: &'a [Statement],
    pub linked: &'a Linked,
    pub sources: &'a SourceMap,
}
