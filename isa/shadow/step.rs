//! The instructions of a shadow program.

use super::indices::{DeclarationId, LocalId, Register, ScopeId, StepId, SymbolId};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operand {
    Register(Register),
    Number(u16),
    /// The pointer in a local's register, plus an offset.
    Local(Register, u16),
    Symbol(SymbolId, u16),
    /// A word that was never set, and where it is from.
    Unset(DeclarationId),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    /// Waits for the machine to send this number.
    Tick(u16),
    /// Waits for the machine to send a word, which the shadow takes to be `known`.
    Receive {
        to: Register,
        known: Register,
    },

    Copy {
        to: Register,
        from: Operand,
    },
    Binary {
        to: Register,
        operator: Operator,
        left: Operand,
        right: Operand,
    },
    Load {
        to: Register,
        address: Operand,
    },
    Store {
        address: Operand,
        value: Operand,
    },
    /// A value leaves the program, so it must have been set.
    Use(Operand, Purpose),

    Jump(StepId),
    Branch {
        condition: Operand,
        yes: StepId,
        no: StepId,
    },
    Switch {
        value: Operand,
        /// In order of value.
        cases: Box<[(u16, StepId)]>,
        otherwise: StepId,
    },
    Call {
        callee: Callee,
        arguments: Box<[Operand]>,
        results: Box<[Register]>,
    },
    /// The results of that call have been received, so a block that it allocated can be made.
    AfterCall(StepId),
    Return(Box<[Operand]>),
    Halt,

    /// Ends the locals of the scopes that are left, and begins those of the ones that are entered.
    Enter(ScopeId),
    /// Makes a local of `words` at `address`, in place of the one before.
    Make {
        local: LocalId,
        address: Operand,
        words: Operand,
    },
    Protect {
        object: Operand,
        is_read_only: bool,
    },

    /// An integer becomes a pointer.
    ToPointer {
        to: Register,
        from: Operand,
    },
    /// Confines a pointer to the `words` from where it points: a row, or an array in a struct.
    Narrow {
        to: Register,
        pointer: Operand,
        words: Operand,
    },
    /// Gives a pointer its whole object back.
    Widen {
        to: Register,
        pointer: Operand,
    },
    /// Checks that so many elements do not carry a pointer right round memory.
    CheckIndex {
        pointer: Operand,
        stride: u16,
        index: Box<[Operand]>,
    },
    /// Checks that C defines the result. The operands' lowest words come first.
    CheckArithmetic {
        operation: Arithmetic,
        left: Box<[Operand]>,
        right: Box<[Operand]>,
    },
    /// Checks that a `float` or a `double` fits an integer.
    CheckConversion {
        float: Box<[Operand]>,
        bits: u8,
        sign: Sign,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Callee {
    Direct(SymbolId),
    Pointer(Operand),
    /// Inline assembly, or an interrupt.
    Foreign,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Purpose {
    Output,
    ExitStatus,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Sign {
    Signed,
    Unsigned,
}

/// An operation on two words, as in the IR.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    MultiplyHigh,
    Divide(Sign),
    Remainder(Sign),
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight(Sign),
    Equal,
    NotEqual,
    Less(Sign),
    LessOrEqual(Sign),
}

impl Operator {
    /// A zero divisor gives 0.
    #[inline(always)]
    pub fn evaluate(self, a: u16, b: u16) -> u16 {
        let read = |sign: Sign| match sign {
            Sign::Signed => (i32::from(a as i16), i32::from(b as i16)),
            Sign::Unsigned => (i32::from(a), i32::from(b)),
        };
        match self {
            Self::Add => a.wrapping_add(b),
            Self::Subtract => a.wrapping_sub(b),
            Self::Multiply => a.wrapping_mul(b),
            Self::MultiplyHigh => ((u32::from(a) * u32::from(b)) >> 16) as u16,
            Self::Divide(sign) => read(sign).0.checked_div(read(sign).1).unwrap_or(0) as u16,
            Self::Remainder(sign) => read(sign).0.checked_rem(read(sign).1).unwrap_or(0) as u16,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::ShiftLeft => a.checked_shl(b.into()).unwrap_or(0),
            Self::ShiftRight(sign) => (read(sign).0 >> b.min(16)) as u16,
            Self::Equal => (a == b).into(),
            Self::NotEqual => (a != b).into(),
            Self::Less(sign) => (read(sign).0 < read(sign).1).into(),
            Self::LessOrEqual(sign) => (read(sign).0 <= read(sign).1).into(),
        }
    }
}

/// An operation of C's that is undefined for some operands. All but the last are signed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    /// Any shift, whose count must be less than the width.
    ShiftCount(Sign),
}

impl Step {
    /// Whether the sanitiser may find a mistake here.
    pub fn can_fail(&self) -> bool {
        match self {
            Self::Binary { operator, .. } => {
                matches!(operator, Operator::Divide(_) | Operator::Remainder(_))
            }
            Self::Load { .. }
            | Self::Store { .. }
            | Self::Use(..)
            | Self::Branch { .. }
            | Self::Switch { .. }
            | Self::Call { .. }
            | Self::CheckIndex { .. }
            | Self::CheckArithmetic { .. }
            | Self::CheckConversion { .. } => true,
            _ => false,
        }
    }

    /// The steps that it may jump to.
    pub fn targets_mut(&mut self) -> Vec<&mut StepId> {
        match self {
            Self::Jump(target) => vec![target],
            Self::Branch { yes, no, .. } => vec![yes, no],
            Self::Switch {
                cases, otherwise, ..
            } => {
                let targets = cases.iter_mut().map(|(_, target)| target);
                targets.chain([otherwise]).collect()
            }
            _ => Vec::new(),
        }
    }
}
