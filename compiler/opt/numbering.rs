//! Dominator-based value numbering: an operation whose twin has already run on every path reuses
//! that result.
//!
//! ```text
//! before                          after
//! %a = add %x, %y                 %a = add %x, %y
//! %b = add %y, %x                 %c = mul %a, %a
//! %c = mul %a, %b
//! ```

use super::Context;
use crate::compiler::ir::{BinOp, Block, Cfg, Function, Op, Operand, Substitution, Value};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// How many earlier twins are tried.
const MOST_TWINS: usize = 8;

type Computation = (BinOp, Operand, Operand);

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::new(function);
    let mut seen: FxHashMap<Computation, SmallVec<[(Value, Block); 1]>> = FxHashMap::default();
    let (mut substitution, mut may_wrap) = (Substitution::default(), FxHashSet::default());
    for (block, data) in &mut function.blocks {
        data.insts.retain_mut(|inst| {
            substitution.apply_to(&mut inst.args);
            // A comparison is cheaper to repeat in a branch than to keep as a 0 or 1.
            let Some((op, a, b)) = inst.binary().filter(|(op, ..)| {
                !op.is_comparison()
                    || (!context.is_legalised
                        && data.terminator.condition() != Some(inst.results[0].into()))
            }) else {
                return true;
            };
            let twins = seen
                .entry(if op.is_commutative() {
                    (op, a.min(b), a.max(b))
                } else {
                    (op, a, b)
                })
                .or_default();
            let Some(&(twin, _)) = twins
                .iter()
                .rev()
                .take(MOST_TWINS)
                .find(|&&(_, home)| home == block || cfg.dominates(home, block))
            else {
                twins.push((inst.results[0], block));
                return true;
            };
            substitution.insert(inst.results[0], twin.into());
            may_wrap.extend((!inst.is_nsw()).then_some(twin));
            false
        });
        substitution.apply_to(data.terminator.operands_mut());
    }
    // The survivor can promise only what both did.
    for inst in function.insts_mut() {
        if let Op::Binary {
            nsw: nsw @ true, ..
        } = &mut inst.op
        {
            *nsw = !may_wrap.contains(&inst.results[0]);
        }
    }
}
