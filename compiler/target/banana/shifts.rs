//! Keeps the count of each shift below 32, since beyond that the author's machine disagrees with
//! its description.
//!
//! ```text
//! before                          after, knowing nothing of %n
//! %y = shl %x, %n                 %fits = ult %n, 16
//!                                 %kept = mul %x, %fits
//!                                 %count = mul %n, %fits
//!                                 %y = shl %kept, %count
//! ```

use super::registers::Banana;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::backend::legalise::{self, Legaliser};
use crate::compiler::ir::BinOp::{Mul, Shl, ULt, UShr};
use crate::compiler::ir::{Binary, Function, Inst, Operand, Value};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;
use crate::compiler::target::common::legalise::rules;
use crate::compiler::target::common::words::WORD_BITS;
use crate::compiler::target::seam::LegalisingPass;

const FIRST_DISPUTED_COUNT: u16 = 32;

pub const PASS: LegalisingPass = LegalisingPass {
    name: "shifts",
    about: "Keeps the count of each shift below 32.",
    run,
    suits_interpreter: true,
};

fn run(function: &mut Function, level: Level, summaries: &Summaries, remarks: &mut Remarks) {
    if function.insts().filter_map(Inst::binary).any(may_shift_far) {
        legalise::run(
            &rules::<Banana>(&replace),
            function,
            level,
            summaries,
            remarks,
        );
    }
}

fn may_shift_far(Binary { op, right, .. }: Binary) -> bool {
    let is_near = right
        .constant()
        .is_some_and(|count| count < FIRST_DISPUTED_COUNT);
    matches!(op, Shl | UShr) && !is_near
}

fn replace(legaliser: &mut Legaliser, shift: Binary, _: Value) -> Option<Operand> {
    let Binary { op, left, right } = shift;
    if !may_shift_far(shift)
        || legaliser.ranges.of(right).unsigned().high < FIRST_DISPUTED_COUNT.into()
    {
        return None;
    }
    let ir = &mut legaliser.ir;
    let fits = ir.binary(ULt, right, WORD_BITS);
    let kept = ir.binary(Mul, left, fits);
    let count = ir.binary(Mul, right, fits);
    Some(ir.binary(op, kept, count))
}
