//! Arithmetic, loads and stores: the instructions that govm may have to patch.
//!
//! ```text
//! before                          after
//! rb = load ra, 3                         mov bp, ra
//!                                         add bp, bp          a pointer counts words
//!                                         adi bp, 6
//!                                         str [.load1+2], bp
//!                                 .load1: lod rb, [0]
//! ```

use super::registers::{BP, Code, Patch, Ready, workplace};
use crate::compiler::asm::Expr;
use crate::compiler::ir::BinOp;
use crate::compiler::source::Name;
use crate::compiler::target::common::copies::Address;
use crate::compiler::target::common::mir::Unit;
use crate::compiler::target::common::words::{as_number, field, is_register, number, unpatched};
use crate::compiler::target::writer::Operand;
use crate::isa::govm::Opcode;

/// Where the word is in an instruction: after the opcode and a register, or straight after the
/// opcode.
const AFTER_REGISTER: u16 = 2;
const AFTER_OPCODE: u16 = 1;

/// Each access looks through this many of the latest patches.
const MOST_PATCHES: usize = 4;

#[derive(Clone, Copy)]
pub enum Access {
    Load,
    Store,
}

impl Access {
    /// A label for the instruction, and the word in it that has its address.
    fn new_field(self, code: &mut Code) -> (Name, Operand) {
        let (purpose, distance) = match self {
            Self::Load => ("load", AFTER_REGISTER),
            Self::Store => ("store", AFTER_OPCODE),
        };
        let label = code.out.new_label(purpose);
        (label.clone(), field(label, distance))
    }
}

/// The instruction for `op` whose second operand is a register, and the one for a constant.
fn opcodes(op: BinOp) -> (Opcode, Opcode) {
    match op {
        BinOp::Add => (Opcode::Add, Opcode::Adi),
        BinOp::Sub => (Opcode::Sub, Opcode::Sbi),
        BinOp::Mul => (Opcode::Mul, Opcode::Mli),
        _ => (Opcode::Div, Opcode::Dvi),
    }
}

/// `register = register op operand`, in two-address code.
pub fn apply(code: &mut Code, op: BinOp, register: &Operand, operand: &Operand) {
    let (with_register, with_constant) = opcodes(op);
    match (op, as_number(operand)) {
        (BinOp::Add, Some(0)) => {}
        (BinOp::Add, Some(1)) => code.add(Opcode::Inc, &[register]),
        (BinOp::Add, Some(u16::MAX)) => code.add(Opcode::Dec, &[register]),
        (BinOp::Add, Some(negative @ 0x8001..)) => {
            code.add(Opcode::Sbi, &[register, &number(negative.wrapping_neg())])
        }
        (BinOp::Mul, Some(2)) => code.add(Opcode::Add, &[register, register]),
        _ if matches!(operand, Operand::Constant(_)) => {
            code.add(with_constant, &[register, operand])
        }
        _ => {
            let operand = code.in_register(operand);
            code.add(with_register, &[register, &operand]);
        }
    }
}

/// `register = register + step`. The addresses that were known by way of it still are.
pub fn advance(code: &mut Code, register: &Operand, step: u16) {
    let follow = |address: &Address| match address.base == *register {
        true => address.after_step(step),
        false => Some(address.clone()),
    };
    let (patches, in_bp) = (std::mem::take(&mut code.patches), code.bp.clone());
    apply(code, BinOp::Add, register, &number(step));
    for patch in patches {
        code.patches
            .extend(follow(&patch.address).map(|address| Patch { address, ..patch }));
    }
    if let Ready::Address(address) = in_bp {
        code.bp = follow(&address).map_or(Ready::Nothing, Ready::Address);
    }
}

/// `bp = left op right`. If both are in memory there is no register for the second, so it is
/// patched into the instruction.
pub fn compute_in_bp(code: &mut Code, op: BinOp, left: &Operand, right: &Operand) {
    if !matches!(right, Operand::Memory(_)) {
        code.load(BP, left);
        return apply(code, op, BP, right);
    }
    let patched = code.out.new_label("operand");
    code.copy(&field(patched.clone(), AFTER_REGISTER), right);
    code.load(BP, left);
    code.mark(patched);
    let (_, with_constant) = opcodes(op);
    code.add(with_constant, &[BP, &Operand::Constant(unpatched())]);
}

/// Gives a register that has the byte address of a word. That is the pointer's own register if it
/// is `expendable`, and otherwise `bp`.
fn byte_address(code: &mut Code, address: Address, is_expendable: bool) -> Operand {
    if address.unit == Unit::Bytes && address.offset == 0.into() {
        return code.in_register(&address.base);
    }
    if let Ready::Address(last) = &code.bp
        && let Some(words) = last.distance_to(&address)
    {
        apply(code, BinOp::Add, BP, &number(words.wrapping_mul(2)));
        code.bp = Ready::Address(address);
        return BP.clone();
    }
    let offset = code.out.address(address.offset);
    if is_expendable && is_register(&address.base) {
        scale_and_add(code, &address.base, address.unit, offset);
        return address.base;
    }
    code.load(BP, &address.base);
    scale_and_add(code, BP, address.unit, offset);
    code.bp = Ready::Address(address);
    BP.clone()
}

fn scale_and_add(code: &mut Code, register: &Operand, unit: Unit, offset: Expr) {
    if unit == Unit::Words {
        code.add(Opcode::Add, &[register, register]);
    }
    apply(code, BinOp::Add, register, &Operand::Constant(offset));
}

/// An instruction that is about to be written, whose address has been patched.
pub struct Patched(Name);

/// `register` has a byte address.
pub fn patch(code: &mut Code, access: Access, register: &Operand) -> Patched {
    let (label, field) = access.new_field(code);
    code.add(Opcode::Str, &[&field, register]);
    Patched(label)
}

/// If the same address was in a register a moment ago, the patch goes back there. That saves
/// working it out again, as in `a[i] += x`.
pub fn patch_with(
    code: &mut Code,
    access: Access,
    address: Address,
    is_expendable: bool,
) -> Patched {
    let (label, field) = access.new_field(code);
    let is_same = |patch: &&Patch| patch.address.distance_to(&address) == Some(0);
    if let Some(earlier) = code.patches.iter().find(is_same)
        && let Some(position) = code.out.last_mention(&earlier.field)
    {
        code.out
            .insert(position, Opcode::Str, [field, earlier.register.clone()]);
        return Patched(label);
    }
    let register = byte_address(code, address.clone(), is_expendable);
    code.add(Opcode::Str, &[&field, &register]);
    if !is_expendable {
        if code.patches.len() == MOST_PATCHES {
            code.patches.remove(0);
        }
        code.patches.push(Patch {
            address,
            field,
            register,
        });
    }
    Patched(label)
}

pub fn load(code: &mut Code, Patched(label): Patched, target: &Operand) {
    code.mark(label);
    code.add(
        Opcode::Lod,
        &[workplace(target), &Operand::Memory(unpatched())],
    );
    code.copy(target, workplace(target));
}

pub fn store(code: &mut Code, Patched(label): Patched, word: &Operand) {
    let word = code.in_register(word);
    code.mark(label);
    code.add(Opcode::Str, &[&Operand::Memory(unpatched()), &word]);
}

/// Loads the entry of a table whose index is in `bp`.
pub fn look_up(code: &mut Code, target: &Operand, table: Expr) {
    scale_and_add(code, BP, Unit::Words, table);
    let patched = patch(code, Access::Load, BP);
    load(code, patched, target);
}
