//! Runs images, and explains a run to people.
//!
//! `machine` is the face of all five machines. r16 has a folder of its own. Each of the others has
//! a file that says what its instructions do, in terms of `cpu`, and `computer` runs them.
//!
//! This module imports only `isa` and `printable`.

pub mod backtrace;
mod banana;
pub mod calls;
mod ciph;
mod computer;
pub mod convention;
mod cpu;
mod devices;
mod govm;
mod listener;
mod machine;
mod meme;
mod observe;
mod once;
pub mod profile;
mod r16;
pub mod report;
mod sanitiser;
pub mod state;
mod stop;
pub mod unwind;

pub use devices::{Devices, DiskUse, lock_disk};
pub use machine::{Machine, is_program_counter};
pub use observe::{Observer, Trace, run_observed};
pub use once::{Run, run};
pub use stop::{Fault, Stop};
