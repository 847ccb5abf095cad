//! Makes a counter that only counts run down to zero, which a branch tests by itself.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: jump b1(%n)
//! b1(%i):                         b1(%left):
//!     %j = add %i, 1                  %next = add %left, -1
//!     %c = ne %j, %n                  branch %next, b1(%next), b2
//!     branch %c, b1(%j), b2
//! ```

use super::replace::replace_counter;
use crate::compiler::ir::{BinOp, Function, Operand};
use crate::compiler::opt::counter::Counter;

/// Says what became of the counter, if anything did.
pub fn apply(function: &mut Function, counter: Counter) -> Option<&'static str> {
    let condition = function[counter.back_edge.from].terminator.args[0];
    let counts_down_already = counter.step == -1 && condition == counter.next.into();
    if counts_down_already {
        return None;
    }
    let iterations = iterations(function, counter)?;
    replace_counter(function, counter, iterations, -1_i16 as u16, 0.into());
    Some("counts down to zero")
}

/// `None` if working it out would take a division.
fn iterations(function: &mut Function, counter: Counter) -> Option<Operand> {
    if let Some(known) = counter.iterations() {
        return Some(known.into());
    }
    let (high, low) = match counter.step {
        1 => (counter.end(function), counter.start),
        -1 => (counter.start, counter.end(function)),
        _ => return None,
    };
    Some(counter.in_preheader(function).binary(BinOp::Sub, high, low))
}
