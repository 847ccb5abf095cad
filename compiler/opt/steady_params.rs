//! Keeps a parameter that a recursion only hands on in a global (the static argument
//! transformation).
//!
//! ```text
//! before                          after
//! function @walk(%node, %key)     function @walk(%node)
//!     call @walk(%left, %key)         call @walk(%left)
//!     %c = eq %x, %key                %key = load @walk_key
//!                                     %c = eq %x, %key
//! call @walk(%root, %k)           store @walk_key, %k
//!                                 call @walk(%root)
//! ```
//!
//! Every level has the same value, so pushing and popping it around each call is wasted. The
//! function must be entered again only by its own calls, or another caller could change the global.

use super::Context;
use crate::compiler::analysis::{CallGraph, Callee};
use crate::compiler::ir::{
    Block, Content, Data, Effects, Function, Inst, Module, Op, Operand, SymbolId, Value,
};
use rustc_hash::FxHashSet;

pub fn run(module: &mut Module, context: &mut Context) {
    if !context.costs.recursion_is_dear || !module.functions().any(Function::calls_itself) {
        return;
    }
    let mut must_stay = module.has_unseen_callers();
    for function in module.functions().filter(|it| it.is_frozen) {
        for callee in function.insts().filter_map(Inst::callee) {
            must_stay[callee] = true;
        }
    }
    let mut has_changed = false;
    for component in CallGraph::new(module).components {
        let &[Callee::Symbol(id)] = &component[..] else {
            continue;
        };
        let Some(function) = module.symbols[id]
            .function()
            .filter(|it| !must_stay[id] && !it.is_frozen && !it.has_assembly())
        else {
            continue;
        };
        for index in steady_params(function).into_iter().rev() {
            move_to_global(id, index, module, context);
            has_changed = true;
        }
    }
    if has_changed {
        // What was known of memory does not cover the new globals.
        (context.regions, context.summaries) = Default::default();
        for function in module.all_functions_mut() {
            for call in function.insts_mut().filter(|inst| inst.calls_out()) {
                call.effects = Effects::ALL;
            }
        }
    }
}

/// The positions of the parameters that every recursive call hands on, and that outlive one.
fn steady_params(function: &Function) -> Vec<usize> {
    let is_recursive_call = |inst: &&Inst| inst.callee() == Some(function.symbol);
    let calls: Vec<&Inst> = function.insts().filter(is_recursive_call).collect();
    let mut steady = Vec::new();
    if calls.is_empty() {
        return steady;
    }
    let needed_later = operands_after_recursion(function);
    for (index, &param) in function.params().iter().enumerate() {
        let is_handed_on = calls
            .iter()
            .all(|call| call.call_arguments()[index] == param.into());
        if is_handed_on && needed_later.contains(&param.into()) {
            steady.push(index);
        }
    }
    steady
}

/// The operands of all that can run after a recursive call.
fn operands_after_recursion(function: &Function) -> FxHashSet<Operand> {
    let (mut operands, mut work) = (FxHashSet::default(), Vec::<Block>::new());
    for data in function.blocks.values() {
        if let Some(call) = data
            .insts
            .iter()
            .position(|inst| inst.callee() == Some(function.symbol))
        {
            operands.extend(
                data.insts[call + 1..]
                    .iter()
                    .flat_map(|inst| inst.args.clone()),
            );
            operands.extend(data.terminator.operands());
            work.extend(data.terminator.edges.iter().map(|edge| edge.to));
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(block) = work.pop() {
        if seen.insert(block) {
            operands.extend(function[block].operands());
            work.extend(function[block].terminator.edges.iter().map(|edge| edge.to));
        }
    }
    operands
}

fn move_to_global(id: SymbolId, index: usize, module: &mut Module, context: &mut Context) {
    let Some(function) = module.symbols[id].function_mut() else {
        return;
    };
    let entry = function.entry();
    let param = function[entry].params.remove(index);
    let name = function.names[param].clone().unwrap_or("argument".into());
    let text = || format!("`{name}` is the same at every level, so it is kept in a global");
    context.remarks.add(function[entry].terminator.origin, text);
    let word = Data {
        words: 1,
        ..Data::default()
    };
    let wanted = format!("{}_{name}", module.symbols[id].name);
    let global = Operand::Symbol(module.add_symbol(wanted, id, Content::Data(word)), 0);

    for function in module.functions_mut() {
        store_before_calls(function, id, index, global);
        if function.symbol == id {
            load_at_uses(function, param, global);
        }
    }
}

fn store_before_calls(caller: &mut Function, callee: SymbolId, index: usize, global: Operand) {
    let is_outside = caller.symbol != callee;
    for data in caller.blocks.values_mut() {
        for mut inst in std::mem::take(&mut data.insts) {
            if inst.callee() == Some(callee) {
                // The callee itself is operand 0.
                let argument = inst.args.remove(1 + index);
                if is_outside {
                    data.insts.push(Inst::new(
                        Op::Store { volatile: false },
                        &[global, argument],
                        &[],
                        inst.origin,
                    ));
                }
            }
            data.insts.push(inst);
        }
    }
}

/// A load for each use leaves nothing to keep across a call. `memory` removes the spare ones.
fn load_at_uses(function: &mut Function, param: Value, global: Operand) {
    for block in function.blocks.keys() {
        let mut data = std::mem::take(&mut function[block]);
        let mut insts = Vec::new();
        let mut reload = |operand: &mut Operand, origin, insts: &mut Vec<Inst>| {
            if *operand == param.into() {
                let value = function.new_value_like(param);
                insts.push(Inst::new(
                    Op::Load { volatile: false },
                    &[global],
                    &[value],
                    origin,
                ));
                *operand = value.into();
            }
        };
        for mut inst in data.insts {
            for arg in &mut inst.args {
                reload(arg, inst.origin, &mut insts);
            }
            insts.push(inst);
        }
        let origin = data.terminator.origin;
        for operand in data.terminator.operands_mut() {
            reload(operand, origin, &mut insts);
        }
        data.insts = insts;
        function[block] = data;
    }
}
