//! Algebraic simplification: looks at one instruction, and at the instructions that define its
//! operands.
//!
//! ```text
//! before                          after
//! %a = mul %x, 1                  %c = add %x, 5
//! %b = add 2, %a
//! %c = add %b, 3
//! ```
//!
//! It also puts instructions in one standard form, with constants on the right and `<` for `<=`, so
//! that the other passes have fewer cases to match.

use super::Context;
use crate::compiler::ir::BinOp::{self, *};
use crate::compiler::ir::Operand::Const;
use crate::compiler::ir::{
    Definitions, Function, Inst, Op, Operand, Substitution, Terminator, Value,
};
use cranelift_entity::SecondaryMap;

enum Rewrite {
    To(Operand),
    As(BinOp, Operand, Operand),
    /// As `As`, and the promise of no signed overflow still holds.
    AsSigned(BinOp, Operand, Operand),
}
use Rewrite::{As, AsSigned, To};

struct Simplifier {
    definitions: Definitions,
    use_counts: SecondaryMap<Value, u32>,
}

pub fn run(function: &mut Function, _: &mut Context) {
    let mut simplifier = Simplifier {
        definitions: Definitions::default(),
        use_counts: function.use_counts(),
    };
    let mut substitution = Substitution::default();
    for block in function.blocks.values_mut() {
        block.insts.retain_mut(|inst| {
            substitution.apply_to(&mut inst.args);
            let Some(replacement) = simplifier.inst(inst) else {
                simplifier.definitions.record(inst);
                return true;
            };
            substitution.insert(inst.results[0], replacement);
            replacement.value().into_iter().for_each(|value| {
                simplifier.use_counts[value] +=
                    simplifier.use_counts[inst.results[0]].saturating_sub(1)
            });
            false
        });
        substitution.apply_to(block.terminator.operands_mut());
        simplifier.branch(&mut block.terminator);
    }
    function.sort_blocks();
}

impl Simplifier {
    /// Rewrites the instruction in place, or gives the operand that replaces it.
    fn inst(&self, inst: &mut Inst) -> Option<Operand> {
        while let Some((op, a, b)) = inst.binary() {
            let rewrite = Operand::fold(op, a, b)
                .map(To)
                .or_else(|| identity(op, a, b))
                .or_else(|| self.combine(op, a, b, inst.is_nsw()))?;
            let (op, a, b, nsw) = match rewrite {
                To(operand) => return Some(operand),
                As(op, a, b) => (op, a, b, false),
                AsSigned(op, a, b) => (op, a, b, inst.is_nsw()),
            };
            (inst.op, inst.args) = (Op::Binary { op, nsw }, [a, b].into());
        }
        // Only the low byte is written.
        if let (Op::Output, Some((And, whole, Const(255)))) = (
            &inst.op,
            inst.args
                .first()
                .and_then(|&arg| self.definitions.binary(arg)),
        ) {
            inst.args[0] = whole;
        }
        (inst.op == Op::Copy).then(|| inst.args[0])
    }

    /// A branch tests against zero by itself.
    fn branch(&self, terminator: &mut Terminator) {
        while let Some((op @ (Eq | Ne), tested, Const(0))) = terminator
            .condition()
            .and_then(|condition| self.definitions.binary(condition))
        {
            terminator.args[0] = tested;
            if op == Eq {
                terminator.invert();
            }
        }
        terminator.fold();
    }

    /// Looking through a value that has other uses would keep its operand alive as well as itself.
    fn is_private(&self, operand: Operand) -> bool {
        operand
            .value()
            .is_some_and(|value| self.use_counts[value] == 1)
    }

    /// The rules that look at where an operand came from.
    fn combine(&self, op: BinOp, a: Operand, b: Operand, nsw: bool) -> Option<Rewrite> {
        Some(
            match (
                op,
                self.definitions.binary(a),
                b,
                self.definitions.binary(b),
            ) {
                (Add, Some((Add, x, Const(first))), Const(second), _) if self.is_private(a) => {
                    let fits = nsw
                        && self.definitions.is_nsw(a)
                        && (first as i16).checked_add(second as i16).is_some();
                    if fits {
                        AsSigned(Add, x, Const(first.wrapping_add(second)))
                    } else {
                        As(Add, x, Const(first.wrapping_add(second)))
                    }
                }
                (Add, Some((Add, x, first)), second, _)
                    if self.is_private(a) && first.value().or(second.value()).is_none() =>
                {
                    As(Add, x, Operand::fold(Add, first, second)?)
                }
                (Add, Some((Sub, first @ Const(_), x)), Const(second), _) if self.is_private(a) => {
                    As(Sub, first.plus(second)?, x)
                }
                (Mul | And | Or | Xor, Some((inner, x, Const(first))), Const(second), _)
                    if inner == op =>
                {
                    As(op, x, Const(op.evaluate(first, second)?))
                }
                (Shl | UShr, Some((inner, x, Const(first))), Const(second), _) if inner == op => {
                    As(op, x, Const(first.saturating_add(second)))
                }
                (SShr, Some((SShr, x, Const(first @ ..16))), Const(second @ ..16), _) => {
                    As(op, x, Const((first + second).min(15)))
                }
                (Shl, Some((UShr, x, Const(first @ ..16))), Const(second), _)
                    if first == second =>
                {
                    As(And, x, Const(u16::MAX << first))
                }
                (UShr, Some((Shl, x, Const(first @ ..16))), Const(second), _)
                    if first == second =>
                {
                    As(And, x, Const(u16::MAX >> first))
                }
                (Sub, Some((Add, x, y)), ..) | (Xor, Some((Xor, x, y)), ..) if x == b || y == b => {
                    To(if x == b { y } else { x })
                }
                (Add, Some((Sub, x, y)), ..) if y == b => To(x),
                (Add, _, _, Some((Sub, x, y))) if y == a => To(x),
                (Add, _, _, Some((Sub, Const(0), y))) => As(Sub, a, y),
                (Sub, _, _, Some((Sub, Const(0), y))) => As(Add, a, y),
                (Sub, _, _, Some((Sub, x, y))) if x == a => To(y),
                (Ne, Some((inner, ..)), Const(0), _) if inner.is_comparison() => To(a),
                (Eq, Some((inner, x, y)), Const(0), _)
                | (Xor, Some((inner, x, y)), Const(1), _)
                    if inner.is_comparison() =>
                {
                    As(inner.opposite(), y, x)
                }
                (Eq | Ne, Some((Sub | Xor, x, y)), Const(0), _) if self.is_private(a) => {
                    As(op, x, y)
                }
                (Eq | Ne, Some((Add, x, Const(added))), Const(sum), _) if self.is_private(a) => {
                    As(op, x, Const(sum.wrapping_sub(added)))
                }
                _ => return None,
            },
        )
    }
}

/// The rules that need only the instruction itself.
fn identity(op: BinOp, a: Operand, b: Operand) -> Option<Rewrite> {
    Some(match (op, a, b) {
        _ if op.is_commutative() && b.value().is_some() && a.value().is_none() => {
            AsSigned(op, b, a)
        }
        (And | Or, ..) if a == b => To(a),
        (Xor | ULt | ULe | SLt | SLe, ..) if a == b => To(Const(op.evaluate(0, 0)?)),
        (Or | Xor | Shl | UShr | SShr, _, Const(0))
        | (Mul | UDiv | SDiv, _, Const(1))
        | (And, _, Const(u16::MAX)) => To(a),
        (Mul | And | MulHigh | ULt, _, Const(0)) | (URem | SRem | MulHigh, _, Const(1)) => {
            To(Const(0))
        }
        (Shl | UShr, _, Const(16..))
        | (Shl | UShr | SShr, Const(0), _)
        | (ULt, Const(u16::MAX), _) => To(Const(0)),
        (SLt, _, Const(0x8000)) | (SLt, Const(0x7FFF), _) => To(Const(0)),
        (ULe, _, Const(u16::MAX))
        | (ULe, Const(0), _)
        | (SLe, _, Const(0x7FFF))
        | (SLe, Const(0x8000), _) => To(Const(1)),
        (Or, _, Const(u16::MAX)) => To(b),
        (Sub, _, Const(0x8000)) => As(Add, a, b),
        (Sub, _, Const(less)) => AsSigned(Add, a, Const(less.wrapping_neg())),
        (Mul | SDiv, _, Const(u16::MAX)) => As(Sub, Const(0), a),
        (UDiv, _, Const(divisor)) if divisor.is_power_of_two() => {
            As(UShr, a, Const(divisor.ilog2() as u16))
        }
        (URem, _, Const(divisor)) if divisor.is_power_of_two() => As(And, a, Const(divisor - 1)),
        (MulHigh, _, Const(factor)) if factor.is_power_of_two() => {
            As(UShr, a, Const(16 - factor.ilog2() as u16))
        }
        (ULe | SLe, _, Const(bound)) => As(op.opposite(), a, Const(bound.wrapping_add(1))),
        (ULe | SLe, Const(bound), _) => As(op.opposite(), Const(bound.wrapping_sub(1)), b),
        (ULt, _, Const(1)) => As(Eq, a, Const(0)),
        (ULt, Const(0), _) => As(Ne, b, Const(0)),
        _ => return None,
    })
}
