//! Turns a test against two constant bounds into one comparison.
//!
//! ```text
//! before                          after
//! b0: %a = slt 47, %c             b0: %d = add %c, -48
//!     branch %a, b1, no               %e = ult %d, 10
//! b1: %b = slt %c, 58                 branch %e, yes, no
//!     branch %b, yes, no
//! ```
//!
//! Subtracting the lower bound wraps everything below it round to the top, where the one test
//! rejects it.

use super::Context;
use crate::compiler::analysis::ranges::Interval;
use crate::compiler::analysis::{Comparison, Definitions, Side};
use crate::compiler::ir::{
    Bias, BinOp, Block, BlockData, Builder, Cfg, EdgeId, Function, Operand, Value,
};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function, _: &mut Context) {
    let cfg = Cfg::new(function);
    let definitions = Definitions::of(function);
    let use_counts = function.use_counts();
    for block in function.blocks.keys() {
        let Some((first, second)) = two_tests(function, block, &cfg, &use_counts) else {
            continue;
        };
        if let Some(first_bound) = Bound::on_edge(function, first, &definitions)
            && let Some(second_bound) = Bound::on_edge(function, second, &definitions)
            && let Some(both) = first_bound.and(second_bound)
        {
            merge(function, first, second, both);
        }
    }
    function.sort_blocks();
}

/// If `block` is nothing but a second test, which fails to the same place as the branch before it,
/// gives the two edges that are taken when both succeed.
fn two_tests(
    function: &Function,
    block: Block,
    cfg: &Cfg,
    use_counts: &SecondaryMap<Value, u32>,
) -> Option<(EdgeId, EdgeId)> {
    let data = &function[block];
    let condition = data.terminator.condition()?.value()?;
    let [test] = &data.insts[..] else { return None };
    if !data.params.is_empty() || !test.results.contains(&condition) || use_counts[condition] > 1 {
        return None;
    }
    let first = cfg.only_edge_into(block)?;
    function[first.from].terminator.condition()?;
    let failure = &function[first.other()];
    let index = data
        .terminator
        .edges
        .iter()
        .position(|edge| edge == failure)?;
    Some((first, EdgeId { from: block, index }.other()))
}

/// `value` lies in an interval.
struct Bound {
    value: Operand,
    is_signed: bool,
    interval: Interval,
}

impl Bound {
    /// Only for a branch on `<`, which is the form that `simplify` gives a test against a constant.
    fn on_edge(function: &Function, edge: EdgeId, definitions: &Definitions) -> Option<Self> {
        let branch = &function[edge.from].terminator;
        if !definitions.binary(branch.args[0])?.op.is_less() {
            return None;
        }
        let Comparison { op, left, right } = Comparison::on_edge(branch, edge.index, definitions)?;
        let bound = |value, side, limit| {
            let limit = op.reads_word(limit);
            Self {
                value,
                is_signed: op.is_signed(),
                interval: Interval::allowed_by(op, side, Interval::new(limit, limit)),
            }
        };
        match (left.constant(), right.constant()) {
            (None, Some(limit)) => Some(bound(left, Side::Left, limit)),
            (Some(limit), None) => Some(bound(right, Side::Right, limit)),
            _ => None,
        }
    }

    /// `None` unless one comparison can test both.
    fn and(self, other: Self) -> Option<Self> {
        let interval = self.interval.overlap(other.interval);
        let is_alike = self.value == other.value && self.is_signed == other.is_signed;
        // The number of words in the interval has to be a word itself.
        let is_testable = !interval.is_empty() && interval.high - interval.low < u16::MAX.into();
        (is_alike && is_testable).then_some(Self { interval, ..self })
    }
}

fn merge(function: &mut Function, first: EdgeId, second: EdgeId, bound: Bound) {
    let inside = function[second].clone();
    let outside = function[first.other()].clone();
    let Interval { low, high } = bound.interval;
    let origin = function[first.from].terminator.origin;
    let mut ir = Builder::new(function, first.from, origin);
    let offset = ir.binary(BinOp::Add, bound.value, -low as u16);
    let is_inside = ir.binary(BinOp::ULt, offset, (high - low + 1) as u16);
    ir.branch(is_inside, inside, outside, Bias::Unknown);
    // Emptied, the unreachable block cannot be taken for the first of another pair.
    function[second.from] = BlockData::default();
}
