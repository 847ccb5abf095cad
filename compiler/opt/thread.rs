//! Jump threading: an edge that brings a constant to a branch gets its own copy of the block,
//! without the branch.
//!
//! ```text
//! before                          after
//! b1: jump b3(0)                  b1: jump b5
//! b2: jump b3(%x)                 b2: jump b3(%x)
//! b3(%found):                     b3(%found):
//!     branch %found, b4, b5           branch %found, b4, b5
//! ```
//!
//! This is what removes the 0 or 1 between an inlined test and the `if` that uses it. An edge also
//! knows what the branches just before it found to be equal.

use super::copy::Copier;
use super::{Context, Level};
use crate::compiler::ir::lifetimes::can_afford_values;
use crate::compiler::ir::{BinOp, BlockData, Cfg, Definitions, Edge, EdgeId, Function, Operand};

/// How many edges back the search for equalities goes.
const LOOKBACK: usize = 3;

/// Values, each with the constant that it equals.
type Known = Vec<(Operand, Operand)>;

pub fn run(function: &mut Function, context: &mut Context) {
    if !can_afford_values(function) {
        return;
    }
    let longest = if context.level == Level::O2 { 5 } else { 1 };
    // A threaded edge may arrive at another branch that it can skip.
    for _ in 0..2 {
        let (cfg, definitions, mut copier) = (
            Cfg::new(function),
            Definitions::of(function),
            Copier::default(),
        );
        for block in function.blocks.keys() {
            let data = &function[block];
            // Entering a loop past its header would leave it with two ways in.
            let is_header = cfg.edges_into(block).any(|edge| edge.from >= block);
            if cfg.only_edge_into(block).is_some()
                || data.terminator.edges.len() < 2
                || data.insts.len() > longest
                || is_header
                || !data.can_be_copied()
            {
                continue;
            }
            for edge in cfg.edges_into(block) {
                if let Some(taken) = outcome(
                    &function[block],
                    &function[edge],
                    equalities(function, &cfg, &definitions, edge),
                ) {
                    let copy = copier.block(function, block);
                    function[copy].terminator.become_jump(taken);
                    function[edge].to = copy;
                }
            }
        }
        if !copier.finish(function) {
            return;
        }
    }
}

fn equalities(function: &Function, cfg: &Cfg, definitions: &Definitions, edge: EdgeId) -> Known {
    let mut known = Known::new();
    for edge in
        std::iter::successors(Some(edge), |edge| cfg.only_edge_into(edge.from)).take(LOOKBACK)
    {
        let Some(condition) = function[edge.from].terminator.condition() else {
            continue;
        };
        let (value, constant) = match (definitions.binary(condition), edge.index) {
            (Some((BinOp::Eq, value, Operand::Const(constant))), 0)
            | (Some((BinOp::Ne, value, Operand::Const(constant))), 1) => (value, constant),
            (_, 1) => (condition, 0),
            _ => continue,
        };
        let (base, offset) = definitions.split(value);
        known.extend([
            (value, constant.into()),
            (base, constant.wrapping_sub(offset).into()),
        ]);
    }
    known.retain(|(value, _)| value.value().is_some());
    known
}

/// The edge by which the block is left when it is entered by `entry`.
fn outcome(block: &BlockData, entry: &Edge, mut known: Known) -> Option<usize> {
    let get = |known: &[(Operand, Operand)], operand| {
        known
            .iter()
            .find(|(value, _)| *value == operand)
            .map_or(operand, |(_, constant)| *constant)
    };
    let arguments: Known = block
        .params
        .iter()
        .zip(&entry.args)
        .map(|(&param, &arg)| (param.into(), get(&known, arg)))
        .collect();
    known.extend(
        arguments
            .into_iter()
            .filter(|(_, arg)| arg.value().is_none()),
    );
    for inst in &block.insts {
        let result = inst
            .binary()
            .and_then(|(op, a, b)| Operand::fold(op, get(&known, a), get(&known, b)));
        known.extend(result.map(|result| (inst.results[0].into(), result)));
    }
    match get(&known, block.terminator.args[0]) {
        Operand::Const(constant) => Some(block.terminator.edge_for(constant)),
        Operand::Symbol(_, 0) | Operand::Slot(_, 0) => block.terminator.condition().map(|_| 0),
        _ => None,
    }
}
