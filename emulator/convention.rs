//! How each machine's programs keep a stack and make calls, as far as the tools must know.
//!
//! Only r16 has a call instruction that compiled code uses. Elsewhere a call puts the address after
//! a jump in a register or on the stack, and then jumps. Debug information marks those jumps in
//! compiled code. In assembly, or without it, they are known by that pattern.

use super::Machine;
use crate::isa::debug_info::{DebugInfo, Holder};
use crate::isa::{Architecture, Instruction, Opcode, Operand, Register};
use crate::isa::{banana, ciph, govm, meme, r16};
use std::ops::Range;

pub fn stack_register(machine: &Machine) -> Register {
    match machine.architecture() {
        Architecture::R16 => r16::Register::Sp.into(),
        Architecture::Govm => govm::Register::Sp.into(),
        Architecture::Banana => banana::Register::R13.into(),
        Architecture::Meme => meme::Register::Esp.into(),
        Architecture::Ciph => ciph::Register::Sp.into(),
    }
}

pub fn stack_pointer(machine: &Machine) -> u16 {
    machine.register(stack_register(machine))
}

/// If not, the stack pointer points at the first free word.
pub fn points_to_last_pushed(machine: &Machine) -> bool {
    matches!(
        machine.architecture(),
        Architecture::R16 | Architecture::Meme
    )
}

/// A stack pointer for an empty stack in these addresses.
pub fn empty_stack(machine: &Machine, area: Range<u16>) -> u16 {
    match grows_up(machine) {
        true => area.start,
        false => after_pushing(machine, area.end, 1),
    }
}

fn grows_up(machine: &Machine) -> bool {
    machine.architecture() == Architecture::Ciph
}

/// A number that grows as the stack does, whichever way that is.
pub fn height(machine: &Machine, sp: u16) -> u16 {
    if grows_up(machine) {
        sp
    } else {
        sp.wrapping_neg()
    }
}

/// Where the stack reaches from `address` when this many words are pushed.
pub fn after_pushing(machine: &Machine, address: u16, words: u16) -> u16 {
    if grows_up(machine) {
        address.wrapping_add(machine.span(words))
    } else {
        address.wrapping_sub(machine.span(words))
    }
}

pub fn after_popping(machine: &Machine, address: u16, words: u16) -> u16 {
    after_pushing(machine, address, words.wrapping_neg())
}

/// Where a function that was entered with this stack pointer has its return address, if that is on
/// the stack.
pub fn return_slot(machine: &Machine, entry_sp: u16) -> u16 {
    after_popping(machine, entry_sp, grows_up(machine).into())
}

/// The register in which compiled code passes a return address, where it does not push it.
fn link_register(machine: &Machine) -> Option<Register> {
    match machine.architecture() {
        Architecture::Govm => Some(govm::Register::Bp.into()),
        Architecture::Banana => Some(banana::Register::R12.into()),
        Architecture::R16 | Architecture::Meme | Architecture::Ciph => None,
    }
}

/// The return address of a compiled function that has just been entered.
pub fn return_address_at_entry(machine: &Machine) -> u16 {
    match link_register(machine) {
        Some(register) => machine.register(register),
        None => machine.word(return_slot(machine, stack_pointer(machine))),
    }
}

pub fn read(machine: &Machine, holder: Holder) -> Option<u16> {
    match holder {
        Holder::Register(number) => {
            Some(machine.register(machine.architecture().register_numbered(number)?))
        }
        Holder::Memory(address) => Some(machine.word(address)),
    }
}

/// What the stack pointer was when the function at `address` was entered, if it is `sp` now. `None`
/// unless that is compiled code off r16.
pub fn entry_sp(machine: &Machine, info: &DebugInfo, address: u16, sp: u16) -> Option<u16> {
    let sp = match info.calling_at(address)?.stack_pointer {
        Some(holder) => read(machine, holder)?,
        None => sp,
    };
    let depth = info.code_at(address)?.stack_depth?;
    Some(after_popping(machine, sp, depth))
}

/// How a call leaves its return address.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Pushed,
    InRegister,
}

/// `None` unless the instruction at `address` looks like a call.
pub fn link_of_call_at(machine: &Machine, address: u16) -> Option<Link> {
    let (instruction, length) = machine.instruction_at(address).ok()?;
    match instruction.opcode {
        Opcode::R16(r16::Opcode::Cal | r16::Opcode::Int) | Opcode::Meme(meme::Opcode::Call) => {
            return Some(Link::Pushed);
        }
        _ if !is_plain_jump(&instruction) => return None,
        _ => {}
    }
    // govm's `cal` has the furthest to go, with two pushes between its `mvi` and its jump.
    const FURTHEST: u16 = 8;
    let back = Operand::Constant(address.wrapping_add(length));
    for distance in 1..=FURTHEST.min(address) {
        let Ok((earlier, _)) = machine.instruction_at(address - distance) else {
            continue;
        };
        match earlier.opcode {
            _ if earlier.operands.last() != Some(&back) => {}
            Opcode::Meme(meme::Opcode::Psh) | Opcode::Ciph(ciph::Opcode::Psh) => {
                return Some(Link::Pushed);
            }
            Opcode::Govm(govm::Opcode::Mvi)
            | Opcode::Banana(banana::Opcode::Load)
            | Opcode::Meme(meme::Opcode::Mov)
            | Opcode::Ciph(ciph::Opcode::Put) => return Some(Link::InRegister),
            _ => {}
        }
    }
    None
}

/// Whether it always jumps, on a machine other than r16.
fn is_plain_jump(instruction: &Instruction) -> bool {
    let writes = |pc: Register| instruction.operands.first() == Some(&Operand::Register(pc));
    match instruction.opcode {
        Opcode::Govm(govm::Opcode::Jmp | govm::Opcode::Jpi)
        | Opcode::Banana(banana::Opcode::Jump)
        | Opcode::Meme(meme::Opcode::Jmp)
        | Opcode::Ciph(ciph::Opcode::Jmp) => true,
        Opcode::Meme(meme::Opcode::Mov) => writes(meme::Register::Rip.into()),
        Opcode::Ciph(ciph::Opcode::Put) => writes(ciph::Register::Pc.into()),
        _ => false,
    }
}
