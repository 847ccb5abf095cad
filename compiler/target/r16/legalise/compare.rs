//! Turns a comparison into a branch, or into a 0 or 1, by the method that `method.rs` chooses.
//!
//! ```text
//! before                          after, knowing nothing of %a and %b
//! %c = ult %a, %b                 b0: branch.likely %b, b1, no        the guard
//! branch %c, yes, no              b1: %q = udiv %a, %b
//!                                     branch %q, no, yes
//! ```
//!
//! The machine can only ask whether two words are equal. So each comparison first becomes such a
//! [`Test`].

use super::method::{self, Division, Method};
use crate::compiler::analysis::Comparison;
use crate::compiler::backend::expand::{SIGN, SIGN_PLACE};
use crate::compiler::backend::legalise::Legaliser;
use crate::compiler::ir::BinOp::{Add, And, Eq, Or, Sub, UDiv, ULt, UShr};
use crate::compiler::ir::{Bias, Builder, Edge, Operand, Terminator};

/// The comparison's answer is whether `word` equals `against`, or the opposite.
struct Test {
    word: Operand,
    /// Usually zero.
    against: Operand,
    holds_if_equal: bool,
    is_word_zero_or_one: bool,
}

/// What is decided about a comparison before any of its code is added.
struct Recipe {
    /// An equality, or a `<`.
    comparison: Comparison,
    /// `None` for an equality, which needs none.
    method: Option<Method>,
    /// The answer that is wanted is the opposite of `comparison`'s.
    is_negated: bool,
}

impl Recipe {
    fn of(legaliser: &Legaliser, comparison: Comparison) -> Self {
        if !comparison.op.is_ordering() {
            return Self {
                comparison,
                method: None,
                is_negated: false,
            };
        }
        let (less, is_negated) = method::as_less(comparison);
        Self {
            comparison: less,
            method: Some(method::choose(legaliser, less)),
            is_negated,
        }
    }
}

/// Whether the comparison will branch in any case.
pub fn needs_guard(legaliser: &Legaliser, comparison: Comparison) -> bool {
    Recipe::of(legaliser, comparison)
        .method
        .is_some_and(Method::needs_guard)
}

/// Ends the block with a branch that takes the first edge if the comparison holds.
pub fn branch(legaliser: &mut Legaliser, comparison: Comparison, edges: [Edge; 2], bias: Bias) {
    let comparison = if agree_on_a_tie(&edges, comparison) {
        method::cheaper_form(legaliser, comparison)
    } else {
        comparison
    };
    let way_out = |_: &mut Builder, holds: bool| {
        edges[if holds {
            Terminator::TRUE_EDGE
        } else {
            Terminator::FALSE_EDGE
        }]
        .clone()
    };
    let test = test(legaliser, comparison, way_out);
    let ir = &mut legaliser.ir;
    // A branch tests against zero by itself, and takes its first edge if they differ.
    let (condition, is_true_if_equal) = if test.against == 0.into() {
        (test.word, false)
    } else {
        (ir.binary(Eq, test.word, test.against), true)
    };
    let mut terminator = Terminator::branch(condition, edges, bias, ir.origin);
    if is_true_if_equal != test.holds_if_equal {
        terminator.invert();
    }
    ir.terminate(terminator);
}

/// Whether both edges do the same if the two sides are equal, as with a minimum or a maximum.
fn agree_on_a_tie([yes, no]: &[Edge; 2], comparison: Comparison) -> bool {
    let is_side = |operand| comparison.side_of(operand).is_some();
    let mut pairs = yes.args.iter().zip(&no.args);
    comparison.op.is_ordering()
        && yes.to == no.to
        && pairs.all(|(&a, &b)| a == b || (is_side(a) && is_side(b)))
}

/// 1 if the comparison holds, and otherwise 0.
pub fn truth_value(legaliser: &mut Legaliser, comparison: Comparison) -> Operand {
    // A carry out of adding a carry: `a < b` can then only be `0 < 1`.
    if comparison.op == ULt && legaliser.ranges.of(comparison.right).bits() <= 1 {
        return legaliser.ir.binary(UShr, comparison.right, comparison.left);
    }
    // Only a guard makes a second path, and so a block for the two to meet in.
    let mut meeting = None;
    let way_out = |ir: &mut Builder, holds: bool| {
        let (block, params) = ir.join(1);
        meeting = Some((block, params[0]));
        Edge {
            to: block,
            args: vec![u16::from(holds).into()],
        }
    };
    let test = test(legaliser, comparison, way_out);
    let ir = &mut legaliser.ir;
    let difference = ir.binary(Sub, test.word, test.against);
    let result = if test.holds_if_equal {
        not(ir, difference)
    } else if test.is_word_zero_or_one {
        difference
    } else {
        let is_zero = not(ir, difference);
        not(ir, is_zero)
    };
    let Some((block, param)) = meeting else {
        return result;
    };
    ir.jump(block, &[result]);
    ir.block = block;
    param.into()
}

/// `1 >> x` is `!x`, since any shift but 0 loses the bit.
fn not(ir: &mut Builder, word: Operand) -> Operand {
    ir.binary(UShr, 1, word)
}

/// A guard that finds the answer early leaves by the edge that `way_out` gives for that answer.
fn test(
    legaliser: &mut Legaliser,
    comparison: Comparison,
    way_out: impl FnOnce(&mut Builder, bool) -> Edge,
) -> Test {
    let Recipe {
        comparison:
            Comparison {
                op,
                left: a,
                right: b,
            },
        method,
        is_negated,
    } = Recipe::of(legaliser, comparison);
    let Some(method) = method else {
        return Test {
            word: a,
            against: b,
            holds_if_equal: op == Eq,
            is_word_zero_or_one: false,
        };
    };
    let ir = &mut legaliser.ir;
    if let Some(reason) = method.justification()
        && a.is_value()
        && b.is_value()
    {
        legaliser
            .remarks
            .add(ir.origin, || format!("comparison shortened: {reason}"));
    }

    // A guard only ever finds that `a < b` is false.
    let if_not_less = |ir: &mut Builder| way_out(ir, is_negated);
    let mut test = match method {
        Method::DivideByRight(division) => {
            let divisor = ir.binary(Add, b, division.bias);
            Test {
                holds_if_equal: true,
                ..quotient(ir, a, divisor, division, if_not_less)
            }
        }
        Method::DivideByLeft(division) => {
            let divisor = ir.binary(Add, a, division.bias + 1);
            quotient(ir, b, divisor, division, if_not_less)
        }
        Method::Difference => {
            let difference = ir.binary(Sub, a, b);
            sign(ir, difference)
        }
        Method::RightNotNegative => {
            let difference = ir.binary(Sub, a, b);
            let either = ir.binary(Or, difference, a);
            sign(ir, either)
        }
        Method::LeftNotNegative => {
            let difference = ir.binary(Sub, a, b);
            let sign = ir.binary(And, difference, SIGN);
            Test {
                word: ir.binary(Or, sign, b),
                against: b,
                holds_if_equal: false,
                is_word_zero_or_one: false,
            }
        }
    };
    test.holds_if_equal ^= is_negated;
    test
}

/// Holds if the quotient is not zero. The divisor has its bias already.
fn quotient(
    ir: &mut Builder,
    dividend: Operand,
    divisor: Operand,
    division: Division,
    way_out: impl FnOnce(&mut Builder) -> Edge,
) -> Test {
    if division.needs_guard {
        let edge = way_out(ir);
        ir.leave_if(divisor, false, edge, Bias::Unlikely);
    }
    let dividend = ir.binary(Add, dividend, division.bias);
    Test {
        word: ir.binary(UDiv, dividend, divisor),
        against: 0.into(),
        holds_if_equal: false,
        is_word_zero_or_one: false,
    }
}

/// Holds if the word is negative.
fn sign(ir: &mut Builder, word: Operand) -> Test {
    Test {
        word: ir.binary(UShr, word, SIGN_PLACE),
        against: 0.into(),
        holds_if_equal: false,
        is_word_zero_or_one: true,
    }
}
