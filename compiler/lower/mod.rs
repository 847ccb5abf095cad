//! One function's typed tree to IR.
//!
//! Every local variable becomes a slot, read with `load` and written with `store`; the `promote`
//! pass makes SSA values of them later. Wide integers become several words here, and floating point
//! becomes calls to the library. What the names in the function refer to is left to a [`Linker`].

mod calls;
mod dynamic;
mod expressions;
mod floats;
mod function;
mod lowering;
mod marks;
mod members;
mod octets;
mod places;
mod room;
mod statements;
mod switch;
mod wide;
mod words;

pub use function::{Locals, lower, parameter_positions};
pub use lowering::{Linker, Marking};
pub use members::members_of;
pub use words::is_in_memory;
