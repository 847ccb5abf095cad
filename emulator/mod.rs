//! Runs images. Each machine has a folder, and the rest explains a run to people.
//!
//! This module imports only `isa` and `printable`.

mod backtrace;
pub mod debugger;
mod devices;
mod observe;
pub mod profile;
mod r16;
pub mod report;
mod stop;

pub use devices::Devices;
pub use observe::{Observer, Trace, run_observed};
pub use r16::Machine;
pub use stop::{Fault, Stop};
