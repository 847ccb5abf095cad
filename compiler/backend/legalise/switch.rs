//! Switches: a chain of JEQs for a few cases, a jump table for many close ones, and a binary search
//! for the rest.

use super::Legaliser;
use crate::compiler::ir::{Bias, BinOp, Edge, Operand, Terminator, TerminatorKind};

/// A JEQ takes one instruction and a table about five, so a chain wins up to here.
const LONGEST_CHAIN: usize = 6;
/// A table entry is one word and a JEQ is three.
const SPARSEST_TABLE: usize = 4;

impl Legaliser<'_> {
    pub(super) fn switch(&mut self, value: Operand, cases: &[u16], edges: &[Edge]) {
        let mut cases: Vec<(u16, Edge)> =
            cases.iter().copied().zip(edges.iter().cloned()).collect();
        // Signed order keeps -1 next to 0.
        cases.sort_by_key(|&(case, _)| case as i16);
        let (start, default) = (self.ir.block, self.ir.function.new_block());
        self.ir.block = default;
        self.ir.terminate(Terminator::jump(
            edges[edges.len() - 1].clone(),
            self.ir.origin,
        ));
        self.ir.block = start;
        self.dispatch(value, &cases, default.into());
    }

    fn dispatch(&mut self, value: Operand, cases: &[(u16, Edge)], default: Edge) {
        let span = |first: u16, last: u16| usize::from(last.wrapping_sub(first)) + 1;
        let width = cases
            .first()
            .zip(cases.last())
            .map_or(0, |(first, last)| span(first.0, last.0));
        if cases.len() > LONGEST_CHAIN && width <= SPARSEST_TABLE * cases.len() && width < 0x8000 {
            self.table(value, cases, width, default);
        } else if cases.len() > 2 * LONGEST_CHAIN && self.wants_speed() {
            let (low, high) = cases.split_at(cases.len() / 2);
            let blocks = [(); 2].map(|()| self.ir.function.new_block());
            self.branch(
                (BinOp::SLt, value, high[0].0.into()),
                blocks[0].into(),
                blocks[1].into(),
                Bias::Unknown,
            );
            for (block, half) in blocks.into_iter().zip([low, high]) {
                self.ir.block = block;
                self.dispatch(value, half, default.clone());
            }
        } else {
            for (case, edge) in cases {
                let matches = self.ir.binary(BinOp::Eq, value, *case);
                self.ir.leave_if(matches, true, edge.clone(), Bias::Unknown);
            }
            self.ir.terminate(Terminator::jump(default, self.ir.origin));
        }
    }

    fn table(&mut self, value: Operand, cases: &[(u16, Edge)], width: usize, default: Edge) {
        let (first, (low, high)) = (cases[0].0, self.range(value).signed());
        // A few more entries are cheaper than a subtraction, or than the range check.
        let (first, width) = if first <= 4 {
            (0, width + usize::from(first))
        } else {
            (first, width)
        };
        let reach = high - i32::from(first as i16) + 1;
        let is_covered = low >= i32::from(first as i16) && reach <= width as i32 + 8;
        let width = if is_covered {
            width.max(reach.max(0) as usize)
        } else {
            width
        };
        let index = self.ir.binary(BinOp::Sub, value, first);
        if !is_covered {
            let is_outside = self.ir.binary(BinOp::UDiv, index, width as u16);
            self.ir
                .leave_if(is_outside, true, default.clone(), Bias::Unlikely);
        }
        let mut terminator = Terminator::leave(
            TerminatorKind::Switch((0..width as u16 - 1).collect()),
            &[index],
            self.ir.origin,
        );
        terminator.edges.resize(width, default);
        cases.iter().for_each(|(case, edge)| {
            terminator.edges[usize::from(case.wrapping_sub(first))] = edge.clone()
        });
        self.ir.terminate(terminator);
        self.context.remark(self.ir.origin, || {
            format!("switch became a jump table of {width} entries")
        });
    }
}
