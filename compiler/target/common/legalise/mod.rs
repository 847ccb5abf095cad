//! Legalisation, in two walks. The first is the same on all four machines, and takes out what is
//! signed:
//!
//! ```text
//! before                          after, knowing nothing of %a and %b
//! %c = slt %a, %b                 %x = add %a, 0x8000
//!                                 %y = add %b, 0x8000
//!                                 %c = ult %x, %y
//! ```
//!
//! Its sequences use shifts, masks and unsigned division freely. The second walk takes out whichever
//! of those the machine lacks, with fresh ranges for the values that the first has made.

pub mod bits;
mod compare;
mod equality;
pub mod shifts;
mod truth;

pub use truth::compare_instead_of_dividing;

use crate::compiler::analysis::Comparison;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::backend::expand;
use crate::compiler::backend::legalise::{self, Legaliser, Rules};
use crate::compiler::ir::{BinOp, Binary, Function, Operand, Value};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;

pub const ABOUT_FIRST_WALK: &str = "Rewrites signed operations and switches into unsigned ones.";

pub type Replace<'a> = &'a dyn Fn(&mut Legaliser, Binary, Value) -> Option<Operand>;

/// How a machine differs from the others in the first walk.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    /// The kinds of division that it has, besides any `udiv`.
    pub divisions: &'static [BinOp],
    pub has_bit_operations: bool,
    /// It can make a 0 or 1 of a comparison without a jump.
    pub has_truth_values: bool,
}

impl Arithmetic {
    pub fn first_walk(
        self,
        function: &mut Function,
        level: Level,
        summaries: &Summaries,
        remarks: &mut Remarks,
    ) {
        if level != Level::O0 && !function.is_frozen {
            equality::run(function);
        }
        let replace = |legaliser: &mut Legaliser, binary, _| self.without_signs(legaliser, binary);
        let rules = Rules {
            lowers_switches: true,
            ..self.rules(&replace)
        };
        legalise::run(&rules, function, level, summaries, remarks);
    }

    /// The rules for a second walk.
    pub fn rules(self, replace: Replace<'_>) -> Rules<'_> {
        Rules {
            replace,
            branch: compare::branch,
            branches_anyway: if self.has_truth_values {
                |_, _| false
            } else {
                |_, _| true
            },
            is_outside: |ir, index, length| ir.binary(BinOp::ULe, length, index),
            lowers_switches: false,
            has_bit_operations: self.has_bit_operations,
        }
    }

    fn without_signs(self, legaliser: &mut Legaliser, binary: Binary) -> Option<Operand> {
        let Binary { op, left, right } = binary;
        if self.divisions.contains(&op) {
            return None;
        }
        if op == BinOp::SRem && self.divisions.contains(&BinOp::SDiv) {
            let quotient = legaliser.ir.binary(BinOp::SDiv, left, right);
            let product = legaliser.ir.binary(BinOp::Mul, quotient, right);
            return Some(legaliser.ir.binary(BinOp::Sub, left, product));
        }
        match Comparison::from_binary(binary) {
            Some(signed) if op.is_signed() => Some(compare::unsigned(legaliser, signed)),
            _ => expand::with_unsigned_words(&mut legaliser.expander(), binary),
        }
    }
}

/// Whether a second walk has anything to do. Most functions can skip it, and its range analysis.
pub fn has_any(function: &Function, ops: &[BinOp]) -> bool {
    let mut binaries = function.insts().filter_map(|inst| inst.binary());
    binaries.any(|binary| ops.contains(&binary.op))
}
