//! Takes an instruction apart for the page: its fields, and its meaning in words.

use crate::isa::encoding::encode_operand;
use crate::isa::form::{Field, Role};
use crate::isa::meme::OPERAND_LIMIT;
use crate::isa::{Architecture, Instruction, Opcode, Operand, r16};

/// A field's name, its bits, and what they mean.
type Shown = [String; 3];

fn shown(name: &str, bits: u16, width: u32, meaning: &str) -> Shown {
    let width = width as usize;
    [name.into(), format!("{bits:0width$b}"), meaning.into()]
}

/// `written` are the operands with their symbols.
pub fn meaning(opcode: Opcode, written: &[Operand<String>]) -> String {
    let mut operands = ["0".to_owned(), "0".to_owned()];
    for (text, operand) in operands.iter_mut().zip(written) {
        *text = in_words(operand);
    }
    let pattern = match (opcode, opcode.form(written)) {
        (Opcode::R16(own), _) => own.meaning(),
        (_, Some(form)) => {
            for (index, field) in form.operand_fields().enumerate() {
                if let (Field::Tagged(Role::Destination), Operand::Constant(address)) =
                    (field, &written[index])
                {
                    operands[index] = in_words(&Operand::Memory(address.clone()));
                }
            }
            form.meaning
        }
        (_, None) => opcode.mnemonic(),
    };
    pattern
        .replace("{a}", &operands[0])
        .replace("{b}", &operands[1])
}

fn in_words(operand: &Operand<String>) -> String {
    match operand {
        Operand::Memory(address) => format!("the word at {address}"),
        Operand::Indirect(register) => format!("the word that {} points to", register.name()),
        _ => operand.to_string(),
    }
}

/// The kind of an operand, and what its number stands for.
fn describe(operand: Operand) -> (&'static str, String) {
    match operand {
        Operand::Constant(number) => ("constant", number.to_string()),
        Operand::Register(register) => ("register", register.name().into()),
        Operand::Memory(address) => ("memory", format!("address {address}")),
        Operand::Indirect(register) => ("via register", register.name().into()),
    }
}

/// The fields, in the order in which they are stored.
pub fn of(instruction: &Instruction) -> Vec<Shown> {
    if let Some(own) = instruction.to_r16() {
        return of_r16(own);
    }
    let Instruction { opcode, operands } = instruction;
    let Some(form) = opcode.form(operands) else {
        return Vec::new();
    };
    let architecture = opcode.architecture();
    let mut fields = vec![shown(
        "opcode",
        form.code,
        architecture.bits_per_address(),
        opcode.mnemonic(),
    )];
    let mut operands = (1..).zip(operands);
    for &field in form.fields {
        if let Field::Mode(mode) = field {
            fields.push(shown("mode", mode, field.bits(), &mode.to_string()));
        } else if let Field::Unused = field {
            fields.push(shown("zero", 0, field.bits(), ""));
        } else if let Some((position, &operand)) = operands.next() {
            fields.extend(of_operand(position, field, operand, architecture));
        }
    }
    fields
}

fn of_operand(
    position: u32,
    field: Field,
    operand: Operand,
    architecture: Architecture,
) -> Vec<Shown> {
    let bits = encode_operand(field, operand).unwrap_or(0);
    let (kind, value) = describe(operand);
    let name = format!("operand {position}");
    match field {
        Field::Tagged(_) => vec![
            shown(&format!("mode {position}"), bits / OPERAND_LIMIT, 2, kind),
            shown(&name, bits % OPERAND_LIMIT, 14, &value),
        ],
        _ if architecture == Architecture::Govm && field.bits() == 16 => vec![
            shown(&format!("{name}, low byte"), bits & 0xFF, 8, &value),
            shown("high byte", bits >> 8, 8, ""),
        ],
        _ => vec![shown(&name, bits, field.bits(), &value)],
    }
}

fn of_r16(instruction: r16::Instruction) -> Vec<Shown> {
    let [operation, first, second] = instruction.encode();
    let [(mode_1, argument_1), (mode_2, argument_2)] =
        [0, 1].map(|index| match instruction.written_operands().get(index) {
            Some(&operand) => describe(operand.into()),
            None => ("unused", "unused".into()),
        });
    vec![
        shown("opcode", operation >> 8, 8, instruction.opcode.mnemonic()),
        shown("zero", operation >> 4 & 15, 4, ""),
        shown("mode 1", operation >> 2 & 3, 2, mode_1),
        shown("mode 2", operation & 3, 2, mode_2),
        shown("argument 1", first, 16, &argument_1),
        shown("argument 2", second, 16, &argument_2),
    ]
}
