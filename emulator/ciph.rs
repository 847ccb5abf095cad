//! What ciph's instructions do. Each is an opcode byte, then a byte for one register or for two,
//! or two bytes for a word. Most values pass through `imm`, and the stack grows upwards.

use super::cpu::{Cpu, InstructionSet, rarely};
use super::state::Registers;
use super::{Fault, Stop};
use crate::isa::Architecture;
use crate::isa::ciph::Register;

const IMM: usize = Register::Imm as usize;
const R7: usize = Register::R7 as usize;
const PC: usize = Register::Pc as usize;
const SP: usize = Register::Sp as usize;
const FP: usize = Register::Fp as usize;

pub struct Ciph;

/// Gives `None` for a zero divisor.
type Operation = fn(u16, u16) -> Option<u16>;

impl InstructionSet for Ciph {
    const ARCHITECTURE: Architecture = Architecture::Ciph;

    fn reset(registers: &mut Registers, length: usize) {
        let end = length.next_multiple_of(2) as u16;
        registers.words[SP] = end;
        registers.words[FP] = end;
    }

    #[inline(always)]
    fn step(cpu: &mut Cpu) -> Result<(), Stop> {
        let imm = cpu.registers.words[IMM];
        match cpu.fetch_byte() {
            0x00 => cpu.end_fetch()?, // nop
            // put [w]
            0x01 => {
                let address = cpu.fetch_last_word()?;
                cpu.registers.words[IMM] = cpu.load(address)?;
            }
            // mov x, y and mov x
            0x02 => {
                let (x, y) = register_pair(cpu)?;
                let (to, from) = if y == IMM { (IMM, x) } else { (x, y) };
                cpu.registers.words[to] = cpu.registers.words[from];
            }
            // mov [w]
            0x03 => {
                let address = cpu.fetch_last_word()?;
                cpu.store(address, imm)?;
            }
            0x04 => change(cpu, |_| imm)?, // put r
            0x05 => cpu.registers.words[IMM] = cpu.fetch_last_word()?, // put w
            0x06 => on_stack(cpu, add)?,
            0x07 => in_registers(cpu, add)?,
            0x08 => on_stack(cpu, subtract)?,
            0x09 => in_registers(cpu, subtract)?,
            0x0A => on_stack(cpu, multiply)?,
            0x0B => in_registers(cpu, multiply)?,
            0x0C => on_stack(cpu, divide)?,
            0x0D => in_registers(cpu, divide)?,
            0x0E => count(cpu, 1)?,  // inc
            0x0F => count(cpu, -1)?, // dec
            // psh
            0x10 => {
                cpu.end_fetch()?;
                push(cpu, imm)?;
            }
            // psh w
            0x11 => {
                let word = cpu.fetch_last_word()?;
                push(cpu, word)?;
            }
            // psh r
            0x20 => {
                let register = only_register(cpu)?;
                push(cpu, get(cpu, register))?;
            }
            // psh [w]
            0x21 => {
                let address = cpu.fetch_last_word()?;
                let word = cpu.load(address)?;
                push(cpu, word)?;
            }
            // pop
            0x30 => {
                cpu.end_fetch()?;
                pop(cpu, IMM)?;
            }
            // pop r
            0x40 => {
                let register = only_register(cpu)?;
                pop(cpu, register)?;
            }
            // pek r
            0x50 => {
                let register = only_register(cpu)?;
                let word = cpu.load(cpu.registers.words[SP].wrapping_sub(2))?;
                set(cpu, register, word);
            }
            // pek r, n
            0x51 => {
                let (register, address) = (fetch_register(cpu)?, frame_address(cpu)?);
                let word = cpu.load(address)?;
                if register == SP {
                    push(cpu, word)?;
                } else {
                    set(cpu, register, word);
                }
            }
            0x60 => in_registers(cpu, |a, b| Some(a & b))?, // and
            0x61 => in_registers(cpu, |a, b| Some(a | b))?, // or
            0x62 => in_registers(cpu, |a, b| Some(a ^ b))?, // xor
            0x63 => change(cpu, |value| !value)?,           // not
            0x64 => change(cpu, |value| value << 1)?,       // shl
            0x65 => change(cpu, |value| value >> 1)?,       // shr
            // swap
            0x66 => {
                let (x, y) = register_pair(cpu)?;
                cpu.registers.words.swap(x, y);
            }
            // cmp
            0x67 => {
                let (x, y) = register_pair(cpu)?;
                let (a, b) = (cpu.registers.words[x], cpu.registers.words[y]);
                cpu.registers.words[IMM] = u16::from(a == b) + 2 * u16::from(a < b);
            }
            0xC0 => cpu.next = cpu.fetch_last_word()?, // jmp
            // jnz
            0xC1 => {
                let target = cpu.fetch_last_word()?;
                cpu.jump_if(imm != 0, target);
            }
            0xC2 => cpu.halt(cpu.registers.words[R7])?, // ret
            opcode => return Err(Fault::BadOpcode(opcode.into()).into()),
        }
        Ok(())
    }
}

fn add(a: u16, b: u16) -> Option<u16> {
    Some(a.wrapping_add(b))
}

fn subtract(a: u16, b: u16) -> Option<u16> {
    Some(a.wrapping_sub(b))
}

fn multiply(a: u16, b: u16) -> Option<u16> {
    Some(a.wrapping_mul(b))
}

fn divide(a: u16, b: u16) -> Option<u16> {
    (b != 0).then(|| (a as i16).wrapping_div(b as i16) as u16)
}

#[inline(always)]
fn general_register(number: u8) -> Result<usize, Fault> {
    if usize::from(number) > R7 {
        rarely();
        return Err(Fault::BadRegister(number.into()));
    }
    Ok(number.into())
}

#[inline(always)]
fn fetch_register(cpu: &mut Cpu) -> Result<usize, Fault> {
    let number = cpu.fetch_byte();
    if usize::from(number) <= R7 {
        return Ok(number.into());
    }
    match number {
        0xAA => Ok(PC),
        0xAB => Ok(SP),
        0xBA => Ok(FP),
        _ => Err(Fault::BadRegister(number.into())),
    }
}

#[inline(always)]
fn only_register(cpu: &mut Cpu) -> Result<usize, Fault> {
    let register = fetch_register(cpu)?;
    cpu.end_fetch()?;
    Ok(register)
}

/// A nibble has no room for the numbers of `pc`, `sp` and `fp`.
#[inline(always)]
fn register_pair(cpu: &mut Cpu) -> Result<(usize, usize), Fault> {
    let (x, y) = cpu.fetch_nibbles();
    let pair = (general_register(x)?, general_register(y)?);
    cpu.end_fetch()?;
    Ok(pair)
}

/// Fetches the `n` that ends an instruction, and gives `fp + 2n`.
#[inline(always)]
fn frame_address(cpu: &mut Cpu) -> Result<u16, Fault> {
    let words = u16::from(cpu.fetch_byte());
    cpu.end_fetch()?;
    Ok(cpu.registers.words[FP].wrapping_add(2 * words))
}

#[inline(always)]
fn get(cpu: &Cpu, register: usize) -> u16 {
    match register {
        PC => cpu.next,
        _ => cpu.registers.words[register],
    }
}

#[inline(always)]
fn set(cpu: &mut Cpu, register: usize, value: u16) {
    match register {
        PC => cpu.next = value,
        _ => cpu.registers.words[register] = value,
    }
}

#[inline(always)]
fn change(cpu: &mut Cpu, compute: impl Fn(u16) -> u16) -> Result<(), Fault> {
    let register = only_register(cpu)?;
    set(cpu, register, compute(get(cpu, register)));
    Ok(())
}

/// `inc` and `dec`, where `sp` stands for a word of the frame.
#[inline(always)]
fn count(cpu: &mut Cpu, amount: i16) -> Result<(), Stop> {
    let register = fetch_register(cpu)?;
    if register == SP {
        let address = frame_address(cpu)?;
        let word = cpu.load(address)?;
        return cpu.store(address, word.wrapping_add_signed(amount));
    }
    cpu.end_fetch()?;
    let value = get(cpu, register);
    set(cpu, register, value.wrapping_add_signed(amount));
    Ok(())
}

#[inline(always)]
fn in_registers(cpu: &mut Cpu, operation: Operation) -> Result<(), Fault> {
    let (x, y) = register_pair(cpu)?;
    let words = &mut cpu.registers.words;
    words[x] = operation(words[x], words[y]).ok_or(Fault::DivisionByZero)?;
    Ok(())
}

#[inline(always)]
fn on_stack(cpu: &mut Cpu, operation: Operation) -> Result<(), Stop> {
    cpu.end_fetch()?;
    let top = cpu.registers.words[SP].wrapping_sub(2);
    let below = top.wrapping_sub(2);
    let (b, a) = (cpu.load(top)?, cpu.load(below)?);
    cpu.store(below, operation(a, b).ok_or(Fault::DivisionByZero)?)?;
    cpu.registers.words[SP] = top;
    Ok(())
}

#[inline(always)]
fn push(cpu: &mut Cpu, value: u16) -> Result<(), Stop> {
    let sp = cpu.registers.words[SP];
    cpu.store(sp, value)?;
    cpu.registers.words[SP] = sp.wrapping_add(2);
    Ok(())
}

#[inline(always)]
fn pop(cpu: &mut Cpu, register: usize) -> Result<(), Stop> {
    let top = cpu.registers.words[SP].wrapping_sub(2);
    let word = cpu.load(top)?;
    cpu.registers.words[SP] = top;
    set(cpu, register, word);
    Ok(())
}
