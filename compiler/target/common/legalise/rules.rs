//! What both walks tell `backend/legalise`.

use super::compare;
use crate::compiler::backend::legalise::{Legaliser, Rules};
use crate::compiler::ir::{BinOp, Binary, Function, Inst, Operand, Value};
use crate::compiler::target::common::mir::Machine;

/// The rules for a second walk.
pub fn rules<M: Machine>(
    replace: &dyn Fn(&mut Legaliser, Binary, Value) -> Option<Operand>,
) -> Rules<'_> {
    Rules {
        replace,
        branch: compare::branch,
        branches_anyway: |_, _| !M::ARITHMETIC.has_truth_values,
        is_outside: |ir, index, length| ir.binary(BinOp::ULe, length, index),
        lowers_switches: false,
        has_bit_operations: M::ARITHMETIC.has_bit_operations,
    }
}

/// Whether a second walk has anything to do. Most functions can skip it, and its range analysis.
pub fn has_any(function: &Function, ops: &[BinOp]) -> bool {
    let mut binaries = function.insts().filter_map(Inst::binary);
    binaries.any(|binary| ops.contains(&binary.op))
}
