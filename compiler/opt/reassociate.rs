//! Regroups sums by rank (Briggs and Cooper), so that what is constant or loop-invariant is added
//! up first and can be folded or hoisted.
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

use super::Context;
use crate::compiler::ir::{
    BinOp, Block, Builder, Cfg, Definitions, Function, Inst, Loops, Op, Operand, Value,
};
use cranelift_entity::SecondaryMap;

const MOST_TERMS: usize = 8;

struct Analysis {
    definitions: Definitions,
    homes: SecondaryMap<Value, Block>,
    depths: SecondaryMap<Block, u32>,
    use_counts: SecondaryMap<Value, u32>,
    /// It is a variable's next value, so reaching past it would keep the old value alive beside the
    /// new.
    is_carried: SecondaryMap<Value, bool>,
}

#[derive(Default)]
struct Sum {
    terms: Vec<(Operand, u16)>,
    constant: u16,
    /// How many instructions in the loop it takes now, and would no longer be needed.
    cost: usize,
    skips_offset: bool,
}

pub fn run(function: &mut Function, _: &mut Context) {
    let depths = Loops::new(function, &Cfg::new(function)).depth;
    let mut is_carried = SecondaryMap::new();
    for (block, data) in &function.blocks {
        let staying = data
            .terminator
            .edges
            .iter()
            .filter(|edge| depths[edge.to] >= depths[block].max(1));
        staying
            .flat_map(|edge| &edge.args)
            .filter_map(|arg| arg.value())
            .for_each(|value| is_carried[value] = true);
    }
    let mut analysis = Analysis {
        definitions: Definitions::default(),
        homes: function.defining_blocks(),
        depths,
        use_counts: function.use_counts(),
        is_carried,
    };
    for block in function.blocks.keys() {
        for mut inst in std::mem::take(&mut function[block].insts) {
            let first_new = function[block].insts.len();
            analysis.fold_offsets(&mut inst);
            if let Some(sum) = analysis.take_apart(&inst, block) {
                let result = analysis.rebuild(sum, &mut Builder::new(function, block, inst.origin));
                let is_new = function[block].insts.len() > first_new;
                match function[block]
                    .insts
                    .pop_if(|last| is_new && result == last.results[0].into())
                {
                    Some(last) => {
                        inst = Inst {
                            results: inst.results,
                            ..last
                        }
                    }
                    None => inst.become_copy(result),
                }
            }
            function[block].insts.push(inst);
            for new in &function[block].insts[first_new..] {
                analysis.definitions.record(new);
                new.results
                    .iter()
                    .for_each(|&result| analysis.homes[result] = block);
            }
        }
    }
}

impl Analysis {
    fn is_variant(&self, operand: Operand, block: Block) -> bool {
        operand
            .value()
            .is_some_and(|value| self.depths[self.homes[value]] >= self.depths[block])
    }

    /// `(x + 1) + 2` is `x + 3`, and keeps its promise not to overflow.
    fn fold_offsets(&self, inst: &mut Inst) {
        if let Some((BinOp::Add, inner @ Operand::Value(value), Operand::Const(second))) =
            inst.binary()
            && let Some((BinOp::Add, base, Operand::Const(first))) = self.definitions.binary(inner)
            && !self.is_carried[value]
        {
            let nsw = inst.is_nsw()
                && self.definitions.is_nsw(inner)
                && (first as i16).checked_add(second as i16).is_some();
            (inst.op, inst.args) = (
                Op::Binary {
                    op: BinOp::Add,
                    nsw,
                },
                [base, first.wrapping_add(second).into()].into(),
            );
        }
    }

    /// `None` if regrouping would not help. A signed sum is left alone, since its range is worth
    /// more.
    fn take_apart(&self, inst: &Inst, block: Block) -> Option<Sum> {
        let (op @ (BinOp::Add | BinOp::Sub), a, b) = inst.binary().filter(|_| !inst.is_nsw())?
        else {
            return None;
        };
        let mut sum = Sum {
            cost: 1,
            ..Sum::default()
        };
        self.add_term(&mut sum, a, 1, block, true, 0);
        self.add_term(
            &mut sum,
            b,
            if op == BinOp::Add { 1 } else { u16::MAX },
            block,
            true,
            0,
        );
        sum.terms.retain(|&(_, factor)| factor != 0);
        let variant: Vec<u16> = sum
            .terms
            .iter()
            .filter(|&&(term, _)| self.is_variant(term, block))
            .map(|&(_, factor)| factor)
            .collect();
        let fixed = sum.terms.len() - variant.len();
        let addresses = sum
            .terms
            .iter()
            .filter(|(term, _)| term.is_address())
            .count();
        // Outside a loop, nothing is hoisted and only one address folds with the constant.
        let fixed_cost = if self.depths[block] == 0 {
            fixed.max((sum.constant != 0).into())
        } else {
            usize::from(fixed > 0 || sum.constant != 0)
        };
        let scalings = variant
            .iter()
            .filter(|&&factor| factor != 1 && factor != u16::MAX)
            .count();
        let needs_negation = fixed_cost == 0 && variant.iter().all(|&factor| factor == u16::MAX);
        let new_cost =
            (variant.len() + fixed_cost + scalings + usize::from(needs_negation)).saturating_sub(1);
        let helps = new_cost < sum.cost || (new_cost == sum.cost && sum.skips_offset);
        (helps && !variant.is_empty() && addresses <= 1).then_some(sum)
    }

    fn add_term(
        &self,
        sum: &mut Sum,
        operand: Operand,
        factor: u16,
        block: Block,
        is_owned: bool,
        depth: usize,
    ) {
        let (base, offset) = operand.split();
        sum.constant = sum.constant.wrapping_add(offset.wrapping_mul(factor));
        if let Some((value, (op, a, b))) = operand
            .value()
            .zip(self.definitions.binary(operand))
            .filter(|_| self.is_variant(operand, block) && depth < MOST_TERMS)
        {
            let is_owned = is_owned && self.use_counts[value] == 1 && self.homes[value] == block;
            let parts = match (op, b.constant()) {
                (BinOp::Add, Some(_)) if is_owned || !self.is_carried[value] => Some((1, 1)),
                _ if !is_owned || sum.terms.len() >= MOST_TERMS => None,
                (BinOp::Add, _) => Some((1, 1)),
                (BinOp::Sub, _) => Some((1, u16::MAX)),
                (BinOp::Mul | BinOp::Shl, Some(constant)) => {
                    op.evaluate(1, constant).map(|scale| (scale, 0))
                }
                _ => None,
            };
            if let Some((left, right)) = parts {
                sum.cost += usize::from(is_owned);
                sum.skips_offset |= !is_owned;
                self.add_term(
                    sum,
                    a,
                    factor.wrapping_mul(left),
                    block,
                    is_owned,
                    depth + 1,
                );
                return self.add_term(
                    sum,
                    b,
                    factor.wrapping_mul(right),
                    block,
                    is_owned,
                    depth + 1,
                );
            }
        }
        match sum.terms.iter_mut().find(|(term, _)| *term == base) {
            Some((_, total)) => *total = total.wrapping_add(factor),
            None => sum
                .terms
                .extend((base.constant().is_none()).then_some((base, factor))),
        }
    }

    fn rebuild(&self, mut sum: Sum, ir: &mut Builder) -> Operand {
        // Outer terms first, and added ones before subtracted ones.
        sum.terms.sort_by_key(|&(term, factor)| {
            (
                term.value()
                    .map(|value| self.depths[self.homes[value]].min(self.depths[ir.block])),
                factor == u16::MAX,
            )
        });
        sum.terms
            .into_iter()
            .fold(
                Operand::Const(sum.constant),
                |total, (term, factor)| match factor {
                    1 => ir.binary(BinOp::Add, term, total),
                    u16::MAX => ir.binary(BinOp::Sub, total, term),
                    _ => {
                        let scaled = ir.binary(BinOp::Mul, term, factor);
                        ir.binary(BinOp::Add, scaled, total)
                    }
                },
            )
    }
}
