//! What govm's instructions do. Each is an opcode byte, then a byte for each register and two for a
//! word. Arithmetic and `cmp` set a status, which the jumps test.

use super::cpu::{Cpu, InstructionSet, rarely};
use super::state::{Registers, Status};
use super::{Fault, Stop};
use crate::isa::Architecture;
use crate::isa::govm::Register;

const PC: usize = Register::Pc as usize;
const BP: usize = Register::Bp as usize;
const SP: usize = Register::Sp as usize;
/// Where `bp` and `sp` start.
const STACK_TOP: u16 = 0xFFFE;
/// A push is refused once `sp` is this many bytes below `bp`.
const STACK_BYTES: u16 = 1024;

/// A zero divisor is no fault here, so compiled code jumps to this byte, which is no opcode.
const DIVISION_TRAP: u8 = 0xFF;

pub struct Govm;

/// What follows an instruction's first register.
#[derive(Clone, Copy)]
enum Second {
    Register,
    Word,
    /// Nothing does, and the operand is 1.
    One,
}

impl InstructionSet for Govm {
    const ARCHITECTURE: Architecture = Architecture::Govm;

    fn reset(registers: &mut Registers, _length: usize) {
        registers.words[BP] = STACK_TOP;
        registers.words[SP] = STACK_TOP;
    }

    #[inline(always)]
    fn step(cpu: &mut Cpu) -> Result<(), Stop> {
        use Status::{DivisionByZero, Equal, Greater, Overflow, Smaller, Zero};
        cpu.registers.words[PC] = cpu.address;
        let status = cpu.registers.status;
        match cpu.fetch_byte() {
            0 => cpu.end_fetch()?,                                      // nop
            1 => arithmetic(cpu, Second::Register, u32::wrapping_add)?, // add
            2 => arithmetic(cpu, Second::Word, u32::wrapping_add)?,     // adi
            3 => arithmetic(cpu, Second::Register, u32::wrapping_sub)?, // sub
            4 => arithmetic(cpu, Second::Word, u32::wrapping_sub)?,     // sbi
            5 => arithmetic(cpu, Second::Register, u32::wrapping_mul)?, // mul
            6 => arithmetic(cpu, Second::Word, u32::wrapping_mul)?,     // mli
            7 => divide(cpu, Second::Register)?,                        // div
            8 => divide(cpu, Second::Word)?,                            // dvi
            9 => combine(cpu, Second::Register, |_, b| b)?,             // mov
            10 => combine(cpu, Second::Word, |_, b| b)?,                // mvi
            11 => push(cpu)?,                                           // pus
            12 => pop(cpu)?,                                            // pop
            13 => jump_if(cpu, true)?,                                  // jmp
            14 => cpu.next = only_value(cpu)?,                          // jpi
            15 => arithmetic(cpu, Second::One, u32::wrapping_add)?,     // inc
            16 => arithmetic(cpu, Second::One, u32::wrapping_sub)?,     // dec
            // lod
            17 => {
                let (register, _, address) = operands(cpu, Second::Word)?;
                let word = cpu.load(address)?;
                set(cpu, register, word);
            }
            // ld8
            18 => {
                let (register, _, address) = operands(cpu, Second::Word)?;
                let byte = cpu.load_byte(address);
                set(cpu, register, byte.into());
            }
            // str
            19 => {
                let (address, value) = (cpu.fetch_word(), only_value(cpu)?);
                cpu.store(address, value)?;
            }
            // st8
            20 => {
                let (address, value) = (cpu.fetch_word(), only_value(cpu)?);
                cpu.store_byte(address, value as u8);
            }
            // prt
            21 => {
                for byte in format!("{}\n", only_value(cpu)?).bytes() {
                    cpu.print(byte)?;
                }
            }
            // pr8
            22 => {
                let value = only_value(cpu)?;
                cpu.print(value as u8)?;
            }
            23 => cpu.halt(0)?, // hlt
            // cmp
            24 => {
                let (_, a, b) = operands(cpu, Second::Register)?;
                cpu.registers.status = Status::of_comparing(a, b);
            }
            25 => jump_if(cpu, status == Overflow)?, // jif
            26 => jump_if(cpu, status == DivisionByZero)?, // jid
            27 => jump_if(cpu, status == Zero)?,     // jiz
            28 => jump_if(cpu, status == Equal)?,    // jie
            29 => jump_if(cpu, status != Equal)?,    // jne
            30 => jump_if(cpu, status == Greater)?,  // jig
            31 => jump_if(cpu, status == Smaller)?,  // jis
            32 => jump_if(cpu, matches!(status, Equal | Greater))?, // jeg
            33 => jump_if(cpu, matches!(status, Equal | Smaller))?, // jes
            34 => combine(cpu, Second::Register, |a, b| a ^ b)?, // xor
            35 => combine(cpu, Second::Register, |a, b| a & b)?, // and
            36 => combine(cpu, Second::Register, |a, b| a | b)?, // or
            37 => combine(cpu, Second::Register, |_, b| !b)?, // not
            DIVISION_TRAP if status == DivisionByZero => return Err(Fault::DivisionByZero.into()),
            opcode => return Err(Fault::BadOpcode(opcode.into()).into()),
        }
        Ok(())
    }
}

#[inline(always)]
fn fetch_register(cpu: &mut Cpu) -> Result<usize, Fault> {
    let number = cpu.fetch_byte();
    if number > Register::Rd as u8 {
        rarely();
        return Err(Fault::BadRegister(number.into()));
    }
    Ok(number.into())
}

/// Gives the first operand's register and value, and the second's value.
#[inline(always)]
fn operands(cpu: &mut Cpu, second: Second) -> Result<(usize, u16, u16), Fault> {
    let register = fetch_register(cpu)?;
    let b = match second {
        Second::Register => {
            let other = fetch_register(cpu)?;
            cpu.registers.words[other]
        }
        Second::Word => cpu.fetch_word(),
        Second::One => 1,
    };
    cpu.end_fetch()?;
    Ok((register, cpu.registers.words[register], b))
}

/// The value of the register that ends an instruction.
#[inline(always)]
fn only_value(cpu: &mut Cpu) -> Result<u16, Fault> {
    let (_, value, _) = operands(cpu, Second::One)?;
    Ok(value)
}

#[inline(always)]
fn set(cpu: &mut Cpu, register: usize, value: u16) {
    cpu.registers.words[register] = value;
    if register == PC {
        rarely();
        // Unlike a jump, this is still followed by the step over the instruction.
        cpu.next = value.wrapping_add(cpu.fetched);
    }
}

/// An instruction that leaves the status alone.
#[inline(always)]
fn combine(cpu: &mut Cpu, second: Second, compute: fn(u16, u16) -> u16) -> Result<(), Fault> {
    let (register, a, b) = operands(cpu, second)?;
    set(cpu, register, compute(a, b));
    Ok(())
}

#[inline(always)]
fn arithmetic(cpu: &mut Cpu, second: Second, compute: fn(u32, u32) -> u32) -> Result<(), Fault> {
    let (register, a, b) = operands(cpu, second)?;
    let wide = compute(a.into(), b.into());
    set(cpu, register, wide as u16);
    cpu.registers.status = match wide {
        0 => Status::Zero,
        1..=0xFFFF => Status::None,
        _ => Status::Overflow,
    };
    Ok(())
}

#[inline(always)]
fn divide(cpu: &mut Cpu, second: Second) -> Result<(), Fault> {
    let (register, a, b) = operands(cpu, second)?;
    let quotient = a.checked_div(b);
    set(cpu, register, quotient.unwrap_or(0));
    cpu.registers.status = match quotient {
        None => Status::DivisionByZero,
        Some(0) => Status::Zero,
        Some(_) => Status::None,
    };
    Ok(())
}

#[inline(always)]
fn jump_if(cpu: &mut Cpu, is_taken: bool) -> Result<(), Fault> {
    let target = cpu.fetch_last_word()?;
    cpu.jump_if(is_taken, target);
    Ok(())
}

#[inline(always)]
fn push(cpu: &mut Cpu) -> Result<(), Stop> {
    let value = only_value(cpu)?;
    let sp = cpu.registers.words[SP];
    if cpu.registers.words[BP].wrapping_sub(sp) >= STACK_BYTES {
        rarely();
        return Err(Fault::StackOverflow.into());
    }
    cpu.store(sp, value)?;
    cpu.registers.words[SP] = sp.wrapping_sub(2);
    Ok(())
}

#[inline(always)]
fn pop(cpu: &mut Cpu) -> Result<(), Stop> {
    let (register, _, _) = operands(cpu, Second::One)?;
    let top = cpu.registers.words[SP].wrapping_add(2);
    if top > cpu.registers.words[BP] {
        rarely();
        return Err(Fault::StackUnderflow.into());
    }
    let word = cpu.load(top)?;
    set(cpu, register, word);
    // `pop sp` adds to the word that it has read.
    cpu.registers.words[SP] = cpu.registers.words[SP].wrapping_add(2);
    Ok(())
}
