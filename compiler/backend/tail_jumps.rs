//! Turns a call that is followed at once by a return into a jump (sibling call optimisation).
//!
//! ```text
//! before                          after
//! CAL walk                        JMP walk
//! RET
//! ```
//!
//! The caller then vanishes from backtraces. So this is done only within a recursion, where it also
//! keeps the stack from growing.

use super::Context;
use super::mir::{Function, Op, Opcode};
use crate::compiler::level::Level;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    if matches!(context.settings.level, Level::O0 | Level::O1) {
        return;
    }
    for block in function.blocks.values_mut() {
        if let [.., call, terminator] = &mut block.insts[..]
            && terminator.op == Op::Return
            && let Op::Call { callee, is_tail } = &mut call.op
            && context.frames.calls.may_reenter(function.symbol, *callee)
        {
            *is_tail = true;
        }
    }
}
