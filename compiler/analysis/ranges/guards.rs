//! What the branches above a block have found out about each value.
//!
//! If there is only one way into a block, that edge's condition holds there, and in every block
//! that it dominates. An SSA value never changes, so nothing on the way can make it false.

use super::Range;
use crate::compiler::analysis::{Comparison, Definitions};
use crate::compiler::ir::{BinOp, Block, Cfg, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

/// Only this many of the guards on a value are looked at, the nearest first, whether they turn out
/// to hold or not. A chain of n `else if`s on one variable would otherwise take n² steps. It is a
/// round number above the tests that a function usually has on one value.
const MOST_GUARDS: usize = 24;

#[derive(Clone, Copy)]
pub enum Guard {
    /// The value is one side of a comparison that holds.
    Holds(Comparison),
    /// The value is in this range, because a sum of it and a constant was compared with a constant.
    Within(Range),
}

/// For each value, its guards, each with the block from which it holds. They are in block order.
pub struct Guards(SecondaryMap<Value, Vec<(Block, Guard)>>);

impl Guards {
    pub fn new(function: &Function, cfg: &Cfg, definitions: &Definitions) -> Self {
        let mut guards = Self(SecondaryMap::new());
        for block in function.blocks.keys() {
            let Some(edge) = cfg.only_way_into(block) else {
                continue;
            };
            let terminator = &function[edge.from].terminator;
            let Some(condition) = Comparison::on_edge(terminator, edge.index, definitions) else {
                continue;
            };
            for side in [condition.left, condition.right] {
                if let Operand::Value(value) = side {
                    guards.0[value].push((block, Guard::Holds(condition)));
                }
            }
            if let Some((base, range)) = range_of_summand(condition, definitions) {
                guards.0[base].push((block, Guard::Within(range)));
            }
        }
        guards
    }

    /// Guards on `value` that hold in `block`. To miss one is safe: the range is only less tight.
    pub fn on(&self, value: Value, block: Block, cfg: &Cfg) -> impl Iterator<Item = Guard> {
        // In reverse postorder a block comes after all that dominate it, so later guards need not
        // be looked at.
        let all = &self.0[value];
        let earlier = &all[..all.partition_point(|&(from, _)| from <= block)];
        let nearest = earlier.iter().rev().take(MOST_GUARDS);
        nearest
            .filter(move |&&(from, _)| cfg.dominates(from, block))
            .map(|&(_, guard)| guard)
    }
}

/// `x + -48 < 10`, unsigned, says that `x` is 48 to 57. Gives the `x` and its range.
fn range_of_summand(condition: Comparison, definitions: &Definitions) -> Option<(Value, Range)> {
    let (sum, limit) = match (condition.left, condition.right) {
        (sum, Operand::Const(limit)) | (Operand::Const(limit), sum) => (sum, limit),
        _ => return None,
    };
    let (side, _) = condition.side_of(sum)?;
    // The sum is a base plus an offset. Words are unsigned, so `1..` is any offset but zero.
    let (Operand::Value(base), offset @ 1..) = definitions.split(sum) else {
        return None;
    };
    let sums = Range::FULL.assume(condition.op, side, Range::exactly(limit));
    Some((
        base,
        Range::apply(BinOp::Sub, false, sums, Range::exactly(offset)),
    ))
}
