//! Reuses the results of an earlier call, if the callee depends on nothing but its arguments.
//!
//! ```text
//! before                          after
//! %a = call @square(%x)           %a = call @square(%x)
//! %b = call @square(%x)           %c = add %a, %a
//! %c = add %a, %b
//! ```
//!
//! Floating point and long division are such calls. That is how `a / b` and `a % b` on `long`s come
//! to share one division.

use super::Context;
use crate::compiler::analysis::{CallGraph, Definitions};
use crate::compiler::ir::{
    BinOp, Binary, Block, Cfg, Function, Inst, Module, Op, Operand, Substitution, SymbolId, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub fn run(module: &mut Module, _: &mut Context) {
    let mut is_pure: SecondaryMap<SymbolId, bool> = SecondaryMap::new();
    // Callees come first. A recursion meets itself before it is known to be pure, and so is not.
    for function in CallGraph::new(module).functions_bottom_up(module) {
        let definitions = Definitions::of(function);
        let computes_only = |inst: &Inst| match inst.op {
            Op::Copy | Op::ToPointer | Op::Binary { .. } => true,
            Op::Load { volatile: false } => {
                is_in_table(inst.args[0], function, &definitions, module)
            }
            _ => inst.callee().is_some_and(|callee| is_pure[callee]),
        };
        let has_no_slots = function.operands().all(|operand| operand.slot().is_none());
        is_pure[function.symbol] = has_no_slots && function.insts().all(computes_only);
    }
    let is_pure_call = |inst: &Inst| inst.callee().is_some_and(|callee| is_pure[callee]);
    for function in module.functions_mut() {
        if function.insts().filter(|inst| is_pure_call(inst)).count() > 1 {
            reuse_calls(function, is_pure_call);
        }
    }
}

/// Whether an address is an entry of a table of constants. Only the plainest indices count, since
/// other passes may reach one array by its distance from another.
fn is_in_table(
    address: Operand,
    function: &Function,
    definitions: &Definitions,
    module: &Module,
) -> bool {
    let Some(Binary {
        op: BinOp::Add,
        left: index,
        right: Operand::Symbol(table, _),
    }) = definitions.binary(address)
    else {
        return false;
    };
    let is_plain = match definitions.binary(index) {
        Some(operation) => operation.op == BinOp::UShr,
        None => function.params().iter().any(|&param| index == param.into()),
    };
    is_plain
        && module.symbols[table]
            .data()
            .is_some_and(|data| data.is_constant)
}

fn reuse_calls(function: &mut Function, is_pure_call: impl Fn(&Inst) -> bool) {
    let cfg = Cfg::new(function);
    // The latest call with each callee and arguments: where it is, and its results.
    let mut latest: FxHashMap<Vec<Operand>, (Block, Vec<Value>)> = FxHashMap::default();
    let mut substitution = Substitution::default();
    for (block, data) in &mut function.blocks {
        for call in data.insts.iter_mut().filter(|inst| is_pure_call(inst)) {
            substitution.apply_to(&mut call.args);
            match latest.get(&call.args[..]) {
                Some((earlier, results)) if cfg.dominates(*earlier, block) => {
                    for (&again, &result) in call.results.iter().zip(results) {
                        substitution.insert(again, result.into());
                    }
                }
                _ => _ = latest.insert(call.args.to_vec(), (block, call.results.to_vec())),
            }
        }
        substitution.remove_replaced(&mut data.insts);
    }
    substitution.apply(function);
}
