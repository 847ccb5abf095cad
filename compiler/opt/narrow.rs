//! Uses value ranges to decide branches, drop masks, and make signed operations unsigned.
//!
//! ```text
//! before                          after, knowing that %i is 0 to 99
//! %a = and %i, 255                %b = urem %i, 10
//! %b = srem %a, 10
//! ```
//!
//! The high word of a `long` that stays small becomes the constant 0 here, and the work on it then
//! folds away.

use super::Context;
use super::range::Range;
use super::ranges::Ranges;
use crate::compiler::ir::{BinOp, EdgeId, Function, Inst, Op, Operand, Value};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function, context: &mut Context) {
    let ranges = Ranges::new(function, &context.facts);
    let only_tested = only_tested_for_zero(function);
    for block in function
        .blocks
        .keys()
        .filter(|&block| ranges.is_reached(block))
    {
        let mut feasible = (0..function[block].terminator.edges.len())
            .filter(|&index| ranges.is_feasible(function, EdgeId { from: block, index }));
        if let (Some(only), None) = (feasible.next(), feasible.next()) {
            function[block].terminator.become_jump(only);
        }
        let range = |operand: Operand| ranges.at(operand, block);
        // An edge's argument stays a value, which may well be in place already.
        let data = &mut function[block];
        for operand in data
            .insts
            .iter_mut()
            .flat_map(|inst| &mut inst.args)
            .chain(&mut data.terminator.args)
            .filter(|it| it.value().is_some())
        {
            *operand = range(*operand).constant().map_or(*operand, Operand::Const);
        }
        for inst in &mut data.insts {
            match inst
                .results
                .first()
                .and_then(|&result| range(result.into()).constant())
            {
                Some(constant) if inst.is_pure() => inst.become_copy(constant.into()),
                _ => narrow(inst, range, &only_tested),
            }
        }
    }
    function.sort_blocks();
}

fn narrow(
    inst: &mut Inst,
    range: impl Fn(Operand) -> Range,
    only_tested: &SecondaryMap<Value, bool>,
) {
    let Some((op, a, b)) = inst.binary() else {
        return;
    };
    let (left, right) = (range(a), range(b));
    let divides_exactly_alike = op == BinOp::SRem
        && only_tested[inst.results[0]]
        && b.constant().is_some_and(u16::is_power_of_two);
    let is_plain = left.is_non_negative() && (right.is_non_negative() || op == BinOp::SShr);
    let op = if is_plain || divides_exactly_alike {
        op.unsigned()
    } else {
        op
    };
    inst.op = Op::Binary {
        op,
        nsw: inst.is_nsw(),
    };
    match (op, b.constant()) {
        (BinOp::And, Some(mask)) if left.bits() & !mask == 0 => inst.become_copy(a),
        (BinOp::URem, _) if left.unsigned().1 < right.unsigned().0 => inst.become_copy(a),
        (BinOp::Ne, Some(0)) if left.bits() <= 1 => inst.become_copy(a),
        // A bound that only one word can cross is an equality.
        (BinOp::ULt, Some(bound)) if left.unsigned().0 + 1 == i32::from(bound) => {
            (inst.op, inst.args[1]) = (
                Op::Binary {
                    op: BinOp::Eq,
                    nsw: false,
                },
                (bound - 1).into(),
            );
        }
        _ => {}
    }
}

/// Whether all that matters about each value is whether it is zero.
fn only_tested_for_zero(function: &Function) -> SecondaryMap<Value, bool> {
    let mut other_uses = function.use_counts();
    for block in function.blocks.values() {
        let compared = block
            .insts
            .iter()
            .filter_map(Inst::binary)
            .filter(|&(op, _, b)| matches!(op, BinOp::Eq | BinOp::Ne) && b == 0.into());
        compared
            .map(|(_, a, _)| a)
            .chain(block.terminator.condition())
            .filter_map(Operand::value)
            .for_each(|value| other_uses[value] -= 1);
    }
    let mut result = SecondaryMap::new();
    other_uses
        .iter()
        .for_each(|(value, &count)| result[value] = count == 0);
    result
}
