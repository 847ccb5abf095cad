//! Orders each block so that results are used while they are still in ACU, by bottom-up list
//! scheduling.
//!
//! Working backwards from the end, it next places the instruction that computes what the ones just
//! placed read.
//!
//! ```text
//! before                          after
//! p = ADD i, table                y = MUL x, 3
//! y = MUL x, 3                    p = ADD i, table
//! MOV [p], y                      MOV [p], y          p never needs a register
//! ```
//!
//! It also tries to put the last read of a loop variable before its next value is computed, so both
//! can share a home.

use super::mir::{Arg, Function, Inst, Op};
use crate::compiler::ir::{Operand, Value};

/// A set of instructions in one region.
type Set = u64;

pub fn run(function: &mut Function) {
    for block in function.blocks.values_mut() {
        let bindings = block.edges.iter().flat_map(|edge| &edge.bindings);
        let successions: Vec<(Value, Value)> = bindings
            .filter_map(|&(param, arg)| Some((param, arg.value()?)))
            .take(64)
            .collect();
        for between_calls in block
            .insts
            .split_inclusive_mut(|inst| inst.callee().is_some() || inst.op == Op::Enter)
        {
            for region in between_calls
                .rchunks_mut(Set::BITS as usize)
                .filter(|region| region.len() > 2)
            {
                let order = Region::new(region, &successions).order();
                let scheduled: Vec<Inst> = order
                    .into_iter()
                    .rev()
                    .map(|index| region[index].clone())
                    .collect();
                region.clone_from_slice(&scheduled);
            }
        }
    }
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(set), |&rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

#[derive(Clone, Default)]
struct Node {
    /// The instructions whose results this one reads, and those that read its own.
    producers: Set,
    consumers: Set,
    /// The consumers that dereference its result.
    dereferenced_by: Set,
    /// Those that must come after it, and those that had better.
    followers: Set,
    wished_followers: Set,
    has_result: bool,
    clobbers_acu: bool,
}

struct Region(Vec<Node>);

impl Region {
    fn new(insts: &[Inst], successions: &[(Value, Value)]) -> Self {
        let mut nodes = vec![Node::default(); insts.len()];
        let results: Vec<Option<Value>> = insts
            .iter()
            .map(|inst| inst.writes().next().map(|var| var.value))
            .collect();
        let producer = |value| results.iter().position(|&result| result == Some(value));
        for (index, inst) in insts.iter().enumerate() {
            (nodes[index].has_result, nodes[index].clobbers_acu) =
                (results[index].is_some(), inst.clobbers_acu());
            for var in inst.reads() {
                if let Some(producer) = producer(var.value) {
                    nodes[index].producers |= 1 << producer;
                    nodes[producer].consumers |= 1 << index;
                    nodes[producer].followers |= 1 << index;
                    nodes[producer].dereferenced_by |=
                        Set::from(inst.pointers().any(|pointer| pointer == var)) << index;
                }
                let next_values = successions
                    .iter()
                    .filter(|(param, _)| *param == var.value)
                    .filter_map(|&(_, next)| producer(next));
                next_values
                    .filter(|&next| next != index)
                    .for_each(|next| nodes[index].wished_followers |= 1 << next);
            }
            if inst.is_ordered || inst.effects != Default::default() {
                (0..index)
                    .filter(|&earlier| conflict(&insts[earlier], inst))
                    .for_each(|earlier| nodes[earlier].followers |= 1 << index);
            }
        }
        Self(nodes)
    }

    /// The new order, last first. The last instruction stays last.
    fn order(&self) -> Vec<usize> {
        let last = self.0.len() - 1;
        let (mut order, mut unplaced): (_, Set) = (vec![last], (1 << last) - 1);
        // The instructions placed since ACU last changed, which can all read what the next one
        // leaves there.
        let mut window: Set = 1 << last;
        loop {
            let wanted =
                members(window).fold(0, |all, index| all | self.0[index].producers) & unplaced;
            let rank = |&index: &usize| {
                let node = &self.0[index];
                let feeds_window = wanted & (1 << index) != 0;
                let shares_window = !node.clobbers_acu
                    && !feeds_window
                    && node.producers & !wanted == 0
                    && !node.has_result;
                let saves_store = feeds_window && node.consumers & !window == 0;
                let needs_acu = node.clobbers_acu || node.dereferenced_by & window != 0;
                let is_wished = node.wished_followers & unplaced == 0;
                (
                    is_wished,
                    shares_window,
                    saves_store && needs_acu,
                    node.dereferenced_by & window != 0,
                    index,
                )
            };
            let Some(next) = members(unplaced)
                .filter(|&index| self.0[index].followers & unplaced == 0)
                .max_by_key(rank)
            else {
                return order;
            };
            let node = &self.0[next];
            let starts_window = node.clobbers_acu
                || node.producers & !wanted != 0
                || node.dereferenced_by & window != 0;
            window = if starts_window {
                1 << next
            } else {
                window | 1 << next
            };
            unplaced &= !(1 << next);
            order.push(next);
        }
    }
}

fn conflict(a: &Inst, b: &Inst) -> bool {
    let overwrites = |writer: &Inst, other: &Inst| {
        let meets = writer.effects.writes.meets(other.effects.reads)
            || writer.effects.writes.meets(other.effects.writes);
        meets && !touches_only_other_words(writer, other)
    };
    // A fault or a volatile access must see earlier stores, and not later ones.
    let is_visible = |inst: &Inst| inst.is_ordered || inst.effects.writes != Default::default();
    (a.is_ordered && is_visible(b))
        || (b.is_ordered && is_visible(a))
        || overwrites(a, b)
        || overwrites(b, a)
}

/// Whether both use only fixed addresses, and `other` none that `writer` writes.
fn touches_only_other_words(writer: &Inst, other: &Inst) -> bool {
    let [Arg::Memory(written)] = writer.targets[..] else {
        return false;
    };
    let is_elsewhere =
        |address: &Operand| *address != written && address.is_address() && written.is_address();
    other.pointers().next().is_none()
        && other.args().all(|arg| {
            if let Arg::Memory(address) = arg {
                is_elsewhere(address)
            } else {
                true
            }
        })
}
