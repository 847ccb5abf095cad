//! `switch` and `goto *`. The IR's own takes one word and single values, so wider values and ranges take more.

use super::lowering::Lowering;
use super::wide::{self, Arithmetic};
use super::words::Words;
use crate::compiler::ir::{Block, Edge, Operand, Terminator, TerminatorKind};
use crate::compiler::sema::tree::{Expr, LabelId, Switch};
use crate::compiler::source::BinaryOp;
use std::ops::RangeInclusive;

impl Lowering<'_> {
    pub fn switch(&mut self, switch: &Switch) {
        self.ir.origin = switch.value.span.into();
        let words = self.value(&switch.value);
        let cases: Vec<(u64, Block)> = switch
            .cases
            .iter()
            .map(|&(value, label)| (value as u64, self.label(label)))
            .collect();
        let default = self.label(switch.default);
        if switch.ranges.is_empty() {
            self.dispatch(&words, cases, default);
        } else {
            let unlisted = self.ir.function.new_block();
            self.dispatch(&words, cases, unlisted);
            self.ir.block = unlisted;
            for (range, label) in &switch.ranges {
                self.leave_if_within(&words, range, *label);
            }
            self.ir.jump(default, &[]);
        }
        self.ir.block = self.ir.function.new_block();
        self.statement(&switch.body);
        let end = self.label(switch.end);
        self.fall_into(end);
    }

    pub fn computed_goto(&mut self, label: LabelId, address: &Expr) {
        self.ir.origin = address.span.into();
        let (words, start) = (self.value(address), self.ir.block);
        let mut cases = Vec::new();
        for &(address, label) in &self.body.destinations[label] {
            self.ir.block = self.ir.function.new_block();
            cases.push((address.into(), self.ir.block));
            self.prepare_jump(label);
            let target = self.label(label);
            self.ir.jump(target, &[]);
        }
        // Any other address is undefined, so the last label needs no test of its own.
        if let Some((_, default)) = cases.pop() {
            self.ir.block = start;
            self.dispatch(&words, cases, default);
        }
        self.ir.block = self.ir.function.new_block();
    }

    /// A value is in a range if its distance from the start, as an unsigned number, is small enough.
    fn leave_if_within(&mut self, words: &[Operand], range: &RangeInclusive<i128>, label: LabelId) {
        let constant = |value: i128| -> Words {
            (0..words.len())
                .map(|index| Operand::Const((value >> (16 * index)) as u16))
                .collect()
        };
        let (start, length) = (
            constant(*range.start()),
            constant(range.end() - range.start()),
        );
        let distance = wide::binary(
            &mut self.ir,
            BinaryOp::Sub,
            Arithmetic::Unsigned,
            words,
            &start,
        )
        .expect("a subtraction never needs the library");
        let (inside, outside) = (self.label(label), self.ir.function.new_block());
        wide::compare(
            &mut self.ir,
            BinaryOp::Le,
            false,
            &distance,
            &length,
            [inside, outside],
        );
        self.ir.block = outside;
    }

    /// Switches on the highest word, and then within each of its cases on the words below.
    fn dispatch(&mut self, words: &[Operand], mut cases: Vec<(u64, Block)>, default: Block) {
        let Some((&word, lower)) = words.split_last() else {
            return self.ir.jump(cases[0].1, &[]);
        };
        let key = |case: &(u64, Block)| (case.0 >> (16 * lower.len())) as u16;
        cases.sort_by_key(key);
        let (start, mut terminator) = (
            self.ir.block,
            Terminator::without_edges(TerminatorKind::Jump, &[word], self.ir.origin),
        );
        for group in cases.chunk_by(|a, b| key(a) == key(b)) {
            self.ir.block = if lower.is_empty() {
                group[0].1
            } else {
                self.ir.function.new_block()
            };
            terminator.edges.push(Edge::from(self.ir.block));
            if !lower.is_empty() {
                self.dispatch(lower, group.into(), default);
            }
        }
        terminator.edges.push(default.into());
        terminator.kind = TerminatorKind::Switch(
            cases
                .chunk_by(|a, b| key(a) == key(b))
                .map(|group| key(&group[0]))
                .collect(),
        );
        self.ir.function[start].terminator = terminator;
    }
}
