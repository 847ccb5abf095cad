//! Runs images. [`Machine::step`] defines the machine, `fast` runs it quickly, and the rest
//! explains a run to people.
//!
//! This module imports only `isa` and `printable`.

mod backtrace;
pub mod debugger;
mod devices;
mod fast;
mod machine;
mod observe;
pub mod profile;
pub mod report;
mod stop;

pub use devices::Devices;
pub use machine::Machine;
pub use observe::{Observer, Trace, run_observed};
pub use stop::{Fault, Stop};
