//! What reassociation needs to know about each value.

use crate::compiler::analysis::{Definitions, Loops};
use crate::compiler::ir::{Block, Cfg, Function, Inst, Operand, Value};
use cranelift_entity::SecondaryMap;

pub struct Values {
    pub definitions: Definitions,
    pub defining_blocks: SecondaryMap<Value, Block>,
    pub loop_depths: SecondaryMap<Block, u32>,
    pub use_counts: SecondaryMap<Value, u32>,
    /// It is a loop variable's next value, so reaching past it would keep the old value alive
    /// beside the new.
    pub is_carried: SecondaryMap<Value, bool>,
}

impl Values {
    pub fn new(function: &Function) -> Self {
        let loop_depths = Loops::new(function, &Cfg::new(function)).depth;
        let mut is_carried = SecondaryMap::new();
        for (block, data) in &function.blocks {
            for edge in &data.terminator.edges {
                let stays_in_loop = loop_depths[edge.to] >= loop_depths[block].max(1);
                if stays_in_loop {
                    for value in edge.args.iter().filter_map(|arg| arg.value()) {
                        is_carried[value] = true;
                    }
                }
            }
        }
        Self {
            definitions: Definitions::none_yet(function),
            defining_blocks: function.defining_blocks(),
            loop_depths,
            use_counts: function.use_counts(),
            is_carried,
        }
    }

    pub fn record(&mut self, inst: &Inst, block: Block) {
        self.definitions.record(inst);
        for &result in &inst.results {
            self.defining_blocks[result] = block;
        }
    }

    /// How many loops a value is defined in.
    pub fn rank(&self, value: Value) -> u32 {
        self.loop_depths[self.defining_blocks[value]]
    }

    /// Whether an operand may change within the innermost loop round `block`.
    pub fn is_variant(&self, operand: Operand, block: Block) -> bool {
        operand
            .value()
            .is_some_and(|value| self.rank(value) >= self.loop_depths[block])
    }
}
