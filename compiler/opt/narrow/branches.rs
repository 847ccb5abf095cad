//! Turns a branch or switch into a jump, if only one of its edges can be taken.
//!
//! ```text
//! before                          after, knowing that %i is 0 to 99
//! %c = slt %i, 0                  jump b2
//! branch %c, b1, b2
//! ```

use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::ir::{EdgeId, Function};

pub fn run(function: &mut Function, ranges: &RangeAnalysis) {
    for from in function.blocks.keys() {
        let indices = 0..function[from].terminator.edges.len();
        let mut feasible =
            indices.filter(|&index| ranges.is_feasible(function, EdgeId { from, index }));
        if let (Some(only), None) = (feasible.next(), feasible.next()) {
            function[from].terminator.become_jump(only);
        }
    }
}
