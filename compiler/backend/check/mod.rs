//! Checks register allocation, without trusting anything that the allocator worked out.
//!
//! It runs each function symbolically, following which SSA values every register, cell and stack
//! word holds. A copy carries a set of values; an edge adds each parameter wherever its argument
//! is; where paths join, only what holds on all of them is kept. Then each operand must find its
//! own value at its location.
//!
//! A call forgets every location that the callee's code, or anything that it calls, writes. That is
//! how a wrong overlay of two frames shows up. The idea is from the checker in regalloc2.

mod state;
mod written;

use super::mir::{Function, Inst, Opcode};
use crate::compiler::ir::{Block, Module};
use cranelift_entity::SecondaryMap;
use std::collections::BTreeSet;
use written::LocationSet;

pub use state::State;
pub use written::Written;

/// `functions` has callees first, though any order gives the same answer.
pub fn run<O: Opcode>(module: &Module, functions: &[Function<O>]) -> Result<(), String> {
    let written = Written::find(module, functions);
    for function in functions {
        let in_function =
            |problem| format!("in `{}`, {problem}", module.symbols[function.symbol].name);
        check_objects(function, &written).map_err(in_function)?;
        check_values(function, &written).map_err(in_function)?;
    }
    Ok(())
}

/// Arrays are not followed word by word. It is enough that nothing else touches their cells.
fn check_objects<O: Opcode>(function: &Function<O>, written: &Written) -> Result<(), String> {
    let objects = LocationSet::of_objects(function);
    let mut callees = function.insts().filter_map(Inst::callee);
    let by_call = callees.any(|callee| written.by(callee).meets(&objects));
    if by_call || LocationSet::of_variables(function).meets(&objects) {
        return Err("something else writes to the cells of its objects".into());
    }
    Ok(())
}

/// Gives what is known at the start of each block that can be reached.
pub fn check_values<O: Opcode>(
    function: &Function<O>,
    written: &Written,
) -> Result<SecondaryMap<Block, Option<State>>, String> {
    let order = function.reachable();
    let mut rank: SecondaryMap<Block, usize> = SecondaryMap::new();
    for (index, &block) in order.iter().enumerate() {
        rank[block] = index;
    }
    let mut at_start: SecondaryMap<Block, Option<State>> = SecondaryMap::new();
    at_start[function.entry()] = Some(State::default());

    // The ranks of the blocks whose states have changed. Each sweep runs to the end before it goes
    // back, or inner loops would settle again for each loop around them.
    let mut work = BTreeSet::from([0]);
    let mut sweep_from = 0;
    // What is known only shrinks. So this ends, and an operand that is wrong on the way would be
    // wrong at the end too.
    while let Some(&next) = work.range(sweep_from..).next().or(work.first()) {
        work.remove(&next);
        sweep_from = next + 1;
        let block = order[next];
        let mut state = at_start[block].clone().unwrap_or_default();
        for inst in &function.blocks[block].insts {
            state
                .execute(inst, written)
                .map_err(|problem| format!("in {block}, {problem}"))?;
        }
        for edge in &function.blocks[block].edges {
            let mut arriving = state
                .along(edge)
                .map_err(|problem| format!("{block} {problem}"))?;
            if let Some(known) = &at_start[edge.to] {
                arriving = known.common_with(&arriving);
            }
            if at_start[edge.to].as_ref() != Some(&arriving) {
                at_start[edge.to] = Some(arriving);
                work.insert(rank[edge.to]);
            }
        }
    }
    Ok(at_start)
}
