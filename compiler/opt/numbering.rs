//! Dominator-based value numbering: an operation that has already been computed on every path
//! reuses that result.
//!
//! ```text
//! before                          after
//! %a = add %x, %y                 %a = add %x, %y
//! %b = add %y, %x                 %c = mul %a, %a
//! %c = mul %a, %b
//! ```

use super::Context;
use crate::compiler::ir::{
    Binary, Block, Cfg, Function, Inst, Op, Substitution, Terminator, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// Only the latest few computations of an operation are tried. Each of n cases of a switch may have
/// its own, none of which dominates another.
const MOST_CANDIDATES: usize = 8;

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::new(function);
    // For each operation, the values that hold its result, and where they are defined.
    let mut computed: FxHashMap<Binary, SmallVec<[(Value, Block); 1]>> = FxHashMap::default();
    let mut substitution = Substitution::default();
    let mut may_wrap = FxHashSet::default();
    for (block, data) in &mut function.blocks {
        for inst in &mut data.insts {
            substitution.apply_to(&mut inst.args);
            let Some(operation) = reusable_operation(inst, &data.terminator, context) else {
                continue;
            };
            let candidates = computed.entry(operation).or_default();
            let Some(earlier) = available(candidates, block, &cfg) else {
                candidates.push((inst.result(), block));
                continue;
            };
            substitution.insert(inst.result(), earlier.into());
            if !inst.is_nsw() {
                may_wrap.insert(earlier);
            }
        }
        substitution.remove_replaced(&mut data.insts);
        substitution.apply_to(data.terminator.operands_mut());
    }
    substitution.apply_to_views(&mut function.views);

    // The survivor can promise only what both did.
    for inst in function.insts_mut() {
        if let Op::Binary { nsw, .. } = &mut inst.op
            && may_wrap.contains(&inst.results[0])
        {
            *nsw = false;
        }
    }
}

/// The instruction's operation, with the operands of a commutative one in a fixed order.
fn reusable_operation(inst: &Inst, terminator: &Terminator, context: &Context) -> Option<Binary> {
    let mut binary = inst.binary()?;
    if binary.op.is_comparison() {
        let is_part_of_branch =
            context.costs.branches_compare && terminator.condition() == Some(inst.result().into());
        if is_part_of_branch || context.is_legalised {
            return None;
        }
    }
    if binary.op.is_commutative() && binary.left > binary.right {
        std::mem::swap(&mut binary.left, &mut binary.right);
    }
    Some(binary)
}

/// One of the candidates that has been computed whenever `block` runs.
fn available(candidates: &[(Value, Block)], block: Block, cfg: &Cfg) -> Option<Value> {
    for &(value, defined_in) in candidates.iter().rev().take(MOST_CANDIDATES) {
        // The first test often spares building the dominator tree.
        if defined_in == block || cfg.dominates(defined_in, block) {
            return Some(value);
        }
    }
    None
}
