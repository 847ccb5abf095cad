//! Runs range analysis over the whole program, and keeps its summaries.
//!
//! ```text
//! data @count[1] = 0              count holds 0 to 32767, since all that is ever stored there
//! %n = load @count                is one more than what it held, and signed overflow cannot happen
//! %m = add.nsw %n, 1
//! store @count, %m
//! ```
//!
//! It changes no code; `narrow` and legalisation use what it finds.

use super::Context;
use crate::compiler::analysis::ranges;
use crate::compiler::ir::Module;

pub fn run(module: &mut Module, context: &mut Context) {
    context.summaries = ranges::summarise(module, context.regions.as_ref());
}
