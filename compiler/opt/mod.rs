//! The optimiser: one transformation to a file, and the table in `table.rs` that orders the passes.
//!
//! A pass is a plain function that takes valid SSA and leaves valid SSA with the same behaviour. It
//! builds the analyses that it needs, so none can go stale, and any list of passes in any order is
//! correct. What it needs to know about the machine, it asks [`Context::costs`].

mod afresh;
mod alias;
mod base_case;
mod choices;
mod clean_up;
mod constants;
mod converge;
mod copy;
mod counter;
mod dead_code;
mod dead_symbols;
mod exact_exit;
mod extremes;
mod facts;
mod flatten;
mod gather;
mod globals;
mod hoist;
mod idle_stores;
mod induction;
mod inline;
mod loop_form;
mod memory;
mod merge_tests;
mod narrow;
mod numbering;
mod pass;
mod pointers;
mod promote;
mod pure_calls;
mod reassociate;
mod recompute;
mod reload;
mod remainders;
mod rotate;
mod signatures;
mod simplify;
mod sink;
mod specialise;
mod split_ends;
mod steady_params;
mod stride;
mod table;
mod tail_calls;
mod thread;
mod tidy;
mod unroll;
mod unswitch;

pub use pass::{Context, Pass, Scope};
pub use table::{CLEAN_UP, DEAD_SYMBOLS, PASSES, pipeline};
