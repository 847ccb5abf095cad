//! Functions and their blocks, with the edits that many passes share.

use super::{
    BinOp, Block, Edge, Inst, Op, Operand, Slot, SymbolId, Terminator, TerminatorKind, Value,
};
use crate::compiler::source::{Name, Origin};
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
            terminator: Terminator::leave(TerminatorKind::Halt, &[0.into()], Origin::default()),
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

    pub fn use_counts(&self) -> SecondaryMap<Value, u32> {
        let mut counts = SecondaryMap::with_capacity(self.names.len());
        self.operands()
            .filter_map(Operand::value)
            .for_each(|value| counts[value] += 1);
        counts
    }

    /// The block that defines each value.
    pub fn defining_blocks(&self) -> SecondaryMap<Value, Block> {
        let mut defining_blocks = SecondaryMap::with_default(self.entry());
        defining_blocks.resize(self.names.len());
        for (block, data) in &self.blocks {
            data.defined_values()
                .for_each(|value| defining_blocks[value] = block);
        }
        defining_blocks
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
        let params: PrimaryMap<Block, Vec<Value>> = self
            .blocks
            .values_mut()
            .map(|data| std::mem::take(&mut data.params))
            .collect();
        for Edge { to, args } in self
            .blocks
            .values_mut()
            .flat_map(|data| &mut data.terminator.edges)
        {
            let mut params = params[*to].iter();
            args.retain(|_| params.next().is_some_and(|&param| keep(param)));
        }
        for (block, mut params) in params {
            params.retain(|&param| block == self.entry() || keep(param));
            self[block].params = params;
        }
    }

    /// Drops unreachable blocks, and numbers the rest in reverse postorder.
    pub fn sort_blocks(&mut self) {
        let mut seen: SecondaryMap<Block, bool> = SecondaryMap::with_capacity(self.blocks.len());
        let (mut stack, mut postorder) = (
            vec![(self.entry(), 0)],
            Vec::with_capacity(self.blocks.len()),
        );
        while let Some((block, visited)) = stack.last_mut() {
            // The successor visited last comes first, and taking the highest first keeps the order
            // stable.
            let edges = &self[*block].terminator.edges;
            let is_ascending = edges.len() != 2 || edges[0].to < edges[1].to;
            let index = if is_ascending {
                edges.len().wrapping_sub(*visited + 1)
            } else {
                *visited
            };
            *visited += 1;
            match edges.get(index) {
                Some(edge) if !std::mem::replace(&mut seen[edge.to], true) => {
                    stack.push((edge.to, 0))
                }
                Some(_) => {}
                None => postorder.extend(stack.pop().map(|(block, _)| block)),
            }
        }
        if postorder.iter().rev().copied().eq(self.blocks.keys()) {
            return;
        }
        let mut old = std::mem::take(&mut self.blocks);
        let mut renumbered = SecondaryMap::with_default(self.entry());
        for &block in postorder.iter().rev() {
            renumbered[block] = self.blocks.push(std::mem::take(&mut old[block]));
        }
        self.blocks
            .values_mut()
            .flat_map(|data| &mut data.terminator.edges)
            .for_each(|edge| edge.to = renumbered[edge.to]);
    }
}

/// Values that are to be replaced by other operands.
#[derive(Default)]
pub struct Substitution {
    replacements: SecondaryMap<Value, Option<Operand>>,
    is_used: bool,
}

impl Substitution {
    pub fn insert(&mut self, value: Value, replacement: Operand) {
        self.replacements[value] = Some(self.resolve(replacement));
        self.is_used = true;
    }

    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(next) = operand.value().and_then(|value| self.replacements[value]) {
            operand = next;
        }
        operand
    }

    pub fn is_empty(&self) -> bool {
        !self.is_used
    }

    pub fn contains(&self, value: Value) -> bool {
        self.replacements[value].is_some()
    }

    pub fn apply_to<'a>(&self, operands: impl IntoIterator<Item = &'a mut Operand>) {
        if self.is_used {
            operands
                .into_iter()
                .for_each(|operand| *operand = self.resolve(*operand));
        }
    }

    pub fn apply(&self, function: &mut Function) {
        function
            .blocks
            .values_mut()
            .for_each(|block| self.apply_to(block.operands_mut()));
    }
}

/// The arithmetic that defines each value, for passes that match patterns.
#[derive(Default)]
pub struct Definitions(SecondaryMap<Value, Option<(BinOp, Operand, Operand, bool)>>);

impl Definitions {
    pub fn of(function: &Function) -> Self {
        let mut definitions = Self(SecondaryMap::with_capacity(function.names.len()));
        function.insts().for_each(|inst| definitions.record(inst));
        definitions
    }

    pub fn record(&mut self, inst: &Inst) {
        if let Some((op, a, b)) = inst.binary() {
            self.0[inst.results[0]] = Some((op, a, b, inst.is_nsw()));
        }
    }

    pub fn binary(&self, operand: Operand) -> Option<(BinOp, Operand, Operand)> {
        self.0[operand.value()?].map(|(op, a, b, _)| (op, a, b))
    }

    pub fn is_nsw(&self, operand: Operand) -> bool {
        operand
            .value()
            .and_then(|value| self.0[value])
            .is_some_and(|(.., nsw)| nsw)
    }

    /// Sees an operand as a base plus a constant.
    pub fn split(&self, operand: Operand) -> (Operand, u16) {
        match self.binary(operand) {
            Some((BinOp::Add, base @ Operand::Value(_), Operand::Const(offset))) => (base, offset),
            _ => operand.split(),
        }
    }
}
