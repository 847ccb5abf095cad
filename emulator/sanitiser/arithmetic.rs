//! Checks C's arithmetic, by working it out again exactly. An operand with unset bits is left for
//! the place where it decides something.

use super::mistake::{Checked, Mistake, fail};
use super::state::Run;
use super::word::Word;
use crate::isa::ADDRESSES;
use crate::isa::shadow::{Arithmetic, Operand, Sign};

/// A quick answer for two `int`s, which most operands are. `false` means only "look closer".
#[inline(always)]
fn is_plainly_defined(operation: Arithmetic, left: u16, right: u16) -> bool {
    let (left, right) = (left as i16, right as i16);
    match operation {
        Arithmetic::Add => left.checked_add(right).is_some(),
        Arithmetic::Subtract => left.checked_sub(right).is_some(),
        Arithmetic::Multiply => left.checked_mul(right).is_some(),
        Arithmetic::Divide | Arithmetic::Remainder => right > 0,
        Arithmetic::ShiftLeft => false,
        Arithmetic::ShiftCount(_) => (0..16).contains(&right),
    }
}

impl Run<'_> {
    /// `None` if it has unset bits.
    #[inline]
    fn integer(&self, words: &[Operand], sign: Sign) -> Option<i128> {
        let mut bits = 0u64;
        for &operand in words.iter().rev() {
            let word = self.read(operand);
            if !word.is_set() {
                return None;
            }
            bits = bits << 16 | u64::from(word.value);
        }
        let unused = 64 - 16 * words.len();
        Some(match sign {
            Sign::Signed => ((bits << unused) as i64 >> unused).into(),
            Sign::Unsigned => bits.into(),
        })
    }

    #[inline]
    pub fn check_arithmetic(
        &self,
        operation: Arithmetic,
        left: &[Operand],
        right: &[Operand],
    ) -> Checked {
        if let (&[left], &[right]) = (left, right)
            && is_plainly_defined(operation, self.read(left).value, self.read(right).value)
        {
            return Ok(());
        }
        self.check_exactly(operation, left, right)
    }

    #[inline(never)]
    fn check_exactly(&self, operation: Arithmetic, left: &[Operand], right: &[Operand]) -> Checked {
        let bits = 16 * left.len() as u32;
        let operands = match operation {
            Arithmetic::ShiftCount(sign) => Some(0).zip(self.integer(right, sign)),
            _ => self
                .integer(left, Sign::Signed)
                .zip(self.integer(right, Sign::Signed)),
        };
        let Some((left, right)) = operands else {
            return Ok(());
        };
        let fits = |result: i128| matches!(result >> (bits - 1), 0 | -1);
        let is_defined = match operation {
            Arithmetic::Add => fits(left + right),
            Arithmetic::Subtract => fits(left - right),
            Arithmetic::Multiply => fits(left * right),
            Arithmetic::Divide | Arithmetic::Remainder if right == 0 => {
                return fail(Mistake::DivisionByZero);
            }
            Arithmetic::Divide | Arithmetic::Remainder => right != -1 || fits(-left),
            Arithmetic::ShiftLeft => left >= 0 && fits(left << right.clamp(0, 63)),
            Arithmetic::ShiftCount(_) => (0..bits.into()).contains(&right),
        };
        match is_defined {
            true => Ok(()),
            false => fail(Mistake::Arithmetic {
                operation,
                left,
                right,
                bits,
            }),
        }
    }

    /// An unsigned index is read as signed too, since programs count on `p + (size_t)-1`.
    pub fn check_index(&self, pointer: Word, stride: u16, index: &[Operand]) -> Checked {
        let words = self.integer(index, Sign::Signed).unwrap_or(0) * i128::from(stride);
        match words.unsigned_abs() < ADDRESSES as u128 {
            true => Ok(()),
            false => fail(Mistake::FarIndex(pointer, words)),
        }
    }

    pub fn check_conversion(&self, float: &[Operand], bits: u8, sign: Sign) -> Checked {
        let Some(pattern) = self.integer(float, Sign::Unsigned) else {
            return Ok(());
        };
        let value = match float.len() {
            2 => f32::from_bits(pattern as u32).into(),
            _ => f64::from_bits(pattern as u64),
        };
        let values = (1u128 << bits) as f64;
        let range = match sign {
            Sign::Signed => -values / 2.0..values / 2.0,
            Sign::Unsigned => 0.0..values,
        };
        match range.contains(&value.trunc()) {
            true => Ok(()),
            false => fail(Mistake::Conversion { value, bits, sign }),
        }
    }
}
