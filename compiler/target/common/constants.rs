//! Loads a loop's constants before it starts, where an instruction cannot hold them itself.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: one = move 1
//! b1(i): next = add i, 1              jump b1(0)
//!        ...                      b1(i): next = add i, one
//! ```
//!
//! Each constant becomes a variable, and competes for a register like any other. If it gets only a
//! cell, a second step puts the constant back where it was (*rematerialisation*).

use super::mir::{Function, Inst, Machine, On, Op};
use crate::compiler::analysis::{Loop, Loops};
use crate::compiler::backend::mir::{Arg, Form, Location, Var};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::{Block, Cfg, Operand};
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;
use std::collections::BTreeMap;

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "loop-constants",
        about: "Loads a loop's constants before it starts, to keep them in registers.",
        action: Action::Rewrite(run),
        leaves: Form::Ssa,
    }
}

pub const fn step_back<M: Machine>() -> Step<On<M>> {
    Step {
        name: "rematerialise",
        about: "Puts back each constant whose variable got no register.",
        action: Action::Rewrite(put_back),
        leaves: Form::Coloured,
    }
}

fn put_back<M: Machine>(function: &mut Function<M>, _: &mut Context) {
    if function.hoisted_constants.is_empty() {
        return;
    }
    let constants = std::mem::take(&mut function.hoisted_constants);
    let constant_in_cell = |arg: &Arg| {
        let var = arg
            .direct()
            .filter(|var| matches!(var.at, Some(Location::Cell(_))))?;
        constants.get(&var.variable).copied()
    };
    for block in function.blocks.values_mut() {
        let loads_one =
            |inst: &Inst<M>| inst.is_move() && constant_in_cell(&inst.targets[0]).is_some();
        block.insts.retain(|inst| !loads_one(inst));
        for source in block.insts.iter_mut().flat_map(|inst| &mut inst.sources) {
            *source = constant_in_cell(source).map_or(*source, Arg::Const);
        }
    }
}

fn run<M: Machine>(function: &mut Function<M>, context: &mut Context) {
    // Until SSA form is left, the blocks are still those of the IR.
    let Some(source) = context.module.symbols[function.symbol].function() else {
        return;
    };
    if context.settings.level != Level::O2 || source.is_frozen || !source.has_cycles() {
        return;
    }
    // Inner loops come first, and each block's constants go before its innermost loop.
    let mut is_done: SecondaryMap<Block, bool> = SecondaryMap::new();
    for the_loop in Loops::new(source, &Cfg::new(source)).all {
        if the_loop.entries.len() == 1 && !may_recurse(function, &the_loop, context) {
            hoist(function, &the_loop, &is_done);
        }
        for &block in &the_loop.blocks {
            is_done[block] = true;
        }
    }
}

/// If so, each variable would have to be pushed and popped.
fn may_recurse<M: Machine>(function: &Function<M>, the_loop: &Loop, context: &Context) -> bool {
    let blocks = the_loop.blocks.iter();
    let insts = blocks.flat_map(|&block| &function.blocks[block].insts);
    let mut callees = insts.filter_map(Inst::callee);
    callees.any(|callee| context.frames.calls.may_reenter(function.symbol, callee))
}

fn hoist<M: Machine>(
    function: &mut Function<M>,
    the_loop: &Loop,
    is_done: &SecondaryMap<Block, bool>,
) {
    let preheader = the_loop.entry().from;
    let mut variables: BTreeMap<Operand, Var> = BTreeMap::new();
    for &block in &the_loop.blocks {
        let runs_more = function.blocks[block].frequency > function.blocks[preheader].frequency;
        if is_done[block] || !runs_more {
            continue;
        }
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        for inst in &mut insts {
            for position in 0..inst.sources.len() {
                if let Arg::Const(constant) = inst.sources[position]
                    && M::wants_in_register(inst, position)
                {
                    let variable = variables
                        .entry(constant)
                        .or_insert_with(|| function.new_var());
                    inst.sources[position] = Arg::Var(*variable);
                }
            }
        }
        function.blocks[block].insts = insts;
    }
    let origin = function.terminator_origin(preheader);
    for (constant, variable) in variables {
        let load = Inst::new(
            Op::Move,
            &[variable.into()],
            &[Arg::Const(constant)],
            origin,
        );
        function.blocks[preheader].add_before_terminator([load]);
        function
            .hoisted_constants
            .insert(variable.variable, constant);
    }
}
