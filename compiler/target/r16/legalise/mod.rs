//! Legalisation: rewrites the IR to use only what r16 has. It has no `<`, no remainder, and nothing
//! signed.
//!
//! ```text
//! before                          after, knowing that 0 <= %i and 0 < %n
//! %c = slt %i, %n                 %q = udiv %i, %n
//! branch %c, b1, b2               branch %q, b2, b1
//! ```
//!
//! `backend/legalise` makes the walk, by the rules here.

mod compare;
mod method;
mod sign_product;

use crate::compiler::analysis::Comparison;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::backend::expand;
use crate::compiler::backend::legalise::{self, Legaliser, Rules};
use crate::compiler::ir::{BinOp, Binary, Function, Operand, Value};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;

pub fn run(function: &mut Function, level: Level, summaries: &Summaries, remarks: &mut Remarks) {
    let rules = Rules {
        replace: &replacement_for,
        branch: compare::branch,
        branches_anyway: compare::needs_guard,
        is_outside: |ir, index, length| ir.binary(BinOp::UDiv, index, length),
        lowers_switches: true,
        has_bit_operations: true,
    };
    legalise::run(&rules, function, level, summaries, remarks);
}

fn replacement_for(legaliser: &mut Legaliser, binary: Binary, _: Value) -> Option<Operand> {
    match Comparison::from_binary(binary) {
        Some(comparison) => Some(compare::truth_value(legaliser, comparison)),
        None => sign_product::rewrite(legaliser, binary)
            .or_else(|| expand::with_unsigned_words(&mut legaliser.expander(), binary)),
    }
}
