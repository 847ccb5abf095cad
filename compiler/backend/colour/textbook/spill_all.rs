//! The allocator to beat: every variable lives in memory.
//!
//! ```text
//! before              after
//! n = ADD [p], n      R0 = copy [cell 0]
//!                     [cell 1] = ADD [R0], [cell 1]
//! ```
//!
//! Only the temporaries that follow spilled pointers get registers. Those that are live together
//! serve one instruction, so each takes the first register that the others have not.

use super::problem::{Answer, Colours, Decision, Problem};
use crate::compiler::backend::allocation::Reason;

pub fn allocate(problem: &Problem) -> Answer {
    let mut colours = Colours::new();
    let mut answer = Answer::new();
    for (&id, variable) in &problem.variables {
        let mut register = None;
        if variable.needs_register {
            let is_live = |other| problem.variables[other].range.overlaps(variable.range);
            let live = colours.iter().filter(|(other, _)| is_live(other));
            let taken: Vec<_> = live.map(|(_, &register)| register).collect();
            register = variable.best_free_register(&taken, &colours);
        }
        if let Some(register) = register {
            colours.insert(id, register);
            answer.push(Decision::give(id, register, Reason::Temporary));
        } else {
            answer.push(Decision::spill(id, Reason::AllAreSpilled));
        }
    }
    answer
}
