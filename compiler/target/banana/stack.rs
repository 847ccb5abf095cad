//! The stack and calls, which banana has to make for itself.
//!
//! ```text
//! before                          after
//! push r0                                  store r13, [.store1+2]
//!                                 .store1: store r0, [0]
//!                                          load r11, 2
//!                                          subtract r13, r11
//!                                          load r13, acc
//! ```

use super::registers::{ACC, Code, LINK, STACK_POINTER};
use crate::compiler::asm::Transfer;
use crate::compiler::source::Name;
use crate::compiler::target::common::link_register::{JUMP_FIELD, ReturnJump, note_return_address};
use crate::compiler::target::common::words::{GUARD, field, label, number, unpatched, word_at};
use crate::compiler::target::writer::Operand;
use crate::isa::banana::Opcode;

pub fn push(code: &mut Code, word: &Operand) {
    code.store_to(STACK_POINTER, word);
    deepen(code, 1);
}

pub fn pop(code: &mut Code, target: &Operand) {
    code.compute(Opcode::Add, STACK_POINTER, &number(2));
    code.copy(STACK_POINTER, ACC);
    code.out.note_pop();
    code.load_from(Some(target), ACC);
}

pub fn deepen(code: &mut Code, words: u16) {
    code.compute(
        Opcode::Subtract,
        STACK_POINTER,
        &number(words.wrapping_mul(2)),
    );
    code.copy(STACK_POINTER, ACC);
}

pub fn check(code: &mut Code, words: u16) {
    let has_room = code.out.local("has_room");
    code.compute(Opcode::Subtract, STACK_POINTER, &label(GUARD));
    code.compute(Opcode::GreaterEqual, ACC, &number(2 * words));
    code.add(Opcode::JumpIfCarry, &[&label(has_room.clone())]);
    code.copy(&word_at(GUARD), ACC);
    code.land(has_room);
}

pub fn enter(code: &mut Code, return_jump: Option<&ReturnJump>) {
    note_return_address(&mut code.out, Some(LINK.clone()));
    let holder = return_jump.map(|_| ReturnJump::field(&code.out));
    match &holder {
        Some(field) => code.add(Opcode::Store, &[LINK, field]),
        None => {
            push(code, LINK);
            code.out.depth += 1;
        }
    }
    note_return_address(&mut code.out, holder);
}

/// Writes an address into a jump, which is to follow the label that this gives.
pub fn patch_jump(code: &mut Code, address: &Operand) -> Name {
    let jump = code.out.new_label("jump");
    code.copy(&field(jump.clone(), JUMP_FIELD), address);
    jump
}

pub fn call(code: &mut Code, callee: &Operand, is_tail: bool) {
    let is_direct = matches!(callee, Operand::Constant(_));
    let patched = (!is_direct).then(|| patch_jump(code, callee));
    let after = code.out.new_label("after");
    if is_tail {
        pop_return_address(code);
    } else {
        code.copy(LINK, &label(after.clone()));
    }
    let mut target = callee.clone();
    if let Some(jump) = patched {
        code.mark(jump);
        target = Operand::Constant(unpatched());
    }
    if is_tail {
        code.out.transfer(Transfer::TailCall, Opcode::Jump, target);
        note_return_address(&mut code.out, None);
    } else {
        code.out.transfer(Transfer::Call, Opcode::Jump, target);
        code.land(after);
    }
}

/// For a function that has pushed its return address.
pub fn leave(code: &mut Code) {
    pop_return_address(code);
    let jump = patch_jump(code, LINK);
    code.mark(jump);
    code.out.transfer(
        Transfer::Return,
        Opcode::Jump,
        Operand::Constant(unpatched()),
    );
    note_return_address(&mut code.out, None);
}

fn pop_return_address(code: &mut Code) {
    pop(code, LINK);
    note_return_address(&mut code.out, Some(LINK.clone()));
}
