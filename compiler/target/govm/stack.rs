//! The stack, and calls.
//!
//! govm's `pus` faults more than 1,024 bytes below `bp`, and its `pop` faults above `bp`. Compiled
//! code moves `bp` before each run of either, so that the stack can be as deep as memory allows.

use super::memory::{self, Access, apply};
use super::registers::{BP, Code, Ready, SP, workplace};
use crate::compiler::asm::Transfer;
use crate::compiler::ir::BinOp;
use crate::compiler::target::common::link_register::{JUMP_FIELD, ReturnJump, note_return_address};
use crate::compiler::target::common::words::{
    GUARD, field, is_register, label, number, unpatched, word_at,
};
use crate::compiler::target::writer::Operand;
use crate::isa::govm::Opcode;

/// How many pushes fit in the 1,024 bytes.
const PUSHES_BELOW_BP: u16 = 512;

pub fn push(code: &mut Code, word: &Operand) {
    if !is_register(word) || word == BP {
        // `bp` cannot both hold the word and allow the push.
        let patched = memory::patch(code, Access::Store, SP);
        memory::store(code, patched, word);
        return code.add(Opcode::Sbi, &[SP, &number(2)]);
    }
    let allowed = match code.bp {
        Ready::Pushes(allowed @ 1..) => allowed,
        _ => {
            code.add(Opcode::Mov, &[BP, SP]);
            PUSHES_BELOW_BP
        }
    };
    code.add(Opcode::Pus, &[word]);
    code.bp = Ready::Pushes(allowed - 1);
}

pub fn pop(code: &mut Code, target: &Operand) {
    if !matches!(code.bp, Ready::Pops) {
        code.load(BP, &number(u16::MAX));
        code.bp = Ready::Pops;
    }
    code.add(Opcode::Pop, &[workplace(target)]);
    code.out.note_pop();
    code.copy(target, workplace(target));
}

/// The stack grows down, so it deepens by a subtraction.
pub fn deepen(code: &mut Code, words: u16) {
    code.add(Opcode::Sbi, &[SP, &number(words.wrapping_mul(2))]);
    code.bp = Ready::Nothing;
}

pub fn check(code: &mut Code, words: u16) {
    let has_room = code.out.local("has_room");
    code.add(Opcode::Mov, &[BP, SP]);
    apply(code, BinOp::Sub, BP, &label(GUARD));
    code.add(Opcode::Adi, &[BP, &number((2 * words).wrapping_neg())]);
    code.add(Opcode::Jif, &[&label(has_room.clone())]);
    code.add(Opcode::Str, &[&word_at(GUARD), BP]);
    code.land(has_room);
}

pub fn enter(code: &mut Code, return_jump: Option<&ReturnJump>) {
    note_return_address(&mut code.out, Some(BP.clone()));
    let holder = return_jump.map(|_| ReturnJump::field(&code.out));
    match &holder {
        Some(field) => code.add(Opcode::Str, &[field, BP]),
        None => {
            push(code, BP);
            code.out.depth += 1;
        }
    }
    note_return_address(&mut code.out, holder);
}

pub fn call(code: &mut Code, callee: &Operand, is_tail: bool) {
    let mut patched = None;
    if matches!(callee, Operand::Memory(_)) {
        let jump = code.out.new_label("call");
        code.copy(&field(jump.clone(), JUMP_FIELD), callee);
        patched = Some(jump);
    }
    let after = code.out.new_label("after");
    if is_tail {
        pop_return_address(code);
    } else {
        code.load(BP, &label(after.clone()));
    }
    let transfer = if is_tail {
        Transfer::TailCall
    } else {
        Transfer::Call
    };
    if let Some(jump) = patched {
        code.mark(jump);
        code.out
            .transfer(transfer, Opcode::Jmp, Operand::Constant(unpatched()));
    } else {
        let opcode = if is_register(callee) {
            Opcode::Jpi
        } else {
            Opcode::Jmp
        };
        code.out.transfer(transfer, opcode, callee.clone());
    }
    if is_tail {
        note_return_address(&mut code.out, None);
    } else {
        code.land(after);
    }
}

/// For a function that has pushed its return address.
pub fn leave(code: &mut Code) {
    pop_return_address(code);
    code.out.transfer(Transfer::Return, Opcode::Jpi, BP.clone());
    note_return_address(&mut code.out, None);
}

fn pop_return_address(code: &mut Code) {
    pop(code, BP);
    note_return_address(&mut code.out, Some(BP.clone()));
}
