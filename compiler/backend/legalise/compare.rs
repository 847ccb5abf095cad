//! Comparisons. The main trick is that `a / b` is zero exactly when `a < b`, provided `b` is not
//! zero; flipping both sign bits first makes that a signed comparison. And `1 >> x` is `!x`, since
//! any shift but 0 loses the bit.

use super::Legaliser;
use crate::compiler::ir::{Bias, BinOp, Edge, Operand};

const SIGN: u16 = 0x8000;

type Comparison = (BinOp, Operand, Operand);

/// A way to compute `a < b`.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// `a / b == 0`, with `bias` added to both. If `is_guarded`, a zero divisor is tested for
    /// first.
    DivideByRight { bias: u16, is_guarded: bool },
    /// `b / (a + 1) != 0`, likewise.
    DivideByLeft { bias: u16, is_guarded: bool },
    /// The sign of `a - b`.
    Difference,
    /// The sign of `(a - b) | a`.
    RightNotNegative,
    /// `((a - b) & SIGN) | b != b`.
    LeftNotNegative,
}

impl Method {
    fn reason(self) -> Option<&'static str> {
        Some(match self {
            Self::DivideByRight {
                is_guarded: true, ..
            }
            | Self::DivideByLeft {
                is_guarded: true, ..
            } => return None,
            Self::DivideByRight { bias: 0, .. } => {
                "neither side is negative, and the upper one is not zero"
            }
            Self::DivideByLeft { bias: 0, .. } => {
                "neither side is negative, and the lower one is not 65535"
            }
            Self::DivideByRight { .. } => "the upper side is not -32768",
            Self::DivideByLeft { .. } => "the lower side is not 32767",
            Self::Difference => "the difference of its sides cannot overflow",
            Self::RightNotNegative => "the upper side is not negative",
            Self::LeftNotNegative => "the lower side is not negative",
        })
    }

    fn is_guarded(self) -> bool {
        self.reason().is_none()
    }
}

/// A word that tells the answer.
struct Test {
    word: Operand,
    /// The word is compared with this, which is usually zero.
    against: Operand,
    holds_if_equal: bool,
    is_zero_or_one: bool,
}

/// Gives the operands of a `<`, and whether the answer is to be negated.
fn as_less((op, a, b): Comparison) -> (Operand, Operand, bool) {
    if matches!(op, BinOp::ULe | BinOp::SLe) {
        (b, a, true)
    } else {
        (a, b, false)
    }
}

impl Legaliser<'_> {
    /// The cheapest method that the operands' ranges allow.
    fn choose(&self, is_signed: bool, a: Operand, b: Operand) -> Method {
        let (left, right) = (self.range(a), self.range(b));
        let are_plain = left.is_non_negative() && right.is_non_negative();
        let is_signed = is_signed && !are_plain;
        let bias = if is_signed { SIGN } else { 0 };
        // Costs are in tenths of an instruction, with a little extra for what makes a method longer
        // or needs a home.
        let step = |operand: Operand, cost| {
            if operand.value().is_none() {
                0
            } else if self.is_invariant(operand) {
                1
            } else {
                cost
            }
        };
        let flip = |operand, cost| if is_signed { step(operand, cost) } else { 0 };
        let both = if self.is_invariant(a) || self.is_invariant(b) || !is_signed {
            0
        } else {
            10
        };
        let guard = |is_guarded: bool| {
            if !is_guarded {
                0
            } else if self.wants_speed() {
                12
            } else {
                20
            }
        };
        let (right_guarded, left_guarded) =
            (!right.excludes(bias), !left.excludes(bias.wrapping_sub(1)));
        let ((left_low, left_high), (right_low, right_high)) = if is_signed {
            (left.signed(), right.signed())
        } else {
            (left.unsigned(), right.unsigned())
        };
        let fits = left_low - right_high >= -0x8000 && left_high - right_low <= 0x7FFF;
        let methods = [
            (
                true,
                20 + flip(a, 10) + flip(b, 10) + both + guard(right_guarded),
                Method::DivideByRight {
                    bias,
                    is_guarded: right_guarded,
                },
            ),
            (
                fits,
                if b == 0.into() { 19 } else { 30 },
                Method::Difference,
            ),
            (
                true,
                20 + step(a, 10) + flip(b, 10) + both + guard(left_guarded),
                Method::DivideByLeft {
                    bias,
                    is_guarded: left_guarded,
                },
            ),
            (
                is_signed && right.is_non_negative(),
                40,
                Method::RightNotNegative,
            ),
            (
                is_signed && left.is_non_negative(),
                41,
                Method::LeftNotNegative,
            ),
        ];
        methods
            .into_iter()
            .filter(|(is_right, ..)| *is_right)
            .min_by_key(|&(_, cost, _)| cost)
            .map_or(Method::Difference, |(.., method)| method)
    }

    /// A guard that finds the comparison false, or true if it is negated, leaves by `settled`.
    fn test(
        &mut self,
        comparison: Comparison,
        settled: impl FnOnce(&mut Self, bool) -> Edge,
    ) -> Test {
        let (op, a, b) = comparison;
        if !op.is_ordering() {
            return Test {
                word: a,
                against: b,
                holds_if_equal: op == BinOp::Eq,
                is_zero_or_one: false,
            };
        }
        let (a, b, is_negated) = as_less(comparison);
        let method = self.choose(op.is_signed(), a, b);
        if let Some(reason) = method
            .reason()
            .filter(|_| a.value().is_some() && b.value().is_some())
        {
            self.context
                .remark(self.ir.origin, || format!("comparison shortened: {reason}"));
        }
        let (word, against, less_if_equal) = match method {
            Method::DivideByRight { bias, is_guarded }
            | Method::DivideByLeft { bias, is_guarded } => {
                let is_right = matches!(method, Method::DivideByRight { .. });
                let (dividend, divisor) = if is_right {
                    (a, self.ir.binary(BinOp::Add, b, bias))
                } else {
                    (b, self.ir.binary(BinOp::Add, a, bias + 1))
                };
                if is_guarded {
                    let edge = settled(self, is_negated);
                    self.ir.leave_if(divisor, false, edge, Bias::Unlikely);
                }
                let dividend = self.ir.binary(BinOp::Add, dividend, bias);
                (
                    self.ir.binary(BinOp::UDiv, dividend, divisor),
                    0.into(),
                    is_right,
                )
            }
            Method::Difference | Method::RightNotNegative => {
                let difference = self.ir.binary(BinOp::Sub, a, b);
                let signed = if method == Method::Difference {
                    difference
                } else {
                    self.ir.binary(BinOp::Or, difference, a)
                };
                (self.ir.binary(BinOp::UShr, signed, 15), 0.into(), false)
            }
            Method::LeftNotNegative => {
                let difference = self.ir.binary(BinOp::Sub, a, b);
                let sign = self.ir.binary(BinOp::And, difference, SIGN);
                (self.ir.binary(BinOp::Or, sign, b), b, false)
            }
        };
        let is_zero_or_one = matches!(method, Method::Difference | Method::RightNotNegative);
        Test {
            word,
            against,
            holds_if_equal: less_if_equal != is_negated,
            is_zero_or_one,
        }
    }

    pub(super) fn branch(&mut self, comparison: Comparison, yes: Edge, no: Edge, bias: Bias) {
        let test = self.test(
            comparison,
            |_, holds| if holds { yes.clone() } else { no.clone() },
        );
        let is_plain = test.against == 0.into();
        let condition = if is_plain {
            test.word
        } else {
            self.ir.binary(BinOp::Eq, test.word, test.against)
        };
        let mut terminator =
            crate::compiler::ir::Terminator::branch(condition, [yes, no], bias, self.ir.origin);
        if is_plain == test.holds_if_equal {
            terminator.invert();
        }
        self.ir.terminate(terminator);
    }

    pub(super) fn truth_value(&mut self, op: BinOp, a: Operand, b: Operand) -> Operand {
        let mut join = None;
        let test = self.test((op, a, b), |this, holds| Edge {
            to: join.insert(this.ir.join(1)).0,
            args: vec![u16::from(holds).into()],
        });
        let mut result = self.ir.binary(BinOp::Sub, test.word, test.against);
        let negations = if test.holds_if_equal {
            1
        } else if test.is_zero_or_one {
            0
        } else {
            2
        };
        (0..negations).for_each(|_| result = self.ir.binary(BinOp::UShr, 1, result));
        let Some((block, params)) = join else {
            return result;
        };
        self.ir.jump(block, &[result]);
        self.ir.block = block;
        params[0].into()
    }

    pub(super) fn is_better_as_branch(&self, op: BinOp, a: Operand, b: Operand) -> bool {
        let (left, right, _) = as_less((op, a, b));
        let method = op
            .is_ordering()
            .then(|| self.choose(op.is_signed(), left, right));
        method.is_some_and(Method::is_guarded)
            || (self.wants_speed() && op == BinOp::Eq && b == 0.into())
    }

    /// A carry as a branch: `base + 1` or `base - 1` if the comparison holds, and otherwise `base`.
    pub(super) fn add_if(&mut self, op: BinOp, base: Operand, comparison: Comparison) -> Operand {
        let (carried, (end, results)) = (self.ir.function.new_block(), self.ir.join(1));
        let bias = if comparison.0 == BinOp::Eq {
            Bias::Unlikely
        } else {
            Bias::Unknown
        };
        self.branch(
            comparison,
            carried.into(),
            Edge {
                to: end,
                args: vec![base],
            },
            bias,
        );
        self.ir.block = carried;
        let stepped = self.ir.binary(op, base, 1);
        self.ir.jump(end, &[stepped]);
        self.ir.block = end;
        results[0].into()
    }
}
