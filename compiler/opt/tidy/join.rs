//! Joins a block to its only predecessor, if that only jumps to it.
//!
//! ```text
//! before                          after
//! b0: output 1                    b0: output 1
//!     jump b1(5)                      output 5
//! b1(%x): output %x
//! ```

use crate::compiler::ir::{Cfg, Edge, Function, Substitution};

pub fn run(function: &mut Function, cfg: &Cfg) {
    let mut substitution = Substitution::default();
    for block in function.blocks.keys() {
        // The block that is taken in may itself end in such a jump.
        while let Some(edge) = function[block].terminator.as_jump()
            && cfg.only_edge_into(edge.to).is_some()
        {
            let Edge { to, args } = edge.clone();
            let next = std::mem::take(&mut function[to]);
            substitution.bind(&next.params, &args);
            function[block].insts.extend(next.insts);
            function[block].terminator = next.terminator;
        }
    }
    substitution.apply(function);
}
