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
//! Its sequences use shifts, masks and unsigned division freely. The second walk takes out
//! whichever of those the machine lacks, with fresh ranges for the values that the first has made.

pub mod bits;
mod compare;
mod equality;
mod rules;
pub mod shifts;
mod truth;

pub use rules::{has_any, rules};
pub use truth::compare_instead_of_dividing;

use super::mir::Machine;
use crate::compiler::analysis::Comparison;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::backend::expand;
use crate::compiler::backend::legalise::{self, Legaliser, Rules};
use crate::compiler::ir::{BinOp, Binary, Function, Operand, Value};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;
use crate::compiler::target::seam::LegalisingPass;

pub const fn first_walk<M: Machine>() -> LegalisingPass {
    LegalisingPass {
        name: "legalise",
        about: "Rewrites signed operations and switches into unsigned ones.",
        run: run::<M>,
        suits_interpreter: true,
    }
}

fn run<M: Machine>(
    function: &mut Function,
    level: Level,
    summaries: &Summaries,
    remarks: &mut Remarks,
) {
    if level != Level::O0 && !function.is_frozen {
        equality::run(function);
    }
    let rules = Rules {
        lowers_switches: true,
        ..rules::<M>(&without_signs::<M>)
    };
    legalise::run(&rules, function, level, summaries, remarks);
}

fn without_signs<M: Machine>(
    legaliser: &mut Legaliser,
    binary: Binary,
    _: Value,
) -> Option<Operand> {
    let Binary { op, left, right } = binary;
    let divisions = M::ARITHMETIC.divisions;
    if divisions.contains(&op) {
        return None;
    }
    if op == BinOp::SRem && divisions.contains(&BinOp::SDiv) {
        let quotient = legaliser.ir.binary(BinOp::SDiv, left, right);
        let product = legaliser.ir.binary(BinOp::Mul, quotient, right);
        return Some(legaliser.ir.binary(BinOp::Sub, left, product));
    }
    match Comparison::from_binary(binary) {
        Some(signed) if op.is_signed() => Some(compare::unsigned(legaliser, signed)),
        _ => expand::with_unsigned_words(&mut legaliser.expander(), binary),
    }
}
