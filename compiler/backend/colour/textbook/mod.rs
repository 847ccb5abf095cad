//! Allocators that see the problem as a textbook puts it: a register for each variable, or a spill.
//!
//! `problem` is all that they are given, and it says nothing of any one machine. `judge` checks
//! each answer. What is spilled then takes the lowest cell that it can.

pub mod chaitin_briggs;
mod judge;
pub mod linear_scan;
pub mod outside;
mod problem;
pub mod spill_all;

use super::calls::Calls;
use super::occupancy::Occupancy;
use super::round::Round;
use crate::compiler::backend::allocation::{Choice, Reason};
use crate::compiler::backend::mir::{Location, Opcode};
use crate::compiler::source::Diagnostic;
use problem::{Answer, Decision, Problem, Variable};
use std::collections::BTreeMap;

pub fn solve<O: Opcode>(
    round: &Round<O>,
    allocate: impl Fn(&Problem) -> Result<Answer, Diagnostic>,
) -> Result<Vec<Choice>, Diagnostic> {
    let calls = Calls::of(round.function, &round.context.frames);
    let mut problem = Problem::default();
    let mut lowest_cells = BTreeMap::new();
    // There is nothing to decide about a variable that may have no register.
    let mut decisions = Vec::new();
    for variable in round.variables() {
        let registers = O::REGISTERS.all().take(round.register_count(variable));
        let survivors = calls.survivors(&round.ranges[variable], registers.collect());
        lowest_cells.insert(variable, survivors.lowest_cell);
        if survivors.registers.is_empty() {
            let reason = survivors
                .culprit
                .map_or(Reason::Pressure, Reason::Clobbered);
            decisions.push(Decision::spill(variable, reason));
            continue;
        }
        let described = Variable {
            range: &round.ranges[variable],
            allowed: survivors.registers,
            spill_weight: round.spill_weight(variable),
            needs_register: round.is_temporary(variable),
            weights: &round.weights[variable],
        };
        problem.variables.insert(variable, described);
    }

    if !problem.variables.is_empty() {
        let answer = allocate(&problem)?;
        judge::check(&answer, &problem, round)?;
        decisions.extend(answer);
    }

    let mut occupancy = Occupancy::default();
    let mut choices = Vec::new();
    for decision in decisions {
        let (variable, range) = (decision.variable, &round.ranges[decision.variable]);
        let location = match decision.register {
            Some(register) => Location::Register(register),
            None => occupancy.lowest_free_cell(range, lowest_cells[&variable]),
        };
        occupancy.take(location, range);
        choices.push(Choice {
            variable,
            spill_weight: round.spill_weight(variable),
            location,
            reason: decision.reason,
        });
    }
    Ok(choices)
}
