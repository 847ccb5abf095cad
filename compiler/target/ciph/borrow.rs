//! Lets stores borrow `sp`, which is the only register that ciph can write through.
//!
//! ```text
//! before                          after
//! b0: jump b1                     b0: save_stack_pointer
//! b1: store r0, 0, r1                 jump b1
//!     if ... goto b1 else b2      b1: store r0, 0, r1
//! b2: return                          if ... goto b1 else b2
//!                                 b2: restore_stack_pointer
//!                                     return
//! ```
//!
//! Two data-flow problems place the new instructions. Forwards: `sp` is restored where the stack is
//! needed, if a store may have come since. Backwards: it is saved after each change to the stack,
//! if a store may come before the next. So a loop of stores pays nothing for either.

use super::registers::Ciph;
use crate::compiler::backend::mir::Form;
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::Block;
use crate::compiler::target::common::mir::{Function, Inst, On, Op, Operation, operation};
use cranelift_entity::SecondaryMap;

pub const STEP: Step<On<Ciph>> = Step {
    name: "borrow-sp",
    about: "Saves and restores sp, which stores through pointers have to borrow.",
    action: Action::Rewrite(run),
    leaves: Form::Final,
};

fn run(function: &mut Function<Ciph>, context: &mut Context) {
    if function.insts().any(is_store) {
        let at_start = borrowed_at_start(function);
        add_restores(function, &at_start);
        add_saves(function, &at_start, context);
    }
}

pub fn is_store(inst: &Inst<Ciph>) -> bool {
    matches!(operation(inst), Some(Operation::Store(_)))
}

fn needs_stack(inst: &Inst<Ciph>) -> bool {
    let is_stack_operation = matches!(
        inst.op,
        Op::Push | Op::Pop | Op::SetStack(_) | Op::CheckStack | Op::Return
    );
    let names_it = matches!(
        operation(inst),
        Some(Operation::StackAddress | Operation::RestoreStackPointer)
    );
    is_stack_operation || names_it || inst.callee().is_some()
}

/// Whether `sp` may be borrowed after an instruction.
pub fn is_borrowed_after(inst: &Inst<Ciph>, before: bool) -> bool {
    is_store(inst) || (before && !needs_stack(inst))
}

/// Whether it may be as each block starts.
pub fn borrowed_at_start(function: &Function<Ciph>) -> SecondaryMap<Block, bool> {
    let mut at_start = SecondaryMap::new();
    let mut work = function.order.clone();
    // This ends because a block comes back only when its answer changes, which it does once.
    while let Some(block) = work.pop() {
        let data = &function.blocks[block];
        let mut is_borrowed = at_start[block];
        for inst in &data.insts {
            is_borrowed = is_borrowed_after(inst, is_borrowed);
        }
        for edge in &data.edges {
            if is_borrowed && !at_start[edge.to] {
                at_start[edge.to] = true;
                work.push(edge.to);
            }
        }
    }
    at_start
}

fn beside(inst: &Inst<Ciph>, operation: Operation) -> Inst<Ciph> {
    Inst::new(Op::Machine(operation.into()), &[], &[], inst.origin)
}

fn add_restores(function: &mut Function<Ciph>, at_start: &SecondaryMap<Block, bool>) {
    for &block in &function.order {
        let mut is_borrowed = at_start[block];
        let insts = &mut function.blocks[block].insts;
        for inst in std::mem::take(insts) {
            if is_borrowed && needs_stack(&inst) {
                insts.push(beside(&inst, Operation::RestoreStackPointer));
            }
            is_borrowed = is_borrowed_after(&inst, is_borrowed);
            insts.push(inst);
        }
    }
}

/// The saved word is wanted at each store, and wherever a path from one joins in.
fn add_saves(
    function: &mut Function<Ciph>,
    borrowed_at_start: &SecondaryMap<Block, bool>,
    context: &Context,
) {
    // A call that enters the function again overwrites the saved word, and `longjmp` may come back
    // from such a call.
    let symbol = function.symbol;
    let source = context.module.symbols[symbol].function();
    let is_frozen = source.is_some_and(|source| source.is_frozen);
    let outdates = |inst: &Inst<Ciph>| match inst.callee() {
        Some(callee) => is_frozen || context.frames.calls.may_reenter(symbol, callee),
        None => {
            matches!(inst.op, Op::Push | Op::Pop | Op::SetStack(_))
                || operation(inst) == Some(Operation::Reentry)
        }
    };
    let is_wanted_before =
        |inst: &Inst<Ciph>, after: bool| is_store(inst) || (after && !outdates(inst));

    let mut at_start = borrowed_at_start.clone();
    let predecessors = function.predecessors();
    let is_wanted_at_end = |function: &Function<Ciph>, at_start: &SecondaryMap<_, bool>, block| {
        let mut edges = function.blocks[block].edges.iter();
        edges.any(|edge| at_start[edge.to])
    };
    let mut work = function.order.clone();
    while let Some(block) = work.pop() {
        let mut is_wanted = is_wanted_at_end(function, &at_start, block);
        for inst in function.blocks[block].insts.iter().rev() {
            is_wanted = is_wanted_before(inst, is_wanted);
        }
        if is_wanted && !at_start[block] {
            at_start[block] = true;
            work.extend(predecessors[block].iter().map(|edge| edge.from));
        }
    }

    for block in function.order.clone() {
        let mut is_wanted = is_wanted_at_end(function, &at_start, block);
        let mut backwards = Vec::new();
        for inst in std::mem::take(&mut function.blocks[block].insts)
            .into_iter()
            .rev()
        {
            if is_wanted && outdates(&inst) {
                backwards.push(beside(&inst, Operation::SaveStackPointer));
            }
            is_wanted = is_wanted_before(&inst, is_wanted);
            backwards.push(inst);
        }
        if is_wanted && block == function.entry() {
            let origin = context.module.symbols[symbol].span.into();
            backwards.push(Inst::new(
                Op::Machine(Operation::SaveStackPointer.into()),
                &[],
                &[],
                origin,
            ));
        }
        backwards.reverse();
        function.blocks[block].insts = backwards;
    }
}
