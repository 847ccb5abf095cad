//! Aggressive coalescing: a parameter and its argument become one variable whenever their live
//! ranges do not overlap.
//!
//! Joining one pair may rule out another, so the pairs whose moves would cost most go first. The
//! sets of joined values are kept with union-find, and each set's leader has the range of them all.

use crate::compiler::backend::live_range::live_ranges;
use crate::compiler::backend::liveness::Tracking;
use crate::compiler::backend::mir::{Function, Opcode};
use crate::compiler::ir::{Operand, Value};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use petgraph::unionfind::UnionFind;

struct Pair {
    param: Value,
    argument: Value,
    /// The instructions that a move between them would take in one call.
    cost: f32,
}

/// Gives each value's variable.
pub fn run<O: Opcode>(function: &mut Function<O>) -> PrimaryMap<Value, Value> {
    let mut pairs = find_pairs(function);
    pairs.sort_by(|a, b| b.cost.total_cmp(&a.cost));
    let mut ranges = if pairs.is_empty() {
        SecondaryMap::new()
    } else {
        live_ranges(function, Tracking::Values)
    };
    let mut sets: UnionFind<u32> = UnionFind::new(function.names.len());
    for pair in pairs {
        let a = leader(&mut sets, pair.param);
        let b = leader(&mut sets, pair.argument);
        if a == b || ranges[a].overlaps(&ranges[b]) {
            continue;
        }
        sets.union(a.as_u32(), b.as_u32());
        let winner = leader(&mut sets, a);
        let loser = if winner == a { b } else { a };
        let range = std::mem::take(&mut ranges[loser]);
        ranges[winner].absorb(range);
        function.names[winner] = function.names[a].clone().or(function.names[b].clone());
    }
    function
        .names
        .keys()
        .map(|value| leader(&mut sets, value))
        .collect()
}

fn leader(sets: &mut UnionFind<u32>, value: Value) -> Value {
    Value::from_u32(sets.find_mut(value.as_u32()))
}

fn find_pairs<O: Opcode>(function: &Function<O>) -> Vec<Pair> {
    let mut pairs = Vec::new();
    for block in function.blocks.values() {
        for (index, edge) in block.edges.iter().enumerate() {
            let cost = block.edge_frequency(index) * block.cost_of_move_on_edge();
            for &(param, argument) in &edge.bindings {
                if let Operand::Value(argument) = argument {
                    pairs.push(Pair {
                        param,
                        argument,
                        cost,
                    });
                }
            }
        }
    }
    pairs
}
