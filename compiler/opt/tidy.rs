//! Simplifies the control-flow graph: skips blocks that only jump, and joins a block to its only
//! predecessor.
//!
//! ```text
//! before                          after
//! b0: output 1; jump b1           b0: output 1
//! b1: jump b2(5)                      output 5
//! b2(%x): output %x
//! ```

use super::Context;
use crate::compiler::ir::{Block, Cfg, Edge, Function, Operand, Substitution, TerminatorKind, ssa};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function, _: &mut Context) {
    skip_empty_blocks(function);
    function.sort_blocks();
    let cfg = Cfg::new(function);
    ssa::remove_trivial_params(function, &cfg);
    join_blocks(function, &cfg);
    function.sort_blocks();
}

fn skip_empty_blocks(function: &mut Function) {
    let use_counts = function.use_counts();
    let mut is_empty: SecondaryMap<Block, bool> = SecondaryMap::new();
    for (block, data) in function
        .blocks
        .iter()
        .filter(|(_, data)| data.insts.is_empty() && data.terminator.kind == TerminatorKind::Jump)
    {
        let passed_on = data
            .terminator
            .operands()
            .filter(|arg| {
                arg.value()
                    .is_some_and(|value| data.params.contains(&value))
            })
            .count();
        is_empty[block] = passed_on
            == data
                .params
                .iter()
                .map(|&param| use_counts[param] as usize)
                .sum::<usize>();
    }
    // Backwards, so that a run of empty blocks collapses in one go.
    for block in function.blocks.keys().rev() {
        for index in 0..function[block].terminator.edges.len() {
            let edge = &function[block].terminator.edges[index];
            if is_empty[edge.to] && edge.to != block {
                let skipped = &function[edge.to];
                let position = |operand: Operand| {
                    skipped
                        .params
                        .iter()
                        .position(|&param| operand == param.into())
                };
                let args = skipped
                    .terminator
                    .operands()
                    .map(|operand| position(operand).map_or(operand, |at| edge.args[at]))
                    .collect();
                function[block].terminator.edges[index] = Edge {
                    to: skipped.terminator.edges[0].to,
                    args,
                };
            }
        }
        function[block].terminator.fold();
    }
}

fn join_blocks(function: &mut Function, cfg: &Cfg) {
    let mut substitution = Substitution::default();
    for block in function.blocks.keys() {
        while let (TerminatorKind::Jump, [edge]) = (
            &function[block].terminator.kind,
            &function[block].terminator.edges[..],
        ) && cfg.only_edge_into(edge.to).is_some()
        {
            let Edge { to, args } = edge.clone();
            let next = std::mem::take(&mut function[to]);
            next.params
                .iter()
                .zip(args)
                .for_each(|(&param, arg)| substitution.insert(param, arg));
            function[block].insts.extend(next.insts);
            function[block].terminator = next.terminator;
        }
    }
    substitution.apply(function);
}
