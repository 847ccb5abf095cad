//! The seam between the compiler and its machines.

mod r16;

pub use r16::R16;

use crate::compiler::description::{Abi, Costs};
use crate::runtime::Library;

#[derive(Clone, Copy)]
pub struct Target {
    pub name: &'static str,
    pub library: Library,
    pub abi: Abi,
    pub costs: Costs,
}
