//! What lowering knows of C and plain IR does not say, left in the code for `--sanitize`.
//!
//! `compiler/sanitise/` takes the marks out again before any pass runs.

use crate::compiler::source::BinaryOp;
use cranelift_entity::entity_impl;

/// A block of the source. The first stands for the whole function.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Scope(u32);
entity_impl!(Scope, "scope");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// From here on, control is in this scope.
    Enter(Scope),
    /// Takes the slot of a variable-length array's pointer, then its address and its size.
    VariableArray,
    /// Takes the slot that variadic arguments are about to be put in, and how many words they are.
    Arguments,
    /// Takes the slot of a `const` local, before and after it is initialised.
    Protect { is_read_only: bool },
    /// Takes a pointer to an array and the array's size. Gives a pointer that must stay inside it.
    Narrow,
    /// Gives its pointer back, free to move in all of its object.
    Widen,
    /// Takes a pointer, and the words of an index that it is about to be moved by.
    Index { stride: u16 },
    /// Takes the words of both operands of a signed operation.
    Overflow { op: BinaryOp, left_words: u8 },
    /// Takes the words of both operands of a shift.
    ShiftCount { is_signed: bool, left_words: u8 },
    /// Takes the words of a float that is about to become such an integer.
    Conversion { bits: u8, is_signed: bool },
    /// Gives a word of the result that a function has not got.
    MissingResult,
}
