//! The seam between the compiler and its machines.
//!
//! A target is data and a few functions, chosen once for a compilation. The IR and the passes are
//! not generic in it: they are handed the part that they need.

use super::program::Program;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::asm::Statement;
use crate::compiler::backend::{Generated, Settings};
use crate::compiler::description::{Abi, Costs};
use crate::compiler::ir::{Function, Module};
use crate::compiler::level::Level;
use crate::compiler::source::{Remarks, Reporter};
use crate::isa::Architecture;
use crate::runtime::Library;

#[derive(Clone, Copy)]
pub struct Target {
    pub architecture: Architecture,
    /// Its folders of the runtime.
    pub library: Library,
    /// What lowering and the optimiser ask about.
    pub abi: Abi,
    pub costs: Costs,
    /// They run after the optimiser, and leave only operations that the machine has.
    pub legalising_passes: &'static [LegalisingPass],
    /// How many registers variables may have.
    pub registers: usize,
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
    /// If not, `--check-passes` can only verify the IR from this pass on, and cannot run it.
    pub suits_interpreter: bool,
}
