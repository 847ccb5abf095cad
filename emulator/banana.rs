//! What banana's instructions do. Each is an opcode byte, then a nibble for each register and two
//! bytes for a word. Results go to `acc` and `carry`, which nothing else may write.

use super::cpu::{Cpu, InstructionSet, rarely};
use super::state::Registers;
use super::{Fault, Stop};
use crate::isa::Architecture;
use crate::isa::banana::Register;

const ACC: usize = Register::Acc as usize;
const CARRY: usize = Register::Carry as usize;

pub struct Banana;

impl InstructionSet for Banana {
    const ARCHITECTURE: Architecture = Architecture::Banana;

    #[inline(always)]
    fn step(cpu: &mut Cpu) -> Result<(), Stop> {
        match cpu.fetch_byte() {
            0x00 => load(cpu)?,
            // store
            0x01 => {
                let (value, address) = (fetch_value(cpu), cpu.fetch_last_word()?);
                cpu.store(address, value)?;
            }
            0x10 => arithmetic(cpu, |a, b| Some(a + b))?, // add
            0x11 => arithmetic(cpu, |a, b| Some(a.wrapping_sub(b)))?, // subtract
            0x12 => arithmetic(cpu, |a, b| Some(a * b))?, // multiply
            0x13 => arithmetic(cpu, u32::checked_div)?,   // divide
            0x20 => cpu.next = cpu.fetch_last_word()?,    // jump
            // jump_conditional
            0x21 => {
                let (value, target) = (fetch_value(cpu), cpu.fetch_last_word()?);
                cpu.jump_if(value != 0, target);
            }
            // jump_if_carry
            0x22 => {
                let target = cpu.fetch_last_word()?;
                cpu.jump_if(cpu.registers.words[CARRY] != 0, target);
            }
            0x30 => compute(cpu, CARRY, |a, b| (a > b).into())?, // greater
            0x31 => compute(cpu, CARRY, |a, b| (a >= b).into())?, // greater_equal
            0x32 => compute(cpu, CARRY, |a, b| (a < b).into())?, // less
            0x33 => compute(cpu, CARRY, |a, b| (a <= b).into())?, // less_equal
            0x34 => compute(cpu, CARRY, |a, b| (a == b).into())?, // equal
            0x35 => compute(cpu, CARRY, |a, b| (a != b).into())?, // not_equal
            0x40 => compute(cpu, ACC, |a, b| a & b)?,            // and
            0x41 => compute(cpu, ACC, |a, b| a | b)?,            // or
            0x42 => compute(cpu, ACC, |a, b| !(a & b))?,         // nand
            0x44 => compute(cpu, ACC, |a, b| a ^ b)?,            // xor
            0x45 => compute(cpu, ACC, |_, b| !b)?,               // not
            0x48 => compute(cpu, ACC, |a, b| a.unbounded_shr(b.into()))?, // shift_right
            0x49 => compute(cpu, ACC, |a, b| a.unbounded_shl(b.into()))?, // shift_left
            0xFE => cpu.halt(0)?,                                // halt
            // debug
            0xFF => {
                cpu.end_fetch()?;
                cpu.devices.write_aside(&describe(cpu.registers))?;
            }
            opcode => return Err(Fault::BadOpcode(opcode.into()).into()),
        }
        Ok(())
    }
}

/// The value of the register in the next byte's low half.
#[inline(always)]
fn fetch_value(cpu: &mut Cpu) -> u16 {
    let (_, register) = cpu.fetch_nibbles();
    cpu.registers.words[usize::from(register)]
}

#[inline(always)]
fn operands(cpu: &mut Cpu) -> Result<(u16, u16), Fault> {
    let (a, b) = cpu.fetch_nibbles();
    cpu.end_fetch()?;
    let words = &cpu.registers.words;
    Ok((words[usize::from(a)], words[usize::from(b)]))
}

#[inline(always)]
fn load(cpu: &mut Cpu) -> Result<(), Stop> {
    const FROM_REGISTER: u8 = 0;
    const FROM_MEMORY: u8 = 1;
    const CONSTANT: u8 = 2;
    let (mode, register) = cpu.fetch_nibbles();
    let mut value = match mode {
        FROM_REGISTER => {
            let value = fetch_value(cpu);
            cpu.end_fetch()?;
            value
        }
        FROM_MEMORY | CONSTANT => cpu.fetch_last_word()?,
        _ => return Err(Fault::BadLoadMode(mode).into()),
    };
    if usize::from(register) >= ACC {
        rarely();
        return Err(Fault::ReadOnlyRegister.into());
    }
    if mode == FROM_MEMORY {
        value = cpu.load(value)?;
    }
    cpu.registers.words[usize::from(register)] = value;
    Ok(())
}

/// `compute` gives `None` for a zero divisor.
#[inline(always)]
fn arithmetic(cpu: &mut Cpu, compute: fn(u32, u32) -> Option<u32>) -> Result<(), Fault> {
    let (a, b) = operands(cpu)?;
    let wide = compute(a.into(), b.into()).ok_or(Fault::DivisionByZero)?;
    cpu.registers.words[ACC] = wide as u16;
    cpu.registers.words[CARRY] = (wide > 0xFFFF).into();
    Ok(())
}

#[inline(always)]
fn compute(cpu: &mut Cpu, result: usize, compute: fn(u16, u16) -> u16) -> Result<(), Fault> {
    let (a, b) = operands(cpu)?;
    cpu.registers.words[result] = compute(a, b);
    Ok(())
}

fn describe(registers: &Registers) -> String {
    let mut parts = Vec::new();
    for (number, value) in registers.words.iter().enumerate() {
        parts.push(format!("r{number}={value}"));
    }
    parts.join(" ") + "\n"
}
