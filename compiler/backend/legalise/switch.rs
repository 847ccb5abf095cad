//! Switches: a chain of tests for a few cases, a jump table for many close ones, and a binary
//! search for the rest. The example and the sizes are r16's, and the other machines' are much
//! alike.
//!
//! ```text
//! before                          after, as a table
//! switch %c, 48: b1, ... 57: b10  %index = sub %c, 48
//!                                 %outside = udiv %index, 10
//!                                 branch.unlikely %outside, default, b11
//!                                 b11: switch %index, 0: b1, ... 8: b9, default: b10
//! ```
//!
//! The only switch that is left is one whose operand is the index of an edge.

use super::legaliser::Legaliser;
use crate::compiler::analysis::Comparison;
use crate::compiler::ir::{Bias, BinOp, Block, Edge, Operand, Terminator, TerminatorKind};

/// A JEQ takes one instruction and a table about five, so a chain wins up to here.
const LONGEST_CHAIN: usize = 6;
/// A search step takes about three instructions, and saves half of a chain.
const LONGEST_UNSEARCHED: usize = 2 * LONGEST_CHAIN;
/// The most entries for each case. An entry is one word and a JEQ is three.
const SPARSEST_TABLE: usize = 4;
/// The table's indices have to be the same whether they are read as signed or not.
const WIDEST_TABLE: usize = i16::MAX as usize;
/// A subtraction is three words, so a table may as well have about that many more entries and start
/// at 0.
const MOST_ENTRIES_TO_SAVE_SUBTRACTION: i16 = 4;
/// Likewise the range check is six words, so this many more entries may take its place.
const MOST_ENTRIES_TO_SAVE_CHECK: i32 = 8;

/// The values are signed, which keeps -1 next to 0.
struct Case {
    value: i16,
    edge: Edge,
}

pub fn run(legaliser: &mut Legaliser, tested: Operand, values: &[u16], edges: &[Edge]) {
    let case = |(&value, edge): (&u16, &Edge)| Case {
        value: value as i16,
        edge: edge.clone(),
    };
    let mut cases: Vec<Case> = values.iter().zip(edges).map(case).collect();
    cases.sort_by_key(|case| case.value);
    // Many edges may lead to the default, so its arguments get one block of their own.
    let ir = &mut legaliser.ir;
    let default = ir.function.new_block();
    ir.function[default].terminator = Terminator::jump(edges[values.len()].clone(), ir.origin);
    dispatch(legaliser, tested, &cases, default);
}

fn dispatch(legaliser: &mut Legaliser, tested: Operand, cases: &[Case], default: Block) {
    if cases.len() > LONGEST_CHAIN && is_dense(cases) {
        table(legaliser, tested, cases, default);
    } else if cases.len() > LONGEST_UNSEARCHED && legaliser.wants_speed {
        search(legaliser, tested, cases, default);
    } else {
        chain(legaliser, tested, cases, default);
    }
}

fn is_dense(cases: &[Case]) -> bool {
    let (first, last) = (cases[0].value, cases[cases.len() - 1].value);
    let width = usize::from(last.abs_diff(first)) + 1;
    width <= SPARSEST_TABLE * cases.len() && width <= WIDEST_TABLE
}

fn chain(legaliser: &mut Legaliser, tested: Operand, cases: &[Case], default: Block) {
    let ir = &mut legaliser.ir;
    for case in cases {
        let matches = ir.binary(BinOp::Eq, tested, case.value as u16);
        ir.leave_if(matches, true, case.edge.clone(), Bias::Unknown);
    }
    ir.jump(default, &[]);
}

fn search(legaliser: &mut Legaliser, tested: Operand, cases: &[Case], default: Block) {
    let (low_cases, high_cases) = cases.split_at(cases.len() / 2);
    let low = legaliser.ir.function.new_block();
    let high = legaliser.ir.function.new_block();
    let is_low = Comparison::new(BinOp::SLt, tested, (high_cases[0].value as u16).into());
    legaliser.branch(is_low, [low.into(), high.into()], Bias::Unknown);
    for (block, half) in [(low, low_cases), (high, high_cases)] {
        legaliser.ir.block = block;
        dispatch(legaliser, tested, half, default);
    }
}

fn table(legaliser: &mut Legaliser, tested: Operand, cases: &[Case], default: Block) {
    let mut first = cases[0].value;
    if (0..=MOST_ENTRIES_TO_SAVE_SUBTRACTION).contains(&first) {
        first = 0;
    }
    let mut last = i32::from(cases[cases.len() - 1].value);
    let possible = legaliser.ranges.of(tested).signed();
    let covers_all =
        possible.low >= first.into() && possible.high <= last + MOST_ENTRIES_TO_SAVE_CHECK;
    if covers_all {
        last = last.max(possible.high);
    }
    let width = (last - i32::from(first) + 1) as u16;

    let ir = &mut legaliser.ir;
    let index = ir.binary(BinOp::Sub, tested, first as u16);
    if !covers_all {
        // An index below the table has wrapped round to be far above it.
        let is_outside = (legaliser.rules.is_outside)(ir, index, width);
        ir.leave_if(is_outside, true, default, Bias::Unlikely);
    }
    // The last entry is the new switch's default.
    let kind = TerminatorKind::Switch((0..width - 1).collect());
    let mut terminator = Terminator::without_edges(kind, &[index], ir.origin);
    terminator.edges.resize(width.into(), default.into());
    for case in cases {
        terminator.edges[usize::from(case.value.abs_diff(first))] = case.edge.clone();
    }
    ir.terminate(terminator);
    legaliser.remarks.add(ir.origin, || {
        format!("switch became a jump table of {width} entries")
    });
}
