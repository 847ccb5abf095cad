//! Turns the instructions from an address on into a block of slots, and gives them handlers.

use super::code::{Code, Cost, Slot};
use super::form::{Form, Kind};
use super::{fusions, handlers};
use crate::emulator::r16::machine::{Machine, RAM};
use crate::isa::r16::memory_map::INSTRUCTION_WORDS;
use crate::isa::r16::{Instruction, Opcode, Operand, Register};

/// The most instructions in a block. Most blocks are left well before this, so longer ones would
/// only take longer to decode.
pub const LONGEST_BLOCK: u64 = 32;

/// Decodes the block that starts at PC.
pub fn add_block(machine: &Machine, code: &mut Code) {
    let mut block = decode_block(machine, code);
    let forms: Vec<Form> = block.iter().map(|slot| slot.form).collect();
    let mut index = 0;
    while index < block.len() {
        match fusions::longest(&forms[index..]) {
            Some((length, handler)) => {
                block[index].handler = handler;
                index += length;
            }
            None => index += 1,
        }
    }
    code.insert(machine.pc(), block.into());
}

/// The slots of the block that starts at PC, before fusion.
pub fn decode_block(machine: &Machine, code: &mut Code) -> Vec<Slot> {
    let mut block = Vec::with_capacity(LONGEST_BLOCK as usize + 1);
    let (mut address, mut cost) = (machine.pc(), Cost::default());
    while cost.instructions() < LONGEST_BLOCK {
        let mut slot = decode_one(machine, code, address).unwrap_or(blank(Form::STEP, address));
        cost = cost.plus(Cost::new(1, slot.accesses.into()));
        slot.cost = cost;
        address = match slot.form {
            Form(Opcode::Jmp | Opcode::Cal, Kind::K, _) => slot.a,
            _ => address.wrapping_add(INSTRUCTION_WORDS),
        };
        // All that is left of a JMP that is followed is its cost.
        if slot.form != Form::JUMP {
            block.push(slot);
            if slot.form.ends_block() {
                return block;
            }
        }
    }
    // This jump is not in the program, so it costs nothing.
    block.push(Slot {
        a: address,
        cost,
        ..blank(Form::JUMP, address)
    });
    block
}

fn blank(form: Form, address: u16) -> Slot {
    Slot {
        handler: handlers::give_up,
        form,
        a: 0,
        b: 0,
        address,
        accesses: 0,
        cost: Cost::default(),
    }
}

/// `None` if the instruction is one for the single step.
fn decode_one(machine: &Machine, code: &mut Code, address: u16) -> Option<Slot> {
    use Opcode::*;
    let Instruction { opcode, operands } = machine.instruction_at(address).ok()?;
    if matches!(opcode, Hlt | Reg | Int) || !code.claim_instruction(address) {
        return None;
    }
    let mut a = match (opcode, operands[0]) {
        (Pop | Ret | Inp, _) => (Kind::Z, 0),
        (Jmp | Jeq | Jnz | Cal, Operand::Constant(target)) => (Kind::K, target),
        (Mov, Operand::Constant(_)) => return None,
        (Mov, Operand::Memory(word)) if code.is_port(word) => (Kind::K, word),
        (Mov, Operand::Memory(word)) if !code.claim_variable(word) => return None,
        (Mov, Operand::Register(Register::Sp)) => (Kind::S, 0),
        (_, operand) => decode_operand(operand, address + 1)?,
    };
    let mut b = match (opcode, operands[1]) {
        (Cal, _) => (Kind::Z, address + INSTRUCTION_WORDS),
        (Jeq, Operand::Constant(0)) => (Kind::Z, 0),
        _ if opcode.operand_count() < 2 => (Kind::Z, 0),
        (_, operand) => decode_operand(operand, address + 2)?,
    };
    // One order for operands that commute leaves fewer forms.
    if matches!(opcode, Add | Mul | Ban | Bor | Bxo) && (a.0 as u8) < (b.0 as u8) {
        std::mem::swap(&mut a, &mut b);
    }
    let in_memory = operands.iter().filter(|operand| operand.is_in_memory());
    let uses_stack_or_disk = matches!(opcode, Pus | Pop | Cal | Ret | Din | Dot);
    Some(Slot {
        handler: match (opcode, a.0) {
            (Mov, Kind::K) => handlers::send,
            _ => handlers::give_up,
        },
        a: a.1,
        b: b.1,
        accesses: in_memory.count() as u8 + u8::from(uses_stack_or_disk),
        ..blank(Form(opcode, a.0, b.0), address)
    })
}

/// `None` for PC, which handlers do not keep, and for the last few words of RAM, whose cells have
/// numbers too large for a slot.
fn decode_operand(operand: Operand, fetched_from: u16) -> Option<(Kind, u16)> {
    let in_ram = |address: u16| Some((Kind::C, address.checked_add(RAM as u16)?));
    match operand {
        Operand::Constant(_) => in_ram(fetched_from),
        Operand::Memory(address) => in_ram(address),
        Operand::Register(Register::Pc) | Operand::Indirect(Register::Pc) => None,
        Operand::Register(Register::Acu) => Some((Kind::A, 0)),
        Operand::Indirect(Register::Acu) => Some((Kind::P, 0)),
        Operand::Register(register) => Some((Kind::C, register as u16)),
        Operand::Indirect(register) => Some((Kind::I, register as u16)),
    }
}
