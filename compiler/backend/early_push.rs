//! Pushes what must survive a recursive call as early in its block as it can.
//!
//! ```text
//! before                          after
//! m = add n, -1                   push n
//! push n                          m = add n, -1       which can now overwrite n
//! call fib(m)                     call fib(m)
//! ```

use super::Context;
use super::mir::{Function, Inst, Op, Opcode};

/// Each push looks back this far at most, so that a long block does not take n² steps.
const FURTHEST: usize = 16;

pub fn run<O: Opcode>(function: &mut Function<O>, _: &mut Context) {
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

fn can_pass<O: Opcode>(push: &Inst<O>, earlier: &Inst<O>) -> bool {
    let leaves_stack = earlier.is_move()
        || matches!(earlier.op, Op::Machine(opcode) if opcode.leaves_stack_alone());
    push.op == Op::Push
        && leaves_stack
        && !earlier
            .writes()
            .any(|var| push.reads_variable(var.variable))
}
