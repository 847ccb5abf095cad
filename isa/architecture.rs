//! The five machines, and how each one's memory is organised.

use std::fmt;

/// How many addresses there are, on every machine.
pub const ADDRESSES: usize = 1 << 16;

/// A machine to compile for, or that an image is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Architecture {
    /// An accumulator machine with a disk and interrupts.
    #[default]
    R16,
    /// Two-address code, with a status register and four general registers.
    Govm,
    /// A load/store machine with 14 registers, and no stack, call or pointer.
    Banana,
    /// A word-addressed machine with 14-bit operands and no bit operations.
    Meme,
    /// A stack and register bytecode.
    Ciph,
}

impl Architecture {
    /// Every machine, with the default first.
    pub const ALL: &[Self] = &[Self::R16, Self::Govm, Self::Banana, Self::Meme, Self::Ciph];

    /// What `--target` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::R16 => "r16",
            Self::Govm => "govm",
            Self::Banana => "banana",
            Self::Meme => "meme",
            Self::Ciph => "ciph",
        }
    }

    /// The machine with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.name() == name)
    }

    /// 2 where an address names a byte, and 1 where it names a 16-bit word.
    pub const fn addresses_per_word(self) -> u16 {
        match self {
            Self::R16 | Self::Meme => 1,
            Self::Govm | Self::Banana | Self::Ciph => 2,
        }
    }

    /// Whether a word's high byte comes first, in memory and in an image.
    pub const fn is_big_endian(self) -> bool {
        matches!(self, Self::Banana | Self::Meme)
    }

    /// How many bytes one address holds.
    pub(crate) fn bytes_per_address(self) -> usize {
        usize::from(2 / self.addresses_per_word())
    }

    pub(crate) fn bits_per_address(self) -> u32 {
        u16::BITS / u32::from(self.addresses_per_word())
    }

    /// What one address holds, for messages.
    pub(crate) fn unit(self) -> &'static str {
        match self.bytes_per_address() {
            1 => "byte",
            _ => "word",
        }
    }

    pub(crate) fn word_to_bytes(self, word: u16) -> [u8; 2] {
        match self.is_big_endian() {
            true => word.to_be_bytes(),
            false => word.to_le_bytes(),
        }
    }

    pub(crate) fn word_from_bytes(self, bytes: [u8; 2]) -> u16 {
        match self.is_big_endian() {
            true => u16::from_be_bytes(bytes),
            false => u16::from_le_bytes(bytes),
        }
    }
}

impl fmt::Display for Architecture {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}
