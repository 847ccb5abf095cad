//! Chooses the handler for an instruction, and fuses the instructions after it into that handler.

use super::handlers::{Cost, Handler, Op, Program, branch, give_up, handler, kind, tail};
use crate::emulator::r16::machine::{Machine, RAM};
use crate::isa::r16::memory_map::INSTRUCTION_WORDS;
use crate::isa::r16::{Instruction, Opcode, Operand, Register};

/// An instruction in the terms that handlers use.
struct Decoded {
    opcode: Opcode,
    kinds: [u8; 2],
    fields: [u16; 2],
    cost: Cost,
}

/// Decodes the instruction at PC. Returns false if that had been done already, so it is one for the
/// slow path.
pub fn decode(machine: &Machine, program: &mut Program) -> bool {
    let start = machine.pc();
    if program.ops[usize::from(start)].is_decoded() {
        return false;
    }
    let Some(first) = decode_one(machine, program, start) else {
        program.ops[usize::from(start)].cost = Cost::of_instruction(0);
        return false;
    };
    let (mut end, mut cost, mut tails) = (start + INSTRUCTION_WORDS, first.cost, 0);
    // After a write to memory, the words that follow might be different ones.
    let writes_only_acu = first.opcode.compute(1, 1).is_some()
        || first.opcode == Opcode::Mov && first.kinds[0] == kind::ACU;
    // Only a sum is likely to be an address, and each combination costs a handler.
    let is_address = first.opcode == Opcode::Add;
    while writes_only_acu && tails & !tail::MOVES == 0 {
        let Some(following) = decode_one(machine, program, end) else {
            break;
        };
        tails |= match (following.opcode, following.kinds) {
            (Opcode::Mov, [kind::CELL, kind::ACU]) if tails == 0 => tail::STORE,
            (Opcode::Mov, [kind::CELL, kind::AT_ACU]) if tails == 0 && is_address => tail::PEEK,
            (Opcode::Mov, [kind::AT_ACU, kind::CELL]) if tails == 0 && is_address => tail::POKE,
            (Opcode::Jnz, [_, kind::AT_ACU]) if tails == 0 && is_address => tail::JNZ_PEEK,
            _ if tails & !tail::STORE != 0 => break,
            (Opcode::Jeq, [_, kind::CELL]) => tail::JEQ,
            (Opcode::Jnz, [_, kind::ACU]) => tail::JNZ,
            _ => break,
        };
        let op = &mut program.ops[usize::from(end)];
        [op.a, op.b] = following.fields;
        (end, cost) = (end + INSTRUCTION_WORDS, cost.plus(following.cost));
    }
    let [a, b] = first.fields;
    program.ops[usize::from(start)] = Op {
        handler: choose(&first, tails),
        a,
        b,
        cost,
    };
    program.watched[RAM + usize::from(start)..RAM + usize::from(end)].fill(true);
    true
}

/// `None` if no handler covers the instruction at `address`.
fn decode_one(machine: &Machine, program: &Program, address: u16) -> Option<Decoded> {
    let Instruction { opcode, operands } = machine.instruction_at(address).ok()?;
    let (kind_a, mut a) = decode_operand(operands[0], address + 1)?;
    let (kind_b, mut b) = decode_operand(operands[1], address + 2)?;
    let mut accesses = operands
        .iter()
        .filter(|operand| operand.is_in_memory())
        .count() as u32;
    match (opcode, operands[0]) {
        (Opcode::Jeq | Opcode::Jnz, Operand::Constant(target)) => a = target,
        (Opcode::Jeq | Opcode::Jnz, _)
        | (Opcode::Mov, Operand::Constant(_) | Operand::Register(Register::Sp)) => {
            return None;
        }
        (
            Opcode::Hlt
            | Opcode::Reg
            | Opcode::Int
            | Opcode::Inp
            | Opcode::Out
            | Opcode::Din
            | Opcode::Dot,
            _,
        ) => {
            return None;
        }
        (Opcode::Pus | Opcode::Cal, _) => (b, accesses) = (program.guard.low, accesses + 1),
        (Opcode::Pop | Opcode::Ret, _) => {
            (b, accesses) = (
                if program.guard.is_on() {
                    program.guard.high
                } else {
                    u16::MAX
                },
                1,
            )
        }
        _ => {}
    }
    Some(Decoded {
        opcode,
        kinds: [kind_a, kind_b],
        fields: [a, b],
        cost: Cost::of_instruction(accesses),
    })
}

fn decode_operand(operand: Operand, argument_address: u16) -> Option<(u8, u16)> {
    let in_ram = |address: u16| Some((kind::CELL, address.checked_add(RAM as u16)?));
    match operand {
        Operand::Constant(_) => in_ram(argument_address),
        Operand::Memory(address) => in_ram(address),
        Operand::Register(Register::Pc) | Operand::Indirect(Register::Pc) => None,
        Operand::Register(Register::Acu) => Some((kind::ACU, 0)),
        Operand::Indirect(Register::Acu) => Some((kind::AT_ACU, 0)),
        Operand::Register(register) => Some((kind::CELL, register as u16)),
        Operand::Indirect(register) => Some((kind::AT_CELL, register as u16)),
    }
}

/// Turns the run-time value `$value` into the constant `$name`, for use as a generic argument.
macro_rules! as_constant {
    ($name:ident = $value:expr, among [$($choice:expr),*], $body:expr) => {
        match $value {
            $(value if value == $choice as u8 => {
                const $name: u8 = $choice as u8;
                $body
            })*
            _ => give_up as Handler,
        }
    };
}

macro_rules! with_kind {
    ($name:ident = $value:expr, $body:expr) => {
        as_constant!(
            $name = $value,
            among [kind::CELL, kind::ACU, kind::AT_CELL, kind::AT_ACU],
            $body
        )
    };
}

fn choose(
    &Decoded {
        opcode,
        kinds: [a, b],
        ..
    }: &Decoded,
    tails: u8,
) -> Handler {
    use Opcode::*;
    match opcode {
        Jeq | Jnz => as_constant!(
            OP = opcode as u8,
            among [Jeq, Jnz],
            with_kind!(B = b, branch::<OP, B> as Handler)
        ),
        Bno | Jmp | Pus | Cal | Pop | Ret => as_constant!(
            OP = opcode as u8,
            among [Bno, Jmp, Pus, Cal, Pop, Ret],
            with_kind!(A = a, handler::<OP, A, { kind::ACU }, 0> as Handler)
        ),
        Add if tails & (tail::PEEK | tail::POKE | tail::JNZ_PEEK) != 0 => as_constant!(
            TAIL = tails,
            among [tail::PEEK, tail::POKE, tail::JNZ_PEEK],
            with_kind!(A = a, with_kind!(B = b, handler::<{ Add as u8 }, A, B, TAIL> as Handler))
        ),
        _ => as_constant!(
            OP = opcode as u8,
            among [Add, Sub, Mul, Div, Lbs, Rbs, Ban, Bor, Bxo, Mov],
            with_kind!(A = a, with_kind!(B = b, with_tail::<OP, A, B>(tails)))
        ),
    }
}

fn with_tail<const OP: u8, const A: u8, const B: u8>(tails: u8) -> Handler {
    use tail::{JEQ, JNZ, STORE};
    as_constant!(
        TAIL = tails,
        among [0, STORE, JEQ, JNZ, STORE | JEQ, STORE | JNZ],
        handler::<OP, A, B, TAIL> as Handler
    )
}
