//! Tail recursion elimination.
//!
//! `returns` brings each call and its return side by side, and `find` recognises them. `to_loop`
//! turns them into jumps, with the help of `accumulator` where the result is still to be added to
//! or multiplied by something.

mod accumulator;
mod find;
mod returns;
mod to_loop;

use super::Context;
use crate::compiler::ir::{Module, SymbolId};
use accumulator::NewParameter;
use cranelift_entity::SecondaryMap;

pub fn run(module: &mut Module, context: &mut Context) {
    let has_unseen_callers = module.has_unseen_callers();
    let mut new_parameters: SecondaryMap<SymbolId, Option<NewParameter>> = SecondaryMap::new();
    for function in module.functions_mut() {
        let id = function.symbol;
        // A slot could still be in use in the call, through a pointer.
        if function.calls_itself() && function.operands().all(|operand| operand.slot().is_none()) {
            returns::duplicate(function);
            new_parameters[id] =
                to_loop::run(function, !has_unseen_callers[id], &mut context.remarks);
        }
    }

    // A call that does not pass an accumulator on starts a fresh one.
    for function in module.all_functions_mut() {
        for call in function.insts_mut() {
            if let Some(new) = call.callee().and_then(|callee| new_parameters[callee])
                && call.call_arguments().len() == new.position
            {
                call.args.push(new.first_value);
            }
        }
    }
}
