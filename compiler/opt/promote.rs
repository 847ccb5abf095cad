//! Keeps local variables in SSA values instead of memory.
//!
//! ```text
//! before                          after
//! store $x, 1                     %x = copy 1
//! %1 = load $x                    return %x
//! return %1
//! ```
//!
//! A slot qualifies if its address is only ever loaded from and stored to. Each of its words
//! becomes a variable, which also splits structs and small arrays into scalars. `ssa::repair` then
//! places the block parameters. In a huge function, the slots that would make that take too long
//! stay in memory.

use super::Context;
use crate::compiler::ir::lifetimes::{self, Lifetimes};
use crate::compiler::ir::{
    Block, Cfg, Function, Inst, Op, Operand, Slot, Substitution, Value, ssa,
};
use cranelift_entity::SecondaryMap;
use std::collections::BTreeMap;

pub fn run(function: &mut Function, _: &mut Context) {
    let mut must_stay = slots_that_stay(function);
    keep_unaffordable(function, &mut must_stay);
    let mut variables: BTreeMap<(Slot, u16), Value> = BTreeMap::new();
    for inst in function
        .blocks
        .values_mut()
        .flat_map(|block| &mut block.insts)
    {
        let Some((slot, offset)) = accessed_word(inst).filter(|&(slot, _)| !must_stay[slot]) else {
            continue;
        };
        let variable = *variables
            .entry((slot, offset))
            .or_insert_with(|| function.names.push(function.slots[slot].name.clone()));
        match inst.args.get(1) {
            Some(&stored) => *inst = Inst::new(Op::Copy, &[stored], &[variable], inst.origin),
            None => inst.become_copy(variable.into()),
        }
    }
    function
        .slots
        .iter_mut()
        .filter(|(slot, _)| !must_stay[*slot])
        .for_each(|(_, slot)| slot.words = 0);
    if !variables.is_empty() {
        ssa::repair(function, variables.into_values());
        remove_copies(function);
    }
}

fn accessed_word(inst: &Inst) -> Option<(Slot, u16)> {
    match (&inst.op, inst.args.first()) {
        (
            Op::Load { volatile: false } | Op::Store { volatile: false },
            Some(&Operand::Slot(slot, offset)),
        ) => Some((slot, offset)),
        _ => None,
    }
}

fn slots_that_stay(function: &Function) -> SecondaryMap<Slot, bool> {
    let mut must_stay = SecondaryMap::new();
    for block in function.blocks.values() {
        let other_uses = block
            .insts
            .iter()
            .flat_map(|inst| &inst.args[usize::from(accessed_word(inst).is_some())..]);
        for operand in other_uses.copied().chain(block.terminator.operands()) {
            if let Operand::Slot(slot, _) = operand {
                must_stay[slot] = true;
            }
        }
    }
    must_stay
}

/// The blocks that store one word of a slot, and those that load it before any store of their own.
/// Both are in order.
#[derive(Default)]
struct Accesses {
    writers: Vec<Block>,
    readers: Vec<Block>,
}

fn keep_unaffordable(function: &Function, must_stay: &mut SecondaryMap<Slot, bool>) {
    let candidates = function.slots.iter().filter(|&(slot, _)| !must_stay[slot]);
    if lifetimes::all_affordable(
        function,
        candidates.map(|(_, slot)| slot.words as usize).sum(),
    ) {
        return;
    }
    let mut words: BTreeMap<(Slot, u16), Accesses> = BTreeMap::new();
    for (block, data) in &function.blocks {
        for inst in &data.insts {
            let Some(word) = accessed_word(inst).filter(|&(slot, _)| !must_stay[slot]) else {
                continue;
            };
            let Accesses { writers, readers } = words.entry(word).or_default();
            if writers.last() != Some(&block) {
                let list = if inst.results.is_empty() {
                    writers
                } else {
                    readers
                };
                list.push(block);
            }
        }
    }
    let cfg = Cfg::new(function);
    let mut lifetimes = Lifetimes::new(function, &cfg);
    for ((slot, _), Accesses { writers, readers }) in words {
        must_stay[slot] |=
            !lifetimes.can_afford(readers, |block| writers.binary_search(&block).is_ok());
    }
}

/// Each copied value takes over the variable's name.
fn remove_copies(function: &mut Function) {
    let mut substitution = Substitution::default();
    for block in function.blocks.values_mut() {
        for copy in block.insts.extract_if(.., |inst| inst.op == Op::Copy) {
            let source = substitution.resolve(copy.args[0]);
            if let Some(unnamed) = source
                .value()
                .filter(|&value| function.names[value].is_none())
            {
                function.names[unnamed] = function.names[copy.results[0]].clone();
            }
            substitution.insert(copy.results[0], source);
        }
    }
    substitution.apply(function);
}
