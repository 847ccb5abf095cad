//! The registers and memory of govm, banana, meme and ciph, and the record of a change to them.

use crate::isa::{ADDRESSES, Architecture};

/// banana has the most registers.
pub const MOST_REGISTERS: usize = 16;
/// Only meme has any.
pub const FLOAT_REGISTERS: usize = 11;
/// No instruction has more bytes than meme's three words.
const LONGEST_INSTRUCTION: usize = 6;
/// meme's memory is the largest. Zeros follow it, so a fetch need not check each byte's address.
const BYTES: usize = 2 * ADDRESSES + LONGEST_INSTRUCTION;

/// govm's status register. meme keeps its last comparison as one of the last three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    None,
    Zero,
    Overflow,
    DivisionByZero,
    Equal,
    Greater,
    Smaller,
}

impl Status {
    #[inline(always)]
    pub fn of_comparing(a: u16, b: u16) -> Self {
        if a == b {
            Self::Equal
        } else if a > b {
            Self::Greater
        } else {
            Self::Smaller
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Zero => "zero",
            Self::Overflow => "overflow",
            Self::DivisionByZero => "division-by-zero",
            Self::Equal => "equal",
            Self::Greater => "greater",
            Self::Smaller => "smaller",
        }
    }
}

/// Room for any machine's registers, apart from the program counter.
#[derive(Clone, Copy)]
pub struct Registers {
    /// In the order of the machine's `Register`.
    pub words: [u16; MOST_REGISTERS],
    pub status: Status,
    /// Kept as bits, since a move must not change a NaN.
    pub floats: [u32; FLOAT_REGISTERS],
}

/// Memory as a raw image has it, so code is fetched from the very bytes that a program patches.
pub struct Memory(pub [u8; BYTES]);

impl Memory {
    /// `raw` must fit the machine, as an image's does.
    pub fn holding(raw: &[u8]) -> Box<Self> {
        let mut memory = Box::new(Self([0; BYTES]));
        memory.0[..raw.len()].copy_from_slice(raw);
        memory
    }

    /// Where in the array an address is.
    #[inline(always)]
    pub fn offset(architecture: Architecture, address: u16) -> usize {
        usize::from(address) * 2 / usize::from(architecture.addresses_per_word())
    }

    #[inline(always)]
    pub fn word(&self, architecture: Architecture, address: u16) -> u16 {
        let offset = Self::offset(architecture, address);
        architecture.word_from_bytes([self.0[offset], self.0[offset + 1]])
    }

    #[inline(always)]
    pub fn set_word(&mut self, architecture: Architecture, address: u16, value: u16) {
        let offset = Self::offset(architecture, address);
        self.0[offset..offset + 2].copy_from_slice(&architecture.word_to_bytes(value));
    }
}

/// One effect of an instruction, on any machine, with what it takes to undo it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Change {
    Register { index: u8, old: u16 },
    Float { index: u8, old: u32 },
    Status { old: Status },
    Word { address: u16, old: u16 },
    Byte { address: u16, old: u8 },
    Disk { location: u16, old: u16 },
    Input(u8),
    Output,
}

impl Change {
    pub fn is_write_to(self, word: u16) -> bool {
        matches!(self, Self::Word { address, .. } if address == word)
    }
}
