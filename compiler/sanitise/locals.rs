//! Gives each of a function's slots its place in the shadow.
//!
//! A small slot that is only loaded and stored, at fixed places inside it, cannot be misused except
//! by being read too early. It lives in the shadow's registers, so the optimiser may keep it in the
//! machine's. Any other is an object in memory, with bounds and a lifetime.

use super::tables::Tables;
use crate::compiler::ir::{Function, Mark, Op, Operand, Scope, Slot};
use crate::compiler::sema::tree::{Body, LocalId};
use crate::isa::shadow::{self, DeclarationKind, Local, Register, ScopeId, Storage};
use cranelift_entity::{EntityRef, SecondaryMap};

/// Each word costs a register in every call, and bigger objects are seldom only used in place.
const MOST_WORDS_IN_REGISTERS: u32 = 16;

#[derive(Default)]
pub struct Locals {
    pub of_slot: SecondaryMap<Slot, Option<Local>>,
    /// What a mark makes anew each time: a variable-length array, or a call's variadic arguments.
    pub made: SecondaryMap<Slot, shadow::LocalId>,
    /// For each of lowering's scopes, the nearest one that has locals.
    pub scopes: SecondaryMap<Scope, ScopeId>,
}

#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
enum Usage {
    #[default]
    Never,
    InPlace,
    ThroughPointer,
}

/// Adds the locals and their scopes to `shadow`.
pub fn arrange(
    function: &Function,
    body: &Body,
    shadow: &mut shadow::Function,
    tables: &mut Tables,
) -> Locals {
    let scopes = &tables.lowered.locals[&function.symbol].scopes;
    let (usage, marks) = (usage_of_slots(function), making_marks(function));
    let mut locals = Locals::default();
    let mut in_scope: SecondaryMap<Scope, Vec<shadow::LocalId>> = SecondaryMap::new();
    for (slot, data) in &function.slots {
        if usage[slot] == Usage::Never {
            continue;
        }
        // Lowering gives the source's locals the first slots.
        let source = body.locals.get(LocalId::new(slot.index()));
        let kind = match (source.and_then(|it| it.name.as_ref()), marks[slot]) {
            (Some(name), _) => DeclarationKind::Variable(name.to_string()),
            (None, Some(Mark::Arguments)) => DeclarationKind::Arguments,
            (None, _) => DeclarationKind::Unnamed,
        };
        let site = tables.site(
            source.map(|it| it.span).unwrap_or_default(),
            function.symbol,
        );
        let declaration = tables.declare(kind, data.words, site);
        let mut add = |storage: Storage, registers: u32| {
            let local = Local {
                declaration,
                storage,
                register: Register(shadow.registers),
            };
            let id = shadow::LocalId::new(shadow.locals.len());
            shadow.registers += registers;
            shadow.locals.push(local);
            in_scope[scopes.of[slot]].push(id);
            (id, local)
        };
        let (id, local) = match usage[slot] {
            Usage::InPlace if data.words <= MOST_WORDS_IN_REGISTERS => {
                add(Storage::Registers, data.words)
            }
            _ => add(Storage::Memory, 1),
        };
        locals.of_slot[slot] = Some(local);
        locals.made[slot] = match marks[slot] {
            Some(Mark::VariableArray) => add(Storage::Dynamic, 1).0,
            _ => id,
        };
    }

    for (scope, &outer) in &scopes.outer {
        let outer = locals.scopes[outer];
        let own = std::mem::take(&mut in_scope[scope]);
        locals.scopes[scope] = if own.is_empty() && !shadow.scopes.is_empty() {
            outer
        } else {
            shadow.scopes.push(shadow::Scope { outer, locals: own });
            ScopeId::new(shadow.scopes.len() - 1)
        };
    }
    locals
}

fn usage_of_slots(function: &Function) -> SecondaryMap<Slot, Usage> {
    let mut usage = SecondaryMap::new();
    let mut note = |operand: Operand, is_in_place: bool| {
        if let Operand::Slot(slot, offset) = operand {
            if !is_in_place || u32::from(offset) >= function.slots[slot].words {
                usage[slot] = Usage::ThroughPointer;
            } else if usage[slot] == Usage::Never {
                usage[slot] = Usage::InPlace;
            }
        }
    };
    for block in function.blocks.values() {
        for inst in &block.insts {
            let names_slot =
                inst.plain_address().is_some() || inst.op == Op::Mark(Mark::VariableArray);
            for (position, &operand) in inst.args.iter().enumerate() {
                note(operand, names_slot && position == 0);
            }
        }
        for operand in block.terminator.operands() {
            note(operand, false);
        }
    }
    usage
}

/// The mark, if any, that makes an object for each slot.
fn making_marks(function: &Function) -> SecondaryMap<Slot, Option<Mark>> {
    let mut marks = SecondaryMap::new();
    for inst in function.insts() {
        if let Op::Mark(mark @ (Mark::Arguments | Mark::VariableArray)) = inst.op
            && let Some(slot) = inst.args[0].slot()
        {
            marks[slot] = Some(mark);
        }
    }
    marks
}
