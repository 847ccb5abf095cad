//! Simplifies the control-flow graph.
//!
//! Skipping empty blocks leaves others with one predecessor, or with the same argument on every
//! edge. So those parameters go next, and then such blocks are joined to their predecessors.

mod join;
mod skip;

use super::Context;
use crate::compiler::ir::{Cfg, Function, ssa};

pub fn run(function: &mut Function, _: &mut Context) {
    skip::run(function);
    function.sort_blocks();
    let cfg = Cfg::new(function);
    ssa::remove_trivial_params(function, &cfg);
    join::run(function, &cfg);
    function.sort_blocks();
}
