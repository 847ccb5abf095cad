//! Adds a new counter to a loop, and makes it the one that is tested.

use crate::compiler::ir::{BinOp, Function, Operand};
use crate::compiler::opt::counter::Counter;

/// Gives the new counter's value in the body. The loop ends when its next value is `end`.
pub fn replace_counter(
    function: &mut Function,
    old: Counter,
    start: Operand,
    step: u16,
    end: Operand,
) -> Operand {
    let value = function.new_value_like(old.value);
    let next = old.in_latch(function).binary(BinOp::Add, value, step);
    let header = function[old.entry].to;
    function[header].params.push(value);
    function[old.entry].args.push(start);
    function[old.back_edge].args.push(next);
    old.set_test(function, next, end);
    value.into()
}
