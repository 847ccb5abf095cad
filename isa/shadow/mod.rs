//! The shadow program, which `--sanitize` stores with the debug information.
//!
//! It is a second copy of the C program, as plain [`Step`]s on numbered registers. The emulator's
//! sanitiser runs it beside the machine, and keeps with each word what the machine cannot: which
//! object it points to, and which of its bits were never set.
//!
//! The two keep in step through one word of memory, the port. The machine's code writes there each
//! value that the shadow cannot work out, and a *tick* wherever the shadow has to wait for it.
//!
//! ```text
//! source        the machine's code       the shadow's steps
//! *p + 1        store port, 7            Tick(7)
//!               %x = load %p             Load { to: x, address: p }      checks p
//!               store port, %x           Receive { to: x }
//!               %y = add %x, 1           Binary { to: y, Add, x, 1 }
//! ```
//!
//! These types are stored by position, so any change needs a new version of debug information.

mod indices;
mod step;
mod tables;
mod valid;

pub use indices::{DeclarationId, FunctionId, LocalId, Register, ScopeId, Site, StepId, SymbolId};
pub use step::{Arithmetic, Callee, Operand, Operator, Purpose, Sign, Step};
pub use tables::{
    Declaration, DeclarationKind, Function, Local, Meaning, Pointer, Program, Routine, Scope,
    Storage, Symbol,
};
