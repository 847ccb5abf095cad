//! Keeps local variables in SSA values instead of memory (scalar replacement, or "mem2reg").
//!
//! ```text
//! before                          after
//! store $x, 1                     return 1
//! %1 = load $x
//! return %1
//! ```
//!
//! A slot qualifies if its address is only ever loaded from and stored to. Each of its words
//! becomes a variable, which also splits structs and small arrays into scalars. `ssa::repair` then
//! places the block parameters. In a huge function, the slots that would make that take too long
//! stay in memory.

use super::Context;
use crate::compiler::analysis::lifetimes::{self, Lifetimes};
use crate::compiler::ir::views::{Binding, Part};
use crate::compiler::ir::{
    Block, Cfg, Function, Inst, Op, Operand, Slot, Substitution, Value, ssa,
};
use cranelift_entity::SecondaryMap;
use std::collections::BTreeMap;

/// A slot, and an offset in it.
type Word = (Slot, u16);

pub fn run(function: &mut Function, _: &mut Context) {
    let mut must_stay = escaping_slots(function);
    keep_unaffordable(function, &mut must_stay);
    let variables = turn_accesses_into_copies(function, &must_stay);
    split_in_views(function, &must_stay, &variables);
    for (slot, data) in &mut function.slots {
        if !must_stay[slot] {
            data.words = 0;
        }
    }
    if !variables.is_empty() {
        ssa::repair(function, variables.into_values());
        remove_copies(function);
    }
}

fn accessed_word(inst: &Inst) -> Option<Word> {
    match inst.plain_address()? {
        Operand::Slot(slot, offset) => Some((slot, offset)),
        _ => None,
    }
}

/// The slots whose addresses are used for anything but a plain load or store.
fn escaping_slots(function: &Function) -> SecondaryMap<Slot, bool> {
    let mut escapes = SecondaryMap::new();
    for block in function.blocks.values() {
        for inst in &block.insts {
            let others = if accessed_word(inst).is_some() {
                &inst.args[1..]
            } else {
                &inst.args[..]
            };
            for slot in others.iter().filter_map(|arg| arg.slot()) {
                escapes[slot] = true;
            }
        }
        for slot in block.terminator.operands().filter_map(Operand::slot) {
            escapes[slot] = true;
        }
    }
    escapes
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
    let variables = candidates.map(|(_, slot)| slot.words as usize).sum();
    if lifetimes::all_affordable(function, variables) {
        return;
    }
    let mut words: BTreeMap<Word, Accesses> = BTreeMap::new();
    for (block, data) in &function.blocks {
        for inst in &data.insts {
            let Some(word) = accessed_word(inst).filter(|&(slot, _)| !must_stay[slot]) else {
                continue;
            };
            let accesses = words.entry(word).or_default();
            if accesses.writers.last() == Some(&block) {
                continue;
            }
            if inst.is_load() {
                accesses.readers.push(block);
            } else {
                accesses.writers.push(block);
            }
        }
    }
    let cfg = Cfg::new(function);
    let mut lifetimes = Lifetimes::new(function, &cfg);
    for ((slot, _), Accesses { writers, readers }) in words {
        if !lifetimes.can_afford(readers, |block| writers.binary_search(&block).is_ok()) {
            must_stay[slot] = true;
        }
    }
}

/// A store becomes a copy to the word's variable, and a load a copy from it. Gives the variables.
fn turn_accesses_into_copies(
    function: &mut Function,
    must_stay: &SecondaryMap<Slot, bool>,
) -> BTreeMap<Word, Value> {
    let mut variables = BTreeMap::new();
    for block in function.blocks.values_mut() {
        for inst in &mut block.insts {
            let Some(word @ (slot, _)) = accessed_word(inst) else {
                continue;
            };
            if must_stay[slot] {
                continue;
            }
            let new_variable = || function.names.push(function.slots[slot].name.clone());
            let variable = *variables.entry(word).or_insert_with(new_variable);
            match inst.stored() {
                Some(stored) => *inst = Inst::new(Op::Copy, &[stored], &[variable], inst.origin),
                None => inst.become_copy(variable.into()),
            }
        }
    }
    variables
}

/// A debugger now finds a promoted object word by word, and not by its address.
fn split_in_views(
    function: &mut Function,
    must_stay: &SecondaryMap<Slot, bool>,
    variables: &BTreeMap<Word, Value>,
) {
    for view in function.views.0.values_mut() {
        for binding in std::mem::take(view) {
            match (binding.part, binding.formula.operand()) {
                (Part::Address { words }, Some(Operand::Slot(slot, start))) if !must_stay[slot] => {
                    let own = variables.range((slot, start)..(slot, start.saturating_add(words)));
                    view.extend(own.map(|(&(_, offset), &variable)| Binding {
                        part: Part::Word(offset - start),
                        formula: variable.into(),
                        ..binding
                    }));
                }
                _ => view.push(binding),
            }
        }
    }
}

/// Each copied value takes over the variable's name.
fn remove_copies(function: &mut Function) {
    let mut substitution = Substitution::default();
    for block in function.blocks.values_mut() {
        for copy in block.insts.extract_if(.., |inst| inst.op == Op::Copy) {
            let source = substitution.resolve(copy.args[0]);
            if let Operand::Value(value) = source
                && function.names[value].is_none()
            {
                function.names[value] = function.names[copy.result()].clone();
            }
            substitution.insert(copy.result(), source);
        }
    }
    substitution.apply(function);
}
