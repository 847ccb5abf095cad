//! What the compiler and the emulator must agree on: the image file, its debug information, and for
//! each machine its registers, its instructions and their encoding.
//!
//! This module imports nothing else from the crate.

mod architecture;
pub mod arguments;
pub mod banana;
pub mod ciph;
pub mod debug_info;
pub mod disassemble;
pub mod encoding;
pub mod file_system;
pub mod form;
pub mod govm;
pub mod image;
pub mod instruction;
pub mod meme;
pub mod r16;
pub mod shadow;

pub use architecture::{ADDRESSES, Architecture};
pub use encoding::DecodeError;
pub use image::Image;
pub use instruction::{Instruction, Opcode, Operand, Register};
