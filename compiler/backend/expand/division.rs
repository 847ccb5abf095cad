//! Remainders and signed division, from unsigned division.
//!
//! ```text
//! before                          after
//! %r = urem %a, %b                %q = udiv %a, %b
//!                                 %p = mul %q, %b
//!                                 %r = sub %a, %p
//! ```

use super::expander::{Expander, SIGN, SIGN_PLACE};
use crate::compiler::ir::BinOp::{Add, And, Eq, Mul, Or, Sub, UDiv, URem, UShr};
use crate::compiler::ir::{Bias, Binary, Edge, Operand};

/// For any of the four divisions and remainders.
pub fn divide(expander: &mut Expander, division: Binary) -> Operand {
    let has_no_signs =
        || expander.is_non_negative(division.left) && expander.is_non_negative(division.right);
    if !division.op.is_signed() || has_no_signs() {
        unsigned(expander, division)
    } else if expander.wants_speed {
        with_fast_path(expander, division)
    } else {
        signed(expander, division)
    }
}

fn wants_remainder(division: Binary) -> bool {
    division.op.unsigned() == URem
}

/// Turns a quotient into what the operation asks for.
fn finish(expander: &mut Expander, division: Binary, quotient: Operand) -> Operand {
    if !wants_remainder(division) {
        return quotient;
    }
    let product = expander.ir.binary(Mul, quotient, division.right);
    expander.ir.binary(Sub, division.left, product)
}

fn unsigned(expander: &mut Expander, division: Binary) -> Operand {
    let (dividend, divisor) = (division.left, division.right);
    if wants_remainder(division) {
        if let Some(power) = divisor.constant().filter(|it| it.is_power_of_two()) {
            return expander.ir.binary(And, dividend, power - 1);
        }
        let (dividends, divisors) = (expander.ranges.of(dividend), expander.ranges.of(divisor));
        let never_passes = dividends.unsigned().high <= divisors.unsigned().low;
        if expander.wants_speed && never_passes && divisors.excludes(0) {
            return wrap_to_zero(expander, dividend, divisor);
        }
    }
    let quotient = expander.ir.binary(UDiv, dividend, divisor);
    finish(expander, division, quotient)
}

/// A ring buffer's `(i + 1) % n` never goes past `n`, so it is 0 or unchanged.
fn wrap_to_zero(expander: &mut Expander, index: Operand, length: Operand) -> Operand {
    let ir = &mut *expander.ir;
    let wraps = ir.binary(Eq, index, length);
    let (end, results) = ir.join(1);
    let to_end = |result| Edge {
        to: end,
        args: vec![result],
    };
    ir.branch(wraps, to_end(0.into()), to_end(index), Bias::Unlikely);
    ir.block = end;
    results[0].into()
}

/// Negative operands are rare, so they get a path of their own.
fn with_fast_path(expander: &mut Expander, division: Binary) -> Operand {
    let (dividend, divisor) = (division.left, division.right);
    let mut unknown = vec![dividend, divisor];
    unknown.retain(|&operand| !expander.is_non_negative(operand));
    if unknown.len() == 2 && expander.has_bit_operations {
        // One test then serves for both.
        unknown = vec![expander.ir.binary(Or, dividend, divisor)];
    }
    let mut signs = Vec::new();
    for operand in unknown {
        signs.push(expander.ir.binary(UShr, operand, SIGN_PLACE));
    }
    let slow_path = expander.ir.function.new_block();
    let (end, results) = expander.ir.join(1);
    for is_negative in signs {
        expander
            .ir
            .leave_if(is_negative, true, slow_path, Bias::Unlikely);
    }
    let fast_result = unsigned(expander, division);
    expander.ir.jump(end, &[fast_result]);

    expander.ir.block = slow_path;
    let slow_result = if expander.is_non_negative(divisor) {
        // So it is the dividend that is negative, and the result is too.
        let left = expander.ir.binary(Sub, 0, dividend);
        let magnitude = unsigned(expander, Binary { left, ..division });
        expander.ir.binary(Sub, 0, magnitude)
    } else {
        signed(expander, division)
    };
    expander.ir.jump(end, &[slow_result]);
    expander.ir.block = end;
    results[0].into()
}

/// With no branches.
fn signed(expander: &mut Expander, division: Binary) -> Operand {
    let quotient = match division.right.constant() {
        Some(divisor @ 1..SIGN) => quotient_by_constant(expander, division.left, divisor),
        _ => quotient_by_magnitudes(expander, division.left, division.right),
    };
    finish(expander, division, quotient)
}

fn quotient_by_constant(expander: &mut Expander, dividend: Operand, divisor: u16) -> Operand {
    // Raising a negative dividend by the divisor less one makes rounding down round toward zero.
    let raise = expander.chain(
        dividend,
        &[(UShr, SIGN_PLACE.into()), (Mul, (divisor - 1).into())],
    );
    let raised = expander.ir.binary(Add, raise, dividend);
    // Adding a whole number of divisors then makes it non-negative, and they come off afterwards.
    let added = SIGN / divisor;
    let non_negative = expander.ir.binary(Add, raised, added * divisor);
    expander.chain(non_negative, &[(UDiv, divisor.into()), (Sub, added.into())])
}

fn quotient_by_magnitudes(expander: &mut Expander, dividend: Operand, divisor: Operand) -> Operand {
    // Multiplying by its sign, 1 or -1, gives an operand's magnitude, and gives the quotient its
    // sign back.
    let mut signs = Vec::new();
    let mut magnitudes = [dividend, divisor];
    for operand in &mut magnitudes {
        if !expander.is_non_negative(*operand) {
            let mask = expander.sign_mask(*operand);
            let sign = match expander.has_bit_operations {
                true => expander.ir.binary(Or, mask, 1),
                false => expander.chain(mask, &[(Add, mask), (Add, 1.into())]),
            };
            *operand = expander.ir.binary(Mul, *operand, sign);
            signs.push((Mul, sign));
        }
    }
    let magnitude = expander.ir.binary(UDiv, magnitudes[0], magnitudes[1]);
    expander.chain(magnitude, &signs)
}
