//! Makes a recursive function safe to enter again.
//!
//! Its variables live in registers and static cells like any other function's. What must survive a
//! call that can lead back to it is pushed before and popped after, and stays on the stack if the
//! next thing is another such call. Arrays and other objects whose addresses are taken get room on
//! the stack for the whole call. If the heap may have grown toward the stack, the function then
//! checks that the two have not met.
//!
//! ```text
//! before                          after
//! x = CAL fib(m)                  PUS n
//! y = SUB n, 2                    x = CAL fib(m)
//!                                 n = POP
//!                                 y = SUB n, 2
//! ```

use super::liveness::{Liveness, by_variable};
use super::mir::{Arg, Function, Inst, Op};
use crate::compiler::ir::{CallGraph, Operand, SymbolId, Value};
use crate::compiler::source::Origin;
use crate::isa::r16::Opcode;
use std::collections::BTreeSet;

/// How far ahead to look for a variable's next use, when choosing the order of pushes.
const LOOKAHEAD: usize = 64;

/// A longer move of SP could wrap round from the bottom of memory to the top of the stack, unseen
/// by the guard.
const LONGEST_STEP: u32 = 512;

pub fn run(function: &mut Function, calls: &CallGraph, stack_limit: Option<SymbolId>) {
    if !calls.is_recursive(function.symbol) {
        return;
    }
    let (liveness, symbol) = (Liveness::new(function, by_variable, false), function.symbol);
    for block in function.blocks.keys() {
        let mut live: BTreeSet<Value> = liveness.live_out(function, block).collect();
        let insts = std::mem::take(&mut function.blocks[block].insts);
        let mut survivors = Vec::new();
        for (index, inst) in insts.iter().enumerate().rev() {
            inst.writes().for_each(|var| _ = live.remove(&var.variable));
            if inst
                .callee()
                .is_some_and(|callee| calls.may_reenter(symbol, callee))
            {
                survivors.push((index, live.iter().copied().collect()));
            }
            live.extend(inst.reads().map(|var| var.variable));
        }
        function.blocks[block].insts = save_around_calls(&insts, survivors);
    }
    // The frame is reserved ahead of this, so the check covers it.
    if let Some(limit) = stack_limit {
        let entry = function.entry();
        let insts = &mut function.blocks[entry].insts;
        insts.insert(
            1,
            Inst::new(
                Op::CheckStack,
                &[],
                &[Arg::Memory(Operand::Symbol(limit, 0))],
                insts[0].origin,
            ),
        );
    }
    if function.objects.words > 0 {
        add_stack_frame(function);
    }
}

/// `survivors` has each call's index and what is live across it, the last call first.
fn save_around_calls(insts: &[Inst], mut survivors: Vec<(usize, Vec<Value>)>) -> Vec<Inst> {
    let mentions = |inst: &Inst, variable: Value| {
        inst.args()
            .filter_map(Arg::var)
            .any(|var| var.variable == variable)
    };
    let (mut result, mut stack) = (Vec::new(), Vec::new());
    for (index, inst) in insts.iter().enumerate() {
        let Some((_, mut variables)) = survivors.pop_if(|(call, _)| *call == index) else {
            result.push(inst.clone());
            continue;
        };
        let after = &insts[index + 1..];
        let next_use = |variable| {
            after
                .iter()
                .take(LOOKAHEAD)
                .position(|inst| mentions(inst, variable))
                .unwrap_or(LOOKAHEAD)
        };
        variables.retain(|variable| !stack.contains(variable));
        variables.sort_by_key(|&variable| std::cmp::Reverse(next_use(variable)));
        result.extend(variables.iter().map(|&it| {
            Inst::new(
                Op::Machine(Opcode::Pus),
                &[],
                &[Arg::Var(it.into())],
                inst.origin,
            )
        }));
        stack.extend(variables);
        result.push(inst.clone());
        let sleeps = |&&variable: &&Value| {
            survivors
                .last()
                .is_some_and(|(next_call, _)| next_use(variable) >= next_call - index)
        };
        let woken = stack.split_off(stack.iter().take_while(sleeps).count());
        result.extend(woken.iter().rev().map(|&it| {
            Inst::new(
                Op::Machine(Opcode::Pop),
                &[Arg::Var(it.into())],
                &[],
                inst.origin,
            )
        }));
    }
    result
}

fn add_stack_frame(function: &mut Function) {
    // A frame as big as memory overflows any stack on the way.
    let words = function.objects.words.min(u16::MAX.into());
    let adjust = |function: &mut Function, opcode, distance: u32, depth, origin: Origin| {
        let (moved, size) = (
            Arg::Var(function.new_var()),
            Arg::Const((distance as u16).into()),
        );
        [
            Inst::new(
                Op::Machine(opcode),
                &[moved],
                &[Arg::StackPointer, size],
                origin,
            ),
            Inst::new(Op::SetStack(depth), &[], &[moved], origin),
        ]
    };
    for block in function.blocks.keys() {
        let terminator = function.blocks[block].terminator();
        if terminator.op == Op::Return {
            let origin = terminator.origin;
            let release = adjust(function, Opcode::Add, words, 0, origin);
            function.blocks[block].add_before_exit(release);
        }
    }
    let entry = function.entry();
    let origin = function.blocks[entry].insts[0].origin;
    let steps = (0..words)
        .step_by(LONGEST_STEP as usize)
        .map(|depth| (depth, words.min(depth + LONGEST_STEP)));
    let reserve: Vec<Inst> = steps
        .flat_map(|(from, to)| adjust(function, Opcode::Sub, to - from, to, origin))
        .collect();
    function.blocks[entry].insts.splice(1..1, reserve);
}
