//! Gives a recursive function's objects room on the stack, since each call needs its own.
//!
//! ```text
//! before                          after, for 10 words
//! n = enter                       n = enter
//! ...                             check_stack 10
//! return                          set_stack 10
//!                                 ...
//!                                 set_stack 0
//!                                 return
//! ```
//!
//! A stack that overflows by pushing writes to `__guard`, which is a fault. A frame could step over
//! that one word, so it checks first.

use super::mir::{Function, Inst, Machine, On, Op};
use crate::compiler::backend::mir::{Arg, Form};
use crate::compiler::backend::{Action, Context, Step};

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "stack-frame",
        about: "Gives a recursive function's arrays room on the stack, and checks the stack.",
        action: Action::Rewrite(run),
        leaves: Form::Variables,
    }
}

fn run<M: Machine>(function: &mut Function<M>, _: &mut Context) {
    // A frame as big as memory fails the check, and so does any that is bigger.
    let most_words = u16::MAX / M::ARCHITECTURE.addresses_per_word();
    let words = function.objects.words.min(most_words.into());
    if function.objects.base.is_some() || words == 0 {
        return;
    }
    for block in function.blocks.values_mut() {
        let terminator = block.terminator();
        if terminator.op == Op::Return {
            let release = Inst::new(Op::SetStack(0), &[], &[], terminator.origin);
            block.add_before_terminator([release]);
        }
    }
    let origin = function.enter().origin;
    function.add_after_enter([
        Inst::new(Op::CheckStack, &[], &[Arg::number(words as u16)], origin),
        Inst::new(Op::SetStack(words), &[], &[], origin),
    ]);
}
