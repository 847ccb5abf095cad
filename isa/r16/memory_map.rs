//! Where things are in r16's 65,536 words of memory.

/// How many words there are, in RAM and on the disk alike.
pub const WORDS: usize = 1 << 16;
/// The first word after the read-only header, and where execution starts.
pub const CODE: u16 = 64;
/// The first interrupt vector, and the end of code and data.
pub const VECTORS: u16 = 65023;
/// The lowest word of the reserved stack.
pub const STACK_LOW: u16 = 65279;
/// Where SP points when the reserved stack is empty.
pub const STACK_HIGH: u16 = 65535;
/// The length of every instruction.
pub const INSTRUCTION_WORDS: u16 = 3;

/// Whether all three words of an instruction at `address` lie in the code area.
pub fn is_executable(address: u16) -> bool {
    (CODE..=VECTORS - INSTRUCTION_WORDS).contains(&address)
}

/// The bounds that SP must stay within.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackGuard {
    pub low: u16,
    pub high: u16,
}

impl StackGuard {
    pub const RESERVED: Self = Self {
        low: STACK_LOW,
        high: STACK_HIGH,
    };

    pub fn is_on(self) -> bool {
        self.low != 0 || self.high != 0
    }
}
