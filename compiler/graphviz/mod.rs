//! What `--emit cfg`, `liveness`, `interference` and `allocation` print.
//!
//! Each is one graph in Graphviz's language, with a cluster for each function. Every line of a
//! label is a line of the text too, so it can be read without being drawn.

mod choices;
mod control_flow;
mod interference;
mod liveness;
mod writer;

pub use choices::choices;
pub use control_flow::control_flow;
pub use interference::interference;
pub use liveness::liveness;

use crate::compiler::backend::allocation::Allocations;
use crate::compiler::ir::{Module, SymbolId};

/// Shows one side of the register allocation of some of a module's functions.
pub type AllocationView = fn(&Module, &[SymbolId], &Allocations) -> String;
