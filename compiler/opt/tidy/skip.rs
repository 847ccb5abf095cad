//! Lets each edge skip a block that only jumps.
//!
//! ```text
//! before                          after
//! b0: branch %c, b1, b3           b0: branch %c, b2(5), b3
//! b1: jump b2(5)
//! ```

use crate::compiler::ir::{Block, BlockData, Edge, Function, Value};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function) {
    let use_counts = function.use_counts();
    let mut can_be_skipped: SecondaryMap<Block, bool> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        can_be_skipped[block] = only_passes_on(data, &use_counts);
    }
    // Backwards, so that a run of empty blocks collapses in one go.
    for block in function.blocks.keys().rev() {
        for index in 0..function[block].terminator.edges.len() {
            let edge = &function[block].terminator.edges[index];
            if can_be_skipped[edge.to] && edge.to != block {
                function[block].terminator.edges[index] = edge_past(edge, &function[edge.to]);
            }
        }
        function[block].terminator.fold();
    }
}

/// Whether a block only jumps, and no later block uses its parameters.
fn only_passes_on(block: &BlockData, use_counts: &SecondaryMap<Value, u32>) -> bool {
    let Some(onward) = block
        .terminator
        .as_jump()
        .filter(|_| block.insts.is_empty())
    else {
        return false;
    };
    let values = onward.args.iter().filter_map(|arg| arg.value());
    let passed_on = values.filter(|value| block.params.contains(value)).count();
    let uses: u32 = block.params.iter().map(|&param| use_counts[param]).sum();
    passed_on == uses as usize
}

fn edge_past(edge: &Edge, skipped: &BlockData) -> Edge {
    let mut onward = skipped.terminator.edges[0].clone();
    edge.substitute(&skipped.params, &mut onward.args);
    onward
}
