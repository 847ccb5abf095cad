//! Keeps chosen functions as each step left them, for `--explain` to show.
//!
//! A snapshot is plain data, with instructions as text, so that what shows it need not know the
//! machine, nor whether it is IR or machine IR.

use super::mir::print::Printer;
use super::mir::{Form, Op, Opcode};
use super::step::{Action, Context, Step};
use crate::compiler::ir::print::Line;
use crate::compiler::ir::{self, Block, Module, SymbolId};
use std::collections::BTreeMap;

/// About ten steps change a function, so this many instructions make some 60,000 lines.
const MOST_INSTRUCTIONS_FOLLOWED: usize = 6_000;

/// In a bigger program, this stands for all the steps after instruction selection.
pub const THE_REST: &str = "the rest";
const ABOUT_THE_REST: &str =
    "All the remaining steps. The program is too big for the page to show them one at a time.";

/// A function's text and its control-flow graph.
pub struct Listing {
    pub form: Form,
    pub lines: Vec<Line>,
    /// In reverse postorder, so only an edge that closes a cycle leads back.
    pub blocks: Vec<Exits>,
}

/// The ways out of one block.
pub struct Exits {
    pub from: Block,
    pub to: Vec<Block>,
    /// If so, the first edge is taken when a condition holds, and the second when it does not.
    pub is_branch: bool,
}

impl Listing {
    /// What is left of a function that has been removed.
    pub const EMPTY: Self = Self {
        form: Form::Ir,
        lines: Vec::new(),
        blocks: Vec::new(),
    };

    pub fn of_ir(module: &Module, function: &ir::Function) -> Self {
        let mut blocks = Vec::new();
        for (from, data) in &function.blocks {
            blocks.push(Exits {
                from,
                to: data.terminator.edges.iter().map(|edge| edge.to).collect(),
                is_branch: data.terminator.condition().is_some(),
            });
        }
        Self {
            form: Form::Ir,
            lines: ir::print::Printer { module, function }.lines(),
            blocks,
        }
    }

    pub fn of_machine_ir<O: Opcode>(printer: &Printer<O>) -> Self {
        let mut blocks = Vec::new();
        for from in printer.function.reachable() {
            let data = &printer.function.blocks[from];
            blocks.push(Exits {
                from,
                to: data.edges.iter().map(|edge| edge.to).collect(),
                is_branch: matches!(data.terminator().op, Op::Branch(_)),
            });
        }
        Self {
            form: printer.form,
            // A page has no room to line comments up.
            lines: printer.lines(0),
            blocks,
        }
    }

    pub fn reads_the_same_as(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|it| it.lines.iter().map(|line| &line.text));
        own.eq(others)
    }
}

/// A function after a pass or a step that changed it.
pub struct Snapshot {
    /// An index into the list of passes, or of steps, that the snapshot is kept with.
    pub pass: usize,
    pub listing: Listing,
}

pub struct ShownStep {
    pub name: &'static str,
    pub about: &'static str,
    /// Its place in the target's table.
    index: usize,
}

pub struct Snapshots {
    pub steps: Vec<ShownStep>,
    /// It has an entry for each function that is watched.
    pub functions: BTreeMap<SymbolId, Vec<Snapshot>>,
}

impl Snapshots {
    pub fn new<O>(table: &[Step<O>], context: &Context) -> Self {
        let (mut functions, mut instructions) = (BTreeMap::new(), 0);
        for function in context.module.functions() {
            if context.settings.watched.contains(&function.symbol) {
                functions.insert(function.symbol, Vec::new());
                instructions += function.size();
            }
        }
        let is_brief = instructions > MOST_INSTRUCTIONS_FOLLOWED;
        let mut steps = Vec::new();
        for (index, step) in table.iter().enumerate() {
            let (name, about) = match step.action {
                _ if !is_brief => (step.name, step.about),
                Action::Select(_) => (step.name, step.about),
                _ if index == table.len() - 1 => (THE_REST, ABOUT_THE_REST),
                _ => continue,
            };
            steps.push(ShownStep { name, about, index });
        }
        Self { steps, functions }
    }

    /// Call it after the step at `index` in the table. `list` runs only if its result is wanted.
    pub fn take(&mut self, function: SymbolId, index: usize, list: impl FnOnce() -> Listing) {
        if let Some(snapshots) = self.functions.get_mut(&function)
            && let Some(pass) = self.steps.iter().position(|step| step.index == index)
        {
            let listing = list();
            let before = snapshots.last();
            if !before.is_some_and(|before| before.listing.reads_the_same_as(&listing)) {
                snapshots.push(Snapshot { pass, listing });
            }
        }
    }
}
