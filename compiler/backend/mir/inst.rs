//! Instructions.

use super::{Arg, Location, Opcode, StackOperations, Var};
use crate::compiler::analysis::Callee;
use crate::compiler::ir::{Block, Effects, Value};
use crate::compiler::source::{MomentId, Name, Origin};
use smallvec::SmallVec;

#[derive(Clone, Debug, PartialEq)]
pub enum Op<O> {
    /// Defines the parameters. It is the function's first instruction.
    Enter,
    /// One of the machine's own operations.
    Machine(O),
    /// A move that the program asked for: a load, a store or a copy.
    Move,
    /// A move that the back end added, to get a value to where it is wanted.
    Copy,
    Push,
    Pop,
    /// Moves the stack pointer, so that this many words lie between it and the return address.
    /// The source is its new value. If there is none, that is worked out in the scratch register.
    SetStack(u32),
    /// Faults if the stack has too little room, which the target works out from the source. It may
    /// change the scratch register.
    CheckStack,
    /// The first source is the address, and the rest are arguments. A tail call is a jump, and the
    /// callee returns for its caller.
    Call {
        callee: Callee,
        is_tail: bool,
    },
    Asm(Name),

    // The terminators, one of which ends each block.
    Jump,
    /// Takes the first edge if the machine's test holds for the sources, and otherwise the second.
    Branch(O),
    /// Jumps through the table of that block, which has an entry for each edge.
    Table(Block),
    Return,
    Halt,
}

#[derive(Clone, Debug)]
pub struct Inst<O> {
    pub op: Op<O>,
    pub targets: SmallVec<[Arg; 1]>,
    pub sources: SmallVec<[Arg; 2]>,
    pub effects: Effects,
    /// It must keep its order with others like it: it is volatile, does input or output, or may
    /// fault.
    pub is_ordered: bool,
    pub origin: Origin,
    /// What a debugger can know just before it. A step that makes that untrue must clear this.
    pub moment: Option<MomentId>,
}

impl<O: Opcode> Inst<O> {
    pub fn new(op: Op<O>, targets: &[Arg], sources: &[Arg], origin: Origin) -> Self {
        Self {
            op,
            targets: targets.into(),
            sources: sources.into(),
            effects: Effects::default(),
            is_ordered: false,
            moment: None,
            origin,
        }
    }

    pub fn copy(target: impl Into<Var>, source: impl Into<Arg>, origin: Origin) -> Self {
        Self::new(
            Op::Copy,
            &[Arg::Var(target.into())],
            &[source.into()],
            origin,
        )
    }

    pub fn is_move(&self) -> bool {
        matches!(self.op, Op::Move | Op::Copy)
    }

    /// Whether it stores to the program's own memory, or calls what may.
    pub fn writes_memory(&self) -> bool {
        self.callee().is_some() || !self.effects.writes.is_empty()
    }

    /// `None` unless other code runs before this instruction is over.
    pub fn callee(&self) -> Option<Callee> {
        match self.op {
            Op::Call { callee, .. } => Some(callee),
            Op::Asm(_) => Some(Callee::Unknown),
            Op::Machine(opcode) if opcode.calls_out() => Some(Callee::Unknown),
            _ => None,
        }
    }

    /// Whether the scratch register changes, wherever the operands are.
    pub fn clobbers_scratch(&self) -> bool {
        match self.op {
            Op::Machine(opcode) => {
                opcode.writes_scratch() || opcode.spoils_scratch() || opcode.calls_out()
            }
            Op::CheckStack | Op::Call { .. } | Op::Asm(_) => true,
            Op::Pop => O::STACK_OPERATIONS != StackOperations::Direct,
            Op::Push => O::STACK_OPERATIONS == StackOperations::ByArithmetic,
            Op::SetStack(_) => self.sources.is_empty(),
            _ => false,
        }
    }

    /// Whether its first target, if it has any, has to be the scratch register.
    pub fn delivers_in_scratch(&self) -> bool {
        match self.op {
            Op::Machine(opcode) => opcode.writes_scratch(),
            Op::Call { .. } => O::REGISTERS.results[0] == Location::Scratch,
            Op::Pop => O::STACK_OPERATIONS == StackOperations::PopIntoScratch,
            _ => false,
        }
    }

    /// Whether it is a branch that needs one of its two operands in the scratch register.
    pub fn compares_with_scratch(&self) -> bool {
        O::SCRATCH_TEST.is_some_and(|test| self.op == Op::Branch(test.branch))
    }

    pub fn args(&self) -> impl Iterator<Item = &Arg> {
        self.sources.iter().chain(&self.targets)
    }

    pub fn args_mut(&mut self) -> impl Iterator<Item = &mut Arg> {
        self.sources.iter_mut().chain(&mut self.targets)
    }

    /// Every mention of a variable.
    pub fn vars(&self) -> impl Iterator<Item = &Var> {
        self.args().filter_map(Arg::var)
    }

    /// A store reads the variable that holds its address.
    pub fn reads(&self) -> impl Iterator<Item = &Var> {
        let addresses = self.targets.iter().filter_map(Arg::pointer);
        self.sources.iter().filter_map(Arg::var).chain(addresses)
    }

    pub fn reads_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        let addresses = self
            .targets
            .iter_mut()
            .filter(|arg| arg.pointer().is_some());
        self.sources
            .iter_mut()
            .chain(addresses)
            .filter_map(Arg::var_mut)
    }

    pub fn writes(&self) -> impl Iterator<Item = &Var> {
        self.targets.iter().filter_map(Arg::direct)
    }

    pub fn writes_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        self.targets.iter_mut().filter_map(Arg::direct_mut)
    }

    /// The variables that are dereferenced.
    pub fn pointers(&self) -> impl Iterator<Item = &Var> {
        self.args().filter_map(Arg::pointer)
    }

    pub fn reads_variable(&self, variable: Value) -> bool {
        self.reads().any(|var| var.variable == variable)
    }

    pub fn dereferences(&self, variable: Value) -> bool {
        self.pointers().any(|var| var.variable == variable)
    }

    /// Whether this is the last read of the variable's present value.
    pub fn kills(&self, variable: Value) -> bool {
        self.reads()
            .any(|var| var.variable == variable && var.is_kill)
    }

    /// How many words lie between the stack pointer and the return address after this instruction.
    pub fn stack_depth_after(&self, before: u32) -> u32 {
        match self.op {
            Op::Push => before + 1,
            Op::Pop => before.saturating_sub(1),
            Op::SetStack(depth) => depth,
            _ => before,
        }
    }
}
