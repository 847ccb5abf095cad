//! A function's final assembly, with each instruction split into fields and its meaning
//! spelled out.

use super::model::{self, AssemblyLine};
use super::places::Places;
use super::{Compilation, fields};
use crate::compiler::asm::{Item, Scope};
use crate::compiler::ir::SymbolId;

pub fn listing(
    function: SymbolId,
    compilation: &Compilation,
    places: &mut Places,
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
    let placed = statements.iter().zip(&linked.addresses);
    let own = placed.skip_while(|(statement, _)| statement.item.defines() != Some(name));
    let mut lines = Vec::new();
    for ((statement, &address), values) in own.zip(mentions) {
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
                values: values.iter().map(|value| value.as_u32()).collect(),
                count: 0,
            });
        }
        lines.push(AssemblyLine {
            text: scope.item(&statement.item),
            place: places.id(statement.origin),
            instruction,
        });
    }
    lines
}
