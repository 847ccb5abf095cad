//! Integer operations on values of one, two or four words, as operations on single words.
//!
//! A carry is an ordinary comparison, so the optimiser needs no rules for wide types: when it
//! learns that a high word is zero, the work on that word folds away.
//!
//! ```text
//! %low = add %a0, %b0
//! %carry = ult %low, %b0
//! %sum = add %a1, %b1
//! %high = add %sum, %carry
//! ```

use super::words::Words;
use crate::compiler::ir::{Bias, BinOp, Block, Builder, Operand};
use crate::compiler::sema::types::Integer;
use crate::compiler::source::BinaryOp;
use smallvec::smallvec;

#[derive(Clone, Copy, PartialEq)]
pub enum Arithmetic {
    Unsigned,
    /// Overflow is undefined.
    Signed,
    /// `-fwrapv`.
    SignedWrapping,
}

/// `None` if the operation is long enough to be left to the library.
pub fn binary(
    ir: &mut Builder,
    op: BinaryOp,
    arithmetic: Arithmetic,
    a: &[Operand],
    b: &[Operand],
) -> Option<Words> {
    let is_signed = arithmetic != Arithmetic::Unsigned;
    let (word_op, is_swapped) = word_op(op, is_signed);
    let power_of_two = constant(b)
        .filter(|divisor| divisor.is_power_of_two())
        .map(|divisor| divisor.ilog2());
    Some(match (op, a, b) {
        (_, &[a], &[b]) => {
            let nsw = arithmetic == Arithmetic::Signed
                && matches!(word_op, BinOp::Add | BinOp::Sub | BinOp::Mul);
            smallvec![if is_swapped {
                ir.binary(word_op, b, a)
            } else {
                ir.arithmetic(word_op, a, b, nsw)
            }]
        }
        (BinaryOp::And | BinaryOp::Or | BinaryOp::Xor, ..) => a
            .iter()
            .zip(b)
            .map(|(&a, &b)| ir.binary(word_op, a, b))
            .collect(),
        (BinaryOp::Add | BinaryOp::Sub, ..) => add(ir, word_op, a, b),
        (BinaryOp::Shl | BinaryOp::Shr, _, &[Operand::Const(places)]) => {
            shift(ir, op, is_signed, a, places)
        }
        (BinaryOp::Shl | BinaryOp::Shr, &[low, high], &[places]) => {
            shift_pair(ir, op, is_signed, low, high, places)
        }
        (BinaryOp::Mul, ..) if power_of_two.is_some() => {
            shift(ir, BinaryOp::Shl, false, a, power_of_two? as u16)
        }
        (BinaryOp::Mul, &[a0, a1], &[b0, b1]) => {
            let (low, carried) = (
                ir.binary(BinOp::Mul, a0, b0),
                ir.binary(BinOp::MulHigh, a0, b0),
            );
            let high = [(a0, b1), (a1, b0)]
                .into_iter()
                .fold(carried, |sum, (x, y)| {
                    let product = ir.binary(BinOp::Mul, x, y);
                    ir.binary(BinOp::Add, sum, product)
                });
            smallvec![low, high]
        }
        (BinaryOp::Div | BinaryOp::Rem, ..) => {
            let places = power_of_two
                .filter(|&places| (places as usize) < 16 * a.len() - usize::from(is_signed))?;
            divide_by_power_of_two(ir, op, is_signed, a, places)
        }
        _ => return None,
    })
}

fn constant(words: &[Operand]) -> Option<u64> {
    words.iter().rev().try_fold(0, |high, word| {
        Some(high << 16 | u64::from(word.constant()?))
    })
}

/// The operation on one word, and whether it takes its operands the other way round.
fn word_op(op: BinaryOp, is_signed: bool) -> (BinOp, bool) {
    let signed = match op {
        BinaryOp::Mul => BinOp::Mul,
        BinaryOp::Div => BinOp::SDiv,
        BinaryOp::Rem => BinOp::SRem,
        BinaryOp::Add => BinOp::Add,
        BinaryOp::Sub => BinOp::Sub,
        BinaryOp::Shl => BinOp::Shl,
        BinaryOp::Shr => BinOp::SShr,
        BinaryOp::Lt | BinaryOp::Gt => BinOp::SLt,
        BinaryOp::Le | BinaryOp::Ge => BinOp::SLe,
        BinaryOp::Eq => BinOp::Eq,
        BinaryOp::Ne => BinOp::Ne,
        BinaryOp::And | BinaryOp::LogicalAnd => BinOp::And,
        BinaryOp::Xor => BinOp::Xor,
        BinaryOp::Or | BinaryOp::LogicalOr => BinOp::Or,
    };
    (
        if is_signed { signed } else { signed.unsigned() },
        matches!(op, BinaryOp::Gt | BinaryOp::Ge),
    )
}

/// Adds or subtracts.
fn add(ir: &mut Builder, op: BinOp, a: &[Operand], b: &[Operand]) -> Words {
    let step = |ir: &mut Builder, x: Operand, y: Operand, is_last: bool| {
        let result = ir.binary(op, x, y);
        let (x, y) = if op == BinOp::Add && x.constant().is_some() {
            (y, x)
        } else {
            (x, y)
        };
        let overflows = !is_last && y != 0.into();
        (
            result,
            if overflows {
                ir.binary(BinOp::ULt, if op == BinOp::Add { result } else { x }, y)
            } else {
                0.into()
            },
        )
    };
    let mut carry = Operand::Const(0);
    let words = a.iter().zip(b).enumerate().map(|(index, (&x, &y))| {
        let (partial, first) = step(ir, x, y, index + 1 == a.len());
        let (result, second) = step(ir, partial, carry, index + 1 == a.len());
        carry = either(ir, first, second);
        result
    });
    words.collect()
}

/// At most one of two carries is set, and `or` shows the optimiser that the result is 0 or 1.
fn either(ir: &mut Builder, first: Operand, second: Operand) -> Operand {
    match (first, second) {
        (Operand::Const(0), only) | (only, Operand::Const(0)) => only,
        _ => ir.binary(BinOp::Or, first, second),
    }
}

/// The word that would lie above the highest.
fn extension(ir: &mut Builder, words: &[Operand], is_signed: bool) -> Operand {
    if is_signed {
        ir.binary(BinOp::SShr, words[words.len() - 1], 15)
    } else {
        0.into()
    }
}

pub fn shift(
    ir: &mut Builder,
    op: BinaryOp,
    is_signed: bool,
    words: &[Operand],
    places: u16,
) -> Words {
    let (whole, part) = (usize::from(places / 16), places % 16);
    let is_left = op == BinaryOp::Shl;
    let source = |index: usize, distance: usize| {
        words
            .get(if is_left {
                index.wrapping_sub(distance)
            } else {
                index + distance
            })
            .copied()
    };
    let (toward, back) = if is_left {
        (BinOp::Shl, BinOp::UShr)
    } else {
        (BinOp::UShr, BinOp::Shl)
    };
    let word = |index| match (source(index, whole), source(index, whole + 1)) {
        (None, _) => extension(ir, words, is_signed && !is_left),
        (Some(near), _) if part == 0 => near,
        (Some(near), None) => ir.binary(word_op(op, is_signed).0, near, part),
        (Some(near), Some(far)) => {
            let (spill, kept) = (
                ir.binary(back, far, 16 - part),
                ir.binary(toward, near, part),
            );
            ir.binary(BinOp::Or, kept, spill)
        }
    };
    (0..words.len()).map(word).collect()
}

/// Shifts two words by a variable count. A count that wraps below zero is huge, and so shifts
/// everything out.
fn shift_pair(
    ir: &mut Builder,
    op: BinaryOp,
    is_signed: bool,
    low: Operand,
    high: Operand,
    places: Operand,
) -> Words {
    if is_signed && op == BinaryOp::Shr {
        let sign = extension(ir, &[high], true);
        let [low, high] = [low, high].map(|word| ir.binary(BinOp::Xor, word, sign));
        return shift_pair(ir, op, false, low, high, places)
            .into_iter()
            .map(|word| ir.binary(BinOp::Xor, word, sign))
            .collect();
    }
    let is_left = op == BinaryOp::Shl;
    let (toward, back, leading, trailing) = if is_left {
        (BinOp::Shl, BinOp::UShr, high, low)
    } else {
        (BinOp::UShr, BinOp::Shl, low, high)
    };
    let (short_of_word, past_word) = (
        ir.binary(BinOp::Sub, 16, places),
        ir.binary(BinOp::Sub, places, 16),
    );
    let parts = [
        ir.binary(back, trailing, short_of_word),
        ir.binary(toward, trailing, past_word),
        ir.binary(toward, leading, places),
    ];
    let leading = parts[1..]
        .iter()
        .fold(parts[0], |all, &part| ir.binary(BinOp::Or, all, part));
    let trailing = ir.binary(toward, trailing, places);
    if is_left {
        smallvec![trailing, leading]
    } else {
        smallvec![leading, trailing]
    }
}

/// A negative dividend is first raised by the divisor less one, so that the shift rounds toward
/// zero.
fn divide_by_power_of_two(
    ir: &mut Builder,
    op: BinaryOp,
    is_signed: bool,
    a: &[Operand],
    places: u32,
) -> Words {
    let sign: Words = smallvec![extension(ir, a, is_signed); a.len()];
    let bias = truncate(ir, &sign, places, false);
    let raised = add(ir, BinOp::Add, a, &bias);
    if op == BinaryOp::Div {
        return shift(ir, BinaryOp::Shr, is_signed, &raised, places as u16);
    }
    let rest = truncate(ir, &raised, places, false);
    add(ir, BinOp::Sub, &rest, &bias)
}

/// Keeps the lowest `width` bits, and extends them over the other bits.
pub fn truncate(ir: &mut Builder, words: &[Operand], width: u32, is_signed: bool) -> Words {
    let mut result: Words = words[..width.div_ceil(16) as usize].into();
    if let Some(top) = result.last_mut().filter(|_| !width.is_multiple_of(16)) {
        let half = if is_signed { 1 << (width % 16 - 1) } else { 0 };
        let raised = ir.binary(BinOp::Add, *top, half);
        let masked = ir.binary(BinOp::And, raised, (1 << (width % 16)) - 1);
        *top = ir.binary(BinOp::Sub, masked, half);
    }
    if result.len() < words.len() {
        let above = extension(ir, &result, is_signed);
        result.resize(words.len(), above);
    }
    result
}

pub fn convert(ir: &mut Builder, words: &[Operand], from: Integer, to: Integer) -> Words {
    let count = to.bits().div_ceil(16) as usize;
    let mut result: Words = words.into();
    let above = extension(ir, words, from.is_signed() && count > words.len());
    result.resize(count, above);
    if to.bits() == 8 && from != to {
        truncate(ir, &result, 8, to.is_signed())
    } else {
        result
    }
}

/// Branches on a comparison. The highest pair of words that differ decides it.
pub fn compare(
    ir: &mut Builder,
    op: BinaryOp,
    is_signed: bool,
    a: &[Operand],
    b: &[Operand],
    [yes, no]: [Block; 2],
) {
    let (word_op, is_swapped) = word_op(op, is_signed);
    let (a, b) = if is_swapped { (b, a) } else { (a, b) };
    let mut pairs: Vec<_> = a.iter().copied().zip(b.iter().copied()).collect();
    if word_op.is_ordering() {
        // Low words that cannot tip the balance are left out, so `x < 0` reads one word.
        let (lowest, highest) = (Operand::Const(0), Operand::Const(u16::MAX));
        let is_strict = word_op.is_less();
        let is_idle = |&&(x, y): &&(Operand, Operand)| {
            if is_strict {
                y == lowest || x == highest
            } else {
                x == lowest || y == highest
            }
        };
        pairs.drain(..pairs[..a.len() - 1].iter().take_while(is_idle).count());
        pairs.reverse();
    }
    for (index, &(x, y)) in pairs.iter().enumerate() {
        let op = if index == 0 {
            word_op
        } else {
            word_op.unsigned()
        };
        if index + 1 == pairs.len() {
            let holds = ir.binary(op, x, y);
            return ir.branch(holds, yes, no, Bias::Unknown);
        }
        let (differ, decide, same) = (
            ir.binary(BinOp::Ne, x, y),
            ir.function.new_block(),
            ir.function.new_block(),
        );
        ir.branch(
            differ,
            decide,
            same,
            if op.is_ordering() {
                Bias::Unlikely
            } else {
                Bias::Likely
            },
        );
        ir.block = decide;
        let holds = match op {
            BinOp::Eq | BinOp::Ne => u16::from(op == BinOp::Ne).into(),
            BinOp::ULe | BinOp::SLe => ir.binary(op.opposite(), x, y),
            _ => ir.binary(op, x, y),
        };
        ir.branch(holds, yes, no, Bias::Unknown);
        ir.block = same;
    }
}
