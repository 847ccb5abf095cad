//! Value numbering for choices: a `?:` that has been made already is not made again. (These are the
//! γ nodes of gated SSA form.)
//!
//! ```text
//! before                              after
//! b0: branch %p, b1, b2(0)            b0: branch %p, b1, b2(0)
//! b1: %x = load %p                    b1: %x = load %p
//!     jump b2(%x)                         jump b2(%x)
//! b2(%a): branch %p, b3, b4(0)        b2(%a): ...
//! b3: %y = load %p
//!     jump b4(%y)
//! b4(%b): output %b                   b4(%b): output %a
//! ```
//!
//! The second load is only partly redundant, so `memory` has to leave it. With `%b` unused,
//! `dead-code` and `tidy` remove it and its branch.

use super::Context;
use crate::compiler::analysis::alias::{Access, none_between};
use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::ir::{
    Block, Cfg, EdgeId, Function, Inst, Operand, Point, Substitution, Terminator,
};
use rustc_hash::FxHashMap;

/// How many earlier choices by the same test each is compared with.
const LOOKBACK: usize = 8;
/// Only so short an arm is looked into, since comparing two may take 2ⁿ steps.
const LONGEST_ARM: usize = 6;
/// Matching parameters takes n² steps.
const MOST_PARAMS: usize = 8;

/// A branch whose two ways meet again at once.
struct Choice {
    head: Block,
    test: Comparison,
    /// The edges into `join`, for when the test holds and for when it does not. Each comes from the
    /// head, or from a block of its own, the *arm*.
    ways: [EdgeId; 2],
    join: Block,
}

pub fn run(function: &mut Function, _: &mut Context) {
    let cfg = Cfg::new(function);
    let matcher = Matcher {
        function,
        cfg: &cfg,
        definitions: Definitions::of(function),
    };
    let mut by_test: FxHashMap<Comparison, Vec<Choice>> = FxHashMap::default();
    let mut substitution = Substitution::default();
    for join in function.blocks.keys() {
        let Some(later) = matcher.choice_ending_at(join) else {
            continue;
        };
        let choices = by_test.entry(later.test).or_default();
        for (index, &param) in function[join].params.iter().enumerate() {
            let mut candidates = choices.iter().rev().take(LOOKBACK);
            if let Some(same) = candidates.find_map(|it| matcher.same_param(it, &later, index)) {
                substitution.insert(param, same);
            }
        }
        choices.push(later);
    }
    substitution.apply(function);
}

struct Matcher<'a> {
    function: &'a Function,
    cfg: &'a Cfg,
    definitions: Definitions,
}

impl Matcher<'_> {
    fn choice_ending_at(&self, join: Block) -> Option<Choice> {
        let mut edges = self.cfg.edges_into(join);
        let mut ways = [edges.next()?, edges.next()?];
        if edges.next().is_some() || !(1..=MOST_PARAMS).contains(&self.function[join].params.len())
        {
            return None;
        }
        let [first, second] = [self.start_of(ways[0])?, self.start_of(ways[1])?];
        let branch = &self.function[first.from].terminator;
        if first.from != second.from || branch.condition().is_none() {
            return None;
        }
        if first.index != Terminator::TRUE_EDGE {
            ways.reverse();
        }
        Some(Choice {
            head: first.from,
            test: Comparison::on_edge(branch, Terminator::TRUE_EDGE, &self.definitions)?,
            ways,
            join,
        })
    }

    /// The edge by which a way left its head.
    fn start_of(&self, way: EdgeId) -> Option<EdgeId> {
        match self.function[way.from].terminator.as_jump() {
            Some(_) => self.cfg.only_edge_into(way.from),
            None => Some(way),
        }
    }

    /// The result of `earlier` that is always equal to result number `index` of `later`.
    fn same_param(&self, earlier: &Choice, later: &Choice, index: usize) -> Option<Operand> {
        if !self.cfg.dominates(earlier.join, later.head) {
            return None;
        }
        let params = &self.function[earlier.join].params;
        let agrees = |candidate: usize, side: usize| {
            let old = self.function[earlier.ways[side]].args[candidate];
            let new = self.function[later.ways[side]].args[index];
            self.are_equal([earlier, later], side, old, new)
        };
        let same = (0..params.len()).find(|&it| agrees(it, 0) && agrees(it, 1))?;
        Some(params[same].into())
    }

    /// Whether the two choices' arms on one side compute `old` and `new` alike.
    fn are_equal(&self, choices: [&Choice; 2], side: usize, old: Operand, new: Operand) -> bool {
        if old == new {
            return true;
        }
        let [earlier, later] = choices;
        let (Some((_, first)), Some((second_at, second))) = (
            self.in_arm(earlier, side, old),
            self.in_arm(later, side, new),
        ) else {
            return false;
        };
        let mut operands = first.args.iter().zip(&second.args);
        first.op == second.op
            && first.is_pure()
            && operands.all(|(&old, &new)| self.are_equal(choices, side, old, new))
            && (!second.is_load() || self.is_unchanged(earlier, second, second_at))
    }

    /// The instruction that defines an operand, if it is in an arm.
    fn in_arm(&self, choice: &Choice, side: usize, operand: Operand) -> Option<(Point, &Inst)> {
        let (block, value) = (choice.ways[side].from, operand.value()?);
        let insts = &self.function[block].insts;
        if block == choice.head || insts.len() > LONGEST_ARM {
            return None;
        }
        let index = insts.iter().position(|it| it.results.contains(&value))?;
        Some((Point { block, index }, &insts[index]))
    }

    /// Whether a load finds the word that was there when the `earlier` choice began.
    fn is_unchanged(&self, earlier: &Choice, load: &Inst, at: Point) -> bool {
        let start = Point::end_of(earlier.head, self.function);
        none_between(self.function, self.cfg, start, vec![at], |inst| {
            Access::of(load).may_be_written_by(inst, &self.definitions)
        })
    }
}
