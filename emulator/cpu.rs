//! What an instruction of govm, banana, meme or ciph can do: fetch its operands, use registers,
//! memory and the console, and jump. Cycles are counted and the watched words are served here.
//!
//! A [`Cpu`] is a local variable of the run loop, and everything that takes one is inlined. So its
//! fields live in the host's registers, and tests of its `architecture` cost nothing.

use super::state::{Change, Memory, Registers};
use super::{Devices, Fault, Stop};
use crate::isa::Architecture;
use crate::isa::image::Watched;

/// The meaning of one machine's instructions.
pub trait InstructionSet {
    const ARCHITECTURE: Architecture;

    /// Sets the registers that do not start at zero. The image takes `length` bytes.
    fn reset(_registers: &mut Registers, _length: usize) {}

    /// Fetches and executes the instruction at `cpu.address`.
    fn step(cpu: &mut Cpu) -> Result<(), Stop>;
}

pub struct Cpu<'a, 'd> {
    pub architecture: Architecture,
    pub registers: &'a mut Registers,
    pub memory: &'a mut Memory,
    pub watched: Watched,
    pub devices: &'a mut Devices<'d>,
    /// Where the debugger wants changes to memory and the console noted.
    pub changes: Option<&'a mut Vec<Change>>,
    pub cycles: u64,
    /// Where this instruction starts.
    pub address: u16,
    /// How many of its bytes have been fetched.
    pub fetched: u16,
    /// Where the next one starts. A jump sets this.
    pub next: u16,
}

/// Tells the Rust compiler that a path is seldom taken, so that it makes the others fast.
#[cold]
pub fn rarely() {}

impl Cpu<'_, '_> {
    #[inline(always)]
    pub fn fetch_byte(&mut self) -> u8 {
        let offset = Memory::offset(self.architecture, self.address) + usize::from(self.fetched);
        self.fetched += 1;
        self.memory.0[offset]
    }

    /// The high and low halves of the next byte.
    #[inline(always)]
    pub fn fetch_nibbles(&mut self) -> (u8, u8) {
        let byte = self.fetch_byte();
        (byte >> 4, byte & 0xF)
    }

    /// Words in instructions are big-endian, except on govm.
    #[inline(always)]
    pub fn fetch_word(&mut self) -> u16 {
        let bytes = [self.fetch_byte(), self.fetch_byte()];
        if self.architecture == Architecture::Govm {
            u16::from_le_bytes(bytes)
        } else {
            u16::from_be_bytes(bytes)
        }
    }

    /// Fetches the word that ends an instruction.
    #[inline(always)]
    pub fn fetch_last_word(&mut self) -> Result<u16, Fault> {
        let word = self.fetch_word();
        self.end_fetch()?;
        Ok(word)
    }

    /// Every instruction calls this once it has been fetched whole, and before it acts.
    #[inline(always)]
    pub fn end_fetch(&mut self) -> Result<(), Fault> {
        let length = self.fetched * self.architecture.addresses_per_word() / 2;
        if self.address > u16::MAX - (length - 1) {
            rarely();
            return Err(Fault::InstructionPastEnd);
        }
        self.next = self.address.wrapping_add(length);
        self.cycles += u64::from(self.fetched.div_ceil(2));
        Ok(())
    }

    #[inline(always)]
    pub fn jump_if(&mut self, is_taken: bool, target: u16) {
        if is_taken {
            self.next = target;
        }
    }

    #[inline(always)]
    fn check_word(&self, address: u16) -> Result<(), Fault> {
        if address == u16::MAX && self.architecture.addresses_per_word() == 2 {
            rarely();
            return Err(Fault::WordPastEnd);
        }
        Ok(())
    }

    #[inline(always)]
    fn note(&mut self, change: Change) {
        if let Some(changes) = &mut self.changes {
            rarely();
            changes.push(change);
        }
    }

    #[inline(always)]
    pub fn load(&mut self, address: u16) -> Result<u16, Stop> {
        self.check_word(address)?;
        self.cycles += 1;
        if Some(address) == self.watched.input {
            rarely();
            let Some(byte) = self.devices.read_byte()? else {
                return Ok(0);
            };
            self.note(Change::Input(byte));
            return Ok(u16::from(byte) + 1);
        }
        Ok(self.memory.word(self.architecture, address))
    }

    #[inline(always)]
    pub fn store(&mut self, address: u16, value: u16) -> Result<(), Stop> {
        self.check_word(address)?;
        if Some(address) == self.watched.guard {
            rarely();
            return Err(Fault::StackOverflow.into());
        }
        if Some(address) == self.watched.output {
            rarely();
            self.print(value as u8)?;
        }
        let old = self.memory.word(self.architecture, address);
        self.note(Change::Word { address, old });
        self.memory.set_word(self.architecture, address, value);
        self.cycles += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn load_byte(&mut self, address: u16) -> u8 {
        self.cycles += 1;
        self.memory.0[usize::from(address)]
    }

    #[inline(always)]
    pub fn store_byte(&mut self, address: u16, value: u8) {
        self.cycles += 1;
        let old = std::mem::replace(&mut self.memory.0[usize::from(address)], value);
        self.note(Change::Byte { address, old });
    }

    #[inline(always)]
    pub fn print(&mut self, byte: u8) -> Result<(), Stop> {
        self.devices.write_byte(byte)?;
        self.note(Change::Output);
        Ok(())
    }

    /// Stops the machine. Its exit status is `otherwise` unless the image has a `__status`.
    #[inline(always)]
    pub fn halt(&mut self, otherwise: u16) -> Result<(), Stop> {
        self.end_fetch()?;
        let mut status = otherwise;
        if let Some(address) = self.watched.status {
            self.check_word(address)?;
            status = self.memory.word(self.architecture, address);
        }
        Err(Stop::Halted(status as u8))
    }
}
