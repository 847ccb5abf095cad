//! Estimates how often each function is called in a run, so that growth is spent where it pays.
//!
//! Going down the call graph, each call adds its own frequency times its caller's count.

use super::{CallGraph, Frequencies};
use crate::compiler::ir::{Module, SymbolId};
use cranelift_entity::SecondaryMap;

/// The guess for a recursion, and for calls through a pointer: a little more than a loop's.
const UNKNOWN_CALLS: f32 = 30.0;
/// A count is held between these, so that a long chain of calls takes it to neither 0 nor infinity.
const FEWEST_CALLS: f32 = 0.01;
const MOST_CALLS: f32 = 1e9;

#[derive(Default)]
pub struct Hotness {
    pub calls_in_a_run: SecondaryMap<SymbolId, f32>,
    pub is_recursive: SecondaryMap<SymbolId, bool>,
}

impl Hotness {
    pub fn new(module: &Module, calls: &CallGraph) -> Self {
        let address_taken = module.address_taken();
        let mut hotness = Self::default();
        for function in calls.functions_bottom_up(module).rev() {
            let id = function.symbol;
            let mut count = hotness.calls_in_a_run[id];
            if address_taken[id] {
                count += UNKNOWN_CALLS;
            } else if module.symbols[id].is_entry {
                count += 1.0;
            }
            if calls.is_recursive(id) {
                hotness.is_recursive[id] = true;
                count *= UNKNOWN_CALLS;
            }
            let count = count.clamp(FEWEST_CALLS, MOST_CALLS);

            if function.insts().any(|inst| inst.callee().is_some()) {
                let frequencies = Frequencies::of(function);
                for (block, data) in &function.blocks {
                    for callee in data.insts.iter().filter_map(|inst| inst.callee()) {
                        hotness.calls_in_a_run[callee] += count * frequencies.of_block[block];
                    }
                }
            }
            // This comes last, since the guess already covers the function's calls of itself.
            hotness.calls_in_a_run[id] = count;
        }
        hotness
    }
}
