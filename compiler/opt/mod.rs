//! The optimiser: one pass to a file, and the table in `table.rs` that orders them.
//!
//! A pass is a plain function that takes valid SSA and leaves valid SSA with the same behaviour. It
//! builds the analyses that it needs, so none can go stale, and any list of passes in any order is
//! correct.

pub mod alias;
mod base_case;
mod constants;
mod copy;
mod counter;
pub mod dead_code;
mod dead_symbols;
mod exact_exit;
mod facts;
mod globals;
pub mod hoist;
mod hotness;
mod induction;
mod inline;
mod memory;
mod merge_tests;
mod narrow;
pub mod numbering;
mod pointers;
mod promote;
pub mod range;
pub mod ranges;
mod reassociate;
mod rotate;
mod signatures;
mod simplify;
mod sink;
mod table;
mod tail_calls;
mod thread;
mod tidy;
mod unroll;

pub use table::{CLEAN_UP, PASSES, Pass, Scope, pipeline};

use crate::compiler::ir::SymbolId;
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;
use ranges::Facts;

pub use crate::compiler::level::Level;

/// What passes share besides the module.
#[derive(Default)]
pub struct Context {
    pub level: Level,
    pub facts: Facts,
    /// How often each function is estimated to be called in a run.
    pub hotness: SecondaryMap<SymbolId, f32>,
    pub is_recursive: SecondaryMap<SymbolId, bool>,
    /// How many more instructions unrolling may add.
    pub unroll_budget: usize,
    /// A comparison that is left after legalisation is part of the branch after it, and must stay
    /// there.
    pub is_legalised: bool,
    /// `None` unless someone is going to read them.
    pub remarks: Option<Vec<(Origin, String)>>,
}

impl Context {
    /// Notes a decision, for `--explain`.
    pub fn remark(&mut self, origin: Origin, text: impl FnOnce() -> String) {
        if let Some(remarks) = &mut self.remarks {
            remarks.push((origin, text()));
        }
    }
}
