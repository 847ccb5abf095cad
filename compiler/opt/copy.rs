//! Copies blocks within a function, for the passes that duplicate code.
//!
//! A copy defines the same values as its original, so the function is not in SSA form until
//! [`Copier::finish`].

use crate::compiler::ir::{Block, Function, Value, ssa};

#[derive(Default)]
pub struct Copier {
    /// The values that now have more than one definition.
    repeated: Vec<Value>,
    has_copied: bool,
}

impl Copier {
    /// The copy's edges lead where the original's do.
    pub fn block(&mut self, function: &mut Function, block: Block) -> Block {
        self.repeated.extend(function[block].defined_values());
        self.has_copied = true;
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

    pub fn has_copied(&self) -> bool {
        self.has_copied
    }

    pub fn finish(self, function: &mut Function) {
        if self.has_copied {
            ssa::repair(function, self.repeated);
        }
    }
}
