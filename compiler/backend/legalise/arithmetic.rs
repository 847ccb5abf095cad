//! Remainders, signed division, arithmetic shifts and the upper half of a product.

use super::Legaliser;
use crate::compiler::ir::BinOp::{self, *};
use crate::compiler::ir::{Bias, Edge, Operand};

const SIGN: u16 = 0x8000;

impl Legaliser<'_> {
    /// `None` if the machine has the operation.
    pub(super) fn arithmetic(&mut self, op: BinOp, a: Operand, b: Operand) -> Option<Operand> {
        let are_plain =
            || self.range(a).is_non_negative() && (op == SShr || self.range(b).is_non_negative());
        Some(match op {
            URem => self.divide_unsigned(op, a, b),
            SDiv | SRem if are_plain() => self.divide_unsigned(op.unsigned(), a, b),
            SDiv | SRem if self.wants_speed() => self.divide_with_fast_path(op, a, b),
            SDiv | SRem => self.divide_signed(op, a, b),
            SShr if are_plain() => self.ir.binary(UShr, a, b),
            SShr if b == 15.into() => self.sign_mask(a),
            SShr => {
                let offset = self.ir.binary(UShr, SIGN, b);
                let shifted = self.chain(a, &[(Xor, SIGN.into()), (UShr, b)]);
                self.ir.binary(Sub, shifted, offset)
            }
            MulHigh => self.multiply_high(a, b),
            _ => return None,
        })
    }

    /// Applies each step to the result of the one before.
    fn chain(&mut self, start: Operand, steps: &[(BinOp, Operand)]) -> Operand {
        steps.iter().fold(start, |result, &(op, operand)| {
            self.ir.binary(op, result, operand)
        })
    }

    /// -1 for a negative word, and otherwise 0.
    fn sign_mask(&mut self, word: Operand) -> Operand {
        let sign = self.ir.binary(UShr, word, 15);
        self.ir.binary(Sub, 0, sign)
    }

    /// Turns a quotient into what `op` asks for.
    fn finish_division(&mut self, op: BinOp, quotient: Operand, a: Operand, b: Operand) -> Operand {
        if op.unsigned() == UDiv {
            return quotient;
        }
        let product = self.ir.binary(Mul, quotient, b);
        self.ir.binary(Sub, a, product)
    }

    fn divide_unsigned(&mut self, op: BinOp, a: Operand, b: Operand) -> Operand {
        if let (URem, Some(divisor)) =
            (op, b.constant().filter(|divisor| divisor.is_power_of_two()))
        {
            return self.ir.binary(And, a, divisor - 1);
        }
        // A ring buffer's `(i + 1) % n` never goes past `n`.
        if op == URem
            && self.wants_speed()
            && self.range(a).unsigned().1 <= self.range(b).unsigned().0
            && self.range(b).excludes(0)
        {
            let (wraps, (end, results)) = (self.ir.binary(Eq, a, b), self.ir.join(1));
            let to_end = |result| Edge {
                to: end,
                args: vec![result],
            };
            self.ir
                .branch(wraps, to_end(0.into()), to_end(a), Bias::Unlikely);
            self.ir.block = end;
            return results[0].into();
        }
        let quotient = self.ir.binary(UDiv, a, b);
        self.finish_division(op, quotient, a, b)
    }

    /// Negative operands are rare, so they get a path of their own.
    fn divide_with_fast_path(&mut self, op: BinOp, a: Operand, b: Operand) -> Operand {
        let suspects: Vec<Operand> = [a, b]
            .into_iter()
            .filter(|&operand| !self.range(operand).is_non_negative())
            .collect();
        let either = suspects[1..].iter().fold(suspects[0], |either, &other| {
            self.ir.binary(Or, either, other)
        });
        let is_negative = self.ir.binary(UShr, either, 15);
        let (slow, (end, results)) = (self.ir.function.new_block(), self.ir.join(1));
        self.ir.leave_if(is_negative, true, slow, Bias::Unlikely);
        let fast = self.divide_unsigned(op.unsigned(), a, b);
        self.ir.jump(end, &[fast]);
        self.ir.block = slow;
        let result = if self.range(b).is_non_negative() {
            let magnitude = self.ir.binary(Sub, 0, a);
            let result = self.divide_unsigned(op.unsigned(), magnitude, b);
            self.ir.binary(Sub, 0, result)
        } else {
            self.divide_signed(op, a, b)
        };
        self.ir.jump(end, &[result]);
        self.ir.block = end;
        results[0].into()
    }

    fn divide_signed(&mut self, op: BinOp, a: Operand, b: Operand) -> Operand {
        if let Some(divisor @ 1..SIGN) = b.constant() {
            // Raising a negative dividend by the divisor less one makes rounding down round toward
            // zero.
            let raised = self.chain(
                a,
                &[(UShr, 15.into()), (Mul, (divisor - 1).into()), (Add, a)],
            );
            let quotient = self.chain(
                raised,
                &[
                    (Add, (SIGN / divisor * divisor).into()),
                    (UDiv, b),
                    (Sub, (SIGN / divisor).into()),
                ],
            );
            return self.finish_division(op, quotient, a, b);
        }
        // Each sign is 1 or -1.
        let mut signs = Vec::new();
        let [dividend, divisor] = [a, b].map(|operand| {
            if self.range(operand).is_non_negative() {
                return operand;
            }
            let mask = self.sign_mask(operand);
            signs.push((Mul, self.ir.binary(Or, mask, 1)));
            self.chain(operand, &signs[signs.len() - 1..])
        });
        let magnitude = self.ir.binary(UDiv, dividend, divisor);
        let quotient = self.chain(magnitude, &signs);
        self.finish_division(op, quotient, a, b)
    }

    /// Multiplies bytes. The carry out of the low word is recovered from the low word itself.
    fn multiply_high(&mut self, a: Operand, b: Operand) -> Operand {
        let (eight, byte) = (Operand::Const(8), Operand::Const(255));
        let low = self.ir.binary(Mul, a, b);
        if let Some(factor @ 2..=256) = b.constant() {
            // `a - low / b` is the answer times `65536 / b`, with too little left over to make one
            // more.
            let part = self.ir.binary(UDiv, low, b);
            return self.chain(
                a,
                &[
                    (Sub, part),
                    (UDiv, ((0x10000 / u32::from(factor)) as u16).into()),
                ],
            );
        }
        if let Some((wide, narrow)) = [(a, b), (b, a)]
            .into_iter()
            .find(|&(_, narrow)| self.range(narrow).unsigned().1 <= 256)
        {
            let seen = self.ir.binary(UShr, low, eight);
            return self.chain(
                wide,
                &[
                    (UShr, eight),
                    (Mul, narrow),
                    (Sub, seen),
                    (Add, byte),
                    (UShr, eight),
                ],
            );
        }
        let unseen = self.chain(low, &[(Xor, u16::MAX.into()), (UShr, eight)]);
        let (a_high, b_high) = (
            self.ir.binary(UShr, a, eight),
            self.ir.binary(UShr, b, eight),
        );
        let first = self.chain(
            b,
            &[(And, byte), (Mul, a_high), (Add, unseen), (UShr, 1.into())],
        );
        let middle = self.chain(
            a,
            &[
                (And, byte),
                (Mul, b_high),
                (UShr, 1.into()),
                (Add, first),
                (UShr, 7.into()),
            ],
        );
        self.chain(a_high, &[(Mul, b_high), (Add, middle)])
    }
}
