//! Bit operations from arithmetic, for govm and meme, which have none that compiled code may use.
//!
//! ```text
//! before                          after, on govm
//! %y = and %x, 0x0FF0             %high_bits_gone = mul %x, 16
//!                                 %field = udiv %high_bits_gone, 256
//!                                 %y = mul %field, 16
//! ```
//!
//! A constant mask is cut into *fields*, its runs of ones, and each is taken out like that. The
//! other two operations follow from `and`, as a sum counts twice the bits that its terms share:
//!
//! ```text
//! a | b = a + b - (a & b)         a ^ b = a + b - 2 * (a & b)
//! ```
//!
//! Any `and` that is left becomes a call of the library's `__and`, which looks up four bits at a
//! time in a table.

use super::rules::{has_any, rules};
use super::{shifts, truth};
use crate::compiler::analysis::ranges::{Interval, Summaries};
use crate::compiler::backend::expand::SIGN;
use crate::compiler::backend::legalise::{self, Legaliser};
use crate::compiler::ir::BinOp::{Add, And, Mul, Or, Shl, Sub, UDiv, URem, UShr, Xor};
use crate::compiler::ir::{Bias, BinOp, Binary, Builder, Edge, Function, Operand, Value};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;
use crate::compiler::target::common::mir::Machine;
use crate::compiler::target::seam::LegalisingPass;
use cranelift_entity::SecondaryMap;

pub const fn pass<M: Machine>() -> LegalisingPass {
    LegalisingPass {
        name: "bits",
        about: "Rewrites shifts, masks and other bit operations into arithmetic.",
        run: run::<M>,
        suits_interpreter: true,
    }
}

/// A field takes about four instructions, and `__and` runs thirty or more.
const MOST_FIELDS_FOR_SPEED: usize = 6;
/// Its call takes about five.
const MOST_FIELDS_FOR_SIZE: usize = 2;

fn run<M: Machine>(
    function: &mut Function,
    level: Level,
    summaries: &Summaries,
    remarks: &mut Remarks,
) {
    if has_any(function, &[And, Or, Xor, Shl, UShr]) {
        let bits = Bits {
            has_remainder: M::ARITHMETIC.divisions.contains(&URem),
            is_only_tested: truth::only_tested(function),
        };
        let replace =
            |legaliser: &mut Legaliser, binary, result| bits.replace(legaliser, binary, result);
        legalise::run(&rules::<M>(&replace), function, level, summaries, remarks);
    }
    truth::compare_instead_of_dividing(function);
}

/// The bits of a word from `low` up to `high`, which is not included.
#[derive(Clone, Copy)]
struct Field {
    low: u32,
    high: u32,
}

/// The fewest fields that have all the `wanted` bits, and none of the `unwanted`. Each is as wide
/// as it can be at the word's two ends, where that saves cutting it off.
fn fields(wanted: u16, unwanted: u16) -> Vec<Field> {
    let mut fields = Vec::new();
    let mut low = 0;
    for high in 0..=u16::BITS {
        if high < u16::BITS && unwanted >> high & 1 == 0 {
            continue;
        }
        let bits = (1u32 << high) - (1 << low.min(high));
        if bits & u32::from(wanted) != 0 {
            fields.push(Field { low, high });
        }
        low = high + 1;
    }
    fields
}

/// About how many instructions it takes to add them up.
fn cost(fields: &[Field]) -> usize {
    let cuts = |field: &Field| 2 * usize::from(field.low > 0) + usize::from(field.high < u16::BITS);
    fields.iter().map(|field| 1 + cuts(field)).sum()
}

fn times(ir: &mut Builder, word: Operand, factor: u16) -> Operand {
    match factor {
        0 => 0.into(),
        1 => word,
        _ => ir.binary(Mul, word, factor),
    }
}

struct Bits {
    has_remainder: bool,
    is_only_tested: SecondaryMap<Value, bool>,
}

impl Bits {
    fn replace(&self, legaliser: &mut Legaliser, binary: Binary, result: Value) -> Option<Operand> {
        let Binary {
            op,
            mut left,
            mut right,
        } = binary;
        if op.is_commutative() && left.constant().is_some() {
            std::mem::swap(&mut left, &mut right);
        }
        Some(match op {
            Shl => shifts::left(legaliser, left, right)?,
            UShr => shifts::right(legaliser, left, right, UDiv),
            And | Or | Xor if self.is_only_tested[result] => self.truth(legaliser, op, left, right),
            And | Or | Xor => self.value(legaliser, op, left, right),
            _ => return None,
        })
    }

    /// A word that is zero exactly when the result is.
    fn truth(&self, legaliser: &mut Legaliser, op: BinOp, a: Operand, b: Operand) -> Operand {
        match (op, b) {
            (Xor, _) => return legaliser.ir.binary(Sub, a, b),
            (Or, _) => return self.either(legaliser, a, b),
            (_, Operand::Const(mask)) => {
                let possible = legaliser.ranges.of(a).bits();
                if let [only] = fields(mask & possible, !mask & possible)[..] {
                    return self.isolate(&mut legaliser.ir, a, only);
                }
            }
            _ => {}
        }
        self.value(legaliser, op, a, b)
    }

    fn either(&self, legaliser: &mut Legaliser, a: Operand, b: Operand) -> Operand {
        // The ranges do not hold for a word that only stands in for another.
        let is_small = |word: Operand| {
            !word.value().is_some_and(|value| self.is_only_tested[value])
                && legaliser.ranges.of(word).is_non_negative()
        };
        if is_small(a) && is_small(b) {
            return legaliser.ir.binary(Add, a, b);
        }
        let ir = &mut legaliser.ir;
        let (end, results) = ir.join(1);
        let with = |word| Edge {
            to: end,
            args: vec![word],
        };
        ir.branch(a, with(a), with(b), Bias::Unknown);
        ir.block = end;
        results[0].into()
    }

    /// Each operation is `sum + factor * (a & b)`.
    fn value(&self, legaliser: &mut Legaliser, op: BinOp, a: Operand, b: Operand) -> Operand {
        let factor: i16 = match op {
            And => 1,
            Or => -1,
            _ => -2,
        };
        let own = u16::from(op != And);
        if let Operand::Const(mask) = b
            && let Some(sum) = self.masked(legaliser, a, own, mask, factor as u16)
        {
            return legaliser.ir.binary(Add, sum, mask * own);
        }
        let shared = self.shared_bits(legaliser, a, b);
        let ir = &mut legaliser.ir;
        if op == And {
            return shared;
        }
        let sum = ir.binary(Add, a, b);
        if shared == 0.into() {
            return sum;
        }
        let excess = times(ir, shared, factor.unsigned_abs());
        ir.binary(Sub, sum, excess)
    }

    /// `a & b`, where `b` is no simple constant.
    fn shared_bits(&self, legaliser: &mut Legaliser, a: Operand, b: Operand) -> Operand {
        let (range_a, range_b) = (legaliser.ranges.of(a), legaliser.ranges.of(b));
        if range_a.bits() & range_b.bits() == 0 {
            return 0.into();
        }
        for (word, other, range) in [(a, b, range_b), (b, a, range_a)] {
            if range.bits() == 1
                && let Some(lowest_bit) = self.masked(legaliser, word, 0, 1, 1)
            {
                return legaliser.ir.binary(Mul, lowest_bit, other);
            }
            if range.signed() == Interval::new(-1, 0) {
                let truth = legaliser.ir.binary(Sub, 0, other);
                return legaliser.ir.binary(Mul, word, truth);
            }
        }
        // `__and` is quickest with a byte on the right.
        match range_a.bits() < range_b.bits() {
            true => legaliser.ir.binary(And, b, a),
            false => legaliser.ir.binary(And, a, b),
        }
    }

    /// `own * word + factor * (word & mask)`, or `None` if the mask has too many fields.
    fn masked(
        &self,
        legaliser: &mut Legaliser,
        word: Operand,
        mut own: u16,
        mask: u16,
        mut factor: u16,
    ) -> Option<Operand> {
        let mut matter = legaliser.ranges.of(word).bits();
        if factor.is_multiple_of(2) {
            // Doubling loses the highest bit.
            matter &= !SIGN;
        }
        let mut parts = fields(mask & matter, !mask & matter);
        // `word & mask` is also `word - (word & !mask)`.
        let others = fields(!mask & matter, mask & matter);
        let takes_word = |own: u16| usize::from(own != 0);
        if cost(&others) + takes_word(own.wrapping_add(factor)) < cost(&parts) + takes_word(own) {
            (parts, own, factor) = (others, own.wrapping_add(factor), factor.wrapping_neg());
        }
        let most = match legaliser.wants_speed {
            true => MOST_FIELDS_FOR_SPEED,
            false => MOST_FIELDS_FOR_SIZE,
        };
        if parts.len() > most {
            return None;
        }
        let ir = &mut legaliser.ir;
        // With no remainder, the lowest field is best seen as the word less all that is above it.
        let mut above_lowest = None;
        if let [
            Field {
                low: 0,
                high: high @ ..u16::BITS,
            },
            ..,
        ] = parts[..]
            && own != 0
            && !self.has_remainder
        {
            parts.remove(0);
            own = own.wrapping_add(factor);
            let quotient = ir.binary(UDiv, word, 1 << high);
            above_lowest = Some(times(ir, quotient, factor.wrapping_neg() << high));
        }
        let mut sum = match (above_lowest, own) {
            (Some(above), u16::MAX) => ir.binary(Sub, above, word),
            (above, _) => {
                let own_part = times(ir, word, own);
                ir.binary(Add, own_part, above.unwrap_or(0.into()))
            }
        };
        for field in parts {
            let mut part = self.isolate(ir, word, field);
            if field.low == 0 && field.high < u16::BITS && !self.has_remainder {
                part = ir.binary(UDiv, part, 1 << (u16::BITS - field.high));
            }
            let part = times(ir, part, factor << field.low);
            sum = ir.binary(Add, sum, part);
        }
        Some(sum)
    }

    /// The field, moved down to bit 0. But with no remainder to use, a word's lowest field is left
    /// at the top, since a test needs no more.
    fn isolate(&self, ir: &mut Builder, word: Operand, Field { low, high }: Field) -> Operand {
        let above = u16::BITS - high;
        let (cut, raised) = match above {
            0 => (word, 0),
            _ if self.has_remainder => (ir.binary(URem, word, 1 << high), 0),
            _ => (ir.binary(Mul, word, 1 << above), above),
        };
        match low {
            0 => cut,
            _ => ir.binary(UDiv, cut, 1 << (low + raised)),
        }
    }
}
