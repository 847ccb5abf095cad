//! The control-flow graph of the IR, with each block's code in its box.

use super::writer::{Edges, Writer};
use crate::compiler::ir::print::Printer;
use crate::compiler::ir::{Block, Function, Module, SymbolId, Terminator};
use cranelift_entity::SecondaryMap;

pub fn control_flow(module: &Module, functions: &[SymbolId]) -> String {
    let writer = Writer::new("cfg", Edges::Directed, &[]);
    writer.with_clusters(module, functions, |writer, id| {
        if let Some(function) = module.symbols[id].function() {
            write_function(writer, function, module);
        }
    })
}

fn write_function(writer: &mut Writer, function: &Function, module: &Module) {
    let mut lines: SecondaryMap<Block, Vec<String>> = SecondaryMap::new();
    for line in (Printer { module, function }).lines() {
        if let Some(block) = line.block {
            lines[block].push(line.text);
        }
    }
    for (block, data) in &function.blocks {
        writer.listing(block, &lines[block]);
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            let label = match (data.terminator.condition(), index) {
                (None, _) => "",
                (Some(_), Terminator::TRUE_EDGE) => "label = true",
                (Some(_), _) => "label = false",
            };
            writer.edge(block, edge.to, label);
        }
    }
}
