//! Inlining, bottom-up over the call graph, so that each callee is already as small as it will get.
//!
//! ```text
//! before                          after
//! %y = call @twice(%x)            %y = add %x, %x
//! ```
//!
//! `policy` decides about each call, and `splice` copies the body in.

mod policy;
mod splice;

use super::{Context, constants, dead_code, numbering, promote, simplify, thread, tidy, unroll};
use crate::compiler::analysis::{CallGraph, Frequencies, Hotness};
use crate::compiler::ir::{Content, Function, Module};
use policy::{Caller, Policy, Verdict};

/// What a caller goes through after bodies have been put into it, before its own size is judged.
const CLEAN_UP: [fn(&mut Function, &mut Context); 9] = [
    tidy::run,
    simplify::run,
    promote::run,
    constants::run,
    simplify::run,
    thread::run,
    numbering::run,
    dead_code::run,
    tidy::run,
];

pub fn run(module: &mut Module, context: &mut Context) {
    let calls = CallGraph::new(module);
    context.hotness = Hotness::new(module, &calls);
    let program_size = module
        .functions()
        .map(|function| policy::size(function, &context.costs))
        .sum();
    // Unrolling's share is fixed here, so that it does not grow with what inlining adds.
    context.loop_budget = unroll::budget_for(program_size);
    let mut policy = Policy::new(module, &calls, program_size);
    for id in calls.bottom_up() {
        let Some(mut function) = module.symbols[id].function().cloned() else {
            continue;
        };
        let blocks_before = function.blocks.len();
        if !function.is_frozen && function.insts().any(|inst| inst.callee().is_some()) {
            inline_calls(&mut function, module, &mut policy, context);
        }
        if function.blocks.len() > blocks_before {
            function.sort_blocks();
            for pass in CLEAN_UP {
                pass(&mut function, context);
            }
        }
        policy.note_finished(&function, calls.is_recursive(id), &context.costs);
        module.symbols[id].content = Content::Function(function);
    }
}

fn inline_calls(
    function: &mut Function,
    module: &mut Module,
    policy: &mut Policy,
    context: &mut Context,
) {
    let frequencies = Frequencies::of(function);
    let mut caller = Caller::new(function, &context.costs);
    // The blocks that splicing adds are not visited: their calls were judged in the callee.
    for original in function.blocks.keys() {
        let terminator = function[original].terminator.clone();
        // Each inlined call ends the current block, and what follows it goes into a new one.
        let mut current = original;
        for inst in std::mem::take(&mut function[original].insts) {
            let Some(callee) = inst
                .callee()
                .filter(|&callee| module.symbols[callee].function().is_some())
            else {
                function[current].insts.push(inst);
                continue;
            };
            let verdict = policy.decide(
                &caller,
                &inst,
                callee,
                frequencies.of_block[original],
                context,
            );
            context.remarks.add(inst.origin, || {
                format!("`{}` {verdict}", module.symbols[callee].name)
            });
            match verdict {
                Verdict::Inline(_) => {
                    let body = policy.take_body(callee, &mut caller, module);
                    current = splice::run(function, current, &inst, body, module);
                }
                Verdict::Keep(_) => function[current].insts.push(inst),
            }
        }
        function[current].terminator = terminator;
    }
}
