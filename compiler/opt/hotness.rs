//! Estimates how often each function is called in a run, so that growth is spent where it pays.

use super::Context;
use crate::compiler::ir::{CallGraph, Cfg, Frequencies, Function, Loops, Module};

/// The guess for a recursion, and for calls through a pointer.
const UNKNOWN_CALLS: f32 = 30.0;

pub fn frequencies(function: &Function) -> Frequencies {
    let cfg = Cfg::new(function);
    Frequencies::new(function, &cfg, &Loops::new(function, &cfg))
}

pub fn estimate(module: &Module, calls: &CallGraph, context: &mut Context) {
    let address_taken = module.address_taken();
    context.hotness.clear();
    for function in calls
        .bottom_up()
        .rev()
        .filter_map(|id| module.symbols[id].function())
    {
        let id = function.symbol;
        context.is_recursive[id] = calls.is_recursive(id);
        let from_outside = if address_taken[id] {
            UNKNOWN_CALLS
        } else {
            module.symbols[id].is_entry.into()
        };
        let own = ((context.hotness[id] + from_outside)
            * if context.is_recursive[id] {
                UNKNOWN_CALLS
            } else {
                1.0
            })
        .clamp(0.01, 1e9);
        if function.insts().any(|inst| inst.callee().is_some()) {
            let frequencies = frequencies(function);
            for (block, data) in &function.blocks {
                data.insts
                    .iter()
                    .filter_map(|inst| inst.callee())
                    .for_each(|callee| {
                        context.hotness[callee] += own * frequencies.of_block[block]
                    });
            }
        }
        context.hotness[id] = own;
    }
}
