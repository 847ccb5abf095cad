//! Pushes what must survive a recursive call as early in its block as it can.
//!
//! ```text
//! before                          after
//! m = add n, -1                   push n
//! push n                          m = add n, -1       which can now overwrite n
//! call fib(m)                     call fib(m)
//! ```

use super::mir::{Function, Inst, Machine, On, Op, Operation, operation};
use crate::compiler::backend::mir::Form;
use crate::compiler::backend::{Action, Context, Step};

/// Each push looks back this far at most, so that a long block does not take n² steps.
const FURTHEST: usize = 16;

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "early-push",
        about: "Pushes variables as early as it can, to free their registers for the arguments.",
        action: Action::Rewrite(run),
        leaves: Form::Variables,
    }
}

fn run<M: Machine>(function: &mut Function<M>, _: &mut Context) {
    for block in function.blocks.values_mut() {
        let insts = &mut block.insts;
        for start in 0..insts.len() {
            let mut index = start;
            while index > start.saturating_sub(FURTHEST)
                && can_pass(&insts[index], &insts[index - 1])
            {
                insts.swap(index - 1, index);
                index -= 1;
            }
        }
    }
}

fn can_pass<M: Machine>(push: &Inst<M>, earlier: &Inst<M>) -> bool {
    // On ciph, a store would have to take `sp` back from the push.
    let leaves_stack = earlier.is_move()
        || matches!(
            operation(earlier),
            Some(Operation::Binary(_) | Operation::Load(_))
        );
    push.op == Op::Push
        && leaves_stack
        && !earlier
            .writes()
            .any(|var| push.reads_variable(var.variable))
}
