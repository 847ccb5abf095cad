//! The r16 machine. [`Machine::step`] defines it, and `fast` runs it quickly.

mod fast;
mod machine;

pub use machine::Machine;
