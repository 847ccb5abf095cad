//! Adds a new counter to a loop, and makes it the one that is tested.

use crate::compiler::ir::views::Formula;
use crate::compiler::ir::{BinOp, Function, Operand, Value};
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

    // A debugger finds the old counter from how many steps the new one has taken.
    let steps = steps_taken(value, start, step);
    let now = steps
        .then(BinOp::Mul, old.step as u16)
        .then(BinOp::Add, old.start);
    function.views.define(
        old.next,
        Some(now.clone().then(BinOp::Add, old.step as u16)),
    );
    function.views.define(old.value, Some(now));
    value.into()
}

/// An odd step may wrap round, but has an inverse. A counter with an even one never wraps.
fn steps_taken(value: Value, start: Operand, step: u16) -> Formula {
    let (distance, stride) = match step as i16 {
        ..0 => (
            Formula::from(start).then(BinOp::Sub, value),
            step.wrapping_neg(),
        ),
        _ => (Formula::from(value).then(BinOp::Sub, start), step),
    };
    match stride % 2 {
        0 => distance.then(BinOp::UDiv, stride),
        // By Euler's theorem, as there are 32,768 odd words.
        _ => distance.then(BinOp::Mul, stride.wrapping_pow(32_767)),
    }
}
