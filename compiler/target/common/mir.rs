//! Machine IR for the four machines, and what the shared steps ask about each.
//!
//! An [`Operation`] is what a machine does in one instruction if its operands are in registers, or
//! in a short sequence that is always the same. Which instructions it takes when an operand is a
//! constant, or in a cell, is left to the emitter.

use super::test::Test;
use crate::compiler::backend::mir::{self, Arg, Registers, StackOperations};
use crate::compiler::ir::BinOp;
use crate::isa::Architecture;
use std::fmt::Debug;
use std::marker::PhantomData;

pub type Function<M> = mir::Function<On<M>>;
pub type Inst<M> = mir::Inst<On<M>>;
pub type Op<M> = mir::Op<On<M>>;

pub trait Machine: Copy + Debug + PartialEq + 'static {
    const ARCHITECTURE: Architecture;
    const REGISTERS: &'static Registers;
    const STACK_OPERATIONS: StackOperations;
    const ARITHMETIC: Arithmetic;
    /// How it halves a word.
    const HALVING: (BinOp, u16) = (BinOp::UDiv, 2);
    /// A call leaves the return address in a register, and not on the stack.
    const HAS_LINK_REGISTER: bool = false;

    /// Where the result of an operation goes.
    fn result_of(operation: Operation) -> Destination;
    /// The same test as the machine makes it, if it can jump on it in one step. If not, it can on
    /// the opposite test.
    fn direct_form(test: Test) -> Option<Test>;
    /// Whether a constant source takes an instruction of its own, which a register would save.
    fn wants_in_register(_inst: &Inst<Self>, _position: usize) -> bool {
        false
    }
}

/// What a machine has, of what legalisation would otherwise have to make up for.
pub struct Arithmetic {
    /// The kinds of division that it has, besides any `udiv`.
    pub divisions: &'static [BinOp],
    pub has_bit_operations: bool,
    /// It can shift by any number of places.
    pub has_shifts: bool,
    /// It can make a 0 or 1 of a comparison without a jump.
    pub has_truth_values: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Accumulator,
    /// Anywhere, but the accumulator changes too.
    PastAccumulator,
    /// Over an operand, as in two-address code.
    Operand,
    Anywhere,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operation {
    /// Arithmetic, or an unsigned comparison. A branch is one of those too.
    Binary(BinOp),
    /// `1 << n`, or 0 if `n` is over 15, from a table.
    PowerOfTwo,
    /// Takes a base, and a constant number of words to add to it.
    Load(Unit),
    /// Takes those two, and then the word.
    Store(Unit),
    /// The stack pointer as a pointer to data, plus a constant.
    StackAddress,
    Input,
    Output,
    /// ciph keeps its stack pointer in memory while it stores through pointers.
    SaveStackPointer,
    RestoreStackPointer,
    /// Marks where a function's calls of itself go to.
    Reentry,
}

/// What the base of a load or a store counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// As every pointer in C does.
    Words,
    Bytes,
}

/// An operation on machine `M`. The type tells the shared steps which registers there are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct On<M>(pub Operation, pub PhantomData<M>);

impl<M> From<Operation> for On<M> {
    fn from(operation: Operation) -> Self {
        Self(operation, PhantomData)
    }
}

/// `None` for a move, a call, a jump and the like.
pub fn operation<M: Machine>(inst: &Inst<M>) -> Option<Operation> {
    match inst.op {
        Op::Machine(On(operation, _)) | Op::Branch(On(operation, _)) => Some(operation),
        _ => None,
    }
}

/// The test that a branch's jump makes, as the machine makes it.
pub fn test_of<M: Machine>(branch: &Inst<M>, is_reversed: bool) -> Test {
    let Some(Operation::Binary(op)) = operation(branch) else {
        unreachable!("selection makes every branch a comparison");
    };
    let test = Test::new(op, &branch.sources);
    let test = if is_reversed { test.negated() } else { test };
    M::direct_form(test).expect("only a test that has a direct opposite is reversed")
}

impl<M: Machine> mir::Opcode for On<M> {
    const REGISTERS: &'static Registers = M::REGISTERS;
    const STACK_OPERATIONS: StackOperations = M::STACK_OPERATIONS;

    fn name(self) -> &'static str {
        match self.0 {
            Operation::Binary(op) => op.name(),
            Operation::PowerOfTwo => "power_of_two",
            Operation::Load(Unit::Words) => "load",
            Operation::Load(Unit::Bytes) => "load_at_byte",
            Operation::Store(Unit::Words) => "store",
            Operation::Store(Unit::Bytes) => "store_at_byte",
            Operation::Reentry => "reentry",
            Operation::StackAddress => "stack_address",
            Operation::Input => "input",
            Operation::Output => "output",
            Operation::SaveStackPointer => "save_stack_pointer",
            Operation::RestoreStackPointer => "restore_stack_pointer",
        }
    }

    /// On ciph, a store would have to take `sp` back from the push.
    fn leaves_stack_alone(self) -> bool {
        matches!(self.0, Operation::Binary(_) | Operation::Load(_))
    }

    fn writes_scratch(self) -> bool {
        M::result_of(self.0) == Destination::Accumulator
    }

    fn spoils_scratch(self) -> bool {
        M::result_of(self.0) == Destination::PastAccumulator
    }

    fn tied_sources(self) -> usize {
        match self.0 {
            Operation::Binary(op) if M::result_of(self.0) == Destination::Operand => {
                if op.is_commutative() { 2 } else { 1 }
            }
            _ => 0,
        }
    }

    fn condition(self, sources: &[String]) -> String {
        sources.join(match self.0 {
            Operation::Binary(BinOp::Eq) => " == ",
            Operation::Binary(BinOp::Ne) => " != ",
            Operation::Binary(BinOp::ULt) => " < ",
            _ => " <= ",
        })
    }

    fn can_reverse(self, sources: &[Arg]) -> bool {
        match self.0 {
            Operation::Binary(op) => M::direct_form(Test::new(op, sources).negated()).is_some(),
            _ => false,
        }
    }
}
