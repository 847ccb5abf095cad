//! Leaves SSA form.
//!
//! A block's parameter and its argument become one variable whenever their live ranges do not
//! overlap, the hottest edges first (aggressive coalescing, with union-find). Each pair that is
//! left needs a move on its edge.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: i = MOV 0
//! b1(i): next = ADD i, 1          b1: i = ADD i, 1
//!        jump b1(next)                jump b1
//! ```

use super::liveness::{Liveness, by_variable, overlap};
use super::mir::{Arg, Function, Inst, Var};
use super::parallel_move;
use crate::compiler::ir::{Block, Value};
use cranelift_entity::SecondaryMap;
use petgraph::unionfind::UnionFind;

pub fn run(function: &mut Function) {
    let variables = join_values(function);
    function
        .vars_mut()
        .for_each(|var| var.variable = variables[var.value]);
    let mut with_moves: Vec<(Block, usize, Vec<Inst>)> = Vec::new();
    for block in function.blocks.keys() {
        for index in 0..function.blocks[block].edges.len() {
            let moves = moves_for_edge(function, block, index, &variables);
            with_moves.extend((!moves.is_empty()).then_some((block, index, moves)));
        }
    }
    let mut own_blocks = Vec::new();
    for (block, index, moves) in with_moves {
        let is_likely = function.blocks[block].edges[index].probability >= 0.5;
        let middle = function.add_on_edge(block, index, moves);
        own_blocks.extend((middle != block && is_likely).then_some((block, middle)));
    }
    hoist_moves(function, &own_blocks);
}

fn join_values(function: &mut Function) -> SecondaryMap<Value, Value> {
    let mut pairs: Vec<(f32, Value, Value)> = Vec::new();
    for block in function.blocks.values() {
        for edge in &block.edges {
            // Moves on a branch's edge cost a jump as well.
            let cost = block.frequency * edge.probability * block.edges.len().min(2) as f32;
            pairs.extend(
                edge.bindings
                    .iter()
                    .filter_map(|&(param, arg)| Some((cost, param, arg.value()?))),
            );
        }
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut sets: UnionFind<u32> = UnionFind::new(function.names.len());
    let mut ranges = if pairs.is_empty() {
        SecondaryMap::new()
    } else {
        Liveness::new(function, by_variable, true).ranges(function)
    };
    for (_, param, arg) in pairs {
        let [a, b] = [param, arg].map(|value| Value::from_u32(sets.find_mut(value.as_u32())));
        if a != b && !overlap(&ranges[a], &ranges[b]) {
            sets.union(a.as_u32(), b.as_u32());
            let (leader, other) = if sets.find(a.as_u32()) == a.as_u32() {
                (a, b)
            } else {
                (b, a)
            };
            for range in std::mem::take(&mut ranges[other]) {
                let position =
                    ranges[leader].partition_point(|earlier| earlier.start < range.start);
                ranges[leader].insert(position, range);
            }
            function.names[leader] = function.names[a].clone().or(function.names[b].clone());
        }
    }
    let mut variables = SecondaryMap::with_default(Value::from_u32(0));
    function
        .names
        .keys()
        .for_each(|value| variables[value] = Value::from_u32(sets.find_mut(value.as_u32())));
    variables
}

fn moves_for_edge(
    function: &mut Function,
    block: Block,
    index: usize,
    variables: &SecondaryMap<Value, Value>,
) -> Vec<Inst> {
    let origin = function.blocks[block].terminator().origin;
    let (mut copies, mut constants) = (Vec::new(), Vec::new());
    for &(param, arg) in &function.blocks[block].edges[index].bindings {
        match arg.value() {
            Some(value) => copies.extend(
                (variables[param] != variables[value])
                    .then(|| (variables[param], variables[value])),
            ),
            None => constants.push(Inst::transfer(
                variables[param].into(),
                Arg::Const(arg),
                origin,
            )),
        }
    }
    if copies.is_empty() {
        return constants;
    }
    let copies = parallel_move::sequence(copies, function.new_var().value).into_iter();
    copies
        .map(|(target, source)| Inst::transfer(target.into(), Arg::Var(Var::from(source)), origin))
        .chain(constants)
        .collect()
}

/// Moves on a branch's likelier edge go before the branch, if they harm nothing on the other paths.
/// That saves a jump.
fn hoist_moves(function: &mut Function, candidates: &[(Block, Block)]) {
    if candidates.is_empty() {
        return;
    }
    let liveness = Liveness::new(function, by_variable, false);
    let mut last_changed = None;
    for &(block, middle) in candidates {
        let branch = &function.blocks[block];
        let is_needed = |var: &Var| {
            let mut other_paths = branch.edges.iter().filter(|edge| edge.to != middle);
            branch
                .terminator()
                .reads()
                .any(|read| read.variable == var.variable)
                || other_paths.any(|edge| liveness.is_live_in(edge.to, var.variable))
        };
        let insts = &function.blocks[middle].insts;
        if last_changed != Some(block) && !insts.iter().flat_map(Inst::writes).any(is_needed) {
            let count = insts.len() - 1;
            let moves: Vec<Inst> = function.blocks[middle].insts.drain(..count).collect();
            function.blocks[block].add_before_exit(moves);
            let onward = function.blocks[middle].edges.remove(0);
            for edge in function.blocks[block]
                .edges
                .iter_mut()
                .filter(|edge| edge.to == middle)
            {
                (edge.to, edge.bindings) = (onward.to, onward.bindings.clone());
            }
            last_changed = Some(block);
        }
    }
}
