//! Unsigned division and long shifts, on a machine whose division is signed and whose shifts go one
//! place.
//!
//! ```text
//! before                          after, knowing that %b is not negative
//! %q = udiv %a, %b                %half = ushr %a, 1          which is not negative either
//!                                 %low = mul (sdiv %half, %b), 2
//!                                 %rest = sub %a, (mul %low, %b)
//!                                 %q = add %low, (ule %b, %rest)
//! ```
//!
//! Halving loses at most one from the quotient, and what is left over shows whether it did. A
//! divisor with its top bit set goes into any word once at the most.

use super::registers::Ciph;
use crate::compiler::analysis::ranges::Summaries;
use crate::compiler::backend::expand::SIGN;
use crate::compiler::backend::legalise::{self, Legaliser};
use crate::compiler::ir::BinOp::{Add, Mul, SDiv, Shl, Sub, UDiv, ULe, UShr};
use crate::compiler::ir::{Bias, Binary, Edge, Function, Operand, Value};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;
use crate::compiler::target::common::legalise::{
    compare_instead_of_dividing, has_any, rules, shifts,
};
use crate::compiler::target::seam::LegalisingPass;

pub const PASS: LegalisingPass = LegalisingPass {
    name: "division",
    about: "Rewrites unsigned division and shifts into signed division and multiplication.",
    run,
    suits_interpreter: true,
};

fn run(function: &mut Function, level: Level, summaries: &Summaries, remarks: &mut Remarks) {
    compare_instead_of_dividing(function);
    if has_any(function, &[UDiv, Shl, UShr]) {
        legalise::run(
            &rules::<Ciph>(&replace),
            function,
            level,
            summaries,
            remarks,
        );
    }
}

fn replace(legaliser: &mut Legaliser, binary: Binary, _: Value) -> Option<Operand> {
    let Binary { op, left, right } = binary;
    match op {
        Shl => shifts::left(legaliser, left, right),
        UShr if right != 1.into() => Some(shift_right(legaliser, left, right)),
        UDiv => Some(divide(legaliser, left, right)),
        _ => None,
    }
}

fn shift_right(legaliser: &mut Legaliser, word: Operand, places: Operand) -> Operand {
    if places == 2.into() {
        let half = legaliser.ir.binary(UShr, word, 1);
        return legaliser.ir.binary(UShr, half, 1);
    }
    if legaliser.expander().is_non_negative(word) {
        return shifts::right(legaliser, word, places, SDiv);
    }
    let after_halving = |legaliser: &mut Legaliser| {
        let half = legaliser.ir.binary(UShr, word, 1);
        let other_places = legaliser.ir.binary(Sub, places, 1);
        shifts::right(legaliser, half, other_places, SDiv)
    };
    if legaliser.ranges.of(places).excludes(0) {
        return after_halving(legaliser);
    }
    let (end, results) = legaliser.ir.join(1);
    let unchanged = Edge {
        to: end,
        args: vec![word],
    };
    legaliser
        .ir
        .leave_if(places, false, unchanged, Bias::Unlikely);
    let shifted = after_halving(legaliser);
    legaliser.ir.jump(end, &[shifted]);
    legaliser.ir.block = end;
    results[0].into()
}

fn divide(legaliser: &mut Legaliser, dividend: Operand, divisor: Operand) -> Operand {
    if legaliser.expander().is_non_negative(divisor) {
        return by_small(legaliser, dividend, divisor);
    }
    if divisor.constant().is_some() {
        return legaliser.ir.binary(ULe, divisor, dividend);
    }
    let ir = &mut legaliser.ir;
    let (end, results) = ir.join(1);
    let by_large = ir.function.new_block();
    let is_large = ir.binary(ULe, SIGN, divisor);
    ir.leave_if(is_large, true, by_large, Bias::Unlikely);
    let quotient = by_small(legaliser, dividend, divisor);

    let ir = &mut legaliser.ir;
    ir.jump(end, &[quotient]);
    ir.block = by_large;
    let goes_once = ir.binary(ULe, divisor, dividend);
    ir.jump(end, &[goes_once]);
    ir.block = end;
    results[0].into()
}

/// For a divisor that is not negative.
fn by_small(legaliser: &mut Legaliser, dividend: Operand, divisor: Operand) -> Operand {
    if legaliser.expander().is_non_negative(dividend) {
        return legaliser.ir.binary(SDiv, dividend, divisor);
    }
    let ir = &mut legaliser.ir;
    let half = ir.binary(UShr, dividend, 1);
    if let Some(even) = divisor.constant().filter(|it| it.is_multiple_of(2)) {
        return ir.binary(SDiv, half, even / 2);
    }
    let half_quotient = ir.binary(SDiv, half, divisor);
    let low = ir.binary(Mul, half_quotient, 2);
    let taken = ir.binary(Mul, low, divisor);
    let rest = ir.binary(Sub, dividend, taken);
    let goes_again = ir.binary(ULe, divisor, rest);
    ir.binary(Add, low, goes_again)
}
