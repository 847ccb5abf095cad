//! Computes a word straight into `imm` if all that happens to it is a `jnz`.
//!
//! ```text
//! before                          after
//! x = load p, 0                   imm = load p, 0
//! if x != 0 goto b1 else b2       if imm != 0 goto b1 else b2
//! ```

use super::registers::Ciph;
use crate::compiler::backend::mir::{Arg, Form, Location};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::BinOp;
use crate::compiler::target::common::mir::{Function, On, Op, Operation, operation};

pub const STEP: Step<On<Ciph>> = Step {
    name: "tested",
    about: "Computes a word straight into imm if it is only tested against zero.",
    action: Action::Rewrite(run),
    leaves: Form::Variables,
};

fn run(function: &mut Function<Ciph>, _: &mut Context) {
    for block in function.blocks.values_mut() {
        if let [.., last, branch] = &mut block.insts[..]
            && operation(branch) == Some(Operation::Binary(BinOp::Ne))
            && let [Arg::Var(tested), Arg::ZERO] = &mut branch.sources[..]
            && matches!(last.op, Op::Machine(_) | Op::Move)
            && operation(last) != Some(Operation::StackAddress)
            && let [Arg::Var(result)] = &mut last.targets[..]
            && result.variable == tested.variable
            && tested.is_kill
        {
            result.at = Some(Location::Scratch);
            tested.at = Some(Location::Scratch);
        }
    }
}
