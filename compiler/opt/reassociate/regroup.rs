//! Regroups a sum by rank (Briggs and Cooper): terms from outer loops are added first.
//!
//! ```text
//! before                          after
//! %a = add %row, %j               %base = add %row, @grid+1        invariant
//! %b = add %a, 1                  %p = add %j, %base
//! %p = add %b, @grid
//! ```
//!
//! A sum is taken apart into terms with constant factors, and put together again only if that
//! leaves less to do in the loop, or frees it from an offset that something else computes.

use super::values::Values;
use crate::compiler::ir::{BinOp, Binary, Block, Builder, Inst, Operand};

/// A sum is taken apart into about this many terms at most, and this many levels deep. Every
/// partial sum of a long chain is tried, so without a limit the chain would take n² steps.
const MOST_TERMS: usize = 8;
const MINUS_ONE: u16 = u16::MAX;

/// Adds the instruction to the builder's block, regrouped if that helps.
pub fn push(mut inst: Inst, values: &Values, ir: &mut Builder) {
    let Some(sum) = Sum::of(&inst, values, ir.block).filter(Sum::is_worth_rebuilding) else {
        return ir.push(inst);
    };
    let insts_before = ir.function[ir.block].insts.len();
    let total = sum.rebuild(ir);
    // The last new instruction takes over the old result, which saves a copy.
    match ir.function[ir.block].insts[insts_before..].last_mut() {
        Some(last) if total == last.result().into() => last.results = inst.results,
        _ => {
            inst.become_copy(total);
            ir.push(inst);
        }
    }
}

#[derive(Clone, Copy)]
struct Term {
    operand: Operand,
    factor: u16,
}

/// How the search came to an operand.
#[derive(Clone, Copy)]
struct Path {
    /// Everything on the way has only this use, and so would go if the sum were rebuilt.
    is_private: bool,
    depth: usize,
}

struct Sum<'a> {
    values: &'a Values,
    block: Block,
    terms: Vec<Term>,
    constant: u16,
    /// How many instructions in the loop it takes now, and would no longer be needed.
    old_cost: usize,
    /// It has looked through an `x + constant` that has other uses.
    skips_shared_offset: bool,
}

impl<'a> Sum<'a> {
    /// A signed sum is left alone, since its range is worth more.
    fn of(inst: &Inst, values: &'a Values, block: Block) -> Option<Self> {
        let Binary { op, left, right } = inst.binary().filter(|_| !inst.is_nsw())?;
        let sign = match op {
            BinOp::Add => 1,
            BinOp::Sub => MINUS_ONE,
            _ => return None,
        };
        let mut sum = Self {
            values,
            block,
            terms: Vec::new(),
            constant: 0,
            old_cost: 1,
            skips_shared_offset: false,
        };
        let path = Path {
            is_private: true,
            depth: 0,
        };
        sum.add(left, 1, path);
        sum.add(right, sign, path);
        sum.terms.retain(|term| term.factor != 0);
        Some(sum)
    }

    /// Adds `factor` times an operand, in pieces if it is a sum or a multiple itself.
    fn add(&mut self, operand: Operand, factor: u16, path: Path) {
        let is_private = path.is_private && self.is_used_only_here(operand);
        if path.depth < MOST_TERMS
            && let Some(pieces) = self.pieces_of(operand, is_private)
        {
            if is_private {
                self.old_cost += 1;
            } else {
                self.skips_shared_offset = true;
            }
            for piece in pieces {
                let path = Path {
                    is_private,
                    depth: path.depth + 1,
                };
                self.add(piece.operand, factor.wrapping_mul(piece.factor), path);
            }
            return;
        }
        let (base, offset) = operand.split();
        self.constant = self.constant.wrapping_add(offset.wrapping_mul(factor));
        if let Some(term) = self.terms.iter_mut().find(|term| term.operand == base) {
            term.factor = term.factor.wrapping_add(factor);
        } else if base.constant().is_none() {
            self.terms.push(Term {
                operand: base,
                factor,
            });
        }
    }

    fn is_used_only_here(&self, operand: Operand) -> bool {
        operand.value().is_some_and(|value| {
            self.values.use_counts[value] == 1 && self.values.defining_blocks[value] == self.block
        })
    }

    /// The two terms that an operand is the sum of, if it pays to look inside it.
    fn pieces_of(&self, operand: Operand, is_private: bool) -> Option<[Term; 2]> {
        let Binary { op, left, right } = self.values.definitions.binary(operand)?;
        if !self.values.is_variant(operand, self.block) {
            return None;
        }
        let (left_factor, right_factor) = match (op, right.constant()) {
            // An offset is free to look through, since it joins the constant.
            (BinOp::Add, Some(_)) if is_private || !self.values.is_carried[operand.value()?] => {
                (1, 1)
            }
            _ if !is_private || self.terms.len() >= MOST_TERMS => return None,
            (BinOp::Add, _) => (1, 1),
            (BinOp::Sub, _) => (1, MINUS_ONE),
            (BinOp::Mul | BinOp::Shl, Some(constant)) => (op.evaluate(1, constant)?, 0),
            _ => return None,
        };
        Some([
            Term {
                operand: left,
                factor: left_factor,
            },
            Term {
                operand: right,
                factor: right_factor,
            },
        ])
    }

    fn variant_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms
            .iter()
            .filter(|term| self.values.is_variant(term.operand, self.block))
    }

    fn is_worth_rebuilding(&self) -> bool {
        // Only one address folds with the constant.
        let addresses = self
            .terms
            .iter()
            .filter(|term| term.operand.is_address())
            .count();
        if self.variant_terms().next().is_none() || addresses > 1 {
            return false;
        }
        let new_cost = self.new_cost();
        new_cost < self.old_cost || (new_cost == self.old_cost && self.skips_shared_offset)
    }

    /// How many instructions in the loop the rebuilt sum would take.
    fn new_cost(&self) -> usize {
        let variant = self.variant_terms().count();
        let invariant = self.terms.len() - variant;
        // All that is invariant is hoisted and becomes one operand, if there is a loop to leave.
        let mut fixed_operands = invariant.max(usize::from(self.constant != 0));
        if self.values.loop_depths[self.block] > 0 {
            fixed_operands = fixed_operands.min(1);
        }
        let is_scaled = |term: &&Term| term.factor != 1 && term.factor != MINUS_ONE;
        let multiplications = self.variant_terms().filter(is_scaled).count();
        let needs_negation =
            fixed_operands == 0 && self.variant_terms().all(|term| term.factor == MINUS_ONE);
        let additions = variant + fixed_operands - 1;
        additions + multiplications + usize::from(needs_negation)
    }

    fn rebuild(mut self, ir: &mut Builder) -> Operand {
        // Addresses first, then outer terms before inner ones, and added before subtracted.
        let depth = self.values.loop_depths[self.block];
        self.terms.sort_by_key(|term| {
            let rank = term
                .operand
                .value()
                .map(|value| self.values.rank(value).min(depth));
            (rank, term.factor == MINUS_ONE)
        });
        let mut total = Operand::Const(self.constant);
        for Term { operand, factor } in self.terms {
            total = match factor {
                1 => ir.binary(BinOp::Add, operand, total),
                MINUS_ONE => ir.binary(BinOp::Sub, total, operand),
                _ => {
                    let scaled = ir.binary(BinOp::Mul, operand, factor);
                    ir.binary(BinOp::Add, scaled, total)
                }
            };
        }
        total
    }
}
