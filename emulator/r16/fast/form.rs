//! The form of an instruction: its opcode and the kinds of its operands, without their numbers.
//! Handlers are specialised for forms.

use crate::isa::r16::Opcode;

/// Where a handler finds an operand. The names are short because `fusions` has hundreds of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A cell: a register, a word of RAM, or for a constant the word that it was fetched from.
    /// Treating all three alike leaves far fewer forms.
    C,
    /// ACU.
    A,
    /// Indirect: the word that a cell points to.
    I,
    /// The word that ACU points to.
    P,
    /// A known address, which is in the slot itself: one to jump to, or a checked run's port.
    K,
    /// SP as the destination of MOV, which the stack guard checks.
    S,
    /// Zero, as what JEQ compares with. It also stands for no operand.
    Z,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::C,
        Self::A,
        Self::I,
        Self::P,
        Self::K,
        Self::S,
        Self::Z,
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form(pub Opcode, pub Kind, pub Kind);

impl Form {
    /// Stands for any instruction that is left to the single step.
    pub const STEP: Self = Self(Opcode::Hlt, Kind::Z, Kind::Z);
    pub const JUMP: Self = Self(Opcode::Jmp, Kind::K, Kind::Z);

    /// A form as a number, since a const generic cannot be a struct yet.
    pub const fn number(self) -> u16 {
        (self.0 as u16) << 8 | (self.1 as u16) << 4 | self.2 as u16
    }

    pub const fn from_number(number: u16) -> Self {
        let number = number as usize;
        Self(
            Opcode::ALL[number >> 8],
            Kind::ALL[number >> 4 & 0xF],
            Kind::ALL[number & 0xF],
        )
    }

    /// Whether control never goes on to the next slot.
    pub const fn ends_block(self) -> bool {
        match self.0 {
            Opcode::Hlt | Opcode::Jmp | Opcode::Ret => true,
            Opcode::Cal => !matches!(self.1, Kind::K),
            _ => false,
        }
    }
}
