//! Leaves SSA form: a block's parameter becomes a variable that each edge into the block assigns.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: i = copy 0
//! b1(i): next = ADD i, 1          b1: i = ADD i, 1
//!        jump b1(next)                jump b1
//! ```
//!
//! `coalesce` first joins as many parameters with their arguments as it can. `edge_moves` adds a
//! move for each pair that is left, and `hoist` gets some of those out of blocks of their own.

mod coalesce;
mod edge_moves;
mod hoist;

use super::Context;
use super::mir::{Function, Opcode};
use crate::compiler::level::Level;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    let variables = coalesce::run(function);
    for var in function.vars_mut() {
        var.variable = variables[var.value];
    }
    let split_edges = edge_moves::run(function, &variables);
    // A hoisted move saves a jump at best, and can no longer go straight to the accumulator.
    if context.settings.level != Level::Os || !O::REGISTERS.has_accumulator {
        hoist::run(function, &split_edges);
    }
}
