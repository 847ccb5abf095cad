//! Register allocation by priority-based colouring (after Chow and Hennessy).
//!
//! ```text
//! before              after, if only R0 may be given out
//! p, q = enter        R0, [cell 0] = enter        the parameters: p gets R0, and q cell 0
//! [p] = move 1        [R0] = move 1               a store through p
//! [q] = move 2        ACU = copy [cell 0]         `copy` is a move that the back end has added
//!                     [ACU] = move 2
//! return [p]          return [R0]
//! ```
//!
//! Each variable gets one location, its *colour*, for the whole of its life: a general register, or
//! a *cell*, which is a word of memory at a fixed address. A function's cells are its *frame*. Two
//! variables that are live at the same time must get different locations. There are always enough
//! cells, so every variable gets something.
//!
//! One more register, the *scratch* register (the accumulator ACU, above), is given to no variable.
//! An earlier step has put short-lived values there, by setting `at` in those operands, or
//! *mentions* of variables. This step fills in the `at` of all the others.
//!
//! On r16 and meme, an instruction can name a cell as well as it can a register. So a variable that
//! is *spilled* to one costs no more instructions, unless it is a pointer: only a register can be
//! dereferenced. On a load/store machine every mention of a cell costs one, which the emitter adds,
//! through a register that it keeps for that. A round of colouring is:
//!
//! 1. `weights` estimates what each variable stands to lose, its *spill weight*.
//! 2. `assign` lets the variables choose in that order, each the best location that is still free.
//! 3. `reload` fetches each pointer that got a cell into a register, just before each dereference.
//!
//! Step 3 may make new variables, the *temporaries*, and then everything is coloured again.

mod assign;
mod calls;
mod reload;
mod weights;

use super::Context;
use super::allocation::{Allocation, Choice, Reason};
use super::live_range::{LiveRange, live_ranges};
use super::liveness::Tracking;
use super::mir::{Function, Location, Opcode};
use crate::compiler::ir::Value;
use assign::Assigner;
use cranelift_entity::SecondaryMap;
use weights::Weights;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    // A stand-in for whatever is in the scratch register, so that it gets a live range too.
    let scratch = function.new_var().variable;
    let mut history = History {
        first_temporary: function.names.next_key(),
        spills: SecondaryMap::new(),
        rounds: Vec::new(),
    };
    // This ends. A temporary always gets a register: it chooses first, it lives only until the next
    // original instruction, and no instruction has more pointers than there are registers. It wants
    // one, too, since no frequency is zero. So each further round has fewer dereferences of the
    // original variables, and those cannot go below 0.
    let locations = loop {
        let ranges = live_ranges(function, Tracking::ScratchAs(scratch));
        let locations = colour_once(function, &ranges, &mut history, context);
        let variables_before = function.names.len();
        reload::run(function, &locations, &ranges[scratch]);
        if function.names.len() == variables_before {
            break locations;
        }
    };
    for var in function.vars_mut() {
        if var.at.is_none() {
            var.at = locations[var.variable];
        }
    }
    // Callers are coloured later, and will put their arguments straight where these are.
    context.frames.note_params(function);
    if context.settings.keep_records {
        let allocation = Allocation::new(function, context.module, history.rounds);
        context.allocations.insert(function.symbol, allocation);
    }
}

/// What one round leaves for the next.
struct History {
    /// The variables from this number on are temporaries.
    first_temporary: Value,
    /// Why each variable was first put in a cell.
    spills: SecondaryMap<Value, Option<Reason>>,
    rounds: Vec<Vec<Choice>>,
}

/// Steps 1 and 2. Gives each variable's location.
fn colour_once<O: Opcode>(
    function: &Function<O>,
    ranges: &SecondaryMap<Value, LiveRange>,
    history: &mut History,
    context: &Context,
) -> SecondaryMap<Value, Option<Location>> {
    let weights = weights::weigh(function, &context.frames);
    let mut assigner = Assigner::new(function, &context.frames);
    let mut choices = Vec::new();
    let order = by_falling_weight(&weights, history.first_temporary);
    if O::REGISTERS.is_load_store {
        for &(variable, _) in &order {
            assigner.announce(variable, &ranges[variable], &weights[variable]);
        }
    }
    for (variable, spill_weight) in order {
        let is_temporary = variable >= history.first_temporary;
        let earlier_spill = history.spills[variable];
        let registers = if is_temporary {
            // The user's limit on registers does not apply, since there is no other way to follow a
            // pointer.
            O::REGISTERS.general.len()
        } else if earlier_spill.is_some() {
            // A spill is never undone. A pointer has its reloads by now, so a register would be
            // wasted on it. Any other variable loses at most a move, and is treated alike for
            // simplicity.
            0
        } else {
            context.settings.registers
        };
        let (location, mut reason) =
            assigner.assign(variable, &ranges[variable], &weights[variable], registers);
        if is_temporary {
            reason = Reason::Temporary;
        } else if !location.is_register() {
            reason = earlier_spill.unwrap_or(reason);
            history.spills[variable] = Some(reason);
        }
        choices.push(Choice {
            variable,
            spill_weight,
            location,
            reason,
        });
    }
    history.rounds.push(choices);
    assigner.locations
}

/// The variables that need a location, with their spill weights. Ties keep the variables' order.
fn by_falling_weight(
    weights: &SecondaryMap<Value, Weights>,
    first_temporary: Value,
) -> Vec<(Value, f32)> {
    let mut order = Vec::new();
    for (variable, weights) in weights.iter() {
        // A variable whose every mention is in the scratch register needs none.
        if weights.mentions > 0.0 {
            let is_temporary = variable >= first_temporary;
            order.push((
                variable,
                if is_temporary {
                    f32::INFINITY
                } else {
                    weights.spill_weight()
                },
            ));
        }
    }
    order.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    order
}
