//! The compiler's half of `--sanitize`: splits a lowered program into a shadow and the code that
//! keeps the shadow in step. `isa/shadow/` says how the two work together.
//!
//! ```text
//! before                  after                           shadow
//! %x = load %p            store.volatile @port, 7         Tick(7)
//! mark overflow(%x, 1)    %x = load %p                    Load, Receive(x)
//! %y = add.nsw %x, 1      store.volatile @port, %x        CheckArithmetic
//!                         %y = add %x, 1                  Binary
//! ```
//!
//! This runs before any pass. The passes keep volatile stores and their order, as they must for
//! any program, so the shadow suits every level and every machine without their knowing of it.

mod instructions;
mod locals;
mod routines;
mod tables;
mod translate;
mod writer;

pub use instructions::operator;
pub use tables::Shadow;

use super::ir::{Content, Data, Module};
use super::level::Level;
use super::link::Lowered;
use super::source::{Diagnostic, SourceMap, Span};
use crate::runtime::Library;
use tables::Tables;

const PORT: &str = "__sanitiser_port";

/// `module` is what is left of `lowered` without its dead symbols.
pub fn run(
    module: &mut Module,
    lowered: &Lowered,
    library: Library,
    level: Level,
    sources: &SourceMap,
) -> Result<Shadow, Diagnostic> {
    let routines = routines::choose(module, lowered, library);
    let data = Data {
        words: 1,
        ..Data::default()
    };
    let port = module.add_own_symbol(PORT.into(), Span::default(), Content::Data(data));
    let mut tables = Tables::new(module, lowered, routines, port);
    tables.describe_data(module);
    for symbol in tables.shadowed_functions() {
        translate::function(symbol, module, &mut tables, level, sources);
    }
    for function in module.all_functions_mut() {
        instructions::remove_marks_and_promises(function);
        if let Some(locals) = lowered.locals.get(&function.symbol) {
            locals.sharing.apply(function);
        }
    }
    tables.finish(module)
}
