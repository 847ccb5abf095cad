//! Replaces each jump to a block that only returns with a copy of the return.
//!
//! ```text
//! before                          after
//! b1: %r = call @f(%m)            b1: %r = call @f(%m)
//!     jump b2(%r)                     return %r
//! b2(%x): return %x
//! ```

use crate::compiler::ir::Function;

pub fn duplicate(function: &mut Function) {
    // Backwards, so that a return can climb a whole chain of jumps.
    for block in function.blocks.keys().rev() {
        let Some(edge) = function[block].terminator.as_jump() else {
            continue;
        };
        let target = &function[edge.to];
        if target.insts.is_empty() && target.terminator.is_return() {
            let mut terminator = target.terminator.clone();
            edge.substitute(&target.params, &mut terminator.args);
            function[block].terminator = terminator;
        }
    }
    function.sort_blocks();
}
