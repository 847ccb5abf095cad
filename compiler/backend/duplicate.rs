//! Tail duplication: replaces a hot JMP with a copy of the code that it leads to.
//!
//! ```text
//! before                          after
//!       OUT R1                          OUT R1
//!       JMP test                        DIV R0, 10
//!       ...                             JEQ loop, 0
//! test: DIV R0, 10                      JMP done        executed once, not on each pass
//!       JEQ loop, 0
//! ```

use super::layout::{self, fall_edge};
use super::mir::{Function, Op};
use crate::compiler::ir::Block;
use crate::compiler::opt::Level;

/// The most instructions copied for one JMP.
const LONGEST_COPY: usize = 12;
/// Executions saved in one call, for each instruction copied.
const LEAST_GAIN: f32 = 0.12;

/// Gives the final order of the blocks.
pub fn run(function: &mut Function) -> Vec<Block> {
    let mut order = layout::order(function, Level::O2);
    let mut budget = 20 + function.insts().count() / 4;
    for _ in 0..2 {
        let mut jumps: Vec<(f32, Block, usize)> = Vec::new();
        for (position, &block) in order.iter().enumerate() {
            let (data, next) = (&function.blocks[block], order.get(position + 1).copied());
            let index = fall_edge(data, next).filter(|&index| Some(data.edges[index].to) != next);
            jumps.extend(
                index.map(|index| (data.frequency * data.edges[index].probability, block, index)),
            );
        }
        jumps.sort_by(|a, b| b.0.total_cmp(&a.0));
        let before = budget;
        for (frequency, block, index) in jumps {
            let Some((path, length)) = path_to_decision(function, block, index) else {
                continue;
            };
            let last = &function.blocks[path[path.len() - 1]];
            let gain = frequency
                * (1.0 - fall_edge(last, None).map_or(0.0, |index| last.edges[index].probability));
            if gain >= frequency / 3.0 && gain >= LEAST_GAIN * length as f32 && length <= budget {
                budget -= length;
                copy_path(function, block, index, &path, frequency);
            }
        }
        if budget == before {
            break;
        }
        order = layout::order(function, Level::O2);
    }
    order
}

/// The blocks from an edge up to the first that does not end in a jump, and their length, if they
/// can be copied.
fn path_to_decision(function: &Function, from: Block, index: usize) -> Option<(Vec<Block>, usize)> {
    let (mut path, mut length) = (vec![function.blocks[from].edges[index].to], 1);
    loop {
        let block = path[path.len() - 1];
        let data = &function.blocks[block];
        length += data.insts.len() - 1;
        if block == from
            || length.max(path.len()) > LONGEST_COPY
            || data.insts.iter().any(|inst| matches!(inst.op, Op::Asm(_)))
        {
            return None;
        }
        match data.terminator().op {
            Op::Jump => path.push(data.edges[0].to),
            _ => return Some((path, length)),
        }
    }
}

fn copy_path(function: &mut Function, from: Block, index: usize, path: &[Block], frequency: f32) {
    let copy = function.add_on_edge(from, index, Vec::new());
    for &block in path {
        let original = &mut function.blocks[block];
        original.frequency = (original.frequency - frequency).max(original.frequency / 100.0);
        let (insts, edges) = (original.insts.clone(), original.edges.clone());
        let copy = &mut function.blocks[copy];
        copy.insts.pop();
        copy.insts.extend(insts);
        copy.edges = edges;
    }
}
