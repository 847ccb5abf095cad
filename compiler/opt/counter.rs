//! Recognises a counted loop: one whose last block steps a counter by a constant and repeats until
//! it equals an end.

use crate::compiler::ir::{
    BinOp, Block, Builder, Definitions, EdgeId, Function, Loop, Operand, Value,
};
use cranelift_entity::SecondaryMap;

#[derive(Clone, Copy)]
pub struct Counter {
    pub value: Value,
    pub next: Value,
    pub start: Operand,
    pub step: u16,
    /// The loop ends when `next` equals `limit + beyond`.
    limit: Operand,
    beyond: u16,
    pub entry: EdgeId,
    pub back_edge: EdgeId,
}

impl Counter {
    /// The loop must have a preheader and one back edge.
    pub fn find(
        function: &Function,
        each: &Loop,
        definitions: &Definitions,
        homes: &SecondaryMap<Value, Block>,
    ) -> Option<Self> {
        let (entry, back_edge) = (each.entries[0], each.back_edges[0]);
        let terminator = &function[back_edge.from].terminator;
        let condition = terminator
            .condition()
            .filter(|_| !each.contains(terminator.edges[1 - back_edge.index].to))?;
        let (a, b) = match (definitions.binary(condition), back_edge.index) {
            (Some((BinOp::Ne, a, b)), 0) | (Some((BinOp::Eq, a, b)), 1) => (a, b),
            (_, 0) => (condition, 0.into()),
            _ => return None,
        };
        let (tested, limit) = if b.value().is_some_and(|value| each.contains(homes[value])) {
            (b, a)
        } else {
            (a, b)
        };
        function[each.header]
            .params
            .iter()
            .enumerate()
            .find_map(|(index, &value)| {
                let next = function[back_edge].args[index];
                let (base, step) = definitions.split(next);
                let is_counter =
                    base == value.into() && step != 0 && (tested == next || tested == base);
                let is_fixed = limit
                    .value()
                    .is_none_or(|limit| !each.contains(homes[limit]));
                let (start, beyond) = (
                    function[entry].args[index],
                    if tested == next { 0 } else { step },
                );
                (is_counter && is_fixed).then_some(Self {
                    value,
                    next: next.value()?,
                    start,
                    step,
                    limit,
                    beyond,
                    entry,
                    back_edge,
                })
            })
    }

    /// A builder for what is computed once, before the loop.
    pub fn before<'a>(&self, function: &'a mut Function) -> Builder<'a> {
        let origin = function[self.back_edge.from].terminator.origin;
        Builder::new(function, self.entry.from, origin)
    }

    /// The value of `next` that ends the loop.
    pub fn end(&self, function: &mut Function) -> Operand {
        self.before(function)
            .binary(BinOp::Add, self.limit, self.beyond)
    }

    pub fn passes(&self) -> Option<u16> {
        let distance =
            Operand::fold(BinOp::Sub, self.limit.plus(self.beyond)?, self.start)?.constant()?;
        let (distance, stride) = if (self.step as i16) < 0 {
            (distance.wrapping_neg(), self.step.wrapping_neg())
        } else {
            (distance, self.step)
        };
        (distance != 0 && distance.is_multiple_of(stride)).then(|| distance / stride)
    }

    /// Makes the loop go on until `next` equals `end`.
    pub fn set_test(&self, function: &mut Function, next: Operand, end: Operand) {
        let latch = self.back_edge.from;
        let origin = function[latch].terminator.origin;
        function[latch].terminator.args[0] = Builder::new(function, latch, origin).binary(
            [BinOp::Ne, BinOp::Eq][self.back_edge.index],
            next,
            end,
        );
    }
}
