//! Typed trees to one IR module.
//!
//! Every local variable becomes a slot, read with `load` and written with `store`; the `promote`
//! pass makes SSA values of them later. Wide integers become several words here, and floating point
//! becomes calls to the library.
//!
//! A library function is compiled only when lowered code turns out to refer to it.

mod calls;
mod expressions;
mod floats;
mod function;
mod octets;
mod places;
mod program;
mod room;
mod statements;
mod wide;

pub use program::{Linkable, Lowered, lower};

use crate::compiler::ir::Operand;

/// The words of a value, the lowest first. A value of more than four words is passed around by its
/// address.
type Words = smallvec::SmallVec<[Operand; 4]>;
