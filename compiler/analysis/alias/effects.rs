//! Works out which regions each instruction may read and write (mod/ref analysis).
//!
//! A load or a store touches what its address may point into. A call touches whatever anything that
//! it can lead to does, so callees are summed up before their callers.

use super::PointsTo;
use crate::compiler::analysis::{CallGraph, Callee};
use crate::compiler::ir::{Effects, Inst, Module, Op, SymbolId};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// For each function, the effects of its instructions in order.
pub fn effects_of_instructions(
    module: &Module,
    calls: &CallGraph,
    points_to: &PointsTo,
) -> SecondaryMap<SymbolId, Vec<Effects>> {
    let mut of_callees: FxHashMap<Callee, Effects> = FxHashMap::default();
    for component in &calls.components {
        // Functions that can lead to one another share one summary.
        let mut summary = Effects::default();
        for &member in component {
            summary.add(own_effects(member, module, points_to));
            for callee in calls.callees(member) {
                summary.add(of_callees.get(&callee).copied().unwrap_or_default());
            }
        }
        for &member in component {
            of_callees.insert(member, summary);
        }
    }

    let mut result: SecondaryMap<SymbolId, Vec<Effects>> = SecondaryMap::new();
    for function in module.functions() {
        for inst in function.insts() {
            result[function.symbol].push(match Callee::of(inst, module) {
                Some(callee) => of_callees[&callee],
                None => access_effects(inst, function.symbol, points_to),
            });
        }
    }
    result
}

/// What a callee does without calling anything. Code that cannot be seen may do anything.
fn own_effects(callee: Callee, module: &Module, points_to: &PointsTo) -> Effects {
    let Some(function) = callee.function(module) else {
        // Without assembly, a call through a pointer only leads on to functions of the module.
        let is_only_a_pointer = callee == Callee::Unknown && !points_to.has_assembly;
        return if is_only_a_pointer {
            Effects::default()
        } else {
            Effects::ALL
        };
    };
    let mut effects = Effects::default();
    for inst in function.insts() {
        effects.add(access_effects(inst, function.symbol, points_to));
    }
    effects
}

fn access_effects(inst: &Inst, function: SymbolId, points_to: &PointsTo) -> Effects {
    let mut effects = Effects::default();
    match inst.op {
        Op::Load { .. } => effects.reads = points_to.targets(function, inst),
        Op::Store { .. } => effects.writes = points_to.targets(function, inst),
        _ => {}
    }
    effects
}
