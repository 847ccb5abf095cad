//! What the sanitiser can find.

use super::word::{ObjectId, Word};
use crate::isa::shadow::{Arithmetic, Sign};

/// Boxed, so that a step that succeeds has little to return.
pub type Checked<T = ()> = Result<T, Box<Interruption>>;

pub enum Interruption {
    Mistake(Mistake),
    /// The machine sent a word that the shadow cannot account for.
    LostTrack,
}

pub fn fail<T>(mistake: Mistake) -> Checked<T> {
    Err(Box::new(Interruption::Mistake(mistake)))
}

pub fn lose_track<T>() -> Checked<T> {
    Err(Box::new(Interruption::LostTrack))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Read,
    Write,
}

/// What an unset word was about to decide.
#[derive(Clone, Copy)]
pub enum Decision {
    Branch,
    Address,
    Divisor,
    Size,
    Output,
    ExitStatus,
}

pub enum Mistake {
    Unset(Decision, Word),
    /// With the offset from null.
    Null(Access, u16),
    OutOfBounds(Access, Word),
    /// So many words would carry the pointer right round memory.
    FarIndex(Word, i128),
    /// The pointer's object has ended.
    Ended(Access, Word),
    ReadOnly(Word),
    DoubleFree(ObjectId),
    InvalidFree(Word),
    NullCall,
    /// A call of an address where no function starts.
    WildCall(u16),
    /// With the target, if the `jmp_buf` once had one.
    WildJump(Option<ObjectId>),
    DivisionByZero,
    Arithmetic {
        operation: Arithmetic,
        left: i128,
        right: i128,
        bits: u32,
    },
    Conversion {
        value: f64,
        bits: u8,
        sign: Sign,
    },
}

/// An unset word is a mistake once it decides something.
pub fn require_set(word: Word, decision: Decision) -> Checked<u16> {
    match word.is_set() {
        true => Ok(word.value),
        false => fail(Mistake::Unset(decision, word)),
    }
}
