//! Finds the values that matter only for whether they are zero. Any word that is zero at the same
//! times can stand for one of those, and is often much cheaper to compute.

use crate::compiler::ir::{BinOp, Binary, Builder, Function, Inst, Operand, Value};
use cranelift_entity::SecondaryMap;

/// For each result of `and`, `or` and `xor`, whether it is only ever compared with zero.
pub fn only_tested(function: &Function) -> SecondaryMap<Value, bool> {
    let mut other_uses = function.use_counts();
    let mut is_only_tested = SecondaryMap::new();
    // Backwards, so that each value's uses come before it.
    for block in function.blocks.values().rev() {
        let mut tested = Vec::from_iter(block.terminator.condition());
        for inst in block.insts.iter().rev() {
            for value in tested.drain(..).filter_map(Operand::value) {
                other_uses[value] -= 1;
            }
            let Some(Binary { op, left, right }) = inst.binary() else {
                continue;
            };
            let result = inst.result();
            is_only_tested[result] =
                matches!(op, BinOp::And | BinOp::Or | BinOp::Xor) && other_uses[result] == 0;
            match op {
                BinOp::Eq | BinOp::Ne if right == 0.into() => tested.push(left),
                BinOp::Or if is_only_tested[result] => tested.extend([left, right]),
                _ => {}
            }
        }
        for value in tested.into_iter().filter_map(Operand::value) {
            other_uses[value] -= 1;
        }
    }
    is_only_tested
}

/// A quotient is zero exactly when the dividend is below the divisor.
///
/// ```text
/// before                          after
/// %q = ushr %x, 15                %c = ule 0x8000, %x
/// branch %q, b1, b2               branch %c, b1, b2
/// ```
pub fn compare_instead_of_dividing(function: &mut Function) {
    let use_counts = function.use_counts();
    for block in function.blocks.keys() {
        let data = &mut function[block];
        let Some(Operand::Value(tested)) = data.terminator.condition() else {
            continue;
        };
        let defines = |inst: &Inst| inst.results.contains(&tested);
        let Some(index) = data.insts.iter().rposition(defines) else {
            continue;
        };
        let Some(Binary { op, left, right }) = data.insts[index].binary() else {
            continue;
        };
        let divisor = match (op, right) {
            (BinOp::UDiv, Operand::Const(divisor @ 1..)) => divisor,
            (BinOp::UShr, Operand::Const(places @ ..16)) => 1 << places,
            _ => continue,
        };
        if use_counts[tested] == 1 {
            let origin = data.insts.remove(index).origin;
            let holds = Builder::new(function, block, origin).binary(BinOp::ULe, divisor, left);
            function[block].terminator.args[0] = holds;
        }
    }
}
