//! Leaves each result in `acc` if it is finished with there, and otherwise copies it out.
//!
//! ```text
//! before                          after
//! t = mul x, y                    acc = mul x, y
//! s = add t, s                    acc = add acc, s
//! jump b1                         s = copy acc
//!                                 jump b1
//! ```
//!
//! Nothing can be loaded into `acc`. So unlike r16's, this step has no choices to make where paths
//! meet, and looks at one block at a time.

use super::registers::Banana;
use crate::compiler::backend::mir::{Form, Location};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::Value;
use crate::compiler::target::common::mir::{Function, Inst, On};

pub const STEP: Step<On<Banana>> = Step {
    name: "accumulator",
    about: "Leaves each result in acc if it is finished with there.",
    action: Action::Rewrite(run),
    leaves: Form::Variables,
};

fn run(function: &mut Function<Banana>, _: &mut Context) {
    for block in function.blocks.values_mut() {
        let mut insts = std::mem::take(&mut block.insts);
        for index in 0..insts.len() {
            let mut inst = insts[index].clone();
            let mut copy = None;
            if inst.delivers_in_scratch()
                && let Some(result) = inst.targets[0].direct_mut()
            {
                let own = *result;
                result.at = Some(Location::Scratch);
                if !own.is_dead && !read_from_acc(own.variable, &mut insts[index + 1..]) {
                    copy = Some(Inst::copy(own, *result, inst.origin));
                }
            }
            block.insts.push(inst);
            block.insts.extend(copy);
        }
    }
}

/// Points the reads of a variable at `acc` for as long as that holds it. Says whether they include
/// its last.
fn read_from_acc(variable: Value, following: &mut [Inst<Banana>]) -> bool {
    for inst in following {
        for var in inst.reads_mut().filter(|var| var.variable == variable) {
            var.at = Some(Location::Scratch);
        }
        if inst.kills(variable) {
            return true;
        }
        if inst.clobbers_scratch() {
            break;
        }
    }
    false
}
