//! Moves arithmetic down to where it is needed, and recomputes cheap addresses instead of keeping
//! them.
//!
//! ```text
//! before                          after
//! b0: %p = add %node, 2           b0: branch %c, b1, b2
//!     branch %c, b1, b2           b1: %p = add %node, 2
//! b1: %x = load %p                    %x = load %p
//! ```
//!
//! A result that is used at once can stay in a machine's accumulator, and paths that do not need it
//! skip it.

use super::{Context, hotness};
use crate::compiler::ir::{BinOp, Block, EdgeId, Function, Inst, Op, Operand, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq)]
enum Site {
    /// In a block, after this many of its calls.
    Block(Block, usize),
    /// As an argument on a branch's edge.
    Edge(EdgeId),
}

#[derive(Clone, Default)]
struct Uses {
    sites: SmallVec<[Site; 2]>,
    is_data: bool,
}

pub fn run(function: &mut Function, _: &mut Context) {
    let frequencies = hotness::frequencies(function);
    let frequency = |site: Site| match site {
        Site::Block(block, _) => frequencies.of_block[block],
        Site::Edge(edge) => {
            frequencies.of_block[edge.from] * frequencies.of_edges[edge.from][edge.index]
        }
    };
    let mut uses: SecondaryMap<Value, Uses> = SecondaryMap::with_capacity(function.names.len());
    let note =
        |uses: &mut SecondaryMap<Value, Uses>, operand: &Operand, site: Site, is_address: bool| {
            let Some(uses) = operand.value().map(|value| &mut uses[value]) else {
                return;
            };
            uses.is_data |= !is_address;
            if uses.sites.len() < 8 && !uses.sites.contains(&site) {
                uses.sites.push(site);
            }
        };
    let mut moved: Vec<(Site, Inst)> = Vec::new();
    // A use on a back edge is in a later block too, so going backwards sees all of a value's uses
    // before its definition.
    for (block, data) in function.blocks.iter_mut().rev() {
        let mut calls = data.insts.iter().filter(|inst| inst.calls_out()).count();
        data.terminator
            .args
            .iter()
            .for_each(|arg| note(&mut uses, arg, Site::Block(block, calls), false));
        for (index, edge) in data.terminator.edges.iter().enumerate() {
            let site = if data.terminator.edges.len() == 1 {
                Site::Block(block, calls)
            } else {
                Site::Edge(EdgeId { from: block, index })
            };
            edge.args
                .iter()
                .for_each(|arg| note(&mut uses, arg, site, false));
        }
        for inst in std::mem::take(&mut data.insts).into_iter().rev() {
            calls -= usize::from(inst.calls_out());
            let here = Site::Block(block, calls);
            let sites = destinations(&inst, here, &uses, frequency);
            for &site in sites.iter().chain(sites.is_empty().then_some(&here)) {
                let takes_address = matches!(inst.op, Op::Load { .. } | Op::Store { .. });
                inst.args.iter().enumerate().for_each(|(position, arg)| {
                    note(&mut uses, arg, site, takes_address && position == 0)
                });
            }
            moved.extend(
                sites
                    .iter()
                    .filter(|&&site| site != here)
                    .map(|&site| (site, inst.clone())),
            );
            data.insts
                .extend((sites.is_empty() || sites.contains(&here)).then_some(inst));
        }
        data.insts.reverse();
    }
    place(function, moved);
}

/// Where to compute an instruction instead, or nothing to leave it.
fn destinations(
    inst: &Inst,
    here: Site,
    uses: &SecondaryMap<Value, Uses>,
    frequency: impl Fn(Site) -> f32,
) -> SmallVec<[Site; 2]> {
    let Some((op, a, b)) = inst.binary().filter(|_| inst.is_pure()) else {
        return SmallVec::new();
    };
    let Uses { sites, is_data } = &uses[inst.results[0]];
    let has_one_input = a.value().and(b.value()).is_none();
    let pays = match sites[..] {
        // An edge needs a block of its own, which is worth it only if the edge is rarely taken.
        [edge @ Site::Edge(_)] => frequency(edge) < 0.2 * frequency(here),
        // Across a call, two inputs would have to be kept in place of one result.
        [only] => frequency(only) < frequency(here) * if has_one_input { 1.01 } else { 0.9 },
        _ => {
            op == BinOp::Add
                && has_one_input
                && !is_data
                && sites.len() < 8
                && sites.iter().map(|&site| frequency(site)).sum::<f32>() < 2.3 * frequency(here)
        }
    };
    if pays { sites.clone() } else { SmallVec::new() }
}

/// Each instruction goes just before its first use, under a new name. Its users were moved before
/// it was.
fn place(function: &mut Function, moved: Vec<(Site, Inst)>) {
    let mut middles: FxHashMap<EdgeId, Block> = FxHashMap::default();
    for (site, mut inst) in moved {
        let (block, calls) = match site {
            Site::Block(block, calls) => (block, calls),
            Site::Edge(edge) => (
                *middles
                    .entry(edge)
                    .or_insert_with(|| function.split_edge(edge.from, edge.index)),
                0,
            ),
        };
        let (old, new) = (
            Operand::Value(inst.results[0]),
            function.new_value_like(inst.results[0]),
        );
        inst.results[0] = new;
        let data = &mut function[block];
        let after_call = |number: usize| {
            data.insts
                .iter()
                .enumerate()
                .filter(|(_, inst)| inst.calls_out())
                .nth(number)
                .map(|(index, _)| index + 1)
        };
        let (start, end) = (
            calls.checked_sub(1).and_then(after_call).unwrap_or(0),
            after_call(calls),
        );
        let first_use = data.insts[start..]
            .iter()
            .position(|user| user.args.contains(&old))
            .map_or(data.insts.len(), |offset| start + offset);
        let stretch = start..end.unwrap_or(data.insts.len());
        let in_exit = data.terminator.operands_mut().filter(|_| end.is_none());
        data.insts[stretch]
            .iter_mut()
            .flat_map(|user| &mut user.args)
            .chain(in_exit)
            .filter(|arg| **arg == old)
            .for_each(|arg| *arg = new.into());
        data.insts.insert(first_use, inst);
    }
    function.sort_blocks();
}
