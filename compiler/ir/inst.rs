//! Instructions.

use super::views::Formula;
use super::{BinOp, Effects, Mark, Member, Operand, Regions, SymbolId, Value};
use crate::compiler::source::{Name, Origin};
use smallvec::SmallVec;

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
    /// Only between lowering and `compiler/sanitise/`.
    Mark(Mark),
}

/// An operation on two words, with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binary {
    pub op: BinOp,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: SmallVec<[Operand; 2]>,
    pub results: SmallVec<[Value; 2]>,
    pub effects: Effects,
    /// For a load or a store, if it is known.
    pub member: Option<Member>,
    pub origin: Origin,
}

impl Inst {
    /// Assumes the worst about memory, until alias analysis knows better.
    pub fn new(op: Op, args: &[Operand], results: &[Value], origin: Origin) -> Self {
        Self {
            effects: Self::worst_effects(&op),
            op,
            args: args.into(),
            results: results.into(),
            member: None,
            origin,
        }
    }

    pub fn worst_effects(op: &Op) -> Effects {
        let (reads, writes) = match op {
            Op::Load { .. } => (Regions::ALL, Regions::NONE),
            Op::Store { .. } => (Regions::NONE, Regions::ALL),
            Op::Call | Op::Interrupt | Op::Asm(_) => (Regions::ALL, Regions::ALL),
            _ => (Regions::NONE, Regions::NONE),
        };
        Effects { reads, writes }
    }

    pub fn binary(&self) -> Option<Binary> {
        let Op::Binary { op, .. } = self.op else {
            return None;
        };
        Some(Binary {
            op,
            left: self.args[0],
            right: self.args[1],
        })
    }

    /// Its result in terms of its operands, if those alone decide it.
    pub fn formula(&self) -> Option<Formula> {
        match self.op {
            Op::Copy | Op::ToPointer => Some(self.args[0].into()),
            Op::Binary { op, .. } => Some(Formula::from(self.args[0]).then(op, self.args[1])),
            _ => None,
        }
    }

    /// The result of an instruction that is known to have one.
    pub fn result(&self) -> Value {
        self.results[0]
    }

    /// The address of a load or a store.
    pub fn address(&self) -> Option<Operand> {
        matches!(self.op, Op::Load { .. } | Op::Store { .. }).then(|| self.args[0])
    }

    /// The address of a load or a store that is not volatile, which a pass is free to change.
    pub fn plain_address(&self) -> Option<Operand> {
        matches!(
            self.op,
            Op::Load { volatile: false } | Op::Store { volatile: false }
        )
        .then(|| self.args[0])
    }

    /// Whether a load or a store of some other word may move past it.
    pub fn lets_accesses_pass(&self) -> bool {
        self.is_pure() || self.plain_address().is_some()
    }

    pub fn is_load(&self) -> bool {
        matches!(self.op, Op::Load { .. })
    }

    /// The word that a store writes.
    pub fn stored(&self) -> Option<Operand> {
        matches!(self.op, Op::Store { .. }).then(|| self.args[1])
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

    /// Makes this another operation, with the same result.
    pub fn become_binary(&mut self, Binary { op, left, right }: Binary, nsw: bool) {
        self.op = Op::Binary { op, nsw };
        self.args = [left, right].into();
    }

    /// Makes this `result = copy source`.
    pub fn become_copy(&mut self, source: Operand) {
        *self = Inst::new(Op::Copy, &[source], &self.results, self.origin);
    }
}
