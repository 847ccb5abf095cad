//! Opcodes, registers and operands, and their encoding as three words.

/// Declares [`Opcode`] from one table: variant, mnemonic, operand count and meaning.
macro_rules! opcodes {
    ($($variant:ident $mnemonic:literal $operands:literal $meaning:literal,)*) => {
        /// The operations, in the order of their numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Opcode { $($variant),* }

        impl Opcode {
            pub const ALL: [Opcode; 25] = [$(Opcode::$variant),*];

            pub fn mnemonic(self) -> &'static str {
                match self { $(Opcode::$variant => $mnemonic),* }
            }

            pub fn operand_count(self) -> usize {
                match self { $(Opcode::$variant => $operands),* }
            }

            /// What the instruction does, with `{a}` and `{b}` standing for its operands.
            pub fn meaning(self) -> &'static str {
                match self { $(Opcode::$variant => $meaning),* }
            }
        }
    };
}

opcodes! {
    Hlt "HLT" 1 "stop, with {a} as the exit status",
    Add "ADD" 2 "set ACU to {a} plus {b}",
    Sub "SUB" 2 "set ACU to {a} minus {b}",
    Mul "MUL" 2 "set ACU to {a} times {b}",
    Div "DIV" 2 "set ACU to {a} divided by {b}, unsigned",
    Lbs "LBS" 2 "set ACU to {a} shifted left by {b}",
    Rbs "RBS" 2 "set ACU to {a} shifted right by {b}",
    Ban "BAN" 2 "set ACU to the bitwise and of {a} and {b}",
    Bor "BOR" 2 "set ACU to the bitwise or of {a} and {b}",
    Bxo "BXO" 2 "set ACU to the exclusive or of {a} and {b}",
    Bno "BNO" 1 "set ACU to {a} with every bit flipped",
    Pus "PUS" 1 "push {a}",
    Pop "POP" 0 "pop a word into ACU",
    Jmp "JMP" 1 "go to {a}",
    Jeq "JEQ" 2 "go to {a} if ACU equals {b}",
    Jnz "JNZ" 2 "go to {a} unless {b} is zero",
    Cal "CAL" 1 "push the return address and go to {a}",
    Ret "RET" 0 "pop the return address and go there",
    Reg "REG" 2 "make {b} the handler of interrupt {a}",
    Int "INT" 1 "call the handler of interrupt {a}",
    Inp "INP" 0 "read a byte of input into ACU",
    Out "OUT" 1 "write {a} as a byte of output",
    Din "DIN" 1 "read disk word {a} into ACU",
    Dot "DOT" 2 "write {b} to disk word {a}",
    Mov "MOV" 2 "copy {b} to {a}",
}

impl Opcode {
    pub fn from_number(number: u16) -> Option<Self> {
        Self::ALL.get(usize::from(number)).copied()
    }

    /// The result of a two-operand arithmetic instruction; `None` for a zero divisor or any other
    /// opcode.
    #[inline(always)]
    pub fn compute(self, a: u16, b: u16) -> Option<u16> {
        Some(match self {
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div => a.checked_div(b)?,
            Self::Lbs => a.checked_shl(b.into()).unwrap_or(0),
            Self::Rbs => a.checked_shr(b.into()).unwrap_or(0),
            Self::Ban => a & b,
            Self::Bor => a | b,
            Self::Bxo => a ^ b,
            _ => return None,
        })
    }

    /// Whether operand 1 is an address to go to.
    pub fn is_jump(self) -> bool {
        matches!(self, Self::Jmp | Self::Jeq | Self::Jnz | Self::Cal)
    }
}

/// The registers, in the order of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Register {
    R0,
    R1,
    R2,
    R3,
    Acu,
    Pc,
    Sp,
}

impl Register {
    pub const ALL: [Self; 7] = [
        Self::R0,
        Self::R1,
        Self::R2,
        Self::R3,
        Self::Acu,
        Self::Pc,
        Self::Sp,
    ];
    pub const GENERAL: [Self; 4] = [Self::R0, Self::R1, Self::R2, Self::R3];

    pub fn from_number(number: u16) -> Option<Self> {
        Self::ALL.get(usize::from(number)).copied()
    }

    pub fn name(self) -> &'static str {
        ["R0", "R1", "R2", "R3", "ACU", "PC", "SP"][self as usize]
    }
}

/// One of the four operand modes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Constant(u16),
    Register(Register),
    Memory(u16),
    Indirect(Register),
}

impl Operand {
    /// What stands in the place of an operand that the opcode does not have.
    pub const UNUSED: Self = Self::Constant(0);

    pub fn is_in_memory(&self) -> bool {
        matches!(self, Self::Memory(_) | Self::Indirect(_))
    }

    fn mode_and_argument(self) -> (u16, u16) {
        match self {
            Self::Constant(word) => (0, word),
            Self::Register(register) => (1, register as u16),
            Self::Memory(word) => (2, word),
            Self::Indirect(register) => (3, register as u16),
        }
    }

    /// Decodes the low two bits of `mode` with its argument.
    pub fn decode(mode: u16, argument: u16) -> Result<Self, DecodeError> {
        let register = || Register::from_number(argument).ok_or(DecodeError::Register(argument));
        Ok(match mode & 3 {
            0 => Self::Constant(argument),
            1 => Self::Register(register()?),
            2 => Self::Memory(argument),
            _ => Self::Indirect(register()?),
        })
    }
}

/// Why three words are not an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    Opcode(u16),
    Register(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    pub opcode: Opcode,
    pub operands: [Operand; 2],
}

impl Instruction {
    pub fn encode(self) -> [u16; 3] {
        let [(mode_a, a), (mode_b, b)] = self.operands.map(Operand::mode_and_argument);
        [(self.opcode as u16) << 8 | mode_a << 2 | mode_b, a, b]
    }

    /// Decodes as the machine does, ignoring unused bits and operands.
    pub fn decode([operation, a, b]: [u16; 3]) -> Result<Self, DecodeError> {
        let opcode =
            Opcode::from_number(operation >> 8).ok_or(DecodeError::Opcode(operation >> 8))?;
        let operand = |index, mode, argument| match index < opcode.operand_count() {
            true => Operand::decode(mode, argument),
            false => Ok(Operand::UNUSED),
        };
        Ok(Self {
            opcode,
            operands: [operand(0, operation >> 2, a)?, operand(1, operation, b)?],
        })
    }

    /// The operands that assembly writes out: a plain `HLT` has none.
    pub fn written_operands(&self) -> &[Operand] {
        let is_plain_halt = self.opcode == Opcode::Hlt && self.operands[0] == Operand::UNUSED;
        &self.operands[..if is_plain_halt {
            0
        } else {
            self.opcode.operand_count()
        }]
    }
}
