//! The parts that a target makes a whole program of, and what follows from them on every machine.

use crate::compiler::asm::{self, Statement};
use crate::compiler::backend::Generated;
use crate::compiler::backend::stack::{Stack, StackNeed};
use crate::compiler::ir::{Module, STACK_LIMIT, SymbolId};

pub use asm::START_LABEL;

pub struct Program<'a> {
    pub module: &'a Module,
    pub generated: &'a Generated,
    /// What came from `.s` files, the user's and the library's.
    pub assembly: &'a [Statement],
    pub stack: Stack,
    pub stack_need: StackNeed,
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
