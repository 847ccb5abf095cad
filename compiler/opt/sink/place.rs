//! Puts each moved instruction into its site, just before its first use and under a new name.

use super::sites::Site;
use crate::compiler::ir::{Block, BlockData, EdgeId, Function, Inst, Operand};
use rustc_hash::FxHashMap;

/// An instruction's users come before it in `moved`, so they are in place when it looks for them.
pub fn run(function: &mut Function, moved: Vec<(Site, Inst)>) {
    let mut edge_blocks: FxHashMap<EdgeId, Block> = FxHashMap::default();
    for (site, mut inst) in moved {
        let (block, calls_before) = match site {
            Site::Stretch {
                block,
                calls_before,
            } => (block, calls_before),
            Site::Edge(edge) => {
                let split = || function.split_edge(edge.from, edge.index);
                (*edge_blocks.entry(edge).or_insert_with(split), 0)
            }
        };
        let old = inst.result();
        inst.results[0] = function.new_value_like(old);
        insert(&mut function[block], calls_before, inst, old.into());
    }
    function.sort_blocks();
}

/// Makes the uses of `old` in one stretch use the instruction's result, and puts it before them.
fn insert(block: &mut BlockData, calls_before: usize, inst: Inst, old: Operand) {
    let new = Operand::Value(inst.result());
    let mut first_use = None;
    let mut calls = 0;
    for (index, user) in block.insts.iter_mut().enumerate() {
        if calls == calls_before && user.args.contains(&old) {
            first_use.get_or_insert(index);
            replace(&mut user.args, old, new);
        }
        if user.calls_out() {
            calls += 1;
        }
    }
    if calls == calls_before {
        replace(block.terminator.operands_mut(), old, new);
    }
    block
        .insts
        .insert(first_use.unwrap_or(block.insts.len()), inst);
}

fn replace<'a>(operands: impl IntoIterator<Item = &'a mut Operand>, old: Operand, new: Operand) {
    for operand in operands {
        if *operand == old {
            *operand = new;
        }
    }
}
