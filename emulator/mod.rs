//! Runs images, and explains a run to people.
//!
//! `machine` is the face of all five machines. r16 has a folder of its own. Each of the others has
//! a file that says what its instructions do, in terms of `cpu`, and `computer` runs them.
//!
//! This module imports only `isa` and `printable`.

mod backtrace;
mod banana;
mod calls;
mod ciph;
mod computer;
mod convention;
mod cpu;
pub mod debugger;
mod devices;
mod govm;
mod machine;
mod meme;
mod observe;
pub mod profile;
mod r16;
pub mod report;
mod sanitiser;
mod state;
mod stop;
mod unwind;

pub use devices::{Devices, DiskUse, lock_disk};
pub use machine::Machine;
pub use observe::{Observer, Trace, run_observed};
pub use stop::{Fault, Stop};
