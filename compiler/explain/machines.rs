//! The page's summary of each machine, and each function's code on the other four.

use super::assembly;
use super::compilation::Compilation;
use super::model::{AssemblyLine, BriefInstruction, BriefLine, Function, Machine};
use super::tables::Numbering;
use crate::compiler::ir::SymbolId;
use crate::isa::{Architecture, Register};
use rustc_hash::FxHashMap;

pub fn summary(compilation: &Compilation) -> Machine {
    let image = &compilation.linked.image;
    Machine {
        level: format!("-{:?}", compilation.level),
        words: image.words().len(),
        ..named(image.architecture())
    }
}

pub fn named(architecture: Architecture) -> Machine {
    Machine {
        name: architecture.name(),
        addresses_per_word: architecture.addresses_per_word(),
        registers: architecture.registers().map(Register::name).collect(),
        ..Machine::default()
    }
}

/// Each compilation numbers its symbols afresh, so a function is found by its name.
pub fn add_code(functions: &mut [Function], compilation: &Compilation, numbering: &mut Numbering) {
    let module = compilation.module;
    let symbols: FxHashMap<&str, SymbolId> = module
        .functions()
        .map(|function| (&*module.symbols[function.symbol].name, function.symbol))
        .collect();
    for function in functions {
        let mut lines = Vec::new();
        if let Some(&id) = symbols.get(&*function.name) {
            for line in assembly::listing(id, compilation, numbering) {
                lines.push(brief(line, numbering));
            }
        }
        function.elsewhere.push(lines);
    }
}

fn brief(line: AssemblyLine, numbering: &mut Numbering) -> BriefLine {
    let instruction = line.instruction.map(|it| {
        let encoded = numbering.text(&it.encoded.join(" "));
        let meaning = numbering.text(&it.meaning);
        let fields = it
            .fields
            .iter()
            .map(|field| numbering.text(&field.join("\t")));
        BriefInstruction(it.address, it.count, encoded, meaning, fields.collect())
    });
    BriefLine(numbering.text(&line.text), line.place, instruction)
}

/// `other` is an index into each function's `elsewhere`, and `counts` has one for each address.
pub fn add_counts(functions: &mut [Function], other: usize, counts: &[u64]) {
    for function in functions {
        for BriefLine(_, _, instruction) in &mut function.elsewhere[other] {
            if let Some(BriefInstruction(address, count, ..)) = instruction {
                *count = counts[usize::from(*address)];
            }
        }
    }
}
