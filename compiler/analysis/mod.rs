//! Analyses: they answer questions about the IR, and change nothing.
//!
//! Each is a snapshot of the function or module that it was made from. Whoever needs one builds it,
//! and builds it again after a change that could make it wrong. Predecessors and dominators are in
//! `ir`, since SSA form is defined by them and the verifier needs them.

pub mod alias;
mod call_graph;
mod condition;
mod definitions;
mod frequency;
mod hotness;
pub mod lifetimes;
mod loops;
pub mod ranges;

pub use call_graph::{CallGraph, Callee};
pub use condition::{Comparison, Side};
pub use definitions::Definitions;
pub use frequency::Frequencies;
pub use hotness::Hotness;
pub use loops::{Loop, Loops};
