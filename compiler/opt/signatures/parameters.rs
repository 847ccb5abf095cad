//! Drops a parameter that is unused, or for which every call passes the same constant (dead
//! argument elimination).
//!
//! ```text
//! before                          after
//! function @print(%n, %base)      function @print(%n)         with 10 in place of %base
//! call @print(%x, 10)             call @print(%x)
//! ```

use super::callers::{Callers, Calls, Passed};
use crate::compiler::ir::{Function, Module, Substitution, SymbolId};
use cranelift_entity::SecondaryMap;

pub fn run(module: &mut Module, callers: &Callers) {
    let mut dropped: SecondaryMap<SymbolId, Vec<usize>> = SecondaryMap::new();
    for function in module.functions_mut() {
        if let Some(calls) = &callers[function.symbol] {
            dropped[function.symbol] = drop_params(function, calls);
        }
    }
    for function in module.functions_mut() {
        for call in function.insts_mut() {
            let Some(callee) = call.callee() else {
                continue;
            };
            for &index in dropped[callee].iter().rev() {
                // The callee itself is operand 0.
                call.args.remove(1 + index);
            }
        }
    }
}

/// Gives the positions that the dropped parameters had.
fn drop_params(function: &mut Function, calls: &Calls) -> Vec<usize> {
    // Once its constant has taken its place, a parameter is unused like any other.
    let mut substitution = Substitution::default();
    for (&param, &passed) in function.params().iter().zip(&calls.arguments) {
        if let Passed::Always(constant) = passed {
            substitution.insert(param, constant);
        }
    }
    substitution.apply(function);

    let use_counts = function.use_counts();
    let entry = function.entry();
    let params = &mut function[entry].params;
    let unused = (0..params.len())
        .filter(|&index| use_counts[params[index]] == 0)
        .collect();
    params.retain(|&param| use_counts[param] > 0);
    unused
}
