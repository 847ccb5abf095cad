//! Says which variables a function can afford to follow from block to block.
//!
//! SSA construction and register allocation both take a step for each edge that each variable is
//! live on. With n variables live across n branches, that is n² steps. So each first measures the
//! variables here, by the same backward walk but with a budget that grows only as the function
//! does, and leaves in memory those that it cannot afford.

use crate::compiler::ir::{Block, Cfg, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

/// A variable that is live on no more edges than this can always be afforded.
const SHORT_LIFE: usize = 16;
/// The budget for longer lives. The first part alone is several times what any of the benchmarks
/// needs.
const STEPS_FOR_ANY_FUNCTION: usize = 20_000;
const STEPS_FOR_EACH_EDGE: usize = 16;

pub struct Lifetimes<'a> {
    cfg: &'a Cfg,
    budget: usize,
    /// The number of the last walk that reached each block.
    last_walk: SecondaryMap<Block, u32>,
    walks: u32,
}

/// Whether a function is so small that all its variables can be afforded, even if each is live
/// everywhere.
pub fn all_affordable(function: &Function, variables: usize) -> bool {
    variables * function.edge_count() <= STEPS_FOR_ANY_FUNCTION
}

/// Whether all of a function's SSA values can be afforded. A pass that copies blocks has to follow
/// them again after.
pub fn can_afford_values(function: &Function) -> bool {
    if all_affordable(function, function.names.len()) {
        return true;
    }
    let (cfg, defining_blocks) = (Cfg::new(function), function.defining_blocks());
    let mut readers: SecondaryMap<Value, Vec<Block>> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        for value in data
            .operands()
            .filter_map(Operand::value)
            .filter(|&value| defining_blocks[value] != block)
        {
            readers[value].push(block);
        }
    }
    let mut lifetimes = Lifetimes::new(function, &cfg);
    for (value, readers) in readers.iter_mut() {
        let is_defined_in = |block| block == defining_blocks[value];
        if !lifetimes.can_afford(std::mem::take(readers), is_defined_in) {
            return false;
        }
    }
    true
}

impl<'a> Lifetimes<'a> {
    pub fn new(function: &Function, cfg: &'a Cfg) -> Self {
        let budget = STEPS_FOR_ANY_FUNCTION + STEPS_FOR_EACH_EDGE * function.edge_count();
        Self {
            cfg,
            budget,
            last_walk: SecondaryMap::new(),
            walks: 0,
        }
    }

    /// Walks back from the blocks that read a variable before they write it, as far as the blocks
    /// that write it. `is_written_in` is asked about each block that the variable is live out of.
    pub fn can_afford(
        &mut self,
        readers: Vec<Block>,
        mut is_written_in: impl FnMut(Block) -> bool,
    ) -> bool {
        self.walks += 1;
        let (mut work, mut steps) = (readers, 0);
        while let Some(block) = work.pop() {
            if self.last_walk[block] == self.walks {
                continue;
            }
            self.last_walk[block] = self.walks;
            for edge in self.cfg.edges_into(block) {
                steps += 1;
                if steps > SHORT_LIFE + self.budget {
                    self.budget = 0;
                    return false;
                }
                if !is_written_in(edge.from) {
                    work.push(edge.from);
                }
            }
        }
        self.budget -= steps.saturating_sub(SHORT_LIFE);
        true
    }
}
