//! The seam between the compiler and its machines. `docs/adding-a-target.md` says how to use it.
//!
//! A target is data and a few functions, chosen once for a compilation. The IR and the passes are
//! not generic in it: they are handed the part that they need.

mod program;
pub mod r16;

pub use program::{Program, START_LABEL, has_start_code, stack_limit};
pub use r16::R16;

use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::asm::Statement;
use crate::compiler::backend::{Generated, Settings};
use crate::compiler::description::{Abi, Costs};
use crate::compiler::ir::{Function, Module};
use crate::compiler::level::Level;
use crate::compiler::source::{Remarks, Reporter};
use crate::runtime::Library;

#[derive(Clone, Copy)]
pub struct Target {
    pub name: &'static str,
    /// Its folder of the runtime.
    pub library: Library,
    /// What lowering and the optimiser ask about.
    pub abi: Abi,
    pub costs: Costs,
    /// They run after the optimiser, and leave only operations that the machine has.
    pub legalising_passes: &'static [LegalisingPass],
    /// The name and the summary of each of its back end's steps.
    pub steps: fn() -> Vec<(&'static str, &'static str)>,
    /// Runs those steps. The string gets what `print_after` asks for.
    pub generate: fn(&Module, &Settings, &mut String, &mut Reporter) -> Option<Generated>,
    /// Puts the whole program in order, with its start-up code.
    pub arrange: fn(&Program, &mut Reporter) -> Vec<Statement>,
}

#[derive(Clone, Copy)]
pub struct LegalisingPass {
    pub name: &'static str,
    pub about: &'static str,
    pub run: fn(&mut Function, Level, &Summaries, &mut Remarks),
}
