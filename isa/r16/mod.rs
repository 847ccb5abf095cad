//! The r16 machine on paper: its instructions, their encoding, and what lies where in memory.

pub mod instruction;
pub mod memory_map;

pub use instruction::{Instruction, Opcode, Operand, Register};
