//! The parts that a target makes a whole program of, and what follows from them on every machine.

use crate::compiler::asm::{self, Statement};
use crate::compiler::backend::Generated;
use crate::compiler::backend::data::{ARGUMENTS_LABEL, reserve};
use crate::compiler::backend::stack::{Stack, StackNeed};
use crate::compiler::ir::{Module, STACK_LIMIT, SymbolId};
use crate::compiler::level::Level;
use crate::compiler::source::Reporter;
use crate::isa::Architecture;
use crate::runtime::Library;

pub use asm::START_LABEL;

/// Assembly that mentions `__args` may use at least this many words of it, as the calling
/// convention promises.
const LEAST_ARGUMENT_WORDS: u32 = 32;

pub struct Program<'a> {
    pub architecture: Architecture,
    pub library: Library,
    pub module: &'a Module,
    pub generated: &'a Generated,
    /// What came from `.s` files, the user's and the library's.
    pub assembly: &'a [Statement],
    pub stack: Stack,
    pub stack_need: StackNeed,
    pub level: Level,
}

impl Program<'_> {
    /// `__args`, for the arguments that get no registers.
    pub fn argument_areas(&self) -> Vec<Statement> {
        let mut areas = Vec::new();
        let words = self.generated.frames.argument_words;
        let is_mentioned = || {
            [self.assembly, &self.generated.code, &self.generated.data]
                .iter()
                .any(|part| asm::mentions(part, ARGUMENTS_LABEL))
        };
        if (words > 0 || is_mentioned()) && !asm::defines(self.assembly, ARGUMENTS_LABEL) {
            areas.extend(reserve(
                ARGUMENTS_LABEL.into(),
                words.max(LEAST_ARGUMENT_WORDS),
            ));
        }
        areas
    }
}

/// For assembly from the runtime.
pub fn parse_piece(
    path: &str,
    text: &str,
    architecture: Architecture,
    reporter: &mut Reporter,
) -> Vec<Statement> {
    match reporter.sources.add(path, text.as_bytes(), true) {
        Ok(file) => asm::parse(file, architecture, reporter),
        Err(_) => Vec::new(),
    }
}

/// A program with no `main`, or with its own `_start`, gets no start-up code.
pub fn has_start_code(module: &Module, assembly: &[Statement]) -> bool {
    module.main().is_some() && !asm::defines(assembly, START_LABEL)
}

/// The word that recursive functions must hold the stack pointer against, if the heap may grow
/// toward the stack.
pub fn stack_limit(module: &Module, assembly: &[Statement], stack: Stack) -> Option<SymbolId> {
    let shares_with_heap = stack == Stack::Automatic && has_start_code(module, assembly);
    module.external(STACK_LIMIT).filter(|_| shares_with_heap)
}
