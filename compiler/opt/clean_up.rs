//! What follows a pass that has copied a loop so that parts of each copy are constant: the constants
//! are folded, and the code and the branches that they decide are removed.

use super::{Context, constants, dead_code, simplify, tidy};
use crate::compiler::ir::Function;

pub fn run(function: &mut Function, context: &mut Context) {
    constants::run(function, context);
    simplify::run(function, context);
    dead_code::run(function, context);
    tidy::run(function, context);
}
