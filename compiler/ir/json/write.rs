//! Writes a module as JSON.

use super::model::{self, Flag};
use crate::compiler::ir::print::{self, Printer};
use crate::compiler::ir::{
    Block, Content, Data, Function, Inlining, Inst, Module, Op, Operand, Symbol, SymbolId,
    Terminator, TerminatorKind, Value,
};
use crate::compiler::source::{Origin, SourceMap};

/// Names the lines that instructions came from.
#[derive(Clone, Copy)]
pub struct SourceLines<'a>(pub &'a SourceMap);

impl SourceLines<'_> {
    /// As in `main.rc:3`.
    pub fn of(self, origin: Origin) -> Option<String> {
        let (file, line) = self.0.line(origin.span)?;
        Some(format!("{}:{line}", self.0.files[file].name))
    }
}

/// One function, or else the whole module.
pub fn module(module: &Module, only: Option<SymbolId>, lines: SourceLines) -> String {
    let mut json = model::Module::default();
    for (id, symbol) in &module.symbols {
        if only.is_some_and(|only| only != id) {
            continue;
        }
        match &symbol.content {
            Content::Function(function) => {
                let printer = Printer { module, function };
                json.functions.push(Writer { printer, lines }.function());
            }
            Content::Data(contents) => json.data.push(data(module, symbol, contents)),
            Content::External => json.externs.push(name_of(symbol)),
            Content::Removed => {}
        }
    }
    serde_json::to_string_pretty(&json).unwrap_or_default() + "\n"
}

fn name_of(symbol: &Symbol) -> String {
    format!("@{}", symbol.name)
}

fn flags_of(symbol: &Symbol) -> Vec<Flag> {
    let inlining = symbol.function().map(|function| function.inlining);
    let is_frozen = symbol.function().is_some_and(|function| function.is_frozen);
    let is_constant = symbol.data().is_some_and(|data| data.is_constant);
    let mut flags = Vec::new();
    for (flag, holds) in [
        (Flag::Entry, symbol.is_entry),
        (Flag::Export, symbol.is_exported),
        (Flag::Library, symbol.is_library),
        (Flag::Constant, is_constant),
        (Flag::Noinline, inlining == Some(Inlining::Never)),
        (Flag::AlwaysInline, inlining == Some(Inlining::Always)),
        (Flag::Frozen, is_frozen),
    ] {
        if holds {
            flags.push(flag);
        }
    }
    flags
}

fn data(module: &Module, symbol: &Symbol, data: &Data) -> model::Data {
    let word = |&operand: &Operand| match operand {
        Operand::Const(number) => model::Operand::Number(number.into()),
        _ => model::Operand::Name(print::constant(module, operand)),
    };
    model::Data {
        name: name_of(symbol),
        flags: flags_of(symbol),
        words: data.words,
        initial: data.initial.iter().map(word).collect(),
    }
}

struct Writer<'a> {
    printer: Printer<'a>,
    lines: SourceLines<'a>,
}

impl Writer<'_> {
    fn function(&self) -> model::Function {
        let function: &Function = self.printer.function;
        let symbol = &self.printer.module.symbols[function.symbol];
        let mut slots = Vec::new();
        for slot in function.slots_in_use() {
            slots.push(model::Slot {
                name: self.printer.slot(slot),
                words: function.slots[slot].words,
            });
        }
        model::Function {
            name: name_of(symbol),
            flags: flags_of(symbol),
            result_count: function.result_count,
            slots,
            blocks: function.blocks.keys().map(|it| self.block(it)).collect(),
        }
    }

    fn block(&self, block: Block) -> model::Block {
        let data = &self.printer.function[block];
        model::Block {
            label: block.to_string(),
            params: self.values(&data.params),
            instructions: data.insts.iter().map(|it| self.instruction(it)).collect(),
            terminator: self.terminator(&data.terminator),
        }
    }

    fn instruction(&self, inst: &Inst) -> model::Instruction {
        model::Instruction {
            op: print::op_name(&inst.op),
            results: self.values(&inst.results),
            args: self.operands(&inst.args),
            text: match &inst.op {
                Op::Asm(text) => Some(text.to_string()),
                _ => None,
            },
            source: self.lines.of(inst.origin),
        }
    }

    fn terminator(&self, terminator: &Terminator) -> model::Terminator {
        let cases = match &terminator.kind {
            TerminatorKind::Switch(cases) => &cases[..],
            _ => &[],
        };
        let mut edges = Vec::new();
        for (index, edge) in terminator.edges.iter().enumerate() {
            edges.push(model::Edge {
                to: edge.to.to_string(),
                args: self.operands(&edge.args),
                case: cases.get(index).map(|&case| case.into()),
            });
        }
        model::Terminator {
            op: print::terminator_name(&terminator.kind).into(),
            args: self.operands(&terminator.args),
            edges,
            source: self.lines.of(terminator.origin),
        }
    }

    fn values(&self, values: &[Value]) -> Vec<String> {
        values.iter().map(|&it| self.printer.value(it)).collect()
    }

    fn operands(&self, operands: &[Operand]) -> Vec<model::Operand> {
        let convert = |&operand: &Operand| match operand {
            Operand::Const(number) => model::Operand::Number(number.into()),
            _ => model::Operand::Name(self.printer.operands(&[operand])),
        };
        operands.iter().map(convert).collect()
    }
}
