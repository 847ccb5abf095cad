//! What a step of the back end is, and what steps share besides the function.

use super::allocation::Allocations;
use super::allocator::Allocator;
use super::frames::Frames;
use super::mir::{Form, Function, Opcode};
use crate::compiler::command::Command;
use crate::compiler::ir::{self, Module, SymbolId};
use crate::compiler::level::Level;
use crate::compiler::source::{Diagnostic, Name};
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub struct Step<O> {
    pub name: &'static str,
    pub about: &'static str,
    pub action: Action<O>,
    /// The form that a function is in afterwards, which says how to print it and what to check.
    pub leaves: Form,
}

impl<O: Opcode> Step<O> {
    /// How many registers a back end with these steps gives to variables.
    pub const fn register_count(_: &[Self]) -> usize {
        O::REGISTERS.general.len()
    }

    /// The name and the summary of each.
    pub fn list(steps: &[Self]) -> Vec<(&'static str, &'static str)> {
        steps.iter().map(|step| (step.name, step.about)).collect()
    }
}

#[derive(Clone, Copy)]
pub enum Action<O> {
    /// IR to IR. `None` means no change.
    Prepare(fn(&ir::Function, &Context) -> Option<ir::Function>),
    /// IR to machine IR.
    Select(fn(&ir::Function, &Context) -> Function<O>),
    Rewrite(fn(&mut Function<O>, &mut Context)),
    /// The same for a step that may ask the user's own program, and so may fail.
    TryRewrite(fn(&mut Function<O>, &mut Context) -> Result<(), Diagnostic>),
}

pub struct Settings {
    pub level: Level,
    /// Variables may have only this many of the general registers.
    pub registers: usize,
    pub allocator: Allocator,
    /// The user's own allocator, in place of that one.
    pub allocator_command: Option<Command>,
    /// Check each function after each step, and check register allocation.
    pub verify: bool,
    /// Print the functions after the steps with these names: all of them, or only this one.
    pub print_after: Vec<String>,
    pub only_function: Option<SymbolId>,
    /// Keep what `--explain` and `--emit` show of each function.
    pub keep_records: bool,
    /// Keep these functions as each step leaves them, for `--explain`.
    pub watched: BTreeSet<SymbolId>,
    /// The word that recursive functions hold the stack pointer against, if the stack shares the
    /// free memory with the heap.
    pub stack_limit: Option<SymbolId>,
    /// 2 on a machine whose addresses count bytes, and otherwise 1.
    pub addresses_per_word: u16,
    /// The label of the area that holds all static frames.
    pub frames_label: Name,
}

impl Settings {
    pub fn prints_after(&self, step: &str) -> bool {
        self.print_after.iter().any(|wanted| wanted == step)
    }
}

pub struct Context<'a> {
    pub module: &'a Module,
    pub settings: &'a Settings,
    /// What is known of the functions that have been finished, which include this one's callees.
    pub frames: Frames,
    /// Filled in by `colour`, if [`Settings::keep_records`] is set.
    pub allocations: Allocations,
}
