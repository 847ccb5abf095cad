//! From a legalised module to assembly statements: runs a target's steps, and then its emitter.

use super::allocation::Allocations;
use super::frames::Frames;
use super::mir::{Function, Opcode};
use super::snapshots::Snapshots;
use super::whereabouts::{Moments, Tracker};
use super::{Context, Settings, Step, data, pipeline};
use crate::compiler::asm::{Passing, Statement};
use crate::compiler::ir::{Module, SymbolId, Value};
use crate::compiler::source::{Name, Reporter};
use std::collections::BTreeMap;

pub struct Generated {
    pub code: Vec<Statement>,
    pub data: Vec<Statement>,
    /// Data that starts as zeros, which the image need not store.
    pub zeroed: Vec<Statement>,
    pub frames: Frames,
    pub frames_label: Name,
    pub passing: BTreeMap<SymbolId, Passing>,
    /// There are none unless the module has views.
    pub moments: Moments,
    /// For each function, the values that each of its statements reads or writes. Unless
    /// [`Settings::keep_records`] is set, every statement's list is empty.
    pub mentions: BTreeMap<SymbolId, Vec<Vec<Value>>>,
    /// This is empty unless [`Settings::keep_records`] is set.
    pub allocations: Allocations,
    pub snapshots: Snapshots,
}

/// One function's assembly.
#[derive(Default)]
pub struct Emitted {
    pub statements: Vec<Statement>,
    pub passing: Passing,
    /// If records are kept, the values that each statement reads or writes.
    pub mentions: Vec<Vec<Value>>,
}

pub fn generate<O: Opcode>(
    steps: &[Step<O>],
    emit: fn(&Function<O>, &Context, &mut Reporter) -> Emitted,
    module: &Module,
    settings: &Settings,
    printed: &mut String,
    reporter: &mut Reporter,
) -> Option<Generated> {
    let mut context = Context {
        module,
        settings,
        frames: Frames::new(module, O::REGISTERS),
        allocations: BTreeMap::new(),
    };
    let mut tracker = Tracker::new();
    let mut snapshots = Snapshots::new(steps, &context);
    let finished = pipeline::run(steps, &mut context, &mut tracker, &mut snapshots, printed);
    let mut functions = reporter.accept(finished)?;

    let moments = tracker.finish(module, &functions);

    // The listing has the user's functions in the order of the source, and then the library's.
    functions.sort_by_key(|function| {
        let symbol = &module.symbols[function.symbol];
        (symbol.is_library, symbol.span.start)
    });
    let mut code = Vec::new();
    let (mut passing, mut mentions) = (BTreeMap::new(), BTreeMap::new());
    for function in &functions {
        let mut emitted = emit(function, &context, reporter);
        emitted
            .mentions
            .resize(emitted.statements.len(), Vec::new());
        code.extend(emitted.statements);
        passing.insert(function.symbol, emitted.passing);
        mentions.insert(function.symbol, emitted.mentions);
    }
    // Inline assembly may have had errors.
    reporter.checkpoint()?;
    let (data, zeroed) = data::emit(module, &context.frames, settings);
    Some(Generated {
        code,
        data,
        zeroed,
        frames: context.frames,
        frames_label: settings.frames_label.clone(),
        allocations: context.allocations,
        passing,
        moments,
        mentions,
        snapshots,
    })
}
