//! What lowering and the optimiser may ask about a machine. Each target fills in the answers.

use super::ir::{Inst, Op, Terminator};

/// What is cheap and what is dear. Only the three answers about faults affect correctness.
#[derive(Clone, Copy)]
pub struct Costs {
    /// About how many machine instructions something becomes. Inlining weighs bodies by these.
    pub instruction_size: fn(&Inst) -> usize,
    pub terminator_size: fn(&Terminator) -> usize,
    /// The same for all that a call takes and an inlined body does not, the return included.
    pub call_size: fn(&Inst) -> usize,
    /// If not, a load may run where the program would not have run it.
    pub loads_can_fault: bool,
    /// `<` may become a division, which faults if it leaves the branch that rules out a zero.
    pub comparisons_can_fault: bool,
    /// A shift has to stay in the branch that keeps its count small.
    pub shifts_can_fault: bool,
    /// Frames are static, so every value that outlives a recursive call is pushed and popped.
    pub recursion_is_dear: bool,
    /// `!=` is no dearer than `<`, and a test against zero is cheaper still.
    pub prefers_equality: bool,
    /// A branch can compare, so a comparison is cheaper to repeat there than to keep as a 0 or 1.
    pub branches_compare: bool,
    /// A load or store can add an index to a base by itself.
    pub has_indexed_addressing: bool,
    /// A load or store is cheaper if its address is next to that of the one before.
    pub prefers_consecutive_words: bool,
    /// A result that is used at once needs no register of its own.
    pub has_accumulator: bool,
    /// Arithmetic can take an operand straight from memory, so a load that is used once is free.
    pub has_memory_operands: bool,
}

/// An `instruction_size`: one, except that a call has a move for each argument.
pub fn one_instruction(inst: &Inst) -> usize {
    inst.args.len().saturating_sub(1).max(1)
}

/// A `terminator_size`: a jump mostly falls through, and a branch is one instruction.
pub fn one_for_a_branch(terminator: &Terminator) -> usize {
    terminator.edges.len() / 2
}

/// How C's calls meet the machine.
#[derive(Clone, Copy)]
pub struct Abi {
    /// This many one-word arguments go ahead of all the others, so that they get the registers.
    pub register_arguments: usize,
    pub intrinsics: &'static [Intrinsic],
}

/// A library function whose direct calls become one IR operation.
pub struct Intrinsic {
    pub name: &'static str,
    pub argument_words: usize,
    pub meaning: Primitive,
}

impl Intrinsic {
    pub const fn new(name: &'static str, argument_words: usize, meaning: Primitive) -> Self {
        Self {
            name,
            argument_words,
            meaning,
        }
    }
}

pub enum Primitive {
    /// An instruction with one result.
    Value(Op),
    /// An instruction with none.
    Effect(Op),
    Halt,
}
