//! Loop versioning, for a machine that compares by dividing. `x < bound` is `x / bound == 0` unless
//! the bound is zero, and that is better asked once than in every iteration.
//!
//! ```text
//! before                          after
//! loop { ... x < bound ... }      if (bound != 0) loop { ... x < bound ... }
//!                                 else loop { ... x < bound ... }
//! ```
//!
//! The comparisons stay as they are. It is range analysis that later finds the bound to be safe in
//! the first loop, and the answer to be known in the second.

use super::copy::Copier;
use super::{Context, loop_form};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::analysis::ranges::RangeAnalysis;
use crate::compiler::analysis::{Comparison, Frequencies, Loop};
use crate::compiler::ir::{Bias, BinOp, Block, Builder, Edge, Function, Inst, Operand};

/// In a longer loop, one instruction is too small a part of the time to be worth a copy.
const LARGEST_LOOP: usize = 32;
/// The comparison must run in at least this share of the iterations.
const LEAST_SHARE: f32 = 0.4;

/// An ordering of something that changes in a loop, and of a `bound` that does not.
struct Candidate<'a> {
    this_loop: &'a Loop,
    block: Block,
    /// A `<`, whichever of the two was written.
    less: Comparison,
    bound: Operand,
}

pub fn run(function: &mut Function, context: &mut Context) {
    if !context.costs.comparisons_can_fault || !function.has_cycles() {
        return;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let frequencies = Frequencies::new(function, &cfg, &loops);
    let mut candidates = find_candidates(function, &loops.all, &frequencies);
    candidates.retain(|it| context.is_hot(function.symbol, frequencies.of_block[it.block]));
    if candidates.is_empty() || !can_afford_values(function) {
        return;
    }
    let ranges = RangeAnalysis::new(function, &context.summaries);
    let mut copier = Copier::default();
    let mut last_copied = None;
    for candidate in candidates {
        let this_loop = candidate.this_loop;
        if last_copied != Some(this_loop.header)
            && let Some(extreme) = candidate.awkward_bound(&ranges)
            && context.spend_on_loop(this_loop.size(function))
        {
            let origin = function[candidate.block].terminator.origin;
            let text =
                || "loop copied for the one bound that its comparison cannot divide by".into();
            context.remarks.add(origin, text);
            copy_for(function, &candidate, extreme, &mut copier);
            last_copied = Some(this_loop.header);
        }
    }
    copier.finish(function);
}

fn find_candidates<'a>(
    function: &Function,
    loops: &'a [Loop],
    frequencies: &Frequencies,
) -> Vec<Candidate<'a>> {
    let defining_blocks = function.defining_blocks();
    let mut candidates = Vec::new();
    for this_loop in loops.iter().filter(|it| it.is_innermost) {
        if this_loop.size(function) > LARGEST_LOOP || this_loop.calls_out(function) {
            continue;
        }
        let least_frequency = LEAST_SHARE * frequencies.of_block[this_loop.header];
        let varies = |operand| this_loop.defines(operand, &defining_blocks);
        for &block in &this_loop.blocks {
            for less in function[block].insts.iter().filter_map(as_less) {
                let bound = if varies(less.left) {
                    less.right
                } else {
                    less.left
                };
                if bound.is_value()
                    && !varies(bound)
                    && frequencies.of_block[block] >= least_frequency
                {
                    candidates.push(Candidate {
                        this_loop,
                        block,
                        less,
                        bound,
                    });
                }
            }
        }
    }
    candidates
}

/// `a <= b` costs the same as its opposite, `b < a`.
fn as_less(inst: &Inst) -> Option<Comparison> {
    let comparison = Comparison::from_binary(inst.binary()?)?;
    let less = if comparison.op.is_less_or_equal() {
        comparison.negated()
    } else {
        comparison
    };
    less.op.is_ordering().then_some(less)
}

impl Candidate<'_> {
    /// The bound for which `<` never holds, if it may be that.
    fn awkward_bound(&self, ranges: &RangeAnalysis) -> Option<u16> {
        let range = |operand| ranges.non_empty_at(operand, self.block);
        let both = range(self.less.left).union(range(self.less.right));
        let is_signed = self.less.op.is_signed() && !both.is_non_negative();
        let lowest = if is_signed { i16::MIN as u16 } else { 0 };
        let (extreme, other) = if self.bound == self.less.right {
            (lowest, self.less.left)
        } else {
            (lowest.wrapping_sub(1), self.less.right)
        };
        // Without a bias, dividing the other way round is as good, if that is safe.
        let can_divide_by_other =
            !is_signed && other == self.less.right && range(other).excludes(0);
        (!range(self.bound).excludes(extreme) && !can_divide_by_other).then_some(extreme)
    }
}

fn copy_for(function: &mut Function, candidate: &Candidate, extreme: u16, copier: &mut Copier) {
    let this_loop = candidate.this_loop;
    let usual = function[this_loop.entry()].clone();
    let rare = Edge {
        to: copier.whole_loop(function, this_loop).of(this_loop.header),
        ..usual.clone()
    };
    let origin = function[candidate.block].terminator.origin.out_of_line();
    let mut ir = Builder::new(function, this_loop.entry().from, origin);
    let is_extreme = ir.binary(BinOp::Eq, candidate.bound, extreme);
    ir.branch(is_extreme, rare, usual, Bias::Unlikely);
}
