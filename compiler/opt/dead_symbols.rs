//! Removes the functions and data that cannot be reached from `main` or from assembly, by mark and
//! sweep.
//!
//! ```text
//! before                          after
//! function @helper { ... }        function @main { ... }
//! function @main { ... }
//! ```

use super::{Context, Level};
use crate::compiler::ir::{Content, Module, Operand, SymbolId};
use cranelift_entity::SecondaryMap;

pub fn run(module: &mut Module, context: &mut Context) {
    // Unoptimised, the user's own variables all stay, for the debugger.
    let roots = module.symbols.iter().filter(|(_, symbol)| {
        symbol.is_entry
            || symbol.is_exported
            || (context.level == Level::O0 && !symbol.is_library && symbol.data().is_some())
    });
    let mut work: Vec<Operand> = roots.map(|(id, _)| Operand::Symbol(id, 0)).collect();
    let mut is_live: SecondaryMap<SymbolId, bool> = SecondaryMap::new();
    while let Some(operand) = work.pop() {
        if let Operand::Symbol(id, _) = operand
            && !std::mem::replace(&mut is_live[id], true)
        {
            work.extend(
                module.symbols[id]
                    .function()
                    .iter()
                    .flat_map(|function| function.operands())
                    .filter(|it| it.is_address()),
            );
            work.extend(
                module.symbols[id]
                    .data()
                    .iter()
                    .flat_map(|data| &data.initial)
                    .filter(|it| it.is_address()),
            );
        }
    }
    module
        .symbols
        .iter_mut()
        .filter(|(id, _)| !is_live[*id])
        .for_each(|(_, symbol)| symbol.content = Content::Removed);
}
