//! Gives each instruction of freshly lowered code its view of the variables, for `-g` above `-O0`.
//!
//! Every local is still in its slot, so a view only says which are in scope. `ir/views.rs` has what
//! becomes of it.

use super::ir::views::{Binding, MOST_BINDINGS, Part, Variable};
use super::ir::{BlockData, Function, Module, Operand};
use super::link::Lowered;
use super::sema::tree::{Body, Definition, LocalId};
use rustc_hash::FxHashMap;

/// A function whose instructions times its locals come to more than this shows none of them.
const BUDGET: usize = 2_000_000;

pub fn run(module: &mut Module, lowered: &Lowered) {
    for (id, symbol) in module.symbols.iter_mut().filter(|(_, it)| !it.is_library) {
        if let Some(function) = symbol.function_mut()
            && let Some(&declared) = lowered.sources.get(&id)
            && let Definition::Function(body) = &lowered.global(declared).definition
            && function.insts().count() * body.locals.len() <= BUDGET
        {
            add_views(function, body, lowered);
        }
    }
}

fn add_views(function: &mut Function, body: &Body, lowered: &Lowered) {
    let symbol = function.symbol;
    let binding = |&id: &LocalId| {
        let (slot, offset) = lowered.locals[&symbol].slots[id];
        let words = body.locals[id].ty.size().unwrap_or(0) as u16;
        Binding {
            variable: Variable(symbol, id.as_u32()),
            inlining: 0,
            part: Part::Address { words },
            formula: Operand::Slot(slot, offset).into(),
        }
    };
    let mut known = FxHashMap::default();
    for origin in function
        .blocks
        .values_mut()
        .flat_map(BlockData::origins_mut)
    {
        let is_in_scope = |&id: &LocalId| {
            let local = &body.locals[id];
            local.name.is_some()
                && (local.scope.start..local.scope.end).contains(&origin.span.start)
        };
        let in_scope: Vec<LocalId> = body
            .locals
            .keys()
            .rev()
            .filter(is_in_scope)
            .take(MOST_BINDINGS)
            .collect();
        let view = known.entry(in_scope);
        let view =
            view.or_insert_with_key(|ids| function.views.0.push(ids.iter().map(binding).collect()));
        origin.view = (*view).into();
    }
}
