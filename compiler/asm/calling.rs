//! What the tools cannot tell from the instructions alone, where calls are made of plain jumps.

use super::expr::Expr;
use crate::isa::Operand;

/// It holds just before one instruction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Calling {
    /// The register or the word that has the return address. `None` if that is on the stack.
    pub return_address: Option<Operand<Expr>>,
    /// The word that has the stack pointer, while its register is borrowed for something else.
    pub stack_pointer: Option<Operand<Expr>>,
    pub transfer: Option<Transfer>,
}

/// What a jump out of a function stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transfer {
    Call,
    TailCall,
    Return,
}
