//! The notation in which govm, banana, meme and ciph list their instructions.
//!
//! A mnemonic has one or more forms. A form is an opcode, which fills one address, and then fields
//! from the highest bit down. The fields that hold operands come in the order in which assembly
//! writes them. `encoding.rs` both encodes and decodes from these tables.

/// One way to write and encode a mnemonic.
#[derive(Debug)]
pub struct Form {
    pub code: u16,
    pub fields: &'static [Field],
    /// What it does, with `{a}` and `{b}` standing for its operands.
    pub meaning: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub enum Field {
    /// Four bits with this value, which tell apart the forms of one opcode.
    Mode(u16),
    /// Four bits that the machine ignores.
    Unused,
    Register {
        bits: u32,
        /// Which register numbers may stand here.
        allows: fn(u16) -> bool,
        /// The same for a reader, in an error message.
        choice: &'static str,
    },
    /// An 8-bit constant.
    Byte,
    /// A 16-bit constant.
    Word,
    /// `[w]`, with a 16-bit address.
    Address,
    /// A 16-bit constant that is an address to go to.
    Target,
    /// Two bits that say which kind of operand this is, and 14 for its number or register.
    Tagged(Role),
}

/// What an instruction does with a tagged operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Data,
    /// Even a plain number means memory here.
    Destination,
    Target,
}

impl Field {
    pub fn bits(self) -> u32 {
        match self {
            Self::Mode(_) | Self::Unused => 4,
            Self::Register { bits, .. } => bits,
            Self::Byte => 8,
            Self::Word | Self::Address | Self::Target | Self::Tagged(_) => 16,
        }
    }

    /// What assembly may write for this field, if it holds an operand.
    pub fn placeholder(self) -> Option<&'static str> {
        match self {
            Self::Mode(_) | Self::Unused => None,
            Self::Register { choice, .. } => Some(choice),
            Self::Byte => Some("BYTE"),
            Self::Word => Some("NUMBER"),
            Self::Address => Some("[ADDRESS]"),
            Self::Target => Some("ADDRESS"),
            Self::Tagged(_) => Some("OPERAND"),
        }
    }
}

impl Form {
    pub fn operand_fields(&self) -> impl Iterator<Item = Field> {
        let fields = self.fields.iter().copied();
        fields.filter(|field| field.placeholder().is_some())
    }
}

/// Declares `Opcode` from a table of variants and mnemonics, each with its forms: an opcode, fields
/// and a meaning.
macro_rules! opcodes {
    ($($variant:ident $mnemonic:literal $($code:literal [$($field:expr),*] $meaning:literal)|+,)*) => {
        /// One for each mnemonic. The operands choose among its forms.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Opcode { $($variant),* }

        impl Opcode {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn mnemonic(self) -> &'static str {
                match self { $(Self::$variant => $mnemonic),* }
            }

            pub fn forms(self) -> &'static [Form] {
                match self {
                    $(Self::$variant => const {
                        &[$(Form { code: $code, fields: &[$($field),*], meaning: $meaning }),+]
                    }),*
                }
            }
        }
    };
}

/// Declares `Register` from a table of variants, names and numbers.
macro_rules! registers {
    ($($variant:ident $name:literal $number:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Register { $($variant),* }

        impl Register {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// What stands for it in an instruction.
            pub const fn number(self) -> u16 {
                match self { $(Self::$variant => $number),* }
            }

            pub fn from_number(number: u16) -> Option<Self> {
                match number {
                    $($number => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

pub(super) use {opcodes, registers};
