//! Strength reduction: a counter that is only multiplied by a constant becomes the product.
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
use crate::compiler::ir::{BinOp, Binary, Block, Function, Operand};
use crate::compiler::opt::counter::Counter;

/// The counter's only user is instruction number `index` of `block`. Says what became of the
/// counter, if anything did.
pub fn apply(
    function: &mut Function,
    counter: Counter,
    block: Block,
    index: usize,
) -> Option<&'static str> {
    let Binary { op, left, right } = function[block].insts[index].binary()?;
    let factor = match op {
        BinOp::Mul | BinOp::Shl if left == counter.value.into() => right.constant()?,
        BinOp::Mul => left.constant()?,
        _ => return None,
    };
    let step = op.evaluate(counter.step as u16, factor)?;

    // The product must not reach its end before the counter would. An odd factor gives different
    // products for different words. With an even one, the product must not wrap right round.
    let is_odd = op == BinOp::Mul && factor % 2 == 1;
    let stride = (step as i16).unsigned_abs();
    let span = counter
        .iterations()
        .and_then(|iterations| iterations.checked_mul(stride));
    if step == 0 || (!is_odd && span.is_none()) {
        return None;
    }

    let old_end = counter.end(function);
    let mut ir = counter.in_preheader(function);
    let start: Operand = ir.binary(op, counter.start, factor);
    let end = ir.binary(op, old_end, factor);
    let product = replace_counter(function, counter, start, step, end);
    function[block].insts[index].become_copy(product);
    Some("steps by the product")
}
