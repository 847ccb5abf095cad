//! Operands, instructions, and the exits that end blocks.

use super::BinOp;
use crate::compiler::source::{Name, Origin};
use cranelift_entity::entity_impl;
use smallvec::{SmallVec, smallvec};

/// A word that is defined exactly once, by an instruction or as a block's parameter.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "%");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

/// Memory that lasts for one call of a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Slot(u32);
entity_impl!(Slot, "$");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(u32);
entity_impl!(SymbolId, "@");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Operand {
    Value(Value),
    /// The address of a slot, plus an offset.
    Slot(Slot, u16),
    /// The address of a function or global, plus an offset.
    Symbol(SymbolId, u16),
    Const(u16),
}

impl From<Value> for Operand {
    fn from(value: Value) -> Self {
        Self::Value(value)
    }
}

impl From<u16> for Operand {
    fn from(constant: u16) -> Self {
        Self::Const(constant)
    }
}

impl Operand {
    pub fn value(self) -> Option<Value> {
        if let Self::Value(value) = self {
            Some(value)
        } else {
            None
        }
    }

    pub fn constant(self) -> Option<u16> {
        if let Self::Const(constant) = self {
            Some(constant)
        } else {
            None
        }
    }

    pub fn is_address(self) -> bool {
        matches!(self, Self::Slot(..) | Self::Symbol(..))
    }

    /// The sum, if it needs no instruction.
    pub fn plus(self, more: u16) -> Option<Operand> {
        match self {
            Self::Value(_) => (more == 0).then_some(self),
            Self::Slot(slot, offset) => Some(Self::Slot(slot, offset.wrapping_add(more))),
            Self::Symbol(symbol, offset) => Some(Self::Symbol(symbol, offset.wrapping_add(more))),
            Self::Const(constant) => Some(Self::Const(constant.wrapping_add(more))),
        }
    }

    /// Splits off the constant part, so that `@table+3` gives `@table` and 3.
    pub fn split(self) -> (Operand, u16) {
        match self {
            Self::Value(_) => (self, 0),
            Self::Slot(slot, offset) => (Self::Slot(slot, 0), offset),
            Self::Symbol(symbol, offset) => (Self::Symbol(symbol, 0), offset),
            Self::Const(constant) => (Self::Const(0), constant),
        }
    }

    /// The result of `op`, if it is known without running anything.
    pub fn fold(op: BinOp, a: Operand, b: Operand) -> Option<Operand> {
        match (op, a, b) {
            (_, Self::Const(a), Self::Const(b)) => op.evaluate(a, b).map(Self::Const),
            (BinOp::Add, base, Self::Const(more)) | (BinOp::Add, Self::Const(more), base) => {
                base.plus(more)
            }
            (BinOp::Sub, base, Self::Const(less)) => base.plus(less.wrapping_neg()),
            (BinOp::Sub | BinOp::Eq | BinOp::Ne, ..) if a.split().0 == b.split().0 => {
                op.evaluate(a.split().1, b.split().1).map(Self::Const)
            }
            _ => None,
        }
    }
}

/// A set of regions of memory. Alias analysis puts every object in one of the 64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Regions(pub u64);

impl Regions {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u64::MAX);

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Adds `other`, and says whether that added anything.
    pub fn absorb(&mut self, other: Self) -> bool {
        let before = self.0;
        self.0 |= other.0;
        self.0 != before
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        let without_lowest = |&bits: &u64| Some(bits & bits.wrapping_sub(1));
        std::iter::successors(Some(self.0), without_lowest)
            .take_while(|&bits| bits != 0)
            .map(|bits| bits.trailing_zeros() as usize)
    }
}

/// The memory that an instruction may touch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: Regions,
    pub writes: Regions,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Op {
    Copy,
    /// A copy that makes a pointer of an integer, which may then reach any object whose address has
    /// been looked at.
    ToPointer,
    /// `nsw`, "no signed wrap", promises that the result of the signed operation fits, as C does
    /// for `int`.
    Binary {
        op: BinOp,
        nsw: bool,
    },
    /// Takes an address.
    Load {
        volatile: bool,
    },
    /// Takes an address and a value.
    Store {
        volatile: bool,
    },
    /// Takes the callee, then its arguments.
    Call,
    /// How far down the stack has come.
    StackPointer,
    Input,
    Output,
    DiskRead,
    DiskWrite,
    SetHandler,
    Interrupt,
    /// Assembly text. The operands are the symbols that it mentions.
    Asm(Name),
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: SmallVec<[Operand; 2]>,
    pub results: SmallVec<[Value; 2]>,
    pub effects: Effects,
    pub origin: Origin,
}

impl Inst {
    /// Assumes the worst about memory, until alias analysis knows better.
    pub fn new(op: Op, args: &[Operand], results: &[Value], origin: Origin) -> Self {
        let (reads, writes) = match op {
            Op::Load { .. } => (Regions::ALL, Regions::NONE),
            Op::Store { .. } => (Regions::NONE, Regions::ALL),
            Op::Call | Op::Interrupt | Op::Asm(_) => (Regions::ALL, Regions::ALL),
            _ => (Regions::NONE, Regions::NONE),
        };
        Self {
            op,
            args: args.into(),
            results: results.into(),
            effects: Effects { reads, writes },
            origin,
        }
    }

    pub fn binary(&self) -> Option<(BinOp, Operand, Operand)> {
        if let Op::Binary { op, .. } = self.op {
            Some((op, self.args[0], self.args[1]))
        } else {
            None
        }
    }

    pub fn is_nsw(&self) -> bool {
        matches!(self.op, Op::Binary { nsw: true, .. })
    }

    /// The function that a direct call goes to.
    pub fn callee(&self) -> Option<SymbolId> {
        if let (Op::Call, [Operand::Symbol(symbol, 0), ..]) = (&self.op, &self.args[..]) {
            Some(*symbol)
        } else {
            None
        }
    }

    /// What a call passes, without the callee.
    pub fn call_arguments(&self) -> &[Operand] {
        &self.args[1..]
    }

    /// Whether other code runs before this instruction is over.
    pub fn calls_out(&self) -> bool {
        matches!(self.op, Op::Call | Op::Interrupt | Op::Asm(_))
    }

    /// Whether the instruction matters only for its result. A division that might fault matters for
    /// more.
    pub fn is_pure(&self) -> bool {
        match self.op {
            Op::Copy | Op::ToPointer | Op::Load { volatile: false } => true,
            Op::Binary { op, .. } => {
                !op.is_division() || self.args[1].constant().is_some_and(|divisor| divisor != 0)
            }
            _ => false,
        }
    }

    /// Makes this `result = copy source`.
    pub fn become_copy(&mut self, source: Operand) {
        *self = Inst::new(Op::Copy, &[source], &self.results, self.origin);
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub to: Block,
    pub args: Vec<Operand>,
}

impl From<Block> for Edge {
    fn from(to: Block) -> Self {
        Self {
            to,
            args: Vec::new(),
        }
    }
}

/// What is known about how often a branch takes its first edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bias {
    Unknown,
    Likely,
    Unlikely,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TerminatorKind {
    Jump,
    /// Takes the first edge unless the operand is zero.
    Branch(Bias),
    /// Has an edge for each of these values, and then one for all others.
    Switch(Vec<u16>),
    Return,
    Halt,
}

#[derive(Clone, Debug)]
pub struct Terminator {
    pub kind: TerminatorKind,
    pub args: SmallVec<[Operand; 2]>,
    pub edges: SmallVec<[Edge; 2]>,
    pub origin: Origin,
}

impl Terminator {
    pub fn jump(edge: impl Into<Edge>, origin: Origin) -> Self {
        Self {
            kind: TerminatorKind::Jump,
            args: smallvec![],
            edges: smallvec![edge.into()],
            origin,
        }
    }

    pub fn branch(condition: Operand, edges: [Edge; 2], bias: Bias, origin: Origin) -> Self {
        Self {
            kind: TerminatorKind::Branch(bias),
            args: smallvec![condition],
            edges: edges.into(),
            origin,
        }
    }

    /// A return or a halt.
    pub fn leave(kind: TerminatorKind, args: &[Operand], origin: Origin) -> Self {
        Self {
            kind,
            args: args.into(),
            edges: smallvec![],
            origin,
        }
    }

    /// A branch's operand.
    pub fn condition(&self) -> Option<Operand> {
        matches!(self.kind, TerminatorKind::Branch(_)).then(|| self.args[0])
    }

    /// Which edge a branch or switch takes when its operand is `value`.
    pub fn edge_for(&self, value: u16) -> usize {
        match &self.kind {
            TerminatorKind::Switch(cases) => cases
                .iter()
                .position(|&case| case == value)
                .unwrap_or(cases.len()),
            _ => usize::from(value == 0),
        }
    }

    pub fn become_jump(&mut self, edge: usize) {
        *self = Terminator::jump(self.edges.swap_remove(edge), self.origin);
    }

    /// Becomes a jump if the operand is a constant, or if all the edges are the same.
    pub fn fold(&mut self) {
        match (&self.kind, &self.args[..]) {
            (
                TerminatorKind::Branch(_) | TerminatorKind::Switch(_),
                &[Operand::Const(constant)],
            ) => self.become_jump(self.edge_for(constant)),
            (TerminatorKind::Branch(_) | TerminatorKind::Switch(_), _)
                if self.edges.iter().all(|edge| *edge == self.edges[0]) =>
            {
                self.become_jump(0)
            }
            _ => {}
        }
    }

    /// Exchanges a branch's edges.
    pub fn invert(&mut self) {
        self.edges.swap(0, 1);
        self.kind = TerminatorKind::Branch(match self.kind {
            TerminatorKind::Branch(Bias::Likely) => Bias::Unlikely,
            TerminatorKind::Branch(Bias::Unlikely) => Bias::Likely,
            _ => Bias::Unknown,
        });
    }

    /// Its own operands, and those on its edges.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.args
            .iter()
            .chain(self.edges.iter().flat_map(|edge| &edge.args))
            .copied()
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.args
            .iter_mut()
            .chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}
