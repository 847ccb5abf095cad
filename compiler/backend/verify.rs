//! Checks that a function is in the form that a step claims to leave.
//!
//! - In every form, a block has one terminator, at its end, with the edges that it needs.
//! - In SSA form, no value is written twice, and the edges into a block agree on its parameters.
//! - While there are variables, none can be read before it has been written.
//! - From colouring on, every mention has a location, and every pointer is in a register.
//! - Once there is an order, it has each reachable block once, and the entry first.
//!
//! Whether the locations hold the right values is a question for `check`.

use super::liveness::{Liveness, Tracking};
use super::mir::{BlockData, Form, Function, Inst, Op, Opcode};
use crate::compiler::ir::Value;
use cranelift_entity::SecondaryMap;

pub fn run<O: Opcode>(function: &Function<O>, form: Form) -> Result<(), String> {
    let mut reachable = function.reachable();
    for &block in &reachable {
        let data = &function.blocks[block];
        let problem = terminator_problem(data).or_else(|| location_problem(data, form));
        if let Some(problem) = problem {
            return Err(format!("{block} {problem}"));
        }
    }
    if form == Form::Ssa {
        check_single_assignment(function)?;
    }
    if form <= Form::Coloured {
        let tracking = if form == Form::Ssa {
            Tracking::Values
        } else {
            Tracking::Variables
        };
        if let Some(variable) = Liveness::new(function, tracking)
            .live_in(function.entry())
            .first()
        {
            return Err(format!("{variable} may be read before it is written"));
        }
    }
    if let Some(&first) = function.order.first() {
        let mut order = function.order.clone();
        order.sort();
        reachable.sort();
        if first != function.entry() || order != reachable {
            return Err("the order is not one of the reachable blocks from the entry".into());
        }
    }
    Ok(())
}

fn terminator_problem<O: Opcode>(block: &BlockData<O>) -> Option<&'static str> {
    let edges_needed = |inst: &Inst<O>| match inst.op {
        Op::Return | Op::Halt => Some(0),
        Op::Jump => Some(1),
        Op::Branch(_) => Some(2),
        Op::Table(_) => Some(block.edges.len().max(1)),
        _ => None,
    };
    if block.insts.last().and_then(edges_needed) != Some(block.edges.len()) {
        Some("does not end in a terminator that fits its edges")
    } else if block.body().iter().any(|inst| edges_needed(inst).is_some()) {
        Some("has a terminator before its end")
    } else {
        None
    }
}

fn location_problem<O: Opcode>(block: &BlockData<O>, form: Form) -> Option<&'static str> {
    if form < Form::Coloured {
        return None;
    }
    for inst in &block.insts {
        if inst.vars().any(|var| var.at.is_none()) {
            return Some("has a variable with no location");
        }
        if inst
            .pointers()
            .any(|var| !var.at.is_some_and(|at| at.is_register()))
        {
            return Some("has a pointer that is not in a register");
        }
    }
    None
}

fn check_single_assignment<O: Opcode>(function: &Function<O>) -> Result<(), String> {
    let predecessors = function.predecessors();
    let mut is_written: SecondaryMap<Value, bool> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        for &edge in &predecessors[block] {
            let params = function.edge(edge).bindings.iter().map(|&(param, _)| param);
            if !params.eq(function.params(block, &predecessors)) {
                return Err(format!(
                    "the edges into {block} disagree about its parameters"
                ));
            }
        }
        let results = data
            .insts
            .iter()
            .flat_map(Inst::writes)
            .map(|var| var.value);
        for value in function.params(block, &predecessors).chain(results) {
            if is_written[value] {
                return Err(format!("{value} is written twice"));
            }
            is_written[value] = true;
        }
    }
    Ok(())
}
