//! Orders the blocks so that hot paths fall through and execute no JMP (greedy chaining, after
//! Pettis and Hansen).
//!
//! A conditional jump costs the same whether it is taken or not, so all that matters is the JMP
//! that follows it when its other edge does not lead to the next block. r16 has no "jump if not
//! equal" and no "jump if zero", so only a test of ACU against zero can be turned round; for any
//! other, one particular edge has to be the one that falls through.

use super::mir::{Arg, BlockData, Function, Location, Op};
use crate::compiler::ir::{Block, Operand};
use crate::compiler::opt::Level;
use cranelift_entity::SecondaryMap;
use petgraph::unionfind::UnionFind;

pub fn is_reversible(block: &BlockData) -> bool {
    match (&block.terminator().op, &block.terminator().sources[..]) {
        (Op::IfNonZero, [tested]) | (Op::IfEqual, [tested, Arg::Const(Operand::Const(0))]) => {
            tested.location() == Some(Location::ACU)
        }
        _ => false,
    }
}

/// The edge that no conditional jump takes: it falls through if it leads to `next`, and needs a JMP
/// otherwise.
pub fn fall_edge(block: &BlockData, next: Option<Block>) -> Option<usize> {
    match (&block.terminator().op, &block.edges[..]) {
        (Op::Jump, _) => Some(0),
        (Op::IfNonZero | Op::IfEqual, [first, second]) => {
            let prefers_first = Some(first.to) == next
                || (Some(second.to) != next && first.probability < second.probability);
            Some(if prefers_first && is_reversible(block) {
                0
            } else {
                1
            })
        }
        _ => None,
    }
}

pub fn order(function: &Function, level: Level) -> Vec<Block> {
    let blocks = function.reachable();
    if level == Level::O0 {
        return blocks;
    }
    // Each edge that could fall through, with the JMPs that it would save, and then its own
    // frequency.
    let mut candidates: Vec<(f32, f32, Block, Block)> = Vec::new();
    for &block in &blocks {
        let data = &function.blocks[block];
        let Some(costly) = fall_edge(data, None) else {
            continue;
        };
        let saving = data.frequency * data.edges[costly].probability;
        for (index, edge) in data
            .edges
            .iter()
            .enumerate()
            .filter(|&(index, _)| index == costly || is_reversible(data))
        {
            // A block that has two ways to fall through can wait.
            let urgency = if is_reversible(data) { 0.9 } else { 1.0 };
            let saving = if level == Level::Os {
                urgency
            } else {
                saving * urgency
            };
            candidates.push((
                saving,
                data.frequency * data.edges[index].probability,
                block,
                edge.to,
            ));
        }
    }
    candidates.sort_by(|a, b| b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)));

    let mut next: SecondaryMap<Block, Option<Block>> = SecondaryMap::new();
    let mut is_entered: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut chains: UnionFind<u32> = UnionFind::new(function.blocks.len());
    for (_, _, from, to) in candidates {
        if next[from].is_none()
            && !is_entered[to]
            && to != function.entry()
            && chains.union(from.as_u32(), to.as_u32())
        {
            (next[from], is_entered[to]) = (Some(to), true);
        }
    }
    let heads = blocks.into_iter().filter(|&block| !is_entered[block]);
    heads
        .flat_map(|head| std::iter::successors(Some(head), |&block| next[block]))
        .collect()
}
