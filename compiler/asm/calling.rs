//! What the tools cannot tell from the instructions alone, where calls are made of plain jumps.

use super::expr::Expr;
use crate::compiler::source::MomentId;
use crate::isa::Operand;
use crate::isa::debug_info::Transfer;

/// It holds just before one instruction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Calling {
    /// The register or the word that has the return address. `None` if that is on the stack.
    pub return_address: Option<Operand<Expr>>,
    /// The word that has the stack pointer, while its register is borrowed for something else.
    pub stack_pointer: Option<Operand<Expr>>,
    pub transfer: Option<Transfer>,
}

/// Where a compiled function takes each word of its parameters, if it wants it, and leaves each
/// word of a result.
#[derive(Default)]
pub struct Passing {
    pub parameters: Vec<Option<Operand<Expr>>>,
    pub results: Vec<Operand<Expr>>,
    /// The general registers in their order, and then the scratch register.
    pub registers: Vec<Operand<Expr>>,
}

/// Which instruction of the back end a statement is a part of.
#[derive(Clone, Copy, Debug)]
pub struct During {
    pub moment: MomentId,
    /// No other part of that instruction has run yet.
    pub is_first: bool,
}
