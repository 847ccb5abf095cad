//! The blocks that have been decoded, and what keeps them true to memory.
//!
//! A word is never both decoded code and a variable. A MOV to a fixed address makes that word a
//! variable when it is decoded, so it needs no check when it runs. A write through a pointer looks
//! up the word's [`Role`] each time.

use super::form::Form;
use crate::emulator::r16::machine::{Cells, boxed_array};
use crate::emulator::{Devices, Stop};
use crate::isa::r16::memory_map::{CODE, INSTRUCTION_WORDS, StackGuard, WORDS};

/// Instructions in the high half and memory accesses in the low half, so that one addition counts
/// both.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub struct Cost(u32);

impl Cost {
    pub const fn new(instructions: u16, accesses: u16) -> Self {
        Self((instructions as u32) << 16 | accesses as u32)
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    pub fn minus(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }

    pub fn instructions(self) -> u64 {
        u64::from(self.0 >> 16)
    }

    pub fn accesses(self) -> u64 {
        u64::from(self.0 & 0xFFFF)
    }
}

/// Runs from the first of the slots on, given ACU and the cost of the blocks before this one.
/// Returns the whole cost, and leaves PC and ACU in the cells.
pub type Handler = fn(&mut Context, &[Slot], &mut Cells, u16, Cost) -> Cost;

/// What handlers need less often, behind one pointer, since only six arguments go in registers.
pub struct Context<'a, 'd> {
    pub code: &'a Code,
    pub devices: &'a mut Devices<'d>,
    /// Takes each word that is written to the port.
    pub receive: Option<&'a mut dyn FnMut(u16) -> Result<(), Stop>>,
    /// Why a device failed, or a word was refused.
    pub error: Option<Stop>,
}

/// A decoded instruction.
#[derive(Clone, Copy)]
pub struct Slot {
    /// Never called if this slot is fused into an earlier one.
    pub handler: Handler,
    pub form: Form,
    /// The operands' numbers. The form says what they mean. CAL has its return address in `b`.
    pub a: u16,
    pub b: u16,
    pub address: u16,
    /// How many words of memory this instruction reads and writes.
    pub accesses: u8,
    /// From the start of the block, with this instruction.
    pub cost: Cost,
}

impl Slot {
    pub fn cost_before(&self) -> Cost {
        self.cost.minus(Cost::new(1, self.accesses.into()))
    }
}

/// What a word of RAM is to the blocks.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unknown,
    /// It may change at any time, so it is never decoded.
    Variable,
    /// Part of a decoded instruction.
    Decoded,
    Header,
    /// That of a checked run.
    Port,
}

pub struct Code {
    /// The block that starts at each address, which is empty until it is decoded. The list grows
    /// on demand, so that a small program starts quickly.
    blocks: Vec<Box<[Slot]>>,
    roles: Box<[Role; WORDS]>,
    /// The addresses at which `blocks` or `roles` must be cleared to forget the blocks.
    used: Vec<u16>,
    /// The stack guard. When it is off, this is all of memory.
    pub stack: StackGuard,
    /// Whether an instruction was kept out of a block because a word of it is a variable.
    pub has_run_into_variable: bool,
}

impl Code {
    pub fn new(mut stack: StackGuard, port: Option<u16>) -> Self {
        if !stack.is_on() {
            stack.high = u16::MAX;
        }
        let mut roles: Box<[Role; WORDS]> = boxed_array(Role::Unknown);
        roles[..CODE.into()].fill(Role::Header);
        if let Some(port) = port.filter(|&port| port >= CODE) {
            roles[usize::from(port)] = Role::Port;
        }
        Self {
            blocks: Vec::new(),
            roles,
            used: Vec::new(),
            stack,
            has_run_into_variable: false,
        }
    }

    #[inline(always)]
    pub fn block_at(&self, address: u16) -> Option<&[Slot]> {
        let block = self.blocks.get(usize::from(address))?;
        (!block.is_empty()).then_some(block)
    }

    pub fn insert(&mut self, address: u16, block: Box<[Slot]>) {
        let index = usize::from(address);
        if index >= self.blocks.len() {
            self.blocks.resize_with(index + 1, Box::default);
        }
        self.blocks[index] = block;
        self.used.push(address);
    }

    #[inline(always)]
    pub fn is_writable(&self, address: u16) -> bool {
        matches!(
            self.roles[usize::from(address)],
            Role::Unknown | Role::Variable
        )
    }

    pub fn is_port(&self, address: u16) -> bool {
        self.roles[usize::from(address)] == Role::Port
    }

    /// Makes the word a variable, or returns false if it is not writable.
    pub fn claim_variable(&mut self, address: u16) -> bool {
        let is_writable = self.is_writable(address);
        if is_writable {
            self.roles[usize::from(address)] = Role::Variable;
        }
        is_writable
    }

    /// Protects the instruction at an executable address, or returns false if it has a variable in
    /// it.
    pub fn claim_instruction(&mut self, address: u16) -> bool {
        let roles = &mut self.roles[address.into()..][..INSTRUCTION_WORDS.into()];
        if roles.contains(&Role::Variable) || roles.contains(&Role::Port) {
            self.has_run_into_variable = true;
            return false;
        }
        if roles.contains(&Role::Unknown) {
            roles.fill(Role::Decoded);
            self.used.push(address);
        }
        true
    }

    /// Must be told of each word that a single step changes.
    pub fn note_change(&mut self, address: u16) {
        if self.roles[usize::from(address)] == Role::Decoded {
            self.forget_blocks();
            self.roles[usize::from(address)] = Role::Variable;
        }
    }

    fn forget_blocks(&mut self) {
        for address in self.used.drain(..).map(usize::from) {
            if let Some(block) = self.blocks.get_mut(address) {
                *block = Box::default();
            }
            for role in self.roles[address..]
                .iter_mut()
                .take(INSTRUCTION_WORDS.into())
            {
                if *role == Role::Decoded {
                    *role = Role::Unknown;
                }
            }
        }
    }
}
