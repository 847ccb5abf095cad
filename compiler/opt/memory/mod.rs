//! Removes loads whose values are already at hand, and stores that nothing can see.
//!
//! Forwarding comes first, since a load that it removes may be all that kept a store alive.

mod dead_stores;
mod forward;

use super::Context;
use crate::compiler::ir::Function;

pub fn run(function: &mut Function, context: &mut Context) {
    forward::run(function, context);
    dead_stores::run(function);
}
