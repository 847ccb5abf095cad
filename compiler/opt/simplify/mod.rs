//! Algebraic simplification: looks at one instruction, and at the instructions that define its
//! operands.
//!
//! ```text
//! before                          after
//! %a = mul %x, 1                  %c = add %x, 5
//! %b = add 2, %a
//! %c = add %b, 3
//! ```
//!
//! It also puts instructions in one standard form, with constants on the right and `<` for `<=`, so
//! that the other passes have fewer cases to match. The rules are in `identities` and `combine`.

mod combine;
mod identities;
mod rewrite;

use super::Context;
use crate::compiler::ir::{BinOp, Binary, Function, Inst, Op, Operand, Substitution, Terminator};
use combine::Combiner;
use rewrite::Rewrite;

pub fn run(function: &mut Function, _: &mut Context) {
    let mut combiner = Combiner::new(function);
    let mut substitution = Substitution::default();
    for block in function.blocks.values_mut() {
        for inst in &mut block.insts {
            substitution.apply_to(&mut inst.args);
            if let Some(replacement) = simplify(inst, &combiner) {
                substitution.insert(inst.result(), replacement);
                combiner.note_replacement(inst.result(), replacement);
            } else {
                combiner.definitions.record(inst);
            }
        }
        substitution.remove_replaced(&mut block.insts);
        substitution.apply_to(block.terminator.operands_mut());
        simplify_branch(&mut block.terminator, &combiner);
    }
    substitution.apply_to_views(&mut function.views);
    function.sort_blocks();
}

/// Rewrites the instruction in place, or gives the operand that replaces it.
fn simplify(inst: &mut Inst, combiner: &Combiner) -> Option<Operand> {
    match inst.op {
        Op::Copy => return Some(inst.args[0]),
        Op::Output => {
            // Only the low byte is written, so there is no need to mask it.
            if let Some(Binary {
                op: BinOp::And,
                left,
                right,
            }) = combiner.definitions.binary(inst.args[0])
                && right == u16::from(u8::MAX).into()
            {
                inst.args[0] = left;
            }
        }
        _ => {}
    }
    // This ends because each rule either moves toward the standard form, or takes an operand from
    // an earlier instruction.
    while let Some(binary) = inst.binary() {
        match identities::apply(binary).or_else(|| combiner.apply(binary, inst.is_nsw()))? {
            Rewrite::Operand(operand) => return Some(operand),
            Rewrite::Operation(binary) => inst.become_binary(binary, false),
            Rewrite::OperationKeepingNsw(binary) => inst.become_binary(binary, inst.is_nsw()),
        }
    }
    None
}

/// A branch tests against zero by itself.
fn simplify_branch(terminator: &mut Terminator, combiner: &Combiner) {
    while let Some(condition) = terminator.condition()
        && let Some(Binary { op, left, right }) = combiner.definitions.binary(condition)
        && matches!(op, BinOp::Eq | BinOp::Ne)
        && right == 0.into()
    {
        terminator.args[0] = left;
        if op == BinOp::Eq {
            terminator.invert();
        }
    }
    terminator.fold();
}
