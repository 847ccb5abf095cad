//! Sets govm's status for a test, and says which jump to use.
//!
//! `cmp` takes two registers. But subtraction sets the status too, and can hold a constant. So a
//! word that is not needed afterwards is tested in one instruction less:
//!
//! ```text
//! before                          after, keeping ra       after, if ra is not needed again
//! if ra < 10 goto b1              mvi bp, 10              sbi ra, 10
//!                                 cmp ra, bp              jif b1          on a borrow
//!                                 jis b1
//! ```

use super::memory::compute_in_bp;
use super::registers::{BP, Code};
use crate::compiler::backend::mir::Arg;
use crate::compiler::ir::BinOp::{self, Eq, Ne, ULe, ULt};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::common::words::{is_register, number};
use crate::compiler::target::writer::Operand;
use crate::isa::govm::Opcode::{self, Adi, Cmp, Jes, Jie, Jif, Jis, Jiz, Jne, Sbi};

/// The jump that the status is now set for.
pub enum Jump {
    IfTrue(Opcode),
    IfFalse(Opcode),
}

pub fn set_status(code: &mut Code, test: Test) -> Jump {
    let (left, right) = (code.out.operand(&test.left), code.out.operand(&test.right));
    if test.is_against_zero() && code.zero_tested.as_ref() == Some(&left) {
        return if test.op == Eq {
            Jump::IfTrue(Jiz)
        } else {
            Jump::IfFalse(Jiz)
        };
    }
    if let Some(jump) = by_constant(code, test) {
        return Jump::IfTrue(jump);
    }
    if is_register(&left) || is_register(&right) {
        let (left, right) = (code.in_register(&left), code.in_register(&right));
        code.add(Cmp, &[&left, &right]);
        return Jump::IfTrue(match test.op {
            Eq => Jie,
            Ne => Jne,
            ULt => Jis,
            _ => Jes,
        });
    }
    // With neither in a register, there is room only for their difference.
    let (from, taken, jump) = match test.op {
        Eq => (left, right, Jump::IfTrue(Jiz)),
        Ne => (left, right, Jump::IfFalse(Jiz)),
        ULt => (left, right, Jump::IfTrue(Jif)),
        _ => (right, left, Jump::IfFalse(Jif)),
    };
    compute_in_bp(code, BinOp::Sub, &from, &taken);
    jump
}

/// `None` unless one side is a number, and the other may be changed.
fn by_constant(code: &mut Code, test: Test) -> Option<Opcode> {
    let Test { op, left, right } = test;
    if op == Eq && right == Arg::ZERO {
        // Subtracting zero changes nothing.
        let word = code.out.operand(&left);
        let word = code.in_register(&word);
        code.add(Sbi, &[&word, &number(0)]);
        return Some(Jiz);
    }
    // Adding -n carries exactly when the word is at least n.
    let (word, opcode, constant, jump) = match (op, left.as_number(), right.as_number()) {
        (Eq, _, Some(n)) => (left, Sbi, n, Jiz),
        (Ne, _, Some(0)) => (left, Adi, u16::MAX, Jif),
        (ULt, _, Some(n)) => (left, Sbi, n, Jif),
        (ULe, _, Some(n)) => (left, Sbi, n.checked_add(1)?, Jif),
        (ULt, Some(n), _) => (right, Adi, n.checked_add(1)?.wrapping_neg(), Jif),
        (ULe, Some(n @ 1..), _) => (right, Adi, n.wrapping_neg(), Jif),
        _ => return None,
    };
    let word = expendable(code, &word)?;
    code.add(opcode, &[&word, &number(constant)]);
    Some(jump)
}

/// A register that has the word and may be changed, if that takes no extra instruction.
fn expendable(code: &mut Code, word: &Arg) -> Option<Operand> {
    let operand = code.out.operand(word);
    if !is_register(&operand) || code.in_bp.has(&operand) {
        code.load(BP, &operand);
        return Some(BP.clone());
    }
    word.is_killed().then_some(operand)
}
