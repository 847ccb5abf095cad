//! Strength reduction: a counter that is only multiplied by a constant, and perhaps tested for
//! equality, becomes the product.
//!
//! ```text
//! before                          after
//! b1(%i):                         b1(%at):
//!     %at = mul %i, 3                 output %at
//!     output %at                      %next = add %at, 3
//!     %j = add %i, 1                  %c = ne %next, 300
//!     %c = ne %j, 100
//! ```

use super::replace::replace_counter;
use crate::compiler::analysis::ranges::{RangeAnalysis, Summaries};
use crate::compiler::ir::{BinOp, Binary, Block, Function, Operand};
use crate::compiler::opt::counter::Counter;

enum Use {
    /// Multiplies the counter by this.
    Product(u16),
    /// Tests whether it equals this invariant.
    Equality(Operand),
}

/// `users` has the block and index of each instruction that uses the counter. Says what became of
/// the counter, if anything did.
pub fn apply(
    function: &mut Function,
    counter: Counter,
    users: &[(Block, usize)],
    is_invariant: impl Fn(Operand) -> bool,
    summaries: &Summaries,
) -> Option<&'static str> {
    let (mut uses, mut factors, mut compared) = (Vec::new(), Vec::new(), Vec::new());
    for &(block, index) in users {
        let usage = classify(function[block].insts[index].binary()?, counter)?;
        match usage {
            Use::Product(factor) => factors.push(factor),
            Use::Equality(other) if is_invariant(other) => compared.push(other),
            Use::Equality(_) => return None,
        }
        uses.push(usage);
    }
    let &factor = factors.first()?;
    let step = (counter.step as u16).wrapping_mul(factor);
    if step == 0
        || factors.iter().any(|&other| other != factor)
        || !keeps_words_apart(function, counter, factor, &compared, summaries)
    {
        return None;
    }

    let old_end = counter.end(function);
    let mut ir = counter.in_preheader(function);
    let start: Operand = ir.binary(BinOp::Mul, counter.start, factor);
    let end = ir.binary(BinOp::Mul, old_end, factor);
    let product = replace_counter(function, counter, start, step, end);
    for (&(block, index), usage) in users.iter().zip(uses) {
        match usage {
            Use::Product(_) => function[block].insts[index].become_copy(product),
            Use::Equality(other) => {
                let scaled = counter
                    .in_preheader(function)
                    .binary(BinOp::Mul, other, factor);
                function[block].insts[index].args = [product, scaled].into();
            }
        }
    }
    Some("steps by the product")
}

fn classify(Binary { op, left, right }: Binary, counter: Counter) -> Option<Use> {
    let is_on_left = left == counter.value.into();
    let other = if is_on_left { right } else { left };
    match op {
        BinOp::Mul => other.constant().map(Use::Product),
        BinOp::Shl if is_on_left => op.evaluate(1, other.constant()?).map(Use::Product),
        BinOp::Eq | BinOp::Ne => Some(Use::Equality(other)),
        _ => None,
    }
}

/// Whether the counter's values, its end and what it is `compared` with all have different
/// products. With an odd factor any words do. With an even one, no product may wrap round.
fn keeps_words_apart(
    function: &Function,
    counter: Counter,
    factor: u16,
    compared: &[Operand],
    summaries: &Summaries,
) -> bool {
    let stride = ((counter.step as u16).wrapping_mul(factor) as i16).unsigned_abs();
    let span = counter
        .iterations()
        .and_then(|iterations| iterations.checked_mul(stride));
    if factor % 2 == 1 || (span.is_some() && compared.is_empty()) {
        return true;
    }
    let ranges = RangeAnalysis::new(function, summaries);
    let is_small = |operand: Operand| {
        ranges
            .non_empty_at(operand, counter.back_edge.from)
            .unsigned()
            .high
            <= i32::from(u16::MAX / factor)
    };
    let own = [counter.value.into(), counter.next.into(), counter.limit];
    own.iter().chain(compared).all(|&operand| is_small(operand))
}
