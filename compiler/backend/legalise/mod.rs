//! Rewrites the IR to use only what r16 has: no `<`, no remainder, nothing signed.
//!
//! Each missing operation has several sequences, and value ranges pick the shortest that is right.
//!
//! ```text
//! before                          after, knowing that 0 <= %i and 0 < %n
//! %c = slt %i, %n                 %q = udiv %i, %n
//! branch %c, b1, b2               branch %q, b2, b1
//! ```
//!
//! The result is still IR, so value numbering and code motion run over it once more.

mod arithmetic;
mod compare;
mod switch;

use crate::compiler::ir::{
    BinOp, Block, BlockData, Builder, Cfg, Function, Inst, Loops, Operand, Substitution,
    TerminatorKind, Value,
};
use crate::compiler::opt::range::Range;
use crate::compiler::opt::ranges::Ranges;
use crate::compiler::opt::{Context, Level};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function, context: &mut Context) {
    let cfg = Cfg::new(function);
    let ranges = (context.level != Level::O0 && !function.is_frozen)
        .then(|| Ranges::new(function, &context.facts));
    let (depths, homes, use_counts) = (
        Loops::new(function, &cfg).depth,
        function.defining_blocks(),
        function.use_counts(),
    );
    let mut substitution = Substitution::default();
    for block in function.blocks.keys() {
        let params = function[block].params.clone();
        let data = std::mem::replace(
            &mut function[block],
            BlockData {
                params,
                ..BlockData::default()
            },
        );
        let ir = Builder::new(function, block, data.terminator.origin);
        let mut legaliser = Legaliser {
            ir,
            context,
            ranges: ranges.as_ref(),
            original: block,
            depths: &depths,
            homes: &homes,
        };
        legaliser.block(data, &use_counts, &mut substitution);
    }
    substitution.apply(function);
    function.sort_blocks();
}

struct Legaliser<'a> {
    ir: Builder<'a>,
    context: &'a mut Context,
    ranges: Option<&'a Ranges>,
    /// The block that is being rewritten, which the analyses still describe.
    original: Block,
    depths: &'a SecondaryMap<Block, u32>,
    homes: &'a SecondaryMap<Value, Block>,
}

impl Legaliser<'_> {
    fn range(&self, operand: Operand) -> Range {
        self.ranges.map_or(Range::of_operand(operand), |ranges| {
            ranges.at(operand, self.original)
        })
    }

    /// Whether work on this operand alone is free, as it folds or moves out of the loop.
    fn is_invariant(&self, operand: Operand) -> bool {
        operand
            .value()
            .is_none_or(|value| self.depths[self.homes[value]] < self.depths[self.original])
    }

    fn wants_speed(&self) -> bool {
        self.context.level == Level::O2
    }

    fn block(
        &mut self,
        mut data: BlockData,
        use_counts: &SecondaryMap<Value, u32>,
        substitution: &mut Substitution,
    ) {
        // A comparison that only a branch or an addition uses never has to become a 0 or 1.
        let is_private = |inst: &Inst| {
            inst.binary().is_some_and(|(op, ..)| op.is_comparison())
                && use_counts[inst.results[0]] == 1
        };
        let tested = data.insts.iter().rposition(|inst| {
            is_private(inst) && data.terminator.condition() == Some(inst.results[0].into())
        });
        let tested = tested.map(|index| data.insts.remove(index));
        let mut carries: Vec<Inst> = Vec::new();
        for (index, inst) in data.insts.iter().enumerate() {
            self.ir.origin = inst.origin;
            let Some((op, a, b)) = inst.binary() else {
                self.ir.push(inst.clone());
                continue;
            };
            let adds = |user: &Inst| match user.binary() {
                Some((BinOp::Add | BinOp::Sub, base, added)) => {
                    added == inst.results[0].into()
                        && !carries.iter().any(|it| base == it.results[0].into())
                }
                _ => false,
            };
            if is_private(inst)
                && self.is_better_as_branch(op, a, b)
                && data.insts[index..].iter().take(12).any(adds)
            {
                carries.push(inst.clone());
                continue;
            }
            let carry = carries
                .iter()
                .position(|carry| b == carry.results[0].into())
                .and_then(|index| carries.remove(index).binary());
            let replacement = match carry {
                Some(comparison) => Some(self.add_if(op, a, comparison)),
                None if op.is_comparison() => Some(self.truth_value(op, a, b)),
                None => self.arithmetic(op, a, b),
            };
            match replacement {
                Some(replacement) => substitution.insert(inst.results[0], replacement),
                None => self.ir.push(inst.clone()),
            }
        }
        self.ir.origin = data.terminator.origin;
        match (
            tested.and_then(|inst| inst.binary()),
            &data.terminator.kind,
            &data.terminator.edges[..],
        ) {
            (Some(comparison), &TerminatorKind::Branch(bias), [yes, no]) => {
                self.branch(comparison, yes.clone(), no.clone(), bias)
            }
            (_, TerminatorKind::Switch(cases), _) => {
                self.switch(data.terminator.args[0], cases, &data.terminator.edges)
            }
            _ => self.ir.terminate(data.terminator),
        }
    }
}
