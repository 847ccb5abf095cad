//! Our own allocator: priority-based colouring (after Chow and Hennessy).
//!
//! ```text
//! variable    spill weight    live at     takes, if only R0 may be given out
//! p           17              0..9        R0
//! n           0.5             0..7        cell 0, since p has R0 there
//! q           0.1             9..12       R0, which p is done with
//! ```
//!
//! The variables choose in turn, the heaviest first, and `assign` finds each the best location that
//! is left. Temporaries weigh most of all, so they always get registers. It needs no interference
//! graph, and it weighs cells as well as registers, since either can save a move.

use super::assign::Assigner;
use super::round::Round;
use crate::compiler::backend::allocation::Choice;
use crate::compiler::backend::mir::Opcode;
use crate::compiler::ir::Value;

pub fn allocate<O: Opcode>(round: &Round<O>) -> Vec<Choice> {
    let Round {
        ranges, weights, ..
    } = round;
    let order = by_falling_weight(round);
    let mut assigner = Assigner::new(round.function, &round.context.frames);
    if O::REGISTERS.is_load_store {
        for &(variable, _) in &order {
            assigner.announce(variable, &ranges[variable], &weights[variable]);
        }
    }
    let mut choices = Vec::new();
    for (variable, spill_weight) in order {
        let registers = round.register_count(variable);
        let (location, reason) =
            assigner.assign(variable, &ranges[variable], &weights[variable], registers);
        choices.push(Choice {
            variable,
            spill_weight,
            location,
            reason,
        });
    }
    choices
}

/// Ties keep the variables' order.
fn by_falling_weight<O: Opcode>(round: &Round<O>) -> Vec<(Value, f32)> {
    let mut order = Vec::new();
    for variable in round.variables() {
        order.push((variable, round.spill_weight(variable)));
    }
    order.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    order
}
