//! Operands, and the locations that variables get.

use crate::compiler::ir::{Block, Operand, Value};

/// A general register, by its place in the machine's list of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Register(pub u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Location {
    Register(Register),
    /// The one register that no variable has for its own: the accumulator, if there is one. A
    /// target may put values there before colouring, and shared steps borrow it where it is free.
    Scratch,
    /// A word of the area of memory that static frames share.
    Cell(u32),
    /// A word of `__args`, where the standard convention puts what does not fit in registers.
    Argument(u32),
    /// The word that breaks a cycle of moves.
    Swap,
}

impl Location {
    /// Two ways to return a result of up to four words.
    pub const FIRST_REGISTERS: [Self; 4] = [
        Self::general(0),
        Self::general(1),
        Self::general(2),
        Self::general(3),
    ];
    pub const SCRATCH_THEN_REGISTERS: [Self; 4] = [
        Self::Scratch,
        Self::general(0),
        Self::general(1),
        Self::general(2),
    ];

    const fn general(index: u8) -> Self {
        Self::Register(Register(index))
    }

    pub fn is_register(self) -> bool {
        matches!(self, Self::Register(_) | Self::Scratch)
    }
}

/// One mention of a variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Var {
    /// The SSA value that is meant, which the checker follows.
    pub value: Value,
    /// Values that coalescing has joined share one variable, named after one of them.
    pub variable: Value,
    /// Where this mention finds or puts it. Two mentions of one variable may differ.
    pub at: Option<Location>,
    /// A read after which nothing needs the variable until it is written again.
    pub is_kill: bool,
    /// A write that nothing reads.
    pub is_dead: bool,
}

impl From<Value> for Var {
    fn from(value: Value) -> Self {
        Self {
            value,
            variable: value,
            at: None,
            is_kill: false,
            is_dead: false,
        }
    }
}

impl Var {
    pub fn placed(self, location: Location) -> Self {
        Self {
            at: Some(location),
            ..self
        }
    }

    pub fn is_in_scratch(self) -> bool {
        self.at == Some(Location::Scratch)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arg {
    /// A number, or the address of a symbol or of a slot in a static frame.
    Const(Operand),
    /// The word at such an address.
    Memory(Operand),
    Var(Var),
    /// The word that a variable points to. The variable has to be in a register.
    Pointee(Var),
    StackPointer,
    /// The distance from the stack pointer to this word of a frame on the stack.
    StackOffset(u32),
    /// The address of the jump table that was made for this block.
    Table(Block),
}

impl From<Var> for Arg {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl From<Value> for Arg {
    fn from(value: Value) -> Self {
        Self::Var(value.into())
    }
}

impl Arg {
    pub const ZERO: Self = Self::number(0);

    pub const fn number(number: u16) -> Self {
        Self::Const(Operand::Const(number))
    }

    /// The variable that it is, or that it goes through.
    pub fn var(&self) -> Option<&Var> {
        match self {
            Self::Var(var) | Self::Pointee(var) => Some(var),
            _ => None,
        }
    }

    pub fn var_mut(&mut self) -> Option<&mut Var> {
        match self {
            Self::Var(var) | Self::Pointee(var) => Some(var),
            _ => None,
        }
    }

    /// The variable that it is.
    pub fn direct(&self) -> Option<&Var> {
        match self {
            Self::Var(var) => Some(var),
            _ => None,
        }
    }

    pub fn direct_mut(&mut self) -> Option<&mut Var> {
        match self {
            Self::Var(var) => Some(var),
            _ => None,
        }
    }

    /// The variable that it goes through.
    pub fn pointer(&self) -> Option<&Var> {
        match self {
            Self::Pointee(var) => Some(var),
            _ => None,
        }
    }

    pub fn as_number(&self) -> Option<u16> {
        match self {
            Self::Const(constant) => constant.constant(),
            _ => None,
        }
    }

    /// Whether it is a variable that nothing needs afterwards.
    pub fn is_killed(&self) -> bool {
        self.direct().is_some_and(|var| var.is_kill)
    }

    pub fn is_in_scratch(&self) -> bool {
        self.location() == Some(Location::Scratch)
    }

    /// Where the operand itself is, if it is a variable.
    pub fn location(&self) -> Option<Location> {
        self.direct()?.at
    }
}
