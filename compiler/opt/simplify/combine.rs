//! The rules that look at where an operand came from, such as `(x + 1) + 2` to `x + 3`.

use super::rewrite::{Rewrite, becomes, becomes_keeping_nsw, just};
use crate::compiler::analysis::Definitions;
use crate::compiler::ir::BinOp::*;
use crate::compiler::ir::Operand::Const;
use crate::compiler::ir::{Binary, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

/// The longest shift that leaves any of a word's bits.
const LONGEST_SHIFT: u16 = u16::BITS as u16 - 1;

pub struct Combiner {
    pub definitions: Definitions,
    use_counts: SecondaryMap<Value, u32>,
}

impl Combiner {
    pub fn new(function: &Function) -> Self {
        Self {
            definitions: Definitions::none_yet(function),
            use_counts: function.use_counts(),
        }
    }

    /// The replacement gains the old value's uses, and loses the one in the instruction that went.
    pub fn note_replacement(&mut self, old: Value, replacement: Operand) {
        if let Operand::Value(new) = replacement {
            self.use_counts[new] += self.use_counts[old].saturating_sub(1);
        }
    }

    /// Looking through a value that has other uses would keep its operand alive as well as itself.
    fn has_one_use(&self, operand: Operand) -> bool {
        operand
            .value()
            .is_some_and(|value| self.use_counts[value] == 1)
    }

    pub fn apply(&self, outer: Binary, nsw: bool) -> Option<Rewrite> {
        if let Some(inner) = self.definitions.binary(outer.left) {
            if self.has_one_use(outer.left) {
                let both_promise = nsw && self.definitions.is_nsw(outer.left);
                if let Some(rewrite) = absorb_left(outer, inner, both_promise) {
                    return Some(rewrite);
                }
            }
            if let Some(rewrite) =
                look_through_left(outer, inner).or_else(|| self.skip_masked(outer, inner))
            {
                return Some(rewrite);
            }
        }
        look_through_right(outer, self.definitions.binary(outer.right)?)
    }

    /// `(x << 8 | y) & 255` needs nothing of `x`. Taking a byte out of a `long` has this shape.
    fn skip_masked(&self, outer: Binary, inner: Binary) -> Option<Rewrite> {
        let (And, Const(mask), Or | Xor | Add) = (outer.op, outer.right, inner.op) else {
            return None;
        };
        let is_masked_off = |operand| match self.definitions.binary(operand) {
            Some(Binary {
                op: Shl,
                right: Const(places @ ..=LONGEST_SHIFT),
                ..
            }) => mask >> places == 0,
            _ => false,
        };
        match (is_masked_off(inner.left), is_masked_off(inner.right)) {
            (true, _) => Some(becomes(And, inner.right, mask)),
            (_, true) => Some(becomes(And, inner.left, mask)),
            _ => None,
        }
    }
}

/// `(x inner y) outer b`, where nothing else needs the inner operation.
fn absorb_left(outer: Binary, inner: Binary, both_promise: bool) -> Option<Rewrite> {
    let (x, y) = (inner.left, inner.right);
    let b = outer.right;
    Some(match (inner.op, y, outer.op, b) {
        (Add, Const(first), Add, Const(second)) => {
            let sum = first.wrapping_add(second);
            let sum_fits = (first as i16).checked_add(second as i16).is_some();
            if both_promise && sum_fits {
                becomes_keeping_nsw(Add, x, sum)
            } else {
                becomes(Add, x, sum)
            }
        }
        (Add, _, Add, _) if !y.is_value() && !b.is_value() => {
            becomes(Add, x, Operand::fold(Add, y, b)?)
        }
        (Sub, _, Add, Const(added)) => becomes(Sub, x.constant()?.wrapping_add(added), y),
        (Sub | Xor, _, Eq | Ne, Const(0)) => becomes(outer.op, x, y),
        (Add, Const(added), Eq | Ne, Const(sum)) => becomes(outer.op, x, sum.wrapping_sub(added)),
        _ => return None,
    })
}

/// `(x inner y) outer b`.
fn look_through_left(outer: Binary, inner: Binary) -> Option<Rewrite> {
    let (x, y) = (inner.left, inner.right);
    let b = outer.right;
    let op = outer.op;
    Some(match (inner.op, y, op, b) {
        // The same operation twice, with constants.
        (Mul | And | Or | Xor, Const(first), _, Const(second)) if inner.op == op => {
            becomes(op, x, op.evaluate(first, second)?)
        }
        (Shl | UShr, Const(first), _, Const(second)) if inner.op == op => {
            becomes(op, x, first.saturating_add(second))
        }
        (SShr, Const(first @ ..=LONGEST_SHIFT), SShr, Const(second @ ..=LONGEST_SHIFT)) => {
            becomes(SShr, x, (first + second).min(LONGEST_SHIFT))
        }

        // A shift there and back only clears bits.
        (UShr, Const(places @ ..=LONGEST_SHIFT), Shl, _) if y == b => {
            becomes(And, x, u16::MAX << places)
        }
        (Shl, Const(places @ ..=LONGEST_SHIFT), UShr, _) if y == b => {
            becomes(And, x, u16::MAX >> places)
        }

        // One operation undoes the other.
        (Add, _, Sub, _) | (Xor, _, Xor, _) if x == b => just(y),
        (Add, _, Sub, _) | (Xor, _, Xor, _) | (Sub, _, Add, _) if y == b => just(x),

        // A comparison is 0 or 1 already.
        (_, _, Ne, Const(0)) if inner.op.is_comparison() => just(outer.left),
        (_, _, Eq, Const(0)) | (_, _, Xor, Const(1)) if inner.op.is_comparison() => {
            becomes(inner.op.opposite(), y, x)
        }
        _ => return None,
    })
}

/// `a outer (x - y)`.
fn look_through_right(outer: Binary, inner: Binary) -> Option<Rewrite> {
    if inner.op != Sub {
        return None;
    }
    let a = outer.left;
    let (x, y) = (inner.left, inner.right);
    Some(match outer.op {
        Add if y == a => just(x),
        Add if x == Const(0) => becomes(Sub, a, y),
        Sub if x == Const(0) => becomes(Add, a, y),
        Sub if x == a => just(y),
        _ => return None,
    })
}
