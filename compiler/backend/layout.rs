//! Orders the blocks so that hot paths fall through and execute no jump (greedy chaining, after
//! Pettis and Hansen).
//!
//! ```text
//! before                          after
//! b0: if c goto b1 else b2        b0: if c goto b1 else b2
//! b1: ... (rare)                  b2: ...                     falls in from b0
//!     jump b3                     b3: ...                     falls in from b2
//! b2: jump b3                     b1: ... (rare)
//! b3: ...                             jump b3
//! ```
//!
//! A conditional jump costs the same whether it is taken or not, so all that matters is the plain
//! jump that follows it when its other edge does not lead to the next block. Unless the machine can
//! reverse the test, that other edge has to be the second.

use super::Context;
use super::mir::{BlockData, Function, Op, Opcode};
use crate::compiler::ir::Block;
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;
use petgraph::unionfind::UnionFind;

/// A block that has two ways to fall through can let one with only one way choose before it.
const URGENCY_IF_REVERSIBLE: f32 = 0.9;

/// An edge that could fall through.
struct Candidate {
    from: Block,
    to: Block,
    /// The jumps that are saved if any edge of `from` falls through.
    saving: f32,
    frequency: f32,
}

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    function.order = order(function, context.settings.level);
}

pub fn order<O: Opcode>(function: &Function<O>, level: Level) -> Vec<Block> {
    let blocks = function.reachable();
    if level == Level::O0 {
        return blocks;
    }
    let mut candidates = find_candidates(function, &blocks, level);
    candidates.sort_by(|a, b| {
        b.saving
            .total_cmp(&a.saving)
            .then(b.frequency.total_cmp(&a.frequency))
    });

    // Each block starts as a chain of its own. An edge joins the end of one to the start of
    // another.
    let mut next: SecondaryMap<Block, Option<Block>> = SecondaryMap::new();
    let mut has_previous: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut chains: UnionFind<u32> = UnionFind::new(function.blocks.len());
    for Candidate { from, to, .. } in candidates {
        let are_ends = next[from].is_none() && !has_previous[to] && to != function.entry();
        if are_ends && !chains.equiv(from.as_u32(), to.as_u32()) {
            chains.union(from.as_u32(), to.as_u32());
            next[from] = Some(to);
            has_previous[to] = true;
        }
    }

    let mut order = Vec::with_capacity(blocks.len());
    for head in blocks.into_iter().filter(|&block| !has_previous[block]) {
        order.extend(std::iter::successors(Some(head), |&block| next[block]));
    }
    order
}

fn find_candidates<O: Opcode>(
    function: &Function<O>,
    blocks: &[Block],
    level: Level,
) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for &from in blocks {
        let data = &function.blocks[from];
        let Some(jumping_edge) = fall_edge(data, None) else {
            continue;
        };
        // For size, every jump is worth the same.
        let mut saving = if level == Level::Os {
            1.0
        } else {
            data.edge_frequency(jumping_edge)
        };
        if is_reversible(data) {
            saving *= URGENCY_IF_REVERSIBLE;
        }
        for (index, edge) in data.edges.iter().enumerate() {
            if index == jumping_edge || is_reversible(data) {
                candidates.push(Candidate {
                    from,
                    to: edge.to,
                    saving,
                    frequency: data.edge_frequency(index),
                });
            }
        }
    }
    candidates
}

fn is_reversible<O: Opcode>(block: &BlockData<O>) -> bool {
    let terminator = block.terminator();
    matches!(terminator.op, Op::Branch(opcode) if opcode.can_reverse(&terminator.sources))
}

/// The edge that no conditional jump takes. It falls through if it leads to `next`, and needs a
/// plain jump otherwise.
pub fn fall_edge<O: Opcode>(block: &BlockData<O>, next: Option<Block>) -> Option<usize> {
    match (&block.terminator().op, &block.edges[..]) {
        (Op::Jump, _) => Some(0),
        (Op::Branch(_), [first, second]) => {
            // If neither can fall through, the rarer one should pay for the jump.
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

/// The edge that needs a plain jump, if there is one, when `next` comes after the block.
pub fn jumping_edge<O: Opcode>(block: &BlockData<O>, next: Option<Block>) -> Option<usize> {
    fall_edge(block, next).filter(|&index| Some(block.edges[index].to) != next)
}

/// Each block of an order, with the one after it.
pub fn with_next(order: &[Block]) -> impl Iterator<Item = (Block, Option<Block>)> {
    order
        .iter()
        .enumerate()
        .map(|(position, &block)| (block, order.get(position + 1).copied()))
}
