//! An instruction of any machine, for the tools that treat all five alike.

use super::architecture::Architecture;
use super::form::Form;
use super::{banana, ciph, govm, meme, r16};
use smallvec::SmallVec;
use std::fmt;

/// Declares an enum that wraps each machine's type of the same name.
macro_rules! of_any_machine {
    ($name:ident: $($variant:ident $machine:ident),*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($variant($machine::$name)),* }

        $(impl From<$machine::$name> for $name {
            fn from(own: $machine::$name) -> Self {
                Self::$variant(own)
            }
        })*
    };
}

of_any_machine!(Opcode: R16 r16, Govm govm, Banana banana, Meme meme, Ciph ciph);
of_any_machine!(Register: R16 r16, Govm govm, Banana banana, Meme meme, Ciph ciph);

impl Opcode {
    pub fn architecture(self) -> Architecture {
        match self {
            Self::R16(_) => Architecture::R16,
            Self::Govm(_) => Architecture::Govm,
            Self::Banana(_) => Architecture::Banana,
            Self::Meme(_) => Architecture::Meme,
            Self::Ciph(_) => Architecture::Ciph,
        }
    }

    pub fn mnemonic(self) -> &'static str {
        match self {
            Self::R16(own) => own.mnemonic(),
            Self::Govm(own) => own.mnemonic(),
            Self::Banana(own) => own.mnemonic(),
            Self::Meme(own) => own.mnemonic(),
            Self::Ciph(own) => own.mnemonic(),
        }
    }

    /// r16 lists none, because all its instructions have the same layout.
    pub fn forms(self) -> &'static [Form] {
        match self {
            Self::R16(_) => &[],
            Self::Govm(own) => own.forms(),
            Self::Banana(own) => own.forms(),
            Self::Meme(own) => own.forms(),
            Self::Ciph(own) => own.forms(),
        }
    }
}

impl Register {
    pub fn name(self) -> &'static str {
        match self {
            Self::R16(own) => own.name(),
            Self::Govm(own) => own.name(),
            Self::Banana(own) => own.name(),
            Self::Meme(own) => own.name(),
            Self::Ciph(own) => own.name(),
        }
    }

    /// What stands for it in an instruction.
    pub fn number(self) -> u16 {
        match self {
            Self::R16(own) => own as u16,
            Self::Govm(own) => own.number(),
            Self::Banana(own) => own.number(),
            Self::Meme(own) => own.number(),
            Self::Ciph(own) => own.number(),
        }
    }
}

impl Architecture {
    pub(crate) fn opcodes(self) -> impl Iterator<Item = Opcode> {
        (0..).map_while(move |index| match self {
            Self::R16 => nth(&r16::Opcode::ALL, index),
            Self::Govm => nth(govm::Opcode::ALL, index),
            Self::Banana => nth(banana::Opcode::ALL, index),
            Self::Meme => nth(meme::Opcode::ALL, index),
            Self::Ciph => nth(ciph::Opcode::ALL, index),
        })
    }

    /// The registers that assembly can name, in the order of their numbers.
    pub(crate) fn registers(self) -> impl Iterator<Item = Register> {
        (0..).map_while(move |index| match self {
            Self::R16 => nth(&r16::Register::ALL, index),
            Self::Govm => nth(govm::Register::ALL, index),
            Self::Banana => nth(banana::Register::ALL, index),
            Self::Meme => nth(meme::Register::ALL, index),
            Self::Ciph => nth(ciph::Register::ALL, index),
        })
    }

    pub(crate) fn register_numbered(self, number: u16) -> Option<Register> {
        match self {
            Self::R16 => r16::Register::from_number(number).map(Register::R16),
            Self::Govm => govm::Register::from_number(number).map(Register::Govm),
            Self::Banana => banana::Register::from_number(number).map(Register::Banana),
            Self::Meme => meme::Register::from_number(number).map(Register::Meme),
            Self::Ciph => ciph::Register::from_number(number).map(Register::Ciph),
        }
    }

    /// Letter case does not matter.
    pub(crate) fn register_named(self, text: &str) -> Option<Register> {
        for (alias, register) in banana::ALIASES {
            if self == Self::Banana && alias.eq_ignore_ascii_case(text) {
                return Some(register.into());
            }
        }
        self.registers()
            .find(|register| register.name().eq_ignore_ascii_case(text))
    }

    /// Letter case does not matter.
    pub(crate) fn opcode_named(self, text: &str) -> Option<Opcode> {
        self.opcodes()
            .find(|opcode| opcode.mnemonic().eq_ignore_ascii_case(text))
    }
}

fn nth<Own: Copy + Into<Any>, Any>(list: &[Own], index: usize) -> Option<Any> {
    list.get(index).map(|&own| own.into())
}

/// `Word` is a number here, and an expression in the assembler.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand<Word = u16> {
    Constant(Word),
    Register(Register),
    Memory(Word),
    Indirect(Register),
}

impl<Word> Operand<Word> {
    pub fn map<Other>(&self, convert: impl FnOnce(&Word) -> Other) -> Operand<Other> {
        match self {
            Self::Constant(word) => Operand::Constant(convert(word)),
            Self::Register(register) => Operand::Register(*register),
            Self::Memory(word) => Operand::Memory(convert(word)),
            Self::Indirect(register) => Operand::Indirect(*register),
        }
    }
}

impl From<r16::Operand> for Operand {
    fn from(own: r16::Operand) -> Self {
        match own {
            r16::Operand::Constant(word) => Self::Constant(word),
            r16::Operand::Register(register) => Self::Register(register.into()),
            r16::Operand::Memory(word) => Self::Memory(word),
            r16::Operand::Indirect(register) => Self::Indirect(register.into()),
        }
    }
}

impl<Word: fmt::Display> fmt::Display for Operand<Word> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Constant(word) => write!(f, "{word}"),
            Self::Register(register) => f.write_str(register.name()),
            Self::Memory(word) => write!(f, "[{word}]"),
            Self::Indirect(register) => write!(f, "[{}]", register.name()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub opcode: Opcode,
    /// As assembly writes them.
    pub operands: SmallVec<[Operand; 2]>,
}

impl From<r16::Instruction> for Instruction {
    fn from(own: r16::Instruction) -> Self {
        Self {
            opcode: own.opcode.into(),
            operands: own.written_operands().iter().map(|&it| it.into()).collect(),
        }
    }
}

/// Writes `mnemonic a, b`.
pub fn format_instruction(opcode: Opcode, operands: &[impl fmt::Display]) -> String {
    let mut text = opcode.mnemonic().to_owned();
    for (index, operand) in operands.iter().enumerate() {
        text += if index == 0 { " " } else { ", " };
        text += &operand.to_string();
    }
    text
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format_instruction(self.opcode, &self.operands))
    }
}
