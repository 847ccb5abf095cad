//! What the compiler and the emulator must agree on: instructions, the memory map and the image
//! file.
//!
//! This module imports nothing else from the crate.

pub mod debug_info;
pub mod disassemble;
pub mod image;
pub mod instruction;
pub mod memory_map;

pub use image::Image;
pub use instruction::{Instruction, Opcode, Operand, Register};
