//! What the back ends of all machines share. `docs/back-end.md` has the design.
//!
//! A target lists its [`Step`]s in a table, some its own and some from here, and [`generate()`]
//! runs them. The steps work on machine IR (`mir`), which is generic in the opcode alone.

mod accumulator;
pub mod allocation;
mod allocator;
mod check;
mod colour;
mod convention;
pub mod data;
mod demote;
mod duplicate;
mod early_push;
pub mod expand;
pub mod frames;
mod generate;
mod jumps;
pub mod layout;
mod leave_ssa;
pub mod legalise;
pub mod live_range;
pub mod liveness;
pub mod mir;
mod parallel_move;
mod peephole;
mod pipeline;
mod repeat;
mod save;
mod schedule;
pub mod select;
mod shared_steps;
pub mod snapshots;
mod split;
pub mod stack;
mod step;
mod tail_jumps;
mod verify;
pub mod whereabouts;

pub use allocator::Allocator;
pub use generate::{Emitted, Generated, generate};
pub use step::{Action, Context, Settings, Step};
