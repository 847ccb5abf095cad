//! Removes the stores to a global that is never read. `dead-symbols` can then remove the global.
//!
//! ```text
//! before                          after
//! store @calls, %n                return
//! return
//! ```

use super::usage::{Usage, accessed_word};
use crate::compiler::ir::{Inst, Module};

pub fn run(module: &mut Module, usage: &Usage) {
    let is_useless =
        |inst: &Inst| accessed_word(inst).is_some_and(|(symbol, _)| !usage.is_read[symbol]);
    for function in module.functions_mut() {
        for block in function.blocks.values_mut() {
            block.insts.retain(|inst| !is_useless(inst));
        }
    }
}
