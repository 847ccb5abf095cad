//! What meme's instructions do. Each is an opcode word and a word for each operand, whose top two
//! bits say whether the other 14 are a constant or a register, and whether to go through memory.

use super::cpu::{Cpu, InstructionSet, rarely};
use super::state::{FLOAT_REGISTERS, Registers, Status};
use super::{Fault, Stop};
use crate::isa::Architecture;
use crate::isa::meme::{MEMORY_TAG, OPERAND_LIMIT, REGISTER_TAG, Register};

const ESP: usize = Register::Esp as usize;
const RIP: usize = Register::Rip as usize;
const ACC: usize = Register::Acc as usize;
/// The float register that conversions use.
const AAA: usize = Register::Aaa as usize;

/// The bits of an operand that are not tags.
const NUMBER: u16 = OPERAND_LIMIT - 1;
/// The one NaN that arithmetic gives, whatever the host would.
const NAN: u32 = 0x7FC0_0000;

pub struct Meme;

impl InstructionSet for Meme {
    const ARCHITECTURE: Architecture = Architecture::Meme;

    fn reset(registers: &mut Registers, _length: usize) {
        registers.status = Status::Greater;
    }

    #[inline(always)]
    fn step(cpu: &mut Cpu) -> Result<(), Stop> {
        match cpu.fetch_word() {
            opcode @ 0x8000..=0x800F => {
                let (first, second) = (cpu.fetch_word(), cpu.fetch_last_word()?);
                with_two_operands(cpu, opcode, first, second)
            }
            opcode @ 0x4000..=0x4007 => {
                let operand = cpu.fetch_last_word()?;
                with_one_operand(cpu, opcode, operand)
            }
            0 => Ok(cpu.end_fetch()?), // nop
            // ret
            1 => {
                cpu.end_fetch()?;
                pop(cpu, REGISTER_TAG + RIP as u16)
            }
            // call
            2 => {
                cpu.end_fetch()?;
                let top = cpu.registers.words[ESP];
                let target = cpu.load(top)?;
                cpu.store(top, cpu.next)?;
                cpu.next = target;
                Ok(())
            }
            3 => cpu.halt(0), // halt
            opcode => Err(Fault::BadOpcode(opcode).into()),
        }
    }
}

#[inline(always)]
fn with_one_operand(cpu: &mut Cpu, opcode: u16, operand: u16) -> Result<(), Stop> {
    let status = cpu.registers.status;
    match opcode {
        0x4000 => jump_if(cpu, true, operand), // jmp
        0x4001 => push(cpu, operand),          // psh
        0x4002 => pop(cpu, operand),           // pop
        0x4003 => jump_if(cpu, status == Status::Equal, operand), // jeq
        0x4004 => jump_if(cpu, status != Status::Equal, operand), // jne
        0x4005 => jump_if(cpu, status == Status::Smaller, operand), // jle
        0x4006 => jump_if(cpu, status == Status::Greater, operand), // jme
        // ptc
        _ => {
            let value = read(cpu, operand)?;
            cpu.print(value as u8)
        }
    }
}

#[inline(always)]
fn with_two_operands(cpu: &mut Cpu, opcode: u16, first: u16, second: u16) -> Result<(), Stop> {
    match opcode {
        // tst
        0x8000 => {
            let (a, b) = (read(cpu, first)?, read(cpu, second)?);
            cpu.registers.status = Status::of_comparing(a, b);
            Ok(())
        }
        // mov
        0x8001 => {
            let value = read(cpu, second)?;
            write(cpu, first, value)
        }
        0x8002 => arithmetic(cpu, first, second, |a, b| Some(a.wrapping_add(b))), // add
        0x8003 => arithmetic(cpu, first, second, |a, b| Some(a.wrapping_sub(b))), // sub
        0x8004 => arithmetic(cpu, first, second, |a, b| Some(a.wrapping_mul(b))), // mul
        0x8005 => arithmetic(cpu, first, second, u16::checked_div),               // divn
        0x8006 => arithmetic(cpu, first, second, u16::checked_rem),               // rem
        // clf and stf
        0x8008 | 0x8009 => {
            let mut bits = cpu.registers.floats[AAA];
            if opcode == 0x8008 {
                // Rust's conversion truncates, saturates and makes a NaN 0, as meme's does.
                bits = f32::from_bits(bits) as i32 as u32;
            }
            let before = cpu.registers.words;
            write(cpu, first, (bits >> 16) as u16)?;
            write(cpu, second, bits as u16).inspect_err(|_| cpu.registers.words = before)
        }
        _ => {
            let (a, b) = (read(cpu, first)?, read(cpu, second)?);
            Ok(set_float(&mut cpu.registers.floats, opcode, a, b)?)
        }
    }
}

#[inline(always)]
fn register_of(operand: u16) -> Result<usize, Fault> {
    let number = operand & NUMBER;
    if usize::from(number) > ACC {
        rarely();
        return Err(Fault::BadRegister(number));
    }
    Ok(number.into())
}

/// The operand's constant, or its register's value. An operand in memory has this address.
#[inline(always)]
fn direct(cpu: &Cpu, operand: u16) -> Result<u16, Fault> {
    if operand & REGISTER_TAG == 0 {
        return Ok(operand & NUMBER);
    }
    Ok(match register_of(operand)? {
        RIP => cpu.next,
        register => cpu.registers.words[register],
    })
}

#[inline(always)]
fn read(cpu: &mut Cpu, operand: u16) -> Result<u16, Stop> {
    let value = direct(cpu, operand)?;
    if operand & MEMORY_TAG == 0 {
        Ok(value)
    } else {
        cpu.load(value)
    }
}

/// A constant stands for the memory at that address.
#[inline(always)]
fn write(cpu: &mut Cpu, operand: u16, value: u16) -> Result<(), Stop> {
    if operand & !NUMBER != REGISTER_TAG {
        return cpu.store(direct(cpu, operand)?, value);
    }
    match register_of(operand)? {
        RIP => cpu.next = value,
        register => cpu.registers.words[register] = value,
    }
    Ok(())
}

#[inline(always)]
fn jump_if(cpu: &mut Cpu, is_taken: bool, operand: u16) -> Result<(), Stop> {
    if is_taken {
        cpu.next = read(cpu, operand)?;
    }
    Ok(())
}

#[inline(always)]
fn push(cpu: &mut Cpu, operand: u16) -> Result<(), Stop> {
    let value = read(cpu, operand)?;
    let top = cpu.registers.words[ESP].wrapping_sub(1);
    cpu.store(top, value)?;
    cpu.registers.words[ESP] = top;
    Ok(())
}

#[inline(always)]
fn pop(cpu: &mut Cpu, operand: u16) -> Result<(), Stop> {
    let top = cpu.registers.words[ESP];
    let value = cpu.load(top)?;
    // The operand sees the new `esp`, but a fault must not.
    cpu.registers.words[ESP] = top.wrapping_add(1);
    let written = write(cpu, operand, value);
    if written.is_err() {
        cpu.registers.words[ESP] = top;
    }
    written
}

/// `compute` gives `None` for a zero divisor.
#[inline(always)]
fn arithmetic(
    cpu: &mut Cpu,
    first: u16,
    second: u16,
    compute: fn(u16, u16) -> Option<u16>,
) -> Result<(), Stop> {
    let (a, b) = (read(cpu, first)?, read(cpu, second)?);
    cpu.registers.words[ACC] = compute(a, b).ok_or(Fault::DivisionByZero)?;
    Ok(())
}

/// The instructions that write a float register. `a` and `b` are their operands' values.
fn set_float(
    floats: &mut [u32; FLOAT_REGISTERS],
    opcode: u16,
    a: u16,
    b: u16,
) -> Result<(), Fault> {
    let index = |number: u16| match usize::from(number) {
        index @ ..FLOAT_REGISTERS => Ok(index),
        _ => Err(Fault::BadRegister(number)),
    };
    let joined = u32::from(a) << 16 | u32::from(b);
    match opcode {
        0x8007 => floats[AAA] = (joined as i32 as f32).to_bits(), // flc
        0x800A => floats[AAA] = joined,                           // ldf
        0x800B => floats[index(a)?] = floats[index(b)?],          // mvf
        _ => {
            let x = f32::from_bits(floats[index(a)?]);
            let y = f32::from_bits(floats[index(b)?]);
            let result = match opcode {
                0x800C => x + y, // fad
                0x800D => x - y, // fsb
                0x800E => x * y, // fmu
                _ => x / y,      // fdv
            };
            floats[ACC] = if result.is_nan() {
                NAN
            } else {
                result.to_bits()
            };
        }
    }
    Ok(())
}
