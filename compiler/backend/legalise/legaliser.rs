//! What is known while one block is rewritten, and what the target says to do.

use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::backend::expand::{BlockRanges, Expander};
use crate::compiler::ir::{Bias, Binary, Block, Builder, Edge, Inst, Operand, Value};
use crate::compiler::source::Remarks;
use cranelift_entity::SecondaryMap;

pub struct Rules<'a> {
    /// Adds the code for an operation whose result is the value, and gives what stands for that.
    /// `None` if the machine has the operation.
    pub replace: &'a dyn Fn(&mut Legaliser, Binary, Value) -> Option<Operand>,
    /// Ends the block with a branch that takes the first edge if the comparison holds.
    pub branch: fn(&mut Legaliser, Comparison, [Edge; 2], Bias),
    /// Whether making a 0 or 1 of the comparison takes a branch too.
    pub branches_anyway: fn(&Legaliser, Comparison) -> bool,
    /// Gives a word that is zero if the index is below the length, unsigned.
    pub is_outside: fn(&mut Builder, Operand, u16) -> Operand,
    /// Only a target's first walk does.
    pub lowers_switches: bool,
    pub has_bit_operations: bool,
}

pub struct Legaliser<'a> {
    pub rules: &'a Rules<'a>,
    /// A sequence may have branches, so this can move on to new blocks.
    pub ir: Builder<'a>,
    /// These and the maps below still describe the original block.
    pub ranges: BlockRanges<'a>,
    pub wants_speed: bool,
    pub remarks: &'a mut Remarks,
    pub loop_depths: &'a SecondaryMap<Block, u32>,
    pub defining_blocks: &'a SecondaryMap<Value, Block>,
    pub definitions: &'a Definitions,
    pub use_counts: &'a SecondaryMap<Value, u32>,
}

impl<'a> Legaliser<'a> {
    pub fn expander(&mut self) -> Expander<'_, 'a> {
        Expander {
            ir: &mut self.ir,
            ranges: self.ranges,
            wants_speed: self.wants_speed,
            has_bit_operations: self.rules.has_bit_operations,
        }
    }

    pub fn branch(&mut self, comparison: Comparison, edges: [Edge; 2], bias: Bias) {
        (self.rules.branch)(self, comparison, edges, bias);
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
