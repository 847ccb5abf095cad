//! Finds the range of each value in one function, by iterating to a fixed point.
//!
//! At first only the entry is reached, and every range is empty. A *sweep* goes through the blocks
//! in order: a block's parameters take in what its feasible edges carry, and each instruction's
//! range is computed from those of its operands. Where an edge leads backwards and changes a loop
//! header, the loop is swept again.
//!
//! That ends, because a header's parameters only grow, and in leaps: after [`MOST_CHANGES`] of them
//! they are given up on. Leaping overshoots, so one last sweep lets the parameters shrink to what
//! really arrives. The textbook calls the two phases *widening* and *narrowing*.

use super::guards::Guards;
use super::{Range, RangeAnalysis, Summaries};
use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::ir::{BinOp, Binary, Block, Cfg, EdgeId, Function, Inst, Op, Operand};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// After a header has changed this often, a parameter that still grows may be anything. It is
/// enough for one parameter to stop at all nine landmarks, after a few first steps. Without a
/// limit, n parameters that each wait for another would take n times as long.
const MOST_CHANGES: u32 = 12;
/// A loop that spans this many blocks waits for the next sweep, where all such loops go round
/// together. If each were repeated immediately, an inner loop would settle again for every repeat
/// of those around it. Loops of ordinary size are well below the limit, and are repeated
/// immediately, since sweeping the whole function for them would cost more.
const LONG_LOOP: u32 = 48;
/// The budget, in ranges worked out, before the solver gives up on loops. The first part alone is
/// enough for any program in `benches/`, and the second lets a huge function be swept about four
/// times.
const STEPS_FOR_ANY_FUNCTION: usize = 20_000;
const STEPS_FOR_EACH_OPERAND: usize = 4;

impl RangeAnalysis {
    pub fn new(function: &Function, summaries: &Summaries) -> Self {
        let cfg = Cfg::new(function);
        let definitions = Definitions::of(function);
        let mut object_words = FxHashMap::default();
        for operand in function.operands() {
            if let Operand::Symbol(symbol, 1..) = operand {
                object_words.insert(symbol, summaries.object_words[symbol]);
            }
        }
        let mut analysis = Self {
            guards: Guards::new(function, &cfg, &definitions),
            cfg,
            definitions,
            at_definition: SecondaryMap::with_capacity(function.names.len()),
            is_reached: SecondaryMap::new(),
            object_words,
        };
        analysis.at_definition.resize(function.names.len());
        analysis.is_reached[function.entry()] = true;
        analysis.update(function, summaries);
        analysis
    }

    /// Catches up with summaries that have grown. Starting from the old ranges saves going round
    /// most loops again.
    pub(super) fn update(&mut self, function: &Function, summaries: &Summaries) {
        for &param in function.params() {
            self.at_definition[param] = summaries.param(function.symbol, param);
        }
        let mut solver = Solver {
            analysis: self,
            function,
            summaries,
            changes: SecondaryMap::new(),
            steps_left: STEPS_FOR_ANY_FUNCTION
                + STEPS_FOR_EACH_OPERAND * function.operands().count(),
        };
        while solver.widening_sweep() == Progress::Changed {
            if solver.steps_left == 0 {
                solver.give_up_on_loops();
            }
        }
        if function.has_cycles() {
            for block in function.blocks.keys() {
                solver.visit(block, Phase::Narrowing);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Widening,
    Narrowing,
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Changed,
    Settled,
}

struct Solver<'a> {
    analysis: &'a mut RangeAnalysis,
    function: &'a Function,
    summaries: &'a Summaries,
    /// How often merging has changed each block.
    changes: SecondaryMap<Block, u32>,
    steps_left: usize,
}

impl Solver<'_> {
    /// Goes round each short loop until it settles, and says whether a long one has yet to.
    fn widening_sweep(&mut self) -> Progress {
        let function = self.function;
        let mut postponed_headers = BTreeSet::new();
        let mut next = function.entry();
        while function.blocks.is_valid(next) {
            let block = next;
            next = Block::from_u32(block.as_u32() + 1);
            self.visit(block, Phase::Widening);
            if !self.analysis.is_reached(block) {
                continue;
            }
            let edges = function[block].terminator.edges.iter();
            for header in edges.map(|edge| edge.to).filter(|&to| to <= block) {
                if block.as_u32() - header.as_u32() >= LONG_LOOP || self.steps_left == 0 {
                    postponed_headers.insert(header);
                } else if self.merge_edges(header, Phase::Widening) == Progress::Changed {
                    next = next.min(header);
                }
            }
        }

        let mut progress = Progress::Settled;
        for header in postponed_headers {
            if self.merge_edges(header, Phase::Widening) == Progress::Changed {
                progress = Progress::Changed;
            }
        }
        progress
    }

    /// Assumes the worst wherever an edge leads backwards. Nothing there can change again, so the
    /// next sweep is the last.
    fn give_up_on_loops(&mut self) {
        for (block, data) in &self.function.blocks {
            if self.analysis.cfg.starts_cycle(block) {
                self.analysis.is_reached[block] = true;
                for &param in &data.params {
                    self.analysis.at_definition[param] = Range::FULL;
                }
            }
        }
    }

    fn visit(&mut self, block: Block, phase: Phase) {
        self.merge_edges(block, phase);
        if !self.analysis.is_reached(block) {
            return;
        }
        let insts = &self.function[block].insts;
        for inst in insts {
            for (index, &result) in inst.results.iter().enumerate() {
                self.analysis.at_definition[result] = self.result_range(inst, index, block);
            }
        }
        self.steps_left = self.steps_left.saturating_sub(1 + insts.len());
    }

    /// Brings what a block's feasible edges carry into its parameters.
    fn merge_edges(&mut self, block: Block, phase: Phase) -> Progress {
        let function = self.function;
        let params = &function[block].params;
        let was_reached = self.analysis.is_reached(block);
        if was_reached && params.is_empty() {
            return Progress::Settled;
        }
        let edges = self.analysis.cfg.edges_into(block);
        let edges: SmallVec<[EdgeId; 4]> = edges
            .filter(|&edge| self.analysis.is_feasible(function, edge))
            .collect();
        if edges.is_empty() {
            return Progress::Settled;
        }
        self.steps_left = self
            .steps_left
            .saturating_sub(edges.len() * (1 + params.len()));
        self.analysis.is_reached[block] = true;

        let mut has_changed = !was_reached;
        for (index, &param) in params.iter().enumerate() {
            let mut arriving = Range::EMPTY;
            for &edge in &edges {
                let argument = function[edge].args[index];
                arriving = arriving.union(self.analysis.on_edge(function, argument, edge));
            }
            let old = self.analysis.at_definition[param];
            let new = match phase {
                Phase::Widening => self.grown_param(block, index, &edges, arriving),
                Phase::Narrowing => arriving.intersect(old),
            };
            self.analysis.at_definition[param] = new;
            has_changed |= new != old;
        }
        if !has_changed {
            return Progress::Settled;
        }
        self.changes[block] += 1;
        Progress::Changed
    }

    /// The next range of a block's parameter number `index`, to which `edges` bring `arriving`.
    fn grown_param(&self, block: Block, index: usize, edges: &[EdgeId], arriving: Range) -> Range {
        let old = self.analysis.at_definition[self.function[block].params[index]];
        let both = old.union(arriving);
        // Only a cycle can feed a range its own growth, so only there are leaps needed.
        let closes_cycle = edges.iter().any(|edge| edge.from >= block);
        if !closes_cycle || both == old {
            return both;
        }
        if self.changes[block] >= MOST_CHANGES {
            return Range::FULL;
        }
        for &edge in edges {
            if let Some(guess) = self.guess_from_exit_test(edge, index, both) {
                return guess;
            }
        }
        old.widen(arriving)
    }

    /// A counter that goes round while `next != 100` is guessed to reach 99, if it is below that so
    /// far, or 101 if it is above. Leaping to a landmark would pass the 100, and `!=` could never
    /// win that back, as an interval cannot have a hole. A wrong guess does no harm: more arrives,
    /// and the range grows again.
    fn guess_from_exit_test(&self, edge: EdgeId, index: usize, so_far: Range) -> Option<Range> {
        let condition = self.analysis.condition_on(self.function, edge)?;
        let (_, other) = condition.side_of(self.function[edge].args[index])?;
        let end = i32::from(other.constant()? as i16);
        let so_far = so_far.signed();
        if condition.op != BinOp::Ne || so_far.contains(end) {
            return None;
        }
        Some(Range::between(
            so_far.low.min(end + 1),
            so_far.high.max(end - 1),
        ))
    }

    /// The range of an instruction's result number `index`.
    fn result_range(&self, inst: &Inst, index: usize, block: Block) -> Range {
        if let Some(binary) = inst.binary() {
            return self.binary_range(binary, inst.is_nsw(), block);
        }
        if let Some(callee) = inst.callee() {
            return self.summaries.result(callee, index);
        }
        match inst.op {
            Op::Copy | Op::ToPointer => self.analysis.at(inst.args[0], block),
            Op::Load { volatile: false } => self.summaries.loaded_from(inst.effects.reads),
            // A byte, or -1 at the end of the input.
            Op::Input => Range::between(-1, u8::MAX),
            _ => Range::FULL,
        }
    }

    fn binary_range(&self, binary: Binary, nsw: bool, block: Block) -> Range {
        let left = self.analysis.at(binary.left, block);
        let right = self.analysis.at(binary.right, block);
        let cannot_overflow = nsw || left.union(right).is_non_negative();
        let by_ranges = Range::apply(binary.op, nsw, left, right);
        by_ranges.intersect(self.by_relation(binary, cannot_overflow, block))
    }

    /// Ranges know nothing of how two values relate. But if a guard has compared these two, it may
    /// decide another comparison of them, or show that their difference is not negative.
    fn by_relation(&self, binary: Binary, cannot_overflow: bool, block: Block) -> Range {
        let Binary { op, left, right } = binary;
        let (Operand::Value(value), Operand::Value(_)) = (left, right) else {
            return Range::FULL;
        };
        let is_known = |wanted| self.analysis.is_known(wanted, value, block);
        if let Some(comparison) = Comparison::from_binary(binary) {
            let may_hold = !is_known(comparison.negated());
            let may_fail = !is_known(comparison);
            return Range::of_truth(may_hold, may_fail);
        }
        if op != BinOp::Sub {
            return Range::FULL;
        }
        let most = if cannot_overflow && is_known(Comparison::new(BinOp::SLe, right, left)) {
            i16::MAX.into()
        } else if is_known(Comparison::new(BinOp::ULe, right, left)) {
            self.analysis.at(left, block).unsigned().high
        } else {
            return Range::FULL;
        };
        let least = if is_known(Comparison::new(BinOp::Ne, left, right)) {
            1
        } else {
            0
        };
        Range::between(least, most)
    }
}
