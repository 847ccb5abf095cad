//! What the compiler and the emulator must agree on: the image file, its debug information, and in
//! a folder for each machine, its instructions and memory map.
//!
//! This module imports nothing else from the crate.

pub mod debug_info;
pub mod disassemble;
pub mod image;
pub mod r16;

pub use image::Image;
