//! Saves what must survive a call that can lead back to this function.
//!
//! A recursive function's variables live in registers and static cells like any other's, so the
//! inner call would overwrite them. They are pushed before it and popped after, and stay on the
//! stack if the next thing is another such call.
//!
//! ```text
//! before                          after
//! x = call fib(m)                 push n
//! y = SUB n, 2                    x = call fib(m)
//!                                 n = pop
//!                                 y = SUB n, 2
//! ```

use super::Context;
use super::liveness::{Liveness, Tracking};
use super::mir::{Function, Inst, Op, Opcode};
use crate::compiler::analysis::CallGraph;
use crate::compiler::ir::{Block, Value};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// How far ahead to look for a variable's next mention. Each saved variable does, at each call.
const LOOKAHEAD: usize = 64;

/// A call that may enter the function again.
struct Reentry {
    /// Its place in its block.
    index: usize,
    /// The variables that are live across it.
    survivors: Vec<Value>,
}

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    let calls = &context.frames.calls;
    if !calls.is_recursive(function.symbol) {
        return;
    }
    let liveness = Liveness::new(function, Tracking::Variables);
    for block in function.blocks.keys() {
        let reentries = find_reentries(function, block, &liveness, calls);
        if !reentries.is_empty() {
            function.blocks[block].insts = with_saves(&function.blocks[block].insts, &reentries);
        }
    }
}

fn find_reentries<O: Opcode>(
    function: &Function<O>,
    block: Block,
    liveness: &Liveness,
    calls: &CallGraph,
) -> Vec<Reentry> {
    let mut reentries = Vec::new();
    let mut live: BTreeSet<Value> = liveness.live_out(function, block).collect();
    for (index, inst) in function.blocks[block].insts.iter().enumerate().rev() {
        for var in inst.writes() {
            live.remove(&var.variable);
        }
        if inst
            .callee()
            .is_some_and(|callee| calls.may_reenter(function.symbol, callee))
        {
            reentries.push(Reentry {
                index,
                survivors: live.iter().copied().collect(),
            });
        }
        for var in inst.reads() {
            live.insert(var.variable);
        }
    }
    reentries.reverse();
    reentries
}

fn with_saves<O: Opcode>(insts: &[Inst<O>], reentries: &[Reentry]) -> Vec<Inst<O>> {
    let mut output = insts[..reentries[0].index].to_vec();
    let mut stack: Vec<Value> = Vec::new();
    for (number, reentry) in reentries.iter().enumerate() {
        let call = &insts[reentry.index];
        let after = &insts[reentry.index + 1..];

        // What is needed last is pushed first, so that it can stay under the others.
        let mut unsaved = reentry.survivors.clone();
        unsaved.retain(|variable| !stack.contains(variable));
        unsaved.sort_by_key(|&variable| Reverse(distance_to_mention(variable, after)));
        for variable in unsaved {
            output.push(Inst::new(Op::Push, &[], &[variable.into()], call.origin));
            stack.push(variable);
        }
        output.push(call.clone());

        // A variable can stay if it is not needed until after the next such call, and neither is
        // any under it. Nothing stays past the end of the block.
        let (between, staying) = match reentries.get(number + 1) {
            Some(next) => {
                let between = next.index - reentry.index - 1;
                let can_stay = |&&variable: &&Value| distance_to_mention(variable, after) > between;
                (between, stack.iter().take_while(can_stay).count())
            }
            None => (after.len(), 0),
        };
        for variable in stack.drain(staying..).rev() {
            output.push(Inst::new(Op::Pop, &[variable.into()], &[], call.origin));
        }
        output.extend_from_slice(&after[..between]);
    }
    output
}

/// How many instructions come before the first that reads or writes it, or at least come before.
fn distance_to_mention<O: Opcode>(variable: Value, insts: &[Inst<O>]) -> usize {
    let mentions = |inst: &Inst<O>| inst.vars().any(|var| var.variable == variable);
    insts
        .iter()
        .take(LOOKAHEAD)
        .position(mentions)
        .unwrap_or(LOOKAHEAD)
}
