//! Recognises a counted loop, for the passes that rewrite or copy one. It is one whose latch steps a counter by a
//! constant, and repeats until it equals an end.
//!
//! ```text
//! b0: jump b1(%start)
//! b1(%value):
//!     %next = add %value, 2       the step is 2
//!     %more = ne %next, %limit
//!     branch %more, b1(%next), b2
//! ```

use super::Context;
use crate::compiler::analysis::{Comparison, Definitions, Frequencies, Loop, Loops};
use crate::compiler::ir::{
    BinOp, Block, Builder, Cfg, EdgeId, Function, Operand, Terminator, Value,
};
use crate::compiler::source::Origin;
use cranelift_entity::SecondaryMap;

#[derive(Clone, Copy)]
pub struct Counter {
    pub value: Value,
    pub next: Value,
    pub start: Operand,
    pub step: i16,
    /// The loop ends when `next` equals `limit + beyond`. `beyond` is the step if the test looks at
    /// `value`, and otherwise 0.
    pub limit: Operand,
    pub beyond: u16,
    pub entry: EdgeId,
    pub back_edge: EdgeId,
}

impl Counter {
    /// The loop must have a preheader and one back edge.
    pub fn find(
        function: &Function,
        this_loop: &Loop,
        definitions: &Definitions,
        defining_blocks: &SecondaryMap<Value, Block>,
    ) -> Option<Self> {
        let (entry, back_edge) = (this_loop.entry(), this_loop.back_edge());
        let branch = &function[back_edge.from].terminator;
        branch.condition()?;
        let goes_on = Comparison::on_edge(branch, back_edge.index, definitions)?;
        if goes_on.op != BinOp::Ne || this_loop.contains(function[back_edge.other()].to) {
            return None;
        }
        let (tested, limit) = if this_loop.defines(goes_on.right, defining_blocks) {
            (goes_on.right, goes_on.left)
        } else {
            (goes_on.left, goes_on.right)
        };
        if this_loop.defines(limit, defining_blocks) {
            return None;
        }
        for (index, &value) in function[this_loop.header].params.iter().enumerate() {
            let Operand::Value(next) = function[back_edge].args[index] else {
                continue;
            };
            let (base, step) = definitions.split(next.into());
            let tests_next = tested == next.into();
            if base == value.into() && step != 0 && (tests_next || tested == base) {
                return Some(Self {
                    value,
                    next,
                    start: function[entry].args[index],
                    step: step as i16,
                    limit,
                    beyond: if tests_next { 0 } else { step },
                    entry,
                    back_edge,
                });
            }
        }
        None
    }

    /// How often the body runs, if that is known.
    pub fn iterations(&self) -> Option<u16> {
        let end = self.limit.plus(self.beyond)?;
        let rise = Operand::fold(BinOp::Sub, end, self.start)?.constant()?;
        let distance = if self.step < 0 {
            rise.wrapping_neg()
        } else {
            rise
        };
        let stride = self.step.unsigned_abs();
        (distance != 0 && distance.is_multiple_of(stride)).then(|| distance / stride)
    }

    /// Where the loop's test is in the source.
    pub fn origin(&self, function: &Function) -> Origin {
        function[self.back_edge.from].terminator.origin
    }

    /// A builder for what is computed once, before the loop.
    pub fn in_preheader<'a>(&self, function: &'a mut Function) -> Builder<'a> {
        let origin = self.origin(function);
        Builder::new(function, self.entry.from, origin.out_of_line())
    }

    pub fn in_latch<'a>(&self, function: &'a mut Function) -> Builder<'a> {
        let origin = self.origin(function);
        Builder::new(function, self.back_edge.from, origin)
    }

    /// Computes the value of `next` that ends the loop.
    pub fn end(&self, function: &mut Function) -> Operand {
        self.in_preheader(function)
            .binary(BinOp::Add, self.limit, self.beyond)
    }

    /// Makes the loop go on until `next` equals `end`.
    pub fn set_test(&self, function: &mut Function, next: Operand, end: Operand) {
        take_edge_while_different(function, self.back_edge, next, end);
    }
}

pub struct CountedLoop<'a> {
    pub this_loop: &'a Loop,
    pub counter: Counter,
    iterations_in_a_call: f32,
}

/// The innermost counted loops that are hot, the hottest first.
pub fn counted_loops<'a>(
    function: &Function,
    cfg: &Cfg,
    loops: &'a Loops,
    context: &Context,
) -> Vec<CountedLoop<'a>> {
    let frequencies = Frequencies::new(function, cfg, loops);
    let definitions = Definitions::of(function);
    let defining_blocks = function.defining_blocks();
    let mut found = Vec::new();
    for this_loop in loops.all.iter().filter(|it| it.is_innermost) {
        let Some(counter) = Counter::find(function, this_loop, &definitions, &defining_blocks)
        else {
            continue;
        };
        let iterations_in_a_call = match counter.iterations() {
            Some(known) => f32::from(known) * frequencies.of_block[counter.entry.from],
            None => frequencies.of_block[this_loop.header],
        };
        let can_be_copied = this_loop
            .blocks
            .iter()
            .all(|&block| function[block].can_be_copied());
        if can_be_copied && context.is_hot(function.symbol, iterations_in_a_call) {
            found.push(CountedLoop {
                this_loop,
                counter,
                iterations_in_a_call,
            });
        }
    }
    found.sort_by(|a, b| b.iterations_in_a_call.total_cmp(&a.iterations_in_a_call));
    found
}

/// Gives a branch a new condition, so that it takes `edge` unless the two operands are equal.
pub fn take_edge_while_different(function: &mut Function, edge: EdgeId, a: Operand, b: Operand) {
    let op = if edge.index == Terminator::TRUE_EDGE {
        BinOp::Ne
    } else {
        BinOp::Eq
    };
    let origin = function[edge.from].terminator.origin;
    let condition = Builder::new(function, edge.from, origin).binary(op, a, b);
    function[edge.from].terminator.args[0] = condition;
}
