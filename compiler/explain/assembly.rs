//! A function's final assembly, with each instruction split into fields and its meaning
//! spelled out.

use super::compilation::Compilation;
use super::fields;
use super::model::{self, AssemblyLine};
use super::tables::Numbering;
use crate::compiler::asm::{Item, Scope, Statement};
use crate::compiler::ir::{SymbolId, Value};

pub fn listing(
    function: SymbolId,
    compilation: &Compilation,
    numbering: &mut Numbering,
) -> Vec<AssemblyLine> {
    let Compilation {
        module,
        statements,
        linked,
        ..
    } = compilation;
    let Some(mentions) = compilation.generated.mentions.get(&function) else {
        return Vec::new();
    };
    let name = &module.symbols[function].name;
    let (image, architecture) = (&linked.image, linked.image.architecture());
    let scope = Scope {
        label: name,
        architecture,
    };
    let is_start = |statement: &Statement| statement.item.defines() == Some(name);
    let emitted = &compilation.generated.code;
    let (Some(start), Some(emitted_start)) = (
        statements.iter().position(is_start),
        emitted.iter().position(is_start),
    ) else {
        return Vec::new();
    };
    let placed = statements[start..].iter().zip(&linked.addresses[start..]);
    let emitted = &emitted[emitted_start..][..mentions.len()];
    let mentions = line_up(mentions, emitted, &statements[start..]);
    let mut lines = Vec::new();
    for ((statement, &address), values) in placed.zip(mentions) {
        let mut instruction = None;
        if let Item::Instruction(opcode, written) = &statement.item
            && let Ok((decoded, length)) = architecture.decode(|at| image.read(at), address)
        {
            let written: Vec<_> = written.iter().map(|it| scope.operand(it)).collect();
            let digits = 2 * architecture.bytes_per_address();
            let in_hex = |offset| format!("{:0digits$x}", image.read(address + offset));
            instruction = Some(model::Instruction {
                address,
                encoded: (0..length).map(in_hex).collect(),
                fields: fields::of(&decoded),
                meaning: fields::meaning(*opcode, &written),
                values,
                count: 0,
            });
        }
        lines.push(AssemblyLine {
            text: scope.item(&statement.item),
            place: numbering.place(statement.origin),
            instruction,
        });
    }
    lines
}

/// The values that each of the `placed` statements mentions, given those of the `emitted` ones.
///
/// In between, meme's far operands may have gained instructions. Those have the origin of the one
/// that they serve, so the two lists still have the same runs of one origin.
fn line_up(mentions: &[Vec<Value>], emitted: &[Statement], placed: &[Statement]) -> Vec<Vec<u32>> {
    let is_instruction = |statement: &Statement| matches!(statement.item, Item::Instruction(..));
    let in_one_run = |a: &Statement, b: &Statement| {
        a.origin.place() == b.origin.place() && is_instruction(a) && is_instruction(b)
    };
    let numbers =
        |values: &Vec<Value>| -> Vec<u32> { values.iter().map(|value| value.as_u32()).collect() };
    let mut mentions = mentions.iter().map(numbers);
    let mut lined_up = Vec::new();
    for (before, after) in emitted
        .chunk_by(in_one_run)
        .zip(placed.chunk_by(in_one_run))
    {
        let own = mentions.by_ref().take(before.len());
        if before.len() == after.len() {
            lined_up.extend(own);
        } else {
            lined_up.extend(vec![own.flatten().collect(); after.len()]);
        }
    }
    lined_up
}
