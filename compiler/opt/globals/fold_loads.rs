//! Replaces a load from a global that never changes with its initial word.
//!
//! ```text
//! before                          after
//! data @limit[1] = 100            %y = copy 100
//! %y = load @limit
//! ```

use super::usage::{Usage, accessed_word};
use crate::compiler::ir::{Inst, Module, Operand};

pub fn run(module: &mut Module, usage: &Usage) {
    // The words are looked up first, since the module cannot be read while it is being changed.
    let mut words = Vec::new();
    for function in module.functions().filter(|function| !function.is_frozen) {
        for load in function.insts().filter(|inst| inst.is_load()) {
            words.push(known_word(load, module, usage));
        }
    }
    let insts = module
        .functions_mut()
        .flat_map(|function| function.insts_mut());
    for (load, word) in insts.filter(|inst| inst.is_load()).zip(words) {
        if let Some(word) = word {
            load.become_copy(word);
        }
    }
}

fn known_word(load: &Inst, module: &Module, usage: &Usage) -> Option<Operand> {
    let (symbol, offset) = accessed_word(load)?;
    let data = module.symbols[symbol].data()?;
    if data.is_constant || !usage.is_changed[symbol] {
        data.word(offset)
    } else {
        None
    }
}
