//! Functions and their blocks, with the edits that many passes share.

use super::views::Views;
use super::{Block, Edge, Inst, Op, Operand, Slot, SymbolId, Terminator, TerminatorKind, Value};
use crate::compiler::source::{Name, Origin, ViewId};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    Allowed,
    Never,
    Always,
}

/// Between passes every block is reachable, and they are numbered in reverse postorder. So a walk
/// in order meets each definition before its uses, and an edge that does not lead to a higher
/// number closes a cycle.
#[derive(Clone, Debug)]
pub struct Function {
    pub symbol: SymbolId,
    /// The first is the entry. Its parameters are the function's, and no edge leads to it.
    pub blocks: PrimaryMap<Block, BlockData>,
    pub slots: PrimaryMap<Slot, SlotData>,
    /// For each value, the variable that it is a version of. This is only for people to read.
    pub names: PrimaryMap<Value, Option<Name>>,
    /// Empty, unless `-g` wants to know where optimised variables are.
    pub views: Views,
    pub result_count: usize,
    pub inlining: Inlining,
    /// It calls `setjmp`, so control can arrive in ways that its edges do not show, and no pass may
    /// touch it.
    pub is_frozen: bool,
}

#[derive(Clone, Debug)]
pub struct BlockData {
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub terminator: Terminator,
}

#[derive(Clone, Debug)]
pub struct SlotData {
    pub words: u32,
    pub name: Option<Name>,
}

impl Index<Block> for Function {
    type Output = BlockData;
    fn index(&self, block: Block) -> &BlockData {
        &self.blocks[block]
    }
}

impl IndexMut<Block> for Function {
    fn index_mut(&mut self, block: Block) -> &mut BlockData {
        &mut self.blocks[block]
    }
}

impl BlockData {
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.insts
            .iter()
            .flat_map(|inst| &inst.args)
            .copied()
            .chain(self.terminator.operands())
    }

    pub fn operands_mut(&mut self) -> impl Iterator<Item = &mut Operand> {
        self.insts
            .iter_mut()
            .flat_map(|inst| &mut inst.args)
            .chain(self.terminator.operands_mut())
    }

    pub fn origins_mut(&mut self) -> impl Iterator<Item = &mut Origin> {
        let own = self.insts.iter_mut().map(|inst| &mut inst.origin);
        own.chain([&mut self.terminator.origin])
    }

    pub fn defined_values(&self) -> impl Iterator<Item = Value> {
        self.params
            .iter()
            .chain(self.insts.iter().flat_map(|inst| &inst.results))
            .copied()
    }

    /// Assembly may define labels, so it must stand exactly once.
    pub fn can_be_copied(&self) -> bool {
        !self.insts.iter().any(|inst| matches!(inst.op, Op::Asm(_)))
    }
}

impl Default for BlockData {
    fn default() -> Self {
        Self {
            params: Vec::new(),
            insts: Vec::new(),
            terminator: Terminator::without_edges(
                TerminatorKind::Halt,
                &[0.into()],
                Origin::default(),
            ),
        }
    }
}

impl Function {
    pub fn new(symbol: SymbolId, result_count: usize) -> Self {
        let blocks = [BlockData::default()].into_iter().collect();
        let (slots, names) = Default::default();
        Self {
            symbol,
            blocks,
            slots,
            names,
            views: Views::default(),
            result_count,
            inlining: Inlining::Allowed,
            is_frozen: false,
        }
    }

    pub fn entry(&self) -> Block {
        Block::from_u32(0)
    }

    pub fn params(&self) -> &[Value] {
        &self[self.entry()].params
    }

    pub fn new_value(&mut self) -> Value {
        self.names.push(None)
    }

    /// Another version of the same variable.
    pub fn new_value_like(&mut self, value: Value) -> Value {
        self.names.push(self.names[value].clone())
    }

    pub fn new_block(&mut self) -> Block {
        self.blocks.push(BlockData::default())
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    pub fn insts_mut(&mut self) -> impl Iterator<Item = &mut Inst> {
        self.blocks.values_mut().flat_map(|block| &mut block.insts)
    }

    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.blocks.values().flat_map(BlockData::operands)
    }

    /// A slot that has been promoted has no words. Nor has an empty array, but that has an address.
    pub fn slots_in_use(&self) -> Vec<Slot> {
        let mut is_named: SecondaryMap<Slot, bool> = SecondaryMap::new();
        for slot in self.operands().filter_map(Operand::slot) {
            is_named[slot] = true;
        }
        let is_in_use = |&slot: &Slot| self.slots[slot].words > 0 || is_named[slot];
        self.slots.keys().filter(is_in_use).collect()
    }

    /// Drops the views that no instruction has any more.
    pub fn sweep_views(&mut self) {
        if self.views.is_empty() {
            return;
        }
        let mut old = std::mem::take(&mut self.views.0);
        let mut renumbered: SecondaryMap<ViewId, Option<ViewId>> = SecondaryMap::new();
        for origin in self.blocks.values_mut().flat_map(BlockData::origins_mut) {
            if let Some(id) = origin.view.expand() {
                let keep = || self.views.0.push(std::mem::take(&mut old[id]));
                origin.view = (*renumbered[id].get_or_insert_with(keep)).into();
            }
        }
    }

    /// How many instructions it has, with the terminators.
    pub fn size(&self) -> usize {
        self.insts().count() + self.blocks.len()
    }

    pub fn edge_count(&self) -> usize {
        self.blocks
            .values()
            .map(|block| block.terminator.edges.len())
            .sum()
    }

    pub fn has_cycles(&self) -> bool {
        self.blocks
            .iter()
            .any(|(block, data)| data.terminator.edges.iter().any(|edge| edge.to <= block))
    }

    pub fn calls_itself(&self) -> bool {
        self.insts().any(|inst| inst.callee() == Some(self.symbol))
    }

    /// Assembly may do anything, so such a function keeps the standard convention and its place.
    pub fn has_assembly(&self) -> bool {
        !self.blocks.values().all(BlockData::can_be_copied)
    }

    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::new();
        counts.resize(self.names.len());
        for block in self.blocks.values() {
            for inst in &block.insts {
                for value in inst.args.iter().filter_map(|arg| arg.value()) {
                    counts[value] += 1;
                }
            }
            for value in block.terminator.operands().filter_map(Operand::value) {
                counts[value] += 1;
            }
        }
        counts
    }

    pub fn defining_blocks(&self) -> SecondaryMap<Value, Block> {
        let mut blocks = SecondaryMap::with_default(self.entry());
        blocks.resize(self.names.len());
        for (block, data) in &self.blocks {
            for &param in &data.params {
                blocks[param] = block;
            }
            for inst in &data.insts {
                for &result in &inst.results {
                    blocks[result] = block;
                }
            }
        }
        blocks
    }

    pub fn edges_mut(&mut self) -> impl Iterator<Item = &mut Edge> {
        self.blocks
            .values_mut()
            .flat_map(|data| &mut data.terminator.edges)
    }

    /// Puts an empty block on an edge, and gives it.
    pub fn split_edge(&mut self, from: Block, index: usize) -> Block {
        let middle = self.new_block();
        let edge = std::mem::replace(&mut self[from].terminator.edges[index], middle.into());
        self[middle].terminator = Terminator::jump(edge, self[from].terminator.origin);
        middle
    }

    /// Drops the block parameters that fail `keep`, with their arguments. The function's own
    /// parameters stay.
    pub fn retain_params(&mut self, keep: impl Fn(Value) -> bool) {
        // The parameters are taken out, so that they can be read while the edges are changed.
        let mut params: PrimaryMap<Block, Vec<Value>> =
            PrimaryMap::with_capacity(self.blocks.len());
        for data in self.blocks.values_mut() {
            params.push(std::mem::take(&mut data.params));
        }
        for edge in self.edges_mut() {
            if !params[edge.to].iter().all(|&param| keep(param)) {
                let pairs = params[edge.to].iter().zip(&edge.args);
                let kept = pairs.filter(|&(&param, _)| keep(param));
                edge.args = kept.map(|(_, &arg)| arg).collect();
            }
        }
        for (block, mut params) in params {
            if block != self.entry() {
                params.retain(|&param| keep(param));
            }
            self[block].params = params;
        }
    }

    /// Drops unreachable blocks, and numbers the rest in reverse postorder.
    pub fn sort_blocks(&mut self) {
        let order = self.reverse_postorder();
        if order.iter().copied().eq(self.blocks.keys()) {
            return;
        }
        let mut old = std::mem::replace(&mut self.blocks, PrimaryMap::with_capacity(order.len()));
        let mut renumbered = SecondaryMap::with_default(self.entry());
        renumbered.resize(old.len());
        for block in order {
            renumbered[block] = self.blocks.push(std::mem::take(&mut old[block]));
        }
        for edge in self.edges_mut() {
            edge.to = renumbered[edge.to];
        }
    }

    /// A depth-first search, with a stack of its own in place of recursion.
    fn reverse_postorder(&self) -> Vec<Block> {
        let mut is_seen: SecondaryMap<Block, bool> = SecondaryMap::with_capacity(self.blocks.len());
        let mut order = Vec::with_capacity(self.blocks.len());
        // Each block on the current path, with how many of its successors have been tried.
        let mut path = vec![(self.entry(), 0)];
        while let Some((block, tried)) = path.pop() {
            let Some(successor) = successor_to_try(&self[block].terminator.edges, tried) else {
                order.push(block);
                continue;
            };
            path.push((block, tried + 1));
            if !is_seen[successor] {
                is_seen[successor] = true;
                path.push((successor, 0));
            }
        }
        order.reverse();
        order
    }
}

/// The successor that is tried first ends up last. So a branch's higher block is tried first, and
/// blocks that are in order already stay so.
fn successor_to_try(edges: &[Edge], tried: usize) -> Option<Block> {
    let edge = match edges {
        [first, second] if first.to >= second.to => edges.get(tried),
        _ => edges.iter().nth_back(tried),
    };
    Some(edge?.to)
}
