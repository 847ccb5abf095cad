//! Where each variable holds a value that will still be read.
//!
//! From each read, a search runs backwards through the blocks until it meets a write. The result is
//! kept as the variables live into each block, and can be turned into ranges of positions:
//! instruction `k`, counting through the blocks in order, reads at `2k` and writes at `2k + 1`.

use super::mir::{Function, Var};
use crate::compiler::ir::{Block, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use std::ops::Range;

/// In order, and not overlapping.
pub type LiveRanges = SmallVec<[Range<u32>; 2]>;

pub fn overlap(a: &[Range<u32>], b: &[Range<u32>]) -> bool {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    short.iter().any(|range| {
        long.get(long.partition_point(|other| other.end <= range.start))
            .is_some_and(|other| other.start < range.end)
    })
}

pub struct Liveness<Key> {
    /// Sorted.
    pub live_in: SecondaryMap<Block, Vec<Value>>,
    /// Which variable a mention counts as.
    key: Key,
    /// Before coalescing, an edge reads its arguments and a block's start writes its parameters.
    is_ssa: bool,
}

pub fn by_variable(var: &Var) -> Value {
    var.variable
}

impl<Key: Fn(&Var) -> Value> Liveness<Key> {
    pub fn new(function: &Function, key: Key, is_ssa: bool) -> Self {
        let mut writers: SecondaryMap<Value, SmallVec<[Block; 2]>> =
            SecondaryMap::with_capacity(function.names.len());
        let mut readers = writers.clone();
        let predecessors = function.predecessors();
        for (block, data) in &function.blocks {
            if let Some(&(from, index)) = predecessors[block].first().filter(|_| is_ssa) {
                function.blocks[from].edges[index]
                    .bindings
                    .iter()
                    .for_each(|&(param, _)| writers[param].push(block));
            }
            let mut read = |writers: &SecondaryMap<Value, SmallVec<[Block; 2]>>,
                            variable: Value| {
                if writers[variable].last() != Some(&block)
                    && readers[variable].last() != Some(&block)
                {
                    readers[variable].push(block);
                }
            };
            for inst in &data.insts {
                inst.reads().for_each(|var| read(&writers, key(var)));
                inst.writes().for_each(|var| writers[key(var)].push(block));
            }
            let arguments = data
                .edges
                .iter()
                .flat_map(|edge| &edge.bindings)
                .filter(|_| is_ssa);
            arguments
                .filter_map(|(_, arg)| arg.value())
                .for_each(|value| read(&writers, value));
        }

        let mut live_in: SecondaryMap<Block, Vec<Value>> =
            SecondaryMap::with_capacity(function.blocks.len());
        let mut written: SecondaryMap<Block, Option<Value>> =
            SecondaryMap::with_capacity(function.blocks.len());
        let mut work = Vec::new();
        for (variable, readers) in readers.iter().filter(|(_, readers)| !readers.is_empty()) {
            writers[variable]
                .iter()
                .for_each(|&block| written[block] = Some(variable));
            work.extend(readers);
            while let Some(block) = work.pop() {
                if live_in[block].last() != Some(&variable) {
                    live_in[block].push(variable);
                    work.extend(
                        predecessors[block]
                            .iter()
                            .map(|&(from, _)| from)
                            .filter(|&from| written[from] != Some(variable)),
                    );
                }
            }
        }
        Self {
            live_in,
            key,
            is_ssa,
        }
    }

    pub fn is_live_in(&self, block: Block, variable: Value) -> bool {
        self.live_in[block].binary_search(&variable).is_ok()
    }

    /// May repeat a variable.
    pub fn live_out(&self, function: &Function, block: Block) -> impl Iterator<Item = Value> {
        function.blocks[block].edges.iter().flat_map(|edge| {
            let arguments = edge
                .bindings
                .iter()
                .filter(|_| self.is_ssa)
                .filter_map(|(_, arg)| arg.value());
            self.live_in[edge.to].iter().copied().chain(arguments)
        })
    }

    pub fn ranges(&self, function: &Function) -> SecondaryMap<Value, LiveRanges> {
        // Built backwards, so the newest range of each variable is its earliest.
        let mut ranges: SecondaryMap<Value, LiveRanges> =
            SecondaryMap::with_capacity(function.names.len());
        let mut end = 2 * function.insts().count() as u32;
        let predecessors = function.predecessors();
        for (block, data) in function.blocks.iter().rev() {
            let start = end - 2 * data.insts.len() as u32;
            let live_until = |list: &mut LiveRanges, end: u32| match list.last_mut() {
                Some(newest) if newest.start <= end => newest.start = start,
                _ => list.push(start..end),
            };
            self.live_out(function, block)
                .for_each(|variable| live_until(&mut ranges[variable], end));
            for (inst, reads_at) in data.insts.iter().rev().zip((start..end).step_by(2).rev()) {
                for var in inst.writes() {
                    let list = &mut ranges[(self.key)(var)];
                    match list.last_mut().filter(|newest| newest.start == start) {
                        Some(newest) => newest.start = reads_at + 1,
                        None => list.push(reads_at + 1..reads_at + 2),
                    }
                }
                inst.reads()
                    .for_each(|var| live_until(&mut ranges[(self.key)(var)], reads_at + 1));
            }
            // A parameter is written even if nothing reads it.
            for &(from, index) in predecessors[block].iter().take(self.is_ssa.into()) {
                function.blocks[from].edges[index]
                    .bindings
                    .iter()
                    .for_each(|&(param, _)| live_until(&mut ranges[param], start + 1));
            }
            end = start;
        }
        ranges.values_mut().for_each(|list| list.reverse());
        ranges
    }

    /// Sets `is_last` on every mention.
    pub fn mark_last_uses(&self, function: &mut Function) {
        let mut live_in_block: SecondaryMap<Value, Option<Block>> =
            SecondaryMap::with_capacity(function.names.len());
        for block in function.blocks.keys() {
            self.live_out(function, block)
                .for_each(|variable| live_in_block[variable] = Some(block));
            for inst in function.blocks[block].insts.iter_mut().rev() {
                inst.writes_mut().for_each(|var| {
                    var.is_last = live_in_block[(self.key)(var)].take() != Some(block)
                });
                inst.reads_mut()
                    .for_each(|var| var.is_last = live_in_block[(self.key)(var)] != Some(block));
                inst.reads()
                    .for_each(|var| live_in_block[(self.key)(var)] = Some(block));
            }
        }
    }
}
