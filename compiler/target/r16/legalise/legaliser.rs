//! What is known while one block is rewritten.

use crate::compiler::analysis::Comparison;
use crate::compiler::backend::expand::{BlockRanges, Expander};
use crate::compiler::ir::{Block, Builder, Inst, Operand, Value};
use crate::compiler::source::Remarks;
use cranelift_entity::SecondaryMap;

pub struct Legaliser<'a> {
    /// A sequence may have branches, so this can move on to new blocks.
    pub ir: Builder<'a>,
    /// These and the maps below still describe the original block.
    pub ranges: BlockRanges<'a>,
    pub wants_speed: bool,
    pub remarks: &'a mut Remarks,
    pub loop_depths: &'a SecondaryMap<Block, u32>,
    pub defining_blocks: &'a SecondaryMap<Value, Block>,
    pub use_counts: &'a SecondaryMap<Value, u32>,
}

impl<'a> Legaliser<'a> {
    pub fn expander(&mut self) -> Expander<'_, 'a> {
        Expander {
            ir: &mut self.ir,
            ranges: self.ranges,
            wants_speed: self.wants_speed,
        }
    }

    /// Whether work on this operand alone is free, as it folds or moves out of the loop.
    pub fn is_invariant(&self, operand: Operand) -> bool {
        let depth_here = self.loop_depths[self.ranges.block];
        operand
            .value()
            .is_none_or(|value| self.loop_depths[self.defining_blocks[value]] < depth_here)
    }

    pub fn comparison_with_one_use(&self, inst: &Inst) -> Option<Comparison> {
        let comparison = Comparison::from_binary(inst.binary()?)?;
        (self.use_counts[inst.result()] == 1).then_some(comparison)
    }
}
