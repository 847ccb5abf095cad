//! Regroups sums, so that what is constant or loop-invariant is added up first and can be folded or
//! hoisted.
//!
//! Each addition is offered to `offsets`, and then to `regroup`. Both look at how its operands are
//! defined, so it takes one walk in order, in which they see what has been rewritten so far.

mod offsets;
mod regroup;
mod values;

use super::Context;
use crate::compiler::ir::{Builder, Function};
use values::Values;

pub fn run(function: &mut Function, _: &mut Context) {
    let mut values = Values::new(function);
    for block in function.blocks.keys() {
        for mut inst in std::mem::take(&mut function[block].insts) {
            let first_new = function[block].insts.len();
            offsets::fold(&mut inst, &values);
            let mut ir = Builder::new(function, block, inst.origin);
            regroup::push(inst, &values, &mut ir);
            for new in &function[block].insts[first_new..] {
                values.record(new, block);
            }
        }
    }
}
