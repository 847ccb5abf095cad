//! From optimised IR to r16 assembly.
//!
//! `legalise` first rewrites the IR to use only what the machine can do. Then each function goes
//! through these steps, callees before callers, so that a caller knows exactly which registers and
//! frame cells each call changes:
//!
//! | step | what it does |
//! |---|---|
//! | `demote` | keep in memory what lives across `setjmp`, or would take too long to allocate |
//! | `fold`, `select` | make machine instructions, with loads as memory operands |
//! | `schedule` | order them so that each result is used while it is in ACU |
//! | `coalesce` | leave SSA form, joining values into variables |
//! | `recursion` | push what must survive a recursive call |
//! | `accumulator` | choose what ACU holds at every point |
//! | `colour` | give the remaining variables registers and frame cells |
//! | `convention` | move arguments and results to where calls expect them |
//! | `check` | prove, on request, that every operand holds the right value |
//! | `peephole`, `layout`, `emit` | tidy, order the blocks, and write assembly |

mod accumulator;
mod check;
mod coalesce;
pub mod colour;
mod convention;
mod data;
mod demote;
mod duplicate;
mod emit;
mod fold;
pub mod frames;
mod layout;
pub mod legalise;
pub mod liveness;
pub mod mir;
mod parallel_move;
mod peephole;
mod recursion;
mod schedule;
mod select;
pub mod startup;

use crate::compiler::asm::Statement;
use crate::compiler::ir::{CallGraph, Callee, Module, SymbolId, Value};
use crate::compiler::opt::Level;
use crate::compiler::source::{Diagnostic, Name, Reporter};
use colour::Colouring;
use frames::Frames;
use rustc_hash::FxHashMap;

pub struct Settings {
    pub level: Level,
    /// How many of R0 to R3 variables may have.
    pub registers: usize,
    pub verify: bool,
    /// Keep a [`Record`] of each function.
    pub keep_records: bool,
    /// The word that recursive functions hold SP against, if the stack shares the free RAM with the
    /// heap.
    pub stack_limit: Option<SymbolId>,
    /// The label of the area that holds all static frames.
    pub frames_label: Name,
}

pub struct Generated {
    pub code: Vec<Statement>,
    pub data: Vec<Statement>,
    /// Data that starts as zeros, which the image need not store.
    pub zeroed: Vec<Statement>,
    pub frames: Frames,
    pub frames_label: Name,
    pub records: FxHashMap<SymbolId, Record>,
}

/// What `--explain` shows of one function.
pub struct Record {
    /// The function just after colouring.
    pub coloured: mir::Function,
    pub spills: Colouring,
    /// The values that each of its assembly statements reads or writes.
    pub mentions: Vec<Vec<Value>>,
}

pub fn generate(
    module: &Module,
    settings: &Settings,
    reporter: &mut Reporter,
) -> Option<Generated> {
    let (mut functions, mut frames, mut records) = allocate(module, settings);
    if settings.verify {
        let failure = |problem| {
            Diagnostic::general(format!(
                "internal error: register allocation is wrong: {problem}"
            ))
        };
        reporter.accept(check::check(module, &functions).map_err(failure))?;
    }
    functions.sort_by_key(|function| {
        (
            module.symbols[function.symbol].is_library,
            module.symbols[function.symbol].span.start,
        )
    });
    let mut code = Vec::new();
    for function in &mut functions {
        peephole::run(function, &frames.calls, settings.level);
        let order = match settings.level {
            Level::O2 => duplicate::run(function),
            level => layout::order(function, level),
        };
        let mentions = records
            .get_mut(&function.symbol)
            .map(|record| &mut record.mentions);
        code.extend(emit::function(
            function,
            &order,
            module,
            &settings.frames_label,
            mentions,
            reporter,
        ));
        frames.note_stack_use(function);
    }
    let (data, zeroed) = data::emit(module, &frames, &settings.frames_label);
    reporter.checkpoint().map(|()| Generated {
        code,
        data,
        zeroed,
        frames,
        frames_label: settings.frames_label.clone(),
        records,
    })
}

fn allocate(
    module: &Module,
    settings: &Settings,
) -> (Vec<mir::Function>, Frames, FxHashMap<SymbolId, Record>) {
    let mut frames = Frames::new(module, CallGraph::new(module));
    let (mut finished, mut records) = (Vec::new(), FxHashMap::default());
    for group in frames.calls.groups.clone() {
        let members = group.iter().filter_map(|&callee| {
            if let Callee::Symbol(id) = callee {
                module.symbols[id].function()
            } else {
                None
            }
        });
        let mut functions = Vec::new();
        for source in members {
            let mut function = select::run(
                &demote::run(source, module, &frames.calls),
                module,
                &frames.calls,
            );
            if settings.level != Level::O0 && !source.is_frozen {
                schedule::run(&mut function);
            }
            coalesce::run(&mut function);
            recursion::run(&mut function, &frames.calls, settings.stack_limit);
            accumulator::run(
                &mut function,
                frames.is_standard(source.symbol),
                settings.level,
            );
            let spills = colour::run(&mut function, &frames, settings.registers);
            frames.add(&mut function);
            if settings.keep_records {
                records.insert(
                    source.symbol,
                    Record {
                        coloured: function.clone(),
                        spills,
                        mentions: Vec::new(),
                    },
                );
            }
            functions.push(function);
        }
        // Functions that call each other need each other's parameter locations, which are known
        // only now.
        functions
            .iter_mut()
            .for_each(|function| convention::run(function, &frames));
        frames.close_group(&group, &functions);
        finished.extend(functions);
    }
    (finished, frames, records)
}
