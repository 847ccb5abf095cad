//! Runs images. [`Machine::step`] defines the machine, `fast` runs it quickly, and the rest explains a run to people.
//!
//! This module imports only `isa`.

mod devices;
mod fast;
mod machine;
mod stop;

pub use devices::Devices;
pub use machine::Machine;
pub use stop::{Fault, Stop};
