//! Recognises calls and returns.

use crate::isa::{Instruction, Opcode, r16};

/// What an instruction does to the chain of calls.
#[derive(Clone, Copy, PartialEq)]
pub enum Transfer {
    Call,
    Return,
    /// A tail call, if it goes to the start of another function.
    Jump,
    None,
}

pub fn transfer(instruction: &Instruction) -> Transfer {
    match instruction.opcode {
        Opcode::R16(r16::Opcode::Cal | r16::Opcode::Int) => Transfer::Call,
        Opcode::R16(r16::Opcode::Ret) => Transfer::Return,
        Opcode::R16(r16::Opcode::Jmp) => Transfer::Jump,
        _ => Transfer::None,
    }
}
