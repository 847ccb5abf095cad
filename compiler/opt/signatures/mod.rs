//! Trims the signatures of functions whose callers are all known.
//!
//! `callers` looks at every call. Results go first, since a parameter may be used only for one.

mod callers;
mod parameters;
mod results;

use super::Context;
use crate::compiler::ir::Module;

pub fn run(module: &mut Module, _: &mut Context) {
    let callers = callers::survey(module);
    results::run(module, &callers);
    parameters::run(module, &callers);
}
