//! The ways in which a run ends.

use crate::isa::{DecodeError, r16};
use std::{fmt, io};

/// Why the machine stopped.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stop {
    /// The program ended with this exit status.
    Halted(u8),
    /// The instruction at PC could not be carried out. The registers are as it found them.
    Fault(Fault),
    /// The allowed number of instructions has been executed.
    StepLimit,
    /// The host could not read the input, or write the output or the disk file.
    Io(io::Error),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// Something that the machine refuses to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// PC, given here, is outside the code area.
    NotExecutable(u16),
    /// There is no opcode with this number.
    BadOpcode(u16),
    /// There is no register with this number.
    BadRegister(u16),
    /// A division had a zero divisor.
    DivisionByZero,
    /// A write to this address in the read-only header.
    HeaderWrite(u16),
    /// MOV had a constant as its destination.
    ConstantDestination,
    /// REG or INT named this type, which is over 255.
    BadInterruptType(u16),
    /// INT named this type, whose vector is zero.
    NoHandler(u16),
    /// The stack would grow past its limit.
    StackOverflow,
    /// More would be popped than the stack holds.
    StackUnderflow,
    /// The instruction runs past the end of memory.
    InstructionPastEnd,
    /// A word was read or written at the last byte of memory.
    WordPastEnd,
    /// banana's `load` had this mode, which is over 2.
    BadLoadMode(u8),
    /// banana's `load` had `acc` or `carry` as its destination.
    ReadOnlyRegister,
    /// The image was made with `--sanitize`, and the program has made a mistake.
    FailedCheck,
}

impl From<DecodeError> for Fault {
    fn from(error: DecodeError) -> Self {
        match error {
            DecodeError::Opcode(number) => Self::BadOpcode(number),
            DecodeError::Register(number) => Self::BadRegister(number),
            DecodeError::PastEnd => Self::InstructionPastEnd,
        }
    }
}

impl From<r16::instruction::DecodeError> for Fault {
    fn from(error: r16::instruction::DecodeError) -> Self {
        match error {
            r16::instruction::DecodeError::Opcode(number) => Self::BadOpcode(number),
            r16::instruction::DecodeError::Register(number) => Self::BadRegister(number),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::NotExecutable(0) => write!(f, "jump to address 0: a call through a null pointer"),
            Self::NotExecutable(address) => {
                write!(f, "jump to address {address}, outside the code area")
            }
            Self::BadOpcode(number) => write!(
                f,
                "there is no opcode {number:#04x}: is data being run as code?"
            ),
            Self::BadRegister(number) => write!(
                f,
                "there is no register {number}: is data being run as code?"
            ),
            Self::DivisionByZero => write!(f, "division by zero"),
            Self::HeaderWrite(address) => {
                write!(
                    f,
                    "write to address {address}, in the read-only header: usually through a null \
                     pointer"
                )
            }
            Self::ConstantDestination => write!(f, "MOV to a constant"),
            Self::BadInterruptType(number) => write!(f, "interrupt type {number} is over 255"),
            Self::NoHandler(number) => write!(f, "interrupt {number} has no handler"),
            Self::StackOverflow => write!(f, "stack overflow"),
            Self::StackUnderflow => write!(f, "stack underflow: more was popped than pushed"),
            Self::InstructionPastEnd => write!(f, "the instruction runs past the end of memory"),
            Self::WordPastEnd => write!(f, "the word at 65535 runs past the end of memory"),
            Self::BadLoadMode(mode) => {
                write!(f, "`load` has no mode {mode}: is data being run as code?")
            }
            Self::ReadOnlyRegister => write!(f, "`acc` and `carry` cannot be loaded"),
            Self::FailedCheck => write!(f, "a check of `--sanitize` failed"),
        }
    }
}
