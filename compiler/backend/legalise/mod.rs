//! The walk that every target's legalisation makes. It rewrites the IR to use only what the machine
//! has, and asks the target's [`Rules`] for each replacement.
//!
//! ```text
//! before                          after, on a machine with no remainder
//! %r = urem %a, %b                %q = udiv %a, %b
//!                                 %p = mul %q, %b
//!                                 %r = sub %a, %p
//! ```
//!
//! Each missing operation has several sequences, and value ranges pick the shortest that is right.
//! The result is still IR, so value numbering and code motion run over it once more.

mod carry;
mod legaliser;
mod switch;

pub use legaliser::{Legaliser, Rules};

use crate::compiler::analysis::ranges::{RangeAnalysis, Summaries};
use crate::compiler::analysis::{Comparison, Definitions, Loops};
use crate::compiler::backend::expand::BlockRanges;
use crate::compiler::ir::{BlockData, Builder, Cfg, Function, Inst, Substitution, TerminatorKind};
use crate::compiler::level::Level;
use crate::compiler::source::Remarks;
use carry::Carries;

pub fn run(
    rules: &Rules,
    function: &mut Function,
    level: Level,
    summaries: &Summaries,
    remarks: &mut Remarks,
) {
    let is_optimised = level != Level::O0 && !function.is_frozen;
    let ranges = is_optimised.then(|| RangeAnalysis::new(function, summaries));
    let loop_depths = Loops::new(function, &Cfg::new(function)).depth;
    let defining_blocks = function.defining_blocks();
    let definitions = Definitions::of(function);
    let use_counts = function.use_counts();
    // The old values stay in use until the end, since the analyses know only those.
    let mut substitution = Substitution::default();
    for block in function.blocks.keys() {
        let data = std::mem::take(&mut function[block]);
        function[block].params = data.params.clone();
        let mut legaliser = Legaliser {
            ir: Builder::new(function, block, data.terminator.origin),
            ranges: BlockRanges {
                analysis: ranges.as_ref(),
                block,
            },
            rules,
            wants_speed: level == Level::O2,
            remarks,
            loop_depths: &loop_depths,
            defining_blocks: &defining_blocks,
            definitions: &definitions,
            use_counts: &use_counts,
        };
        rewrite_block(&mut legaliser, data, &mut substitution);
    }
    substitution.apply(function);
    function.sort_blocks();
}

fn rewrite_block(legaliser: &mut Legaliser, mut block: BlockData, substitution: &mut Substitution) {
    let tested = take_tested_comparison(legaliser, &mut block);
    let mut carries = Carries::default();
    for (index, inst) in block.insts.iter().enumerate() {
        legaliser.ir.origin = inst.origin;
        if carries.hold_back(legaliser, &block.insts[index..]) {
            continue;
        }
        let Some(binary) = inst.binary() else {
            legaliser.ir.push(inst.clone());
            continue;
        };
        if let Some(sum) = carries.add_if_held(legaliser, binary) {
            substitution.insert(inst.result(), sum);
        } else if let Some(replacement) =
            (legaliser.rules.replace)(legaliser, binary, inst.result())
        {
            substitution.insert(inst.result(), replacement);
        } else {
            legaliser.ir.push(inst.clone());
        }
    }

    let terminator = block.terminator;
    legaliser.ir.origin = terminator.origin;
    match (&terminator.kind, tested) {
        (&TerminatorKind::Branch(bias), Some(comparison)) => {
            let edges = [terminator.edges[0].clone(), terminator.edges[1].clone()];
            legaliser.branch(comparison, edges, bias);
        }
        (TerminatorKind::Switch(cases), _) if legaliser.rules.lowers_switches => {
            switch::run(legaliser, terminator.args[0], cases, &terminator.edges)
        }
        _ => legaliser.ir.terminate(terminator),
    }
}

/// A comparison that only the block's branch uses never has to become a 0 or 1.
fn take_tested_comparison(legaliser: &Legaliser, block: &mut BlockData) -> Option<Comparison> {
    let condition = block.terminator.condition()?.value()?;
    let defines_it = |inst: &Inst| inst.results.contains(&condition);
    let Some(index) = block.insts.iter().rposition(defines_it) else {
        // An equality from an earlier block is made again here, and the first then goes as dead.
        let earlier = Comparison::from_binary(legaliser.definitions.binary(condition.into())?)?;
        let is_better_here = legaliser.wants_speed
            && legaliser.use_counts[condition] == 1
            && !legaliser.is_invariant(condition.into());
        return (is_better_here && !earlier.op.is_ordering()).then_some(earlier);
    };
    let comparison = legaliser.comparison_with_one_use(&block.insts[index])?;
    block.insts.remove(index);
    Some(comparison)
}
