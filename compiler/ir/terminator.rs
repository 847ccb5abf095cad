//! The terminators that end blocks, and the edges that lead from them.

use super::{Block, Operand, Value};
use crate::compiler::source::Origin;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    pub to: Block,
    pub args: Vec<Operand>,
}

impl Edge {
    /// Replaces each operand that is one of the target's `params` with this edge's argument for it.
    pub fn substitute(&self, params: &[Value], operands: &mut [Operand]) {
        for operand in operands {
            if let Some(position) = params.iter().position(|&param| *operand == param.into()) {
                *operand = self.args[position];
            }
        }
    }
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
    /// The indices of a branch's two edges.
    pub const TRUE_EDGE: usize = 0;
    pub const FALSE_EDGE: usize = 1;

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

    /// A return, a halt, or any other whose edges are added afterwards.
    pub fn without_edges(kind: TerminatorKind, args: &[Operand], origin: Origin) -> Self {
        Self {
            kind,
            args: args.into(),
            edges: smallvec![],
            origin,
        }
    }

    /// A jump's edge.
    pub fn as_jump(&self) -> Option<&Edge> {
        (self.kind == TerminatorKind::Jump).then(|| &self.edges[0])
    }

    pub fn is_return(&self) -> bool {
        self.kind == TerminatorKind::Return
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
            _ if value == 0 => Self::FALSE_EDGE,
            _ => Self::TRUE_EDGE,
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
