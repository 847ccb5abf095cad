//! Removes the functions and data that cannot be reached from `main` or from assembly, by mark and
//! sweep.
//!
//! ```text
//! before                          after
//! function @helper { ... }        function @main { ... }
//! function @main { ... }
//! ```

use super::Context;
use crate::compiler::ir::{Content, Module, Operand, SymbolId};
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;

pub fn run(module: &mut Module, context: &mut Context) {
    let mut needed = Vec::new();
    for (id, symbol) in &module.symbols {
        // Unoptimised, the user's own variables all stay, for the debugger.
        let is_for_debugger =
            context.level == Level::O0 && !symbol.is_library && symbol.data().is_some();
        if symbol.is_entry || symbol.is_exported || is_for_debugger {
            needed.push(id);
        }
    }

    let mut is_live: SecondaryMap<SymbolId, bool> = SecondaryMap::new();
    while let Some(id) = needed.pop() {
        if is_live[id] {
            continue;
        }
        is_live[id] = true;
        match &module.symbols[id].content {
            Content::Function(function) => {
                needed.extend(function.operands().filter_map(Operand::symbol))
            }
            Content::Data(data) => {
                needed.extend(data.initial.iter().filter_map(|word| word.symbol()))
            }
            Content::External | Content::Removed => {}
        }
    }

    for (id, symbol) in &mut module.symbols {
        if !is_live[id] {
            symbol.content = Content::Removed;
        }
    }
}
