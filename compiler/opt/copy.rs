//! Copies blocks within a function, for the passes that duplicate code.
//!
//! A copy defines the same values as its original, so the function is not in SSA form until
//! [`Copier::finish`].

use crate::compiler::analysis::Loop;
use crate::compiler::ir::{Block, BlockData, Function, Value, ssa};

#[derive(Default)]
pub struct Copier {
    /// The values that now have more than one definition.
    repeated: Vec<Value>,
    has_copied: bool,
}

pub struct LoopCopy<'a> {
    originals: &'a [Block],
    copies: Vec<Block>,
}

impl LoopCopy<'_> {
    pub fn of(&self, original: Block) -> Block {
        self.copies[self.originals.partition_point(|&block| block < original)]
    }
}

impl Copier {
    /// The copy's edges lead where the original's do.
    pub fn block(&mut self, function: &mut Function, block: Block) -> Block {
        self.note_moved(&function[block]);
        function.blocks.push(function[block].clone())
    }

    /// Copies sorted blocks. Edges among them lead to the copies, except for edges to the first.
    pub fn region(&mut self, function: &mut Function, blocks: &[Block]) -> Vec<Block> {
        let mut copies = Vec::new();
        for &block in blocks {
            copies.push(self.block(function, block));
        }
        for &copy in &copies {
            for edge in &mut function[copy].terminator.edges {
                if let Ok(index @ 1..) = blocks.binary_search(&edge.to) {
                    edge.to = copies[index];
                }
            }
        }
        copies
    }

    /// Copies a loop that has one back edge, as a loop of its own that nothing enters yet.
    pub fn whole_loop<'a>(&mut self, function: &mut Function, this_loop: &'a Loop) -> LoopCopy<'a> {
        let copy = LoopCopy {
            originals: &this_loop.blocks,
            copies: self.region(function, &this_loop.blocks),
        };
        let back_edge = this_loop.back_edge();
        function[copy.of(back_edge.from)].terminator.edges[back_edge.index].to =
            copy.of(this_loop.header);
        copy
    }

    /// A block that has been moved may no longer dominate the uses of its values either.
    pub fn note_moved(&mut self, block: &BlockData) {
        self.repeated.extend(block.defined_values());
        self.has_copied = true;
    }

    pub fn has_copied(&self) -> bool {
        self.has_copied
    }

    pub fn finish(self, function: &mut Function) {
        if self.has_copied {
            ssa::repair(function, self.repeated);
        }
    }
}
