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
use crate::compiler::ir::{Bias, BinOp, Block, Builder, Cfg, Definitions, Function, Operand};

/// A branch that takes edge `inside` when `value` lies between two numbers.
struct Bound {
    value: Operand,
    is_signed: bool,
    low: i32,
    high: i32,
}

fn bound(
    function: &Function,
    definitions: &Definitions,
    block: Block,
    inside: usize,
) -> Option<Bound> {
    let (op, a, b) = definitions
        .binary(function[block].terminator.condition()?)
        .filter(|(op, ..)| op.unsigned() == BinOp::ULt)?;
    let is_signed = op.is_signed();
    let (least, most) = if is_signed {
        (-0x8000, 0x7FFF)
    } else {
        (0, 0xFFFF)
    };
    let number = |word: u16| {
        if is_signed {
            i32::from(word as i16)
        } else {
            i32::from(word)
        }
    };
    let (value, low, high) = match (a.constant().map(number), b.constant().map(number), inside) {
        (None, Some(limit), 0) => (a, least, limit - 1),
        (None, Some(limit), _) => (a, limit, most),
        (Some(limit), None, 0) => (b, limit + 1, most),
        (Some(limit), None, _) => (b, least, limit),
        _ => return None,
    };
    Some(Bound {
        value,
        is_signed,
        low,
        high,
    })
}

pub fn run(function: &mut Function, _: &mut Context) {
    let (cfg, definitions, use_counts) = (
        Cfg::new(function),
        Definitions::of(function),
        function.use_counts(),
    );
    for second in function.blocks.keys() {
        let data = &function[second];
        let ([test], [], Some(edge)) = (
            &data.insts[..],
            &data.params[..],
            cfg.only_edge_into(second),
        ) else {
            continue;
        };
        let first = &function[edge.from].terminator;
        if test.binary().is_none()
            || data.terminator.condition() != Some(test.results[0].into())
            || use_counts[test.results[0]] > 1
            || first.condition().is_none()
        {
            continue;
        }
        let outside = first.edges[1 - edge.index].clone();
        let Some(inside) = data
            .terminator
            .edges
            .iter()
            .position(|edge| *edge == outside)
            .map(|index| 1 - index)
        else {
            continue;
        };
        let Some((a, b)) = bound(function, &definitions, edge.from, edge.index).zip(bound(
            function,
            &definitions,
            second,
            inside,
        )) else {
            continue;
        };
        let (low, high) = (a.low.max(b.low), a.high.min(b.high));
        if a.value == b.value && a.is_signed == b.is_signed && low <= high && high - low < 0xFFFF {
            let (inside, origin) = (data.terminator.edges[inside].clone(), first.origin);
            let mut ir = Builder::new(function, edge.from, origin);
            let offset = ir.binary(BinOp::Add, a.value, -low as u16);
            let is_inside = ir.binary(BinOp::ULt, offset, (high - low + 1) as u16);
            ir.branch(is_inside, inside, outside, Bias::Unknown);
            function[second] = Default::default();
        }
    }
    function.sort_blocks();
}
