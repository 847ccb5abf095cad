//! What the back ends of all machines share. `docs/back-end.md` has the design.
//!
//! A target lists its [`Step`]s in a table, some its own and some from here, and [`generate()`]
//! runs them. The steps work on machine IR (`mir`), which is generic in the opcode alone.

pub mod allocation;
mod check;
pub mod colour;
pub mod convention;
pub mod data;
pub mod demote;
pub mod duplicate;
pub mod expand;
pub mod frames;
mod generate;
pub mod jumps;
pub mod layout;
pub mod leave_ssa;
pub mod live_range;
pub mod liveness;
pub mod mir;
mod parallel_move;
mod pipeline;
pub mod save;
pub mod stack;
mod step;
pub mod tail_jumps;
mod verify;

pub use generate::{Emitted, Generated, generate};
pub use step::{Action, Context, Settings, Step};
