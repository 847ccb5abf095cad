//! Of two pointers that step together, keeps one, and finds the other from their distance.
//!
//! ```text
//! before                          after
//! b1(%from, %to):                 b0: %apart = sub %first_to, %first_from
//!     ...                         b1(%from):
//!     %f = add %from, 1               %to = add %from, %apart
//!     %t = add %to, 1                 ...
//!     jump b1(%f, %t)                 %f = add %from, 1
//! ```
//!
//! With an accumulator a step is an addition and a move, but an address that is used at once is
//! only an addition.

use crate::compiler::analysis::{Definitions, Loop};
use crate::compiler::ir::{BinOp, Builder, Function, Inst, Op, Operand, Value};
use crate::compiler::opt::loop_form::goes_on_while_equal;

/// A header's parameter that goes up by a constant in each iteration.
#[derive(Clone, Copy)]
struct Stepped {
    position: usize,
    value: Value,
    next: Operand,
    step: u16,
}

/// Says whether it merged two.
pub fn apply(function: &mut Function, this_loop: &Loop, definitions: &Definitions) -> bool {
    let stepped = stepped_params(function, this_loop, definitions);
    // A loop that ends at once would never win back the subtraction.
    let is_short = |&block: &_| goes_on_while_equal(function, this_loop, block, definitions);
    if stepped.len() < 2 || !this_loop.is_innermost || this_loop.blocks.iter().any(is_short) {
        return false;
    }
    let Some(follower) = stepped
        .iter()
        .find(|it| is_only_an_address(function, this_loop, it))
    else {
        return false;
    };
    let Some(leader) = stepped
        .iter()
        .find(|it| it.step == follower.step && it.value != follower.value)
    else {
        return false;
    };
    let (entry, header) = (this_loop.entry(), this_loop.header);
    let origin = function[entry.from].terminator.origin;
    let [first, other] = [follower, leader].map(|it| function[entry].args[it.position]);
    let apart = Builder::new(function, entry.from, origin).binary(BinOp::Sub, first, other);
    function[header].params[follower.position] = function.new_value();
    let sum = Op::Binary {
        op: BinOp::Add,
        nsw: false,
    };
    function[header].insts.insert(
        0,
        Inst::new(
            sum,
            &[leader.value.into(), apart],
            &[follower.value],
            origin,
        ),
    );
    true
}

fn stepped_params(
    function: &Function,
    this_loop: &Loop,
    definitions: &Definitions,
) -> Vec<Stepped> {
    let mut found = Vec::new();
    for (position, &value) in function[this_loop.header].params.iter().enumerate() {
        let next = function[this_loop.back_edge()].args[position];
        let (base, step) = definitions.split(next);
        if base == value.into() && step != 0 {
            found.push(Stepped {
                position,
                value,
                next,
                step,
            });
        }
    }
    found
}

/// Whether all that the loop does with a pointer is to step it, and to follow it once.
fn is_only_an_address(function: &Function, this_loop: &Loop, pointer: &Stepped) -> bool {
    let is_pointer =
        |operand: &Operand| *operand == pointer.value.into() || *operand == pointer.next;
    let operands = this_loop.insts(function).flat_map(|inst| &inst.args);
    let accesses = this_loop
        .insts(function)
        .filter(|inst| inst.address() == Some(pointer.value.into()));
    operands.filter(|operand| is_pointer(operand)).count() == 2 && accesses.count() == 1
}
