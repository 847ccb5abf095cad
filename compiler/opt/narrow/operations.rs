//! Replaces each operation with the cheapest that gives the same on its operands' ranges.
//!
//! ```text
//! before                          after, knowing that %i is 0 to 99
//! %a = and %i, 255                %b = urem %i, 10
//! %b = srem %a, 10
//! ```
//!
//! The high word of a `long` that stays small becomes the constant 0 here, and the work on it then
//! folds away.

use crate::compiler::analysis::ranges::{Range, RangeAnalysis};
use crate::compiler::ir::{BinOp, Binary, Function, Inst, Operand, Value};
use cranelift_entity::SecondaryMap;

pub fn run(
    function: &mut Function,
    ranges: &RangeAnalysis,
    only_tested: &SecondaryMap<Value, bool>,
) {
    for (block, data) in &mut function.blocks {
        if !ranges.is_reached(block) {
            continue;
        }
        let range = |operand: Operand| ranges.non_empty_at(operand, block);
        // An edge's argument stays a value, which may well be in place already.
        let args = data.insts.iter_mut().flat_map(|inst| &mut inst.args);
        for operand in args.chain(&mut data.terminator.args) {
            if operand.is_value()
                && let Some(constant) = range(*operand).constant()
            {
                *operand = constant.into();
            }
        }
        for inst in &mut data.insts {
            if inst.is_pure()
                && let Some(constant) = range(inst.result().into()).constant()
            {
                inst.become_copy(constant.into());
            } else if let Some(binary) = inst.binary() {
                let (left, right) = (range(binary.left), range(binary.right));
                let is_only_tested = only_tested[inst.result()];
                narrow(
                    inst,
                    without_signs(binary, left, right, is_only_tested),
                    left,
                    right,
                );
            }
        }
    }
}

/// The unsigned form of the operation, if that does as well.
fn without_signs(binary: Binary, left: Range, right: Range, is_only_tested: bool) -> Binary {
    let op = binary.op;
    let has_no_signs = left.is_non_negative() && (right.is_non_negative() || op == BinOp::SShr);
    // Whether a word is a multiple of a power of two does not depend on how its top bit is read.
    let tests_low_bits = op == BinOp::SRem
        && is_only_tested
        && binary.right.constant().is_some_and(u16::is_power_of_two);
    if has_no_signs || tests_low_bits {
        Binary {
            op: op.unsigned(),
            ..binary
        }
    } else {
        binary
    }
}

fn narrow(inst: &mut Inst, binary: Binary, left: Range, right: Range) {
    match (binary.op, binary.right.constant()) {
        // These three give their left operand back.
        (BinOp::And, Some(mask)) if left.bits() & !mask == 0 => inst.become_copy(binary.left),
        (BinOp::URem, _) if left.unsigned().high < right.unsigned().low => {
            inst.become_copy(binary.left)
        }
        (BinOp::Ne, Some(0)) if left.bits() <= 1 => inst.become_copy(binary.left),
        // A bound that only one word is below is an equality.
        (BinOp::ULt, Some(bound)) if left.unsigned().low + 1 == i32::from(bound) => {
            let equality = Binary {
                op: BinOp::Eq,
                right: (bound - 1).into(),
                ..binary
            };
            inst.become_binary(equality, false);
        }
        _ => inst.become_binary(binary, inst.is_nsw()),
    }
}

/// Whether all that matters about each value is whether it is zero.
pub fn only_tested_for_zero(function: &Function) -> SecondaryMap<Value, bool> {
    let mut other_uses = function.use_counts();
    for block in function.blocks.values() {
        for Binary { op, left, right } in block.insts.iter().filter_map(Inst::binary) {
            if let Operand::Value(value) = left
                && matches!(op, BinOp::Eq | BinOp::Ne)
                && right == 0.into()
            {
                other_uses[value] -= 1;
            }
        }
        if let Some(Operand::Value(value)) = block.terminator.condition() {
            other_uses[value] -= 1;
        }
    }
    let mut only_tested = SecondaryMap::new();
    for (value, &count) in other_uses.iter() {
        only_tested[value] = count == 0;
    }
    only_tested
}
