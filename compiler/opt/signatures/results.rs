//! Drops the results of a function if no call reads them (dead return value elimination).
//!
//! ```text
//! before                          after
//! function @print(%n) -> 1        function @print(%n) -> 0
//! %unused = call @print(%x)       call @print(%x)
//! ```

use super::callers::Callers;
use crate::compiler::ir::{Module, SymbolId};

pub fn run(module: &mut Module, callers: &Callers) {
    let is_unread = |function: SymbolId| {
        callers[function]
            .as_ref()
            .is_some_and(|calls| !calls.reads_results)
    };
    for function in module.functions_mut() {
        if is_unread(function.symbol) {
            function.result_count = 0;
            for block in function.blocks.values_mut() {
                if block.terminator.is_return() {
                    block.terminator.args.clear();
                }
            }
        }
        for call in function.insts_mut() {
            if call.callee().is_some_and(is_unread) {
                call.results.clear();
            }
        }
    }
}
