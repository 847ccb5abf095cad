//! Folds the addition of a constant into the loads and stores that use the sum.
//!
//! ```text
//! before                          after
//! q = add p, 3                    x = load p, 3
//! x = load q, 0                   store p, 3, y
//! store q, 0, y
//! ```
//!
//! The sum then needs no register. And the emitter, which has to double a pointer to make a byte
//! address of it, can do that once for all the words near `p`.

use super::mir::{Function, Inst, Machine, On, Operation, operation};
use crate::compiler::backend::mir::{Arg, Form};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::{BinOp, Value};
use cranelift_entity::SecondaryMap;

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "offsets",
        about: "Folds the addition of a constant into the loads and stores that use the sum.",
        action: Action::Rewrite(run),
        leaves: Form::Ssa,
    }
}

fn run<M: Machine>(function: &mut Function<M>, _: &mut Context) {
    // Each sum of a variable and a constant, with how often it is computed.
    let mut sums: SecondaryMap<Value, Option<([Arg; 2], f32)>> = SecondaryMap::new();
    for block in function.blocks.values() {
        for inst in &block.insts {
            if let Some((sum, parts)) = as_sum(inst) {
                sums[sum] = Some((parts, block.frequency));
            }
        }
    }
    // One that has any other use stays, and so does one that has been moved out of a loop.
    for block in function.blocks.values() {
        for inst in &block.insts {
            for (position, source) in inst.sources.iter().enumerate() {
                let Some(var) = source.var() else { continue };
                let is_address = position == 0 && is_access(inst);
                sums[var.value]
                    .take_if(|(_, frequency)| !is_address || *frequency < block.frequency);
            }
        }
        let bindings = block.edges.iter().flat_map(|edge| &edge.bindings);
        for value in bindings.filter_map(|(_, argument)| argument.value()) {
            sums[value] = None;
        }
    }
    // A sum that is the base of another has that as a use, so none of the bases goes.
    for block in function.blocks.values_mut() {
        block
            .insts
            .retain(|inst| as_sum(inst).is_none_or(|(sum, _)| sums[sum].is_none()));
        for inst in block.insts.iter_mut().filter(|inst| is_access(inst)) {
            if let Some((parts, _)) = inst.sources[0].var().and_then(|var| sums[var.value]) {
                inst.sources[..2].copy_from_slice(&parts);
            }
        }
    }
}

fn is_access<M: Machine>(inst: &Inst<M>) -> bool {
    matches!(operation(inst), Some(Operation::Load | Operation::Store))
}

fn as_sum<M: Machine>(inst: &Inst<M>) -> Option<(Value, [Arg; 2])> {
    if operation(inst) != Some(Operation::Binary(BinOp::Add)) {
        return None;
    }
    let sum = inst.targets[0].direct()?.value;
    match inst.sources[..] {
        [base @ Arg::Var(_), offset @ Arg::Const(_)]
        | [offset @ Arg::Const(_), base @ Arg::Var(_)] => Some((sum, [base, offset])),
        _ => None,
    }
}
