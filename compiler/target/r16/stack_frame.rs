//! Gives a recursive function's objects room on the stack, since each call needs its own.
//!
//! ```text
//! before                          after, for 10 words
//! n = enter                       n = enter
//! ...                             t = SUB SP, 10
//! return                          SP = move t
//!                                 check_stack [__stack_limit]
//!                                 ...
//!                                 u = ADD SP, 10
//!                                 SP = move u
//!                                 return
//! ```
//!
//! The check is there if the heap may have grown toward the stack.

use super::mir::{Function, Inst, Op};
use crate::compiler::backend::Context;
use crate::compiler::backend::mir::Arg;
use crate::compiler::ir::Operand;
use crate::compiler::source::Origin;
use crate::isa::r16::Opcode;

/// A longer move of SP could wrap round from the bottom of memory to the top of the stack, unseen
/// by the guard.
const LONGEST_STEP: u32 = 512;

pub fn run(function: &mut Function, context: &mut Context) {
    if !context.frames.calls.is_recursive(function.symbol) {
        return;
    }
    // A frame as big as memory overflows any stack on the way.
    let words = function.objects.words.min(u16::MAX.into());
    for block in function.blocks.keys() {
        if words > 0 && function.blocks[block].terminator().op == Op::Return {
            let release = move_sp(function, words, 0, function.terminator_origin(block));
            function.blocks[block].add_before_terminator(release);
        }
    }

    let origin = function.enter().origin;
    let mut prologue = Vec::new();
    for depth in (0..words).step_by(LONGEST_STEP as usize) {
        prologue.extend(move_sp(
            function,
            depth,
            words.min(depth + LONGEST_STEP),
            origin,
        ));
    }
    // The check comes after the frame is reserved, so that it covers it.
    if let Some(limit) = context.settings.stack_limit {
        let limit = Arg::Memory(Operand::Symbol(limit, 0));
        prologue.push(Inst::new(Op::CheckStack, &[], &[limit], origin));
    }
    function.add_after_enter(prologue);
}

/// The depths are in words below the return address.
fn move_sp(function: &mut Function, from_depth: u32, to_depth: u32, origin: Origin) -> [Inst; 2] {
    let opcode = if to_depth > from_depth {
        Opcode::Sub
    } else {
        Opcode::Add
    };
    let distance = Arg::number(from_depth.abs_diff(to_depth) as u16);
    let moved = Arg::Var(function.new_var());
    [
        Inst::new(
            Op::Machine(opcode),
            &[moved],
            &[Arg::StackPointer, distance],
            origin,
        ),
        Inst::new(Op::SetStack(to_depth), &[], &[moved], origin),
    ]
}
