//! Value range analysis for one function, by abstract interpretation with widening.
//!
//! Each value gets the [`Range`] that it has where it is defined. A branch adds a *condition* to
//! the values that it compares, which holds in every block that its edge dominates, so the range at
//! a use can be tighter:
//!
//! ```text
//! b1(%i):                         %i is 0 to 100
//!     %c = slt %i, 100
//!     branch %c, b2, b3           %i is 0 to 99 in b2, and 100 in b3
//! ```

use super::range::Range;
use crate::compiler::ir::{
    BinOp, Block, Cfg, Definitions, EdgeId, Function, Inst, Op, Operand, Regions, SymbolId,
    TerminatorKind, Value,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// Only this many of the conditions on a value are consulted, the latest first.
const MOST_CONDITIONS: usize = 24;
/// After a block's parameters have changed this often, one that still grows is given up on.
const PATIENCE: u32 = 12;
/// A loop that spans this many blocks waits for the next sweep, where all such loops go round
/// together.
const LONG_LOOP: u32 = 48;
/// How many ranges may be worked out before the search gives up on loops. The first part alone is
/// enough for any of the benchmarks, and the second lets a huge function be swept a few times.
const STEPS_FOR_ANY_FUNCTION: usize = 20_000;
const STEPS_FOR_EACH_OPERAND: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Widen,
    Narrow,
}

/// What is known from the rest of the program. Whatever is missing here may be anything.
#[derive(Default)]
pub struct Facts {
    pub params: FxHashMap<(SymbolId, Value), Range>,
    pub results: FxHashMap<(SymbolId, usize), Range>,
    /// What the words of each region hold.
    pub contents: Vec<Range>,
    pub sizes: SecondaryMap<SymbolId, u32>,
    /// From alias analysis: each global's region, and the regions whose writes cannot all be seen.
    pub regions: Option<(SecondaryMap<SymbolId, Regions>, Regions)>,
}

impl Facts {
    pub fn for_regions(of_symbols: SecondaryMap<SymbolId, Regions>, unknown: Regions) -> Self {
        Self {
            regions: Some((of_symbols, unknown)),
            ..Self::default()
        }
    }
}

/// `left op right`.
type Comparison = (BinOp, Operand, Operand);

pub struct Ranges {
    cfg: Cfg,
    defined: SecondaryMap<Value, Range>,
    /// For each value, the comparisons that mention it, each with the block from which it holds.
    conditions: SecondaryMap<Value, SmallVec<[(Block, Comparison); 2]>>,
    /// The constant in each sum that is compared.
    offsets: SecondaryMap<Value, u16>,
    /// What each branch compares.
    tests: SecondaryMap<Block, Option<Comparison>>,
    is_reached: SecondaryMap<Block, bool>,
    changes: SecondaryMap<Block, u32>,
    sizes: FxHashMap<SymbolId, u32>,
    steps_left: usize,
}

impl Ranges {
    pub fn new(function: &Function, facts: &Facts) -> Self {
        let (conditions, offsets, tests, is_reached, changes) = Default::default();
        let defined = SecondaryMap::with_capacity(function.names.len());
        let size = |operand| {
            if let Operand::Symbol(symbol, 1..) = operand {
                Some((symbol, facts.sizes[symbol]))
            } else {
                None
            }
        };
        let mut ranges = Self {
            cfg: Cfg::new(function),
            defined,
            conditions,
            offsets,
            tests,
            is_reached,
            changes,
            steps_left: 0,
            sizes: function.operands().filter_map(size).collect(),
        };
        ranges.find_conditions(function);
        ranges.is_reached[function.entry()] = true;
        ranges.update(function, facts);
        ranges
    }

    /// Catches up with facts that have grown. Starting from the old ranges saves going round most
    /// loops again.
    pub fn update(&mut self, function: &Function, facts: &Facts) {
        for &param in function.params() {
            self.defined[param] = facts
                .params
                .get(&(function.symbol, param))
                .copied()
                .unwrap_or(Range::FULL);
        }
        self.changes.clear();
        self.steps_left =
            STEPS_FOR_ANY_FUNCTION + STEPS_FOR_EACH_OPERAND * function.operands().count();
        while self.sweep(function, facts, Direction::Widen) {
            if self.steps_left == 0 {
                self.give_up_on_loops(function);
            }
        }
        // Widening overshoots, and one sweep without it wins most of that back.
        if function.has_cycles() {
            self.sweep(function, facts, Direction::Narrow);
        }
    }

    /// Assumes the worst wherever an edge leads backwards. Nothing there can change again, so the
    /// next sweep is the last.
    fn give_up_on_loops(&mut self, function: &Function) {
        for (block, data) in &function.blocks {
            if self.cfg.edges_into(block).any(|edge| edge.from >= block) {
                self.is_reached[block] = true;
                data.params
                    .iter()
                    .for_each(|&param| self.defined[param] = Range::FULL);
            }
        }
    }

    fn find_conditions(&mut self, function: &Function) {
        let definitions = Definitions::of(function);
        for (block, data) in &function.blocks {
            let compared = |condition| {
                definitions
                    .binary(condition)
                    .filter(|(op, ..)| op.is_comparison())
                    .unwrap_or((BinOp::Ne, condition, 0.into()))
            };
            self.tests[block] = data.terminator.condition().map(compared);
            if let Some(comparison @ (_, left, right)) = self
                .cfg
                .only_way_into(block)
                .and_then(|edge| self.condition_on(function, edge))
            {
                [left, right]
                    .into_iter()
                    .filter_map(Operand::value)
                    .for_each(|value| self.conditions[value].push((block, comparison)));
                // A test of `x + constant` against a constant says something of `x` too.
                if let Some((tested, _)) = [(left, right), (right, left)]
                    .into_iter()
                    .find(|(_, other)| other.constant().is_some())
                    && let (Operand::Value(sum), (Operand::Value(base), offset @ 1..)) =
                        (tested, definitions.split(tested))
                {
                    self.conditions[base].push((block, comparison));
                    self.offsets[sum] = offset;
                }
            }
        }
    }

    fn condition_on(&self, function: &Function, edge: EdgeId) -> Option<Comparison> {
        let terminator = &function[edge.from].terminator;
        match &terminator.kind {
            TerminatorKind::Switch(cases) => cases
                .get(edge.index)
                .map(|&case| (BinOp::Eq, terminator.args[0], case.into())),
            _ => self.tests[edge.from].map(|(op, a, b)| {
                if edge.index == 0 {
                    (op, a, b)
                } else {
                    (op.opposite(), b, a)
                }
            }),
        }
    }

    /// Recomputes every range in order, going round each short loop until it settles. Says whether
    /// a long one has not.
    fn sweep(&mut self, function: &Function, facts: &Facts, direction: Direction) -> bool {
        let (mut next, mut waiting) = (0, BTreeSet::new());
        while let Some(data) = function.blocks.get(Block::from_u32(next)) {
            let block = Block::from_u32(next);
            next += 1;
            self.merge(function, block, direction);
            if !self.is_reached[block] {
                continue;
            }
            for inst in &data.insts {
                for (index, &result) in inst.results.iter().enumerate() {
                    self.defined[result] = self.compute(inst, index, block, facts);
                }
            }
            self.steps_left = self.steps_left.saturating_sub(1 + data.insts.len());
            for header in data
                .terminator
                .edges
                .iter()
                .map(|edge| edge.to)
                .filter(|&to| to <= block)
            {
                if block.as_u32() - header.as_u32() >= LONG_LOOP || self.steps_left == 0 {
                    waiting.insert(header);
                } else if direction == Direction::Widen && self.merge(function, header, direction) {
                    next = next.min(header.as_u32());
                }
            }
        }
        let mut is_unsettled = false;
        for header in waiting
            .into_iter()
            .filter(|_| direction == Direction::Widen)
        {
            is_unsettled |= self.merge(function, header, direction);
        }
        is_unsettled
    }

    /// Brings what a block's edges carry into its parameters, and says whether anything changed.
    fn merge(&mut self, function: &Function, block: Block, direction: Direction) -> bool {
        if self.is_reached[block] && function[block].params.is_empty() {
            return false;
        }
        let edges: SmallVec<[EdgeId; 4]> = self
            .cfg
            .edges_into(block)
            .filter(|&edge| self.is_feasible(function, edge))
            .collect();
        if edges.is_empty() {
            return false;
        }
        self.steps_left = self
            .steps_left
            .saturating_sub(edges.len() * (1 + function[block].params.len()));
        let mut changed = !std::mem::replace(&mut self.is_reached[block], true);
        let closes_cycle = edges.iter().any(|edge| edge.from >= block);
        for (index, &param) in function[block].params.iter().enumerate() {
            let carried = edges
                .iter()
                .map(|&edge| self.on_edge(function, function[edge].args[index], edge));
            let (old, arriving) = (
                self.defined[param],
                carried.fold(Range::EMPTY, Range::union),
            );
            let both = old.union(arriving);
            self.defined[param] = match direction {
                Direction::Narrow => arriving.intersect(old),
                _ if !closes_cycle || both == old => both,
                _ if self.changes[block] >= PATIENCE => Range::FULL,
                _ => {
                    let guess = edges
                        .iter()
                        .find_map(|&edge| self.up_to_end(function, edge, index, both));
                    guess.unwrap_or_else(|| old.widen(arriving))
                }
            };
            changed |= self.defined[param] != old;
        }
        self.changes[block] += u32::from(changed);
        changed
    }

    /// A counter that repeats while it differs from a constant is guessed to stop just short of it.
    /// The next sweep tests the guess.
    fn up_to_end(
        &self,
        function: &Function,
        edge: EdgeId,
        index: usize,
        so_far: Range,
    ) -> Option<Range> {
        let (BinOp::Ne, a, b) = self.condition_on(function, edge)? else {
            return None;
        };
        let next = function[edge].args[index];
        let end = i32::from(
            if a == next {
                b
            } else {
                Some(a).filter(|_| b == next)?
            }
            .constant()? as i16,
        );
        let (low, high) = so_far.signed();
        (!(low..=high).contains(&end)).then(|| Range::between(low.min(end + 1), high.max(end - 1)))
    }

    fn compute(&self, inst: &Inst, index: usize, block: Block, facts: &Facts) -> Range {
        let arg = |position: usize| self.strictly_at(inst.args[position], block);
        match inst.op {
            Op::Copy | Op::ToPointer => arg(0),
            Op::Binary { op, nsw } => {
                let (a, b) = (arg(0), arg(1));
                Range::apply(op, nsw, a, b).intersect(self.by_relation(
                    op,
                    nsw || a.union(b).is_non_negative(),
                    inst.args[0],
                    inst.args[1],
                    block,
                ))
            }
            Op::Load { volatile: false } if !facts.contents.is_empty() => inst
                .effects
                .reads
                .indices()
                .fold(Range::EMPTY, |all, region| {
                    all.union(facts.contents[region])
                }),
            Op::Input => Range::between(-1, 255),
            _ => inst
                .callee()
                .and_then(|callee| facts.results.get(&(callee, index)))
                .copied()
                .unwrap_or(Range::FULL),
        }
    }

    /// What an earlier comparison of the same two values says about their difference, or about
    /// comparing them again.
    fn by_relation(
        &self,
        op: BinOp,
        cannot_overflow: bool,
        a: Operand,
        b: Operand,
        block: Block,
    ) -> Range {
        let (Some(value), Some(_), true) =
            (a.value(), b.value(), op == BinOp::Sub || op.is_comparison())
        else {
            return Range::FULL;
        };
        let implies = |(known, x, y): Comparison, (wanted, p, q): Comparison| match (known, wanted)
        {
            (BinOp::Eq | BinOp::Ne, _) if known == wanted => (x, y) == (p, q) || (x, y) == (q, p),
            (BinOp::ULt | BinOp::SLt, BinOp::Ne) => (x, y) == (p, q) || (x, y) == (q, p),
            (BinOp::ULt, BinOp::ULe) | (BinOp::SLt, BinOp::SLe) => (x, y) == (p, q),
            _ => (known, x, y) == (wanted, p, q),
        };
        let is_known = |wanted| {
            self.holding(value, block)
                .any(|known| implies(known, wanted))
        };
        match op {
            BinOp::Sub if cannot_overflow && is_known((BinOp::SLe, b, a)) => {
                Range::between(i32::from(is_known((BinOp::Ne, a, b))), 0x7FFF)
            }
            BinOp::Sub if is_known((BinOp::ULe, b, a)) => Range::between(
                i32::from(is_known((BinOp::Ne, a, b))),
                self.strictly_at(a, block).unsigned().1,
            ),
            BinOp::Sub => Range::FULL,
            _ => Range::between(
                i32::from(is_known((op, a, b))),
                i32::from(!is_known((op.opposite(), b, a))),
            ),
        }
    }

    fn holding(&self, value: Value, block: Block) -> impl Iterator<Item = Comparison> {
        let conditions = &self.conditions[value];
        let earlier = conditions[..conditions.partition_point(|&(from, _)| from <= block)]
            .iter()
            .rev()
            .take(MOST_CONDITIONS);
        earlier
            .filter(move |(from, _)| self.cfg.dominates(*from, block))
            .map(|&(_, comparison)| comparison)
    }

    fn unrefined(&self, operand: Operand) -> Range {
        match operand {
            Operand::Value(value) => self.defined[value],
            // No object reaches the end of memory, so an address inside one has not wrapped to
            // zero.
            Operand::Symbol(symbol, offset @ 1..)
                if u32::from(offset) <= self.sizes.get(&symbol).copied().unwrap_or(0) =>
            {
                Range::between(1, 0xFFFF)
            }
            _ => Range::of_operand(operand),
        }
    }

    fn refine(
        &self,
        operand: Operand,
        block: Block,
        other_side: impl Fn(Operand) -> Range,
    ) -> Range {
        let conditions = operand
            .value()
            .into_iter()
            .flat_map(|value| self.holding(value, block));
        conditions.fold(self.unrefined(operand), |range, (op, a, b)| {
            match (
                a.value()
                    .or(b.value())
                    .filter(|_| a != operand && b != operand),
                a.value().is_some(),
            ) {
                (None, _) => range.assume(
                    op,
                    other_side(if a == operand { b } else { a }),
                    a == operand,
                ),
                (Some(sum), is_left) => {
                    let sums = Range::FULL.assume(
                        op,
                        Range::of_operand(if is_left { b } else { a }),
                        is_left,
                    );
                    range.intersect(Range::apply(
                        BinOp::Sub,
                        false,
                        sums,
                        Range::of_operand(self.offsets[sum].into()),
                    ))
                }
            }
        })
    }

    /// Empty in code that cannot run.
    pub fn strictly_at(&self, operand: Operand, block: Block) -> Range {
        self.refine(operand, block, |other| {
            self.refine(other, block, |third| self.unrefined(third))
        })
    }

    /// The range of an operand that is used in `block`.
    pub fn at(&self, operand: Operand, block: Block) -> Range {
        Some(self.strictly_at(operand, block))
            .filter(|range| !range.is_empty())
            .unwrap_or(Range::of_operand(operand))
    }

    fn on_edge(&self, function: &Function, operand: Operand, edge: EdgeId) -> Range {
        let range = self.strictly_at(operand, edge.from);
        match self
            .condition_on(function, edge)
            .filter(|&(_, a, b)| a == operand || b == operand)
        {
            Some((op, a, b)) => range.assume(
                op,
                self.strictly_at(if a == operand { b } else { a }, edge.from),
                a == operand,
            ),
            None => range,
        }
    }

    pub fn is_reached(&self, block: Block) -> bool {
        self.is_reached[block]
    }

    pub fn is_feasible(&self, function: &Function, edge: EdgeId) -> bool {
        let terminator = &function[edge.from].terminator;
        self.is_reached[edge.from]
            && match &terminator.kind {
                TerminatorKind::Branch(_) if edge.index == 0 => {
                    self.strictly_at(terminator.args[0], edge.from).unsigned().1 > 0
                }
                TerminatorKind::Branch(_) => {
                    !self.strictly_at(terminator.args[0], edge.from).excludes(0)
                }
                TerminatorKind::Switch(cases) => cases.get(edge.index).is_none_or(|&case| {
                    !self
                        .strictly_at(terminator.args[0], edge.from)
                        .excludes(case)
                }),
                _ => true,
            }
    }
}
