//! The result of the analysis for one function, and the questions that it answers.
//!
//! Only each value's range at its definition is stored. Its range at a use is worked out when it is
//! asked for, by applying the guards that hold there. `solve` asks the same questions while the
//! stored ranges are still growing.

use super::Range;
use super::guards::{Guard, Guards};
use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::ir::{
    BinOp, Block, Cfg, EdgeId, Function, Operand, SymbolId, Terminator, TerminatorKind, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// How long a chain of guards is followed. With 2, `i < n` and `n <= 100` show that `i < 100`, but
/// a guard on what `n` is compared with is not consulted. Guards can form cycles, so some limit is
/// needed, and the time goes up exponentially with it.
const GUARD_DEPTH: u32 = 2;

pub struct RangeAnalysis {
    pub(super) cfg: Cfg,
    pub(super) definitions: Definitions,
    pub(super) guards: Guards,
    pub(super) at_definition: SecondaryMap<Value, Range>,
    pub(super) is_reached: SecondaryMap<Block, bool>,
    /// The lengths of the globals that the function has addresses inside.
    pub(super) object_words: FxHashMap<SymbolId, u32>,
}

impl RangeAnalysis {
    /// Whether the block may run.
    pub fn is_reached(&self, block: Block) -> bool {
        self.is_reached[block]
    }

    /// The words that an operand can be in `block`. There may be none, if that cannot run.
    pub fn at(&self, operand: Operand, block: Block) -> Range {
        let range = self.with_guards(operand, block, GUARD_DEPTH);
        // In `while (n-- > 0)` the sum is computed before the test that tells about it.
        if let (base @ Operand::Value(value), offset @ 1..) = self.definitions.split(operand)
            && self.guards.on(value, block, &self.cfg).next().is_some()
        {
            let (base, nsw) = (
                self.with_guards(base, block, GUARD_DEPTH),
                self.definitions.is_nsw(operand),
            );
            return range.intersect(Range::apply(BinOp::Add, nsw, base, Range::exactly(offset)));
        }
        range
    }

    /// The same for a pass that rewrites the block. Everything is true of an empty range, even
    /// things that contradict each other. So for code that cannot run, the pass is told only what
    /// is obvious.
    pub fn non_empty_at(&self, operand: Operand, block: Block) -> Range {
        let range = self.at(operand, block);
        if range.is_empty() {
            Range::of_operand(operand)
        } else {
            range
        }
    }

    /// Whether control may take the edge.
    pub fn is_feasible(&self, function: &Function, edge: EdgeId) -> bool {
        if !self.is_reached[edge.from] {
            return false;
        }
        let terminator = &function[edge.from].terminator;
        let tested = || self.at(terminator.args[0], edge.from);
        match &terminator.kind {
            TerminatorKind::Branch(_) if edge.index == Terminator::TRUE_EDGE => {
                tested().unsigned().high > 0
            }
            TerminatorKind::Branch(_) => !tested().excludes(0),
            // The default edge, which has no case, is always taken to be possible.
            TerminatorKind::Switch(cases) => cases
                .get(edge.index)
                .is_none_or(|&case| !tested().excludes(case)),
            _ => true,
        }
    }

    /// The words that an operand can be on an edge, where the edge's own condition holds too.
    pub(super) fn on_edge(&self, function: &Function, operand: Operand, edge: EdgeId) -> Range {
        let range = self.at(operand, edge.from);
        if let Some(condition) = self.condition_on(function, edge)
            && let Some((side, other)) = condition.side_of(operand)
        {
            return range.assume(condition.op, side, self.at(other, edge.from));
        }
        range
    }

    pub(super) fn condition_on(&self, function: &Function, edge: EdgeId) -> Option<Comparison> {
        Comparison::on_edge(
            &function[edge.from].terminator,
            edge.index,
            &self.definitions,
        )
    }

    /// Whether one of the guards on `value` shows that `wanted` holds in `block`.
    pub(super) fn is_known(&self, wanted: Comparison, value: Value, block: Block) -> bool {
        let mut guards = self.guards.on(value, block, &self.cfg);
        guards.any(|guard| matches!(guard, Guard::Holds(known) if known.implies(wanted)))
    }

    fn with_guards(&self, operand: Operand, block: Block, depth: u32) -> Range {
        let Operand::Value(value) = operand else {
            return self.of_constant(operand);
        };
        let mut range = self.at_definition[value];
        if depth == 0 {
            return range;
        }
        for guard in self.guards.on(value, block, &self.cfg) {
            match guard {
                Guard::Within(bounds) => range = range.intersect(bounds),
                Guard::Holds(comparison) => {
                    if let Some((side, other)) = comparison.side_of(operand) {
                        let other = self.with_guards(other, block, depth - 1);
                        range = range.assume(comparison.op, side, other);
                    }
                }
            }
        }
        range
    }

    /// For a number or a fixed address.
    fn of_constant(&self, operand: Operand) -> Range {
        // No object reaches the end of memory, so an address inside one, or just past it as C
        // allows, has not wrapped to zero.
        if let Operand::Symbol(symbol, offset) = operand
            && let Some(&words) = self.object_words.get(&symbol)
            && u32::from(offset) <= words
        {
            return Range::NON_ZERO;
        }
        Range::of_operand(operand)
    }
}
