//! A function's final assembly, with each instruction's words split into fields and its meaning
//! spelled out.

use super::Compilation;
use super::model::{self, AssemblyLine};
use super::places::Places;
use crate::compiler::asm::{Item, Scope};
use crate::compiler::ir::SymbolId;
use crate::isa::r16::{Instruction, Operand, memory_map::CODE};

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
    let scope = Scope {
        label: name,
        architecture: linked.image.architecture(),
    };
    let placed = statements.iter().zip(&linked.addresses);
    let own = placed.skip_while(|(statement, _)| statement.item.defines() != Some(name));
    let mut lines = Vec::new();
    for ((statement, &address), values) in own.zip(mentions) {
        let word = |offset| {
            linked
                .image
                .words()
                .get(usize::from(address - CODE) + offset)
                .copied()
                .unwrap_or(0)
        };
        let words = [0, 1, 2].map(word);
        let instruction = match (&statement.item, Instruction::decode(words)) {
            (Item::Instruction(_, written), Ok(decoded)) => {
                let operand = |index: usize| {
                    written
                        .get(index)
                        .map_or("0".into(), |it| in_words(&scope.operand(it)))
                };
                let meaning = decoded
                    .opcode
                    .meaning()
                    .replace("{a}", &operand(0))
                    .replace("{b}", &operand(1));
                let values = values.iter().map(|value| value.as_u32()).collect();
                Some(model::Instruction {
                    address,
                    words,
                    fields: fields(decoded),
                    meaning,
                    values,
                    count: 0,
                })
            }
            _ => None,
        };
        lines.push(AssemblyLine {
            text: scope.item(&statement.item),
            place: places.id(statement.origin),
            instruction,
        });
    }
    lines
}

fn in_words(operand: &crate::isa::Operand<String>) -> String {
    match operand {
        crate::isa::Operand::Memory(address) => format!("the word at {address}"),
        crate::isa::Operand::Indirect(register) => {
            format!("the word that {} points to", register.name())
        }
        _ => operand.to_string(),
    }
}

fn fields(instruction: Instruction) -> Vec<[String; 3]> {
    let [operation, first, second] = instruction.encode();
    let [(mode_1, argument_1), (mode_2, argument_2)] =
        [0, 1].map(|index| match instruction.operands[index] {
            _ if index >= instruction.written_operands().len() => ("unused", "unused".into()),
            Operand::Constant(number) => ("constant", number.to_string()),
            Operand::Register(register) => ("register", register.name().into()),
            Operand::Memory(address) => ("memory", format!("address {address}")),
            Operand::Indirect(register) => ("via register", register.name().into()),
        });
    let field = |name: &str, bits: u16, width: usize, meaning: &str| {
        [name.into(), format!("{bits:0width$b}"), meaning.into()]
    };
    vec![
        field("opcode", operation >> 8, 8, instruction.opcode.mnemonic()),
        field("zero", operation >> 4 & 15, 4, ""),
        field("mode 1", operation >> 2 & 3, 2, mode_1),
        field("mode 2", operation & 3, 2, mode_2),
        field("argument 1", first, 16, &argument_1),
        field("argument 2", second, 16, &argument_2),
    ]
}
