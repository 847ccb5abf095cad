//! All that the page has on each function, for the machine that was asked for.

use super::compilation::{Compilation, Making};
use super::graph::Drawings;
use super::tables::Numbering;
use super::tree::Forest;
use super::{allocation, assembly, model, stages};
use crate::compiler::ir::SymbolId;
use crate::compiler::source::count;

pub fn all(
    compilation: &Compilation,
    making: &Making,
    numbering: &mut Numbering,
    drawings: &mut Drawings,
) -> Vec<model::Function> {
    let Compilation {
        module, generated, ..
    } = compilation;
    let first_step = making.history.passes.len();
    let mut forest = Forest::new(making.syntax_trees);
    let mut functions = Vec::new();
    for (&id, after_passes) in &making.history.functions {
        let symbol = &module.symbols[id];
        let after_steps = generated
            .snapshots
            .functions
            .get(&id)
            .map_or(&[][..], Vec::as_slice);
        let record = generated.allocations.get(&id);
        functions.push(model::Function {
            name: symbol.name.to_string(),
            place: numbering.place(symbol.span.into()),
            tree: forest.outline(symbol, numbering),
            stages: stages::of(after_passes, after_steps, first_step, numbering, drawings),
            frame: frame_remark(id, compilation),
            allocation: record.map(|record| allocation::picture(record, module, numbering)),
            assembly: assembly::listing(id, compilation, numbering),
            elsewhere: Vec::new(),
        });
    }
    functions
}

fn frame_remark(id: SymbolId, compilation: &Compilation) -> String {
    let (module, frames) = (compilation.module, &compilation.generated.frames);
    if module.symbols[id].function().is_none() {
        return "It has no code of its own: every call of it was inlined or removed.".into();
    }
    if frames.calls.is_recursive(id) {
        let cycle = frames.calls.describe_cycle(id, module);
        return format!(
            "Its frame is not static, because of the call cycle {cycle}. What outlives such a \
             call is pushed."
        );
    }
    match frames.of[id].cells.len() + frames.of[id].objects.words as usize {
        0 => "It needs no frame: its variables all fit in registers.".into(),
        words => format!(
            "It is not recursive, so its frame is static: {} at fixed addresses.",
            count(words, "word")
        ),
    }
}
