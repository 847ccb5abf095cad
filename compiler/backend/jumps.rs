//! Jump chaining: an edge skips the blocks that turned out to need no instructions.
//!
//! ```text
//! before                          after
//! b1: if R0 != 0 goto b2 else b3  b1: if R0 != 0 goto b4 else b3
//! b2: jump b4
//! b3: jump b5                     b3: return
//! b5: return
//! ```
//!
//! Leaving SSA form makes blocks for moves, and colouring makes many of those moves unnecessary.
//! Of the rest, those that make the same moves on the way to the same block become one.

use super::Context;
use super::mir::{Arg, BlockData, Function, Inst, Op, Opcode};
use crate::compiler::ir::Block;
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;

/// Each of the steps before can add an empty block to an edge, so chains are short. The limit ends
/// the walk round an empty infinite loop.
const LONGEST_CHAIN: usize = 7;
/// Sharing may cost a jump, which is as much as a single move.
const FEWEST_SHARED: usize = 2;
/// Blocks with the same moves come from one condition, so they are close together.
const LOOKBACK: usize = 8;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    if context.settings.level == Level::O0 {
        return;
    }
    share_moves(function);
    for block in function.reachable() {
        for index in 0..function.blocks[block].edges.len() {
            let end = end_of_chain(function, function.blocks[block].edges[index].to);
            function.blocks[block].edges[index].to = end;
        }
        return_directly(function, block);
    }
}

/// Leaves a block that repeats an earlier one's moves with nothing but a jump to it.
fn share_moves<O: Opcode>(function: &mut Function<O>) {
    let mut ways_into: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
    for block in function.reachable() {
        let data = &function.blocks[block];
        let only_moves = data.body().iter().all(|inst| inst.op == Op::Copy);
        if !only_moves || data.body().len() < FEWEST_SHARED || data.terminator().op != Op::Jump {
            continue;
        }
        let earlier = &mut ways_into[data.edges[0].to];
        let is_twin = |&&other: &&Block| moves(&function.blocks[other]).eq(moves(data));
        let Some(&twin) = earlier.iter().rev().take(LOOKBACK).find(is_twin) else {
            earlier.push(block);
            continue;
        };
        function.blocks[twin].frequency += function.blocks[block].frequency;
        let data = &mut function.blocks[block];
        data.insts.drain(..data.insts.len() - 1);
        data.edges[0].to = twin;
    }
}

/// The target and the source of each move.
fn moves<O: Opcode>(block: &BlockData<O>) -> impl Iterator<Item = (Arg, Arg)> {
    let ends = |inst: &Inst<O>| (inst.targets[0], inst.sources[0]);
    block.body().iter().map(ends)
}

fn end_of_chain<O: Opcode>(function: &Function<O>, start: Block) -> Block {
    let mut block = start;
    for _ in 0..LONGEST_CHAIN {
        let data = &function.blocks[block];
        if !data.body().is_empty() || data.terminator().op != Op::Jump {
            break;
        }
        block = data.edges[0].to;
    }
    block
}

/// A jump to a lone return is a return.
fn return_directly<O: Opcode>(function: &mut Function<O>, block: Block) {
    let data = &function.blocks[block];
    if data.terminator().op == Op::Jump
        && let [only] = &function.blocks[data.edges[0].to].insts[..]
        && only.op == Op::Return
    {
        let copy = only.clone();
        let data = &mut function.blocks[block];
        data.insts.pop();
        data.insts.push(copy);
        data.edges.clear();
    }
}
