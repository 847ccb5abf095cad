//! Functions and their blocks.

use super::{Arg, Inst, Op, Opcode, Var};
use crate::compiler::ir::{Block, EdgeId, Operand, Slot, SymbolId, Value};
use crate::compiler::source::{Name, Origin};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;

/// How far a function has come. Each step says which of these it leaves.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Form {
    /// It is not machine IR yet.
    Ir,
    /// Each value is written once, and edges pass arguments to parameters.
    Ssa,
    /// A variable may be written many times, and edges pass nothing.
    Variables,
    /// Every mention of a variable has a location.
    Coloured,
    /// Arguments and results are where calls expect them. The checker proves this form right.
    Placed,
    /// Only the locations still mean anything.
    Final,
}

#[derive(Clone, Debug)]
pub struct Edge {
    pub to: Block,
    pub probability: f32,
    /// Each parameter of the IR block, with its argument. Out of SSA form, only the checker reads
    /// these.
    pub bindings: Vec<(Value, Operand)>,
}

#[derive(Clone, Debug)]
pub struct BlockData<O> {
    /// The last is the terminator.
    pub insts: Vec<Inst<O>>,
    pub edges: SmallVec<[Edge; 2]>,
    /// How often it is estimated to run for one call.
    pub frequency: f32,
}

impl<O: Opcode> BlockData<O> {
    pub fn terminator(&self) -> &Inst<O> {
        &self.insts[self.insts.len() - 1]
    }

    /// All but the terminator.
    pub fn body(&self) -> &[Inst<O>] {
        &self.insts[..self.insts.len() - 1]
    }

    pub fn add_before_terminator(&mut self, insts: impl IntoIterator<Item = Inst<O>>) {
        let end = self.insts.len() - 1;
        self.insts.splice(end..end, insts);
    }

    pub fn edge_frequency(&self, index: usize) -> f32 {
        self.frequency * self.edges[index].probability
    }

    /// The instructions that a move on one of its edges costs. A branch's edge needs a block of its
    /// own for it, and so a jump as well.
    pub fn cost_of_move_on_edge(&self) -> f32 {
        if self.edges.len() > 1 { 2.0 } else { 1.0 }
    }
}

/// The slots that stayed in memory: arrays, and variables whose addresses are taken.
#[derive(Clone, Debug, Default)]
pub struct Objects {
    pub offsets: SecondaryMap<Slot, Option<u32>>,
    pub words: u32,
    /// The cell where they start, or `None` in a recursive function, where they are on the stack.
    pub base: Option<u32>,
}

impl Objects {
    /// Sizes stop growing here, far beyond any memory, so that no sum of them overflows. The linker
    /// then reports that the program is too big.
    pub const MOST_WORDS: u32 = 1 << 24;
}

/// For each block, the edges into it.
pub type Predecessors = SecondaryMap<Block, SmallVec<[EdgeId; 2]>>;

#[derive(Clone, Debug)]
pub struct Function<O> {
    pub symbol: SymbolId,
    /// The first is the entry. Some may have become unreachable.
    pub blocks: PrimaryMap<Block, BlockData<O>>,
    pub names: PrimaryMap<Value, Option<Name>>,
    pub objects: Objects,
    /// The reachable blocks as they are to lie in memory. It is empty until `layout`.
    pub order: Vec<Block>,
    /// The variables that only hold a constant, to save loading it in a loop.
    pub hoisted_constants: BTreeMap<Value, Operand>,
}

impl<O: Opcode> Function<O> {
    pub fn empty(symbol: SymbolId) -> Self {
        Self {
            symbol,
            blocks: PrimaryMap::new(),
            names: PrimaryMap::new(),
            objects: Objects::default(),
            order: Vec::new(),
            hoisted_constants: BTreeMap::new(),
        }
    }

    pub fn entry(&self) -> Block {
        Block::from_u32(0)
    }

    /// The `Enter` instruction, whose targets are the parameters.
    pub fn enter(&self) -> &Inst<O> {
        &self.blocks[self.entry()].insts[0]
    }

    /// Adds instructions that are to run first of all.
    pub fn add_after_enter(&mut self, insts: impl IntoIterator<Item = Inst<O>>) {
        let entry = self.entry();
        self.blocks[entry].insts.splice(1..1, insts);
    }

    pub fn new_var(&mut self) -> Var {
        self.names.push(None).into()
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst<O>> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    pub fn inst_count(&self) -> usize {
        self.blocks.values().map(|block| block.insts.len()).sum()
    }

    pub fn vars_mut(&mut self) -> impl Iterator<Item = &mut Var> {
        let insts = self.blocks.values_mut().flat_map(|block| &mut block.insts);
        insts.flat_map(Inst::args_mut).filter_map(Arg::var_mut)
    }

    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.blocks[id.from].edges[id.index]
    }

    /// Where a block's terminator is in the source, which is where moves on its edges are too.
    pub fn terminator_origin(&self, block: Block) -> Origin {
        self.blocks[block].terminator().origin
    }

    pub fn predecessors(&self) -> Predecessors {
        let mut predecessors = Predecessors::with_capacity(self.blocks.len());
        for (from, data) in &self.blocks {
            for (index, edge) in data.edges.iter().enumerate() {
                predecessors[edge.to].push(EdgeId { from, index });
            }
        }
        predecessors
    }

    /// In SSA form, a block's parameters. Every edge into it lists them.
    pub fn params(
        &self,
        block: Block,
        predecessors: &Predecessors,
    ) -> impl Iterator<Item = Value> + use<'_, O> {
        let bindings = match predecessors[block].first() {
            Some(&edge) => &self.edge(edge).bindings[..],
            None => &[],
        };
        bindings.iter().map(|&(param, _)| param)
    }

    /// The reachable blocks in reverse postorder, where each comes after one that leads to it.
    pub fn reachable(&self) -> Vec<Block> {
        let mut is_seen: SecondaryMap<Block, bool> = SecondaryMap::with_capacity(self.blocks.len());
        is_seen[self.entry()] = true;
        let mut order = Vec::new();
        // A depth-first search. Each block on the path has the edges that are still to be tried.
        let mut path = vec![(self.entry(), self.blocks[self.entry()].edges.iter())];
        while let Some((block, untried)) = path.last_mut() {
            match untried.next_back() {
                Some(edge) if is_seen[edge.to] => {}
                Some(edge) => {
                    is_seen[edge.to] = true;
                    path.push((edge.to, self.blocks[edge.to].edges.iter()));
                }
                None => {
                    order.push(*block);
                    path.pop();
                }
            }
        }
        order.reverse();
        order
    }

    /// Makes `insts` run when, and only when, an edge is taken. Gives the block that they went
    /// into, which is a new one unless the edge is a jump's.
    pub fn add_on_edge(&mut self, id: EdgeId, mut insts: Vec<Inst<O>>) -> Block {
        let source = &mut self.blocks[id.from];
        if source.terminator().op == Op::Jump {
            source.add_before_terminator(insts);
            return id.from;
        }
        insts.push(Inst::new(Op::Jump, &[], &[], source.terminator().origin));
        let frequency = source.edge_frequency(id.index);
        let edge = &mut source.edges[id.index];
        let onward = Edge {
            to: edge.to,
            probability: 1.0,
            bindings: std::mem::take(&mut edge.bindings),
        };
        let middle = self.blocks.push(BlockData {
            insts,
            edges: smallvec![onward],
            frequency,
        });
        self.blocks[id.from].edges[id.index].to = middle;
        middle
    }

    /// How many words lie between the stack pointer and the return address as each block starts.
    pub fn stack_depths(&self) -> SecondaryMap<Block, u32> {
        let mut depths = SecondaryMap::new();
        // A recursion that has become a loop comes round deeper than it started.
        let mut is_done: SecondaryMap<Block, bool> = SecondaryMap::new();
        for block in self.reachable() {
            is_done[block] = true;
            let mut depth = depths[block];
            for inst in &self.blocks[block].insts {
                depth = inst.stack_depth_after(depth);
            }
            for edge in &self.blocks[block].edges {
                if !is_done[edge.to] {
                    depths[edge.to] = depth;
                }
            }
        }
        depths
    }
}
