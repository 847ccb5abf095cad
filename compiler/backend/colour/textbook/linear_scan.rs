//! Linear scan (Poletto and Sarkar).
//!
//! ```text
//! with two registers
//! a   ------------------      gets R0, and loses it to c, as a ends last
//! b      ------               gets R1
//! c         --------          takes R0 from a, which is spilled
//! d                ----       gets R1, since b has ended
//! ```
//!
//! Each variable is one *interval*, from the first point where it is live to the last, with no
//! regard to holes. One sweep meets the intervals as they start, and keeps a list of the *active*
//! ones, which hold registers. When no register is free, the interval that ends last is spilled,
//! for the whole of its life. It builds no graph and reads no spill weight, which makes it quick,
//! and blind to loops.

use super::problem::{Answer, Colours, Decision, Problem};
use crate::compiler::backend::allocation::Reason;
use crate::compiler::backend::live_range::Position;
use crate::compiler::backend::mir::Register;
use crate::compiler::ir::Value;

#[derive(Clone, Copy)]
struct Interval {
    variable: Value,
    start: Position,
    end: Position,
}

#[derive(Clone, Copy)]
struct Active {
    interval: Interval,
    register: Register,
    /// Where its decision is in the answer.
    decision: usize,
}

pub fn allocate(problem: &Problem) -> Answer {
    let mut active: Vec<Active> = Vec::new();
    let mut colours = Colours::new();
    let mut answer = Answer::new();
    for interval in intervals_by_start(problem) {
        active.retain(|other| other.interval.end > interval.start);
        let taken: Vec<Register> = active.iter().map(|other| other.register).collect();
        let free = problem.variables[&interval.variable].best_free_register(&taken, &colours);

        let (register, reason) = if let Some(register) = free {
            (register, Reason::FreeAtStart)
        } else if let Some(victim) = victim_for(interval, &active, problem) {
            let spilled = victim.interval.variable;
            answer[victim.decision] = Decision::spill(spilled, Reason::EndsLast);
            colours.remove(&spilled);
            active.retain(|other| other.register != victim.register);
            (victim.register, Reason::Evicts)
        } else {
            answer.push(Decision::spill(interval.variable, Reason::EndsLast));
            continue;
        };
        active.push(Active {
            interval,
            register,
            decision: answer.len(),
        });
        colours.insert(interval.variable, register);
        answer.push(Decision::give(interval.variable, register, reason));
    }
    answer
}

fn intervals_by_start(problem: &Problem) -> Vec<Interval> {
    let mut intervals = Vec::new();
    for (&variable, data) in &problem.variables {
        let segments = data.range.segments();
        intervals.push(Interval {
            variable,
            start: segments.first().map_or(0, |first| first.start),
            end: segments.last().map_or(0, |last| last.end),
        });
    }
    intervals.sort_by_key(|interval| interval.start);
    intervals
}

/// The active interval whose register the new one should take, unless it should be spilled itself.
fn victim_for(new: Interval, active: &[Active], problem: &Problem) -> Option<Active> {
    let variable = &problem.variables[&new.variable];
    let can_give_way = |other: &&Active| {
        variable.allowed.contains(&other.register)
            && !problem.variables[&other.interval.variable].needs_register
    };
    let candidates = active.iter().filter(can_give_way);
    let last = *candidates.max_by_key(|other| other.interval.end)?;
    (last.interval.end > new.end || variable.needs_register).then_some(last)
}
