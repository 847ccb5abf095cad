//! Turns a function's last call of itself into a jump to its start.
//!
//! ```text
//! before                          after
//! b0(%a, %b):                     b0(%x, %y): jump top(%x, %y)
//!     ...                         top(%a, %b):
//!     %r = call @gcd(%b, %m)          ...
//!     return %r                       jump top(%b, %m)
//! ```

use super::accumulator::{Accumulator, NewParameter};
use super::find::{Tail, tail_of};
use crate::compiler::ir::{BinOp, Block, Edge, Function, Operand, Terminator};
use crate::compiler::source::Remarks;

pub fn run(
    function: &mut Function,
    may_add_param: bool,
    remarks: &mut Remarks,
) -> Option<NewParameter> {
    let Ends {
        operation,
        tails,
        others,
    } = Ends::of(function);
    // Endless recursion is a bug, and a stack overflow shows it where an endless loop would not.
    if tails.is_empty() || others.is_empty() {
        return None;
    }
    let mut accumulator = None;
    if let Some(op) = operation {
        accumulator = Some(Accumulator::new(function, op, may_add_param));
    }
    let top = function.new_block();
    for (block, tail) in tails {
        let insts = &mut function[block].insts;
        if let Tail::Combined(..) = tail {
            insts.pop();
        }
        let call = insts.pop()?;
        remarks.add(call.origin, || "this recursive call became a loop".into());
        let mut args = call.call_arguments().to_vec();
        if let Some(accumulator) = &mut accumulator {
            args.push(accumulator.next_value(function, block, tail, call.origin));
        }
        function[block].terminator = Terminator::jump(Edge { to: top, args }, call.origin);
    }
    if let Some(accumulator) = &accumulator {
        for block in others {
            accumulator.apply_to_result(function, block);
        }
    }

    // No edge may lead to the entry, so its code moves to `top` and it gets new parameters.
    let entry = function.entry();
    function[top] = std::mem::take(&mut function[entry]);
    let mut args: Vec<Operand> = Vec::new();
    for old in function[top].params.clone() {
        let param = function.new_value_like(old);
        function[entry].params.push(param);
        args.push(param.into());
    }
    let mut new_parameter = None;
    if let Some(accumulator) = accumulator {
        new_parameter = accumulator.new_parameter(function);
        args.push(accumulator.start(function, top));
    }
    let origin = function[top].terminator.origin;
    function[entry].terminator = Terminator::jump(Edge { to: top, args }, origin);
    function.sort_blocks();
    new_parameter
}

/// The blocks that end the function.
struct Ends {
    /// There is one accumulator, so the first operation that is found rules out the other.
    operation: Option<BinOp>,
    tails: Vec<(Block, Tail)>,
    others: Vec<Block>,
}

impl Ends {
    fn of(function: &Function) -> Self {
        let mut ends = Self {
            operation: None,
            tails: Vec::new(),
            others: Vec::new(),
        };
        for (block, data) in &function.blocks {
            match tail_of(data, function.symbol) {
                Some(Tail::Returned) => ends.tails.push((block, Tail::Returned)),
                Some(tail @ Tail::Combined(op, _))
                    if ends.operation.is_none_or(|chosen| chosen == op) =>
                {
                    ends.operation = Some(op);
                    ends.tails.push((block, tail));
                }
                _ if data.terminator.edges.is_empty() => ends.others.push(block),
                _ => {}
            }
        }
        ends
    }
}
