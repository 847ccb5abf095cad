//! Loads and stores through pointers.
//!
//! ```text
//! before                          after
//! r1 = load r0, 0                 mov r0
//! r2 = load r0, 1                 shl imm         a pointer counts words
//!                                 put fp
//!                                 pek r1, 0
//!                                 pek r2, 1
//! ```
//!
//! `pek` reaches 256 words from `fp`, and each `psh` moves `sp` on by one. So a load near the last
//! one takes one instruction, and so does a store just after the last one.

use super::registers::{Code, FP, IMM, SP, workplace};
use crate::compiler::asm::Expr;
use crate::compiler::ir;
use crate::compiler::target::common::copies::Address;
use crate::compiler::target::common::mir::Unit;
use crate::compiler::target::common::words::number;
use crate::compiler::target::writer::Operand;
use crate::isa::ciph::Opcode;

/// How many words `pek` can reach.
const REACH: u16 = 256;
/// Where a constant has to be added anyway, `fp` is left this many words short, for any load that
/// comes next and goes backwards.
const WORDS_BEHIND: u16 = 16;

/// Sets `register` to `index`, made into bytes, plus `offset`.
pub fn point(code: &mut Code, register: &Operand, index: &Operand, unit: Unit, offset: Expr) {
    if offset == 0.into() {
        code.copy(IMM, index);
        if unit == Unit::Words {
            code.add(Opcode::Shl, &[IMM]);
        }
    } else {
        let index = code.beside_imm(index);
        code.copy(IMM, &Operand::Constant(offset));
        code.add(Opcode::Add, &[IMM, &index]);
        if unit == Unit::Words {
            code.add(Opcode::Add, &[IMM, &index]);
        }
    }
    code.add(Opcode::Put, &[register]);
}

fn point_at(code: &mut Code, register: &Operand, address: &Address) {
    let offset = code.out.address(address.offset);
    point(code, register, &address.base, address.unit, offset);
}

pub fn load(code: &mut Code, target: &Operand, address: Address) {
    let known = code.at_fp.as_ref().and_then(|at| at.distance_to(&address));
    let distance = match known {
        Some(distance @ ..REACH) => distance,
        _ => {
            let distance = match address.offset {
                ir::Operand::Const(offset @ ..REACH) => offset,
                _ => WORDS_BEHIND,
            };
            let start = address.plus(distance.wrapping_neg());
            point_at(code, FP, &start);
            code.at_fp = Some(start);
            distance
        }
    };
    code.add(Opcode::Pek, &[workplace(target), &number(distance)]);
    code.copy(target, workplace(target));
}

pub fn store(code: &mut Code, address: Address, word: &Operand) {
    if code.at_sp.as_ref().and_then(|at| at.distance_to(&address)) != Some(0) {
        point_at(code, SP, &address);
    }
    code.add(Opcode::Psh, &[word]);
    code.at_sp = Some(address.plus(1));
}
