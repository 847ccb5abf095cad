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

use super::Context;
use super::mir::{Function, Op, Opcode};
use crate::compiler::ir::Block;
use crate::compiler::level::Level;

/// Each of the steps before can add an empty block to an edge, so chains are short. The limit ends
/// the walk round an empty infinite loop.
const LONGEST_CHAIN: usize = 7;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    if context.settings.level == Level::O0 {
        return;
    }
    for block in function.reachable() {
        for index in 0..function.blocks[block].edges.len() {
            let end = end_of_chain(function, function.blocks[block].edges[index].to);
            function.blocks[block].edges[index].to = end;
        }
        return_directly(function, block);
    }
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
