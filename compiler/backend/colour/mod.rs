//! Register allocation: the rounds that every allocator goes through.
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
//! through a register that it keeps for that. A round is:
//!
//! 1. `weights` estimates what each variable stands to lose, its *spill weight*.
//! 2. An allocator gives each a location. Ours is `priority`, and the others are in `textbook`.
//! 3. `reload` fetches each pointer that got a cell into a register, just before each dereference.
//!
//! Step 3 may make new variables, the *temporaries*, and then everything is coloured again.

mod assign;
mod calls;
mod occupancy;
mod priority;
mod reload;
mod round;
mod textbook;
mod weights;

use super::Context;
use super::allocation::{Allocation, Choice, Reason};
use super::allocator::Allocator;
use super::live_range::live_ranges;
use super::liveness::Tracking;
use super::mir::{Function, Opcode};
use crate::compiler::source::Diagnostic;
use cranelift_entity::SecondaryMap;
use round::Round;
use textbook::{chaitin_briggs, linear_scan, outside, spill_all};

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) -> Result<(), Diagnostic> {
    // A stand-in for whatever is in the scratch register, so that it gets a live range too.
    let scratch = function.new_var().variable;
    let first_temporary = function.names.next_key();
    let mut spills = SecondaryMap::new();
    let mut rounds = Vec::new();
    // This ends. A temporary always gets a register, and always can: it lives only until the next
    // original instruction, and no instruction has more pointers than there are registers. So each
    // further round has fewer dereferences of the original variables, and those cannot go below 0.
    let locations = loop {
        let ranges = live_ranges(function, Tracking::ScratchAs(scratch));
        let round = Round {
            function,
            context,
            ranges: &ranges,
            weights: weights::weigh(function, &context.frames),
            first_temporary,
            spills: &spills,
        };
        let mut choices = allocate(&round)?;

        let mut locations = SecondaryMap::new();
        for choice in &mut choices {
            locations[choice.variable] = Some(choice.location);
            if choice.variable >= first_temporary {
                choice.reason = Reason::Temporary;
            } else if !choice.location.is_register() {
                choice.reason = *spills[choice.variable].get_or_insert(choice.reason);
            }
        }
        rounds.push(choices);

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
        let allocation = Allocation::new(function, context.module, rounds);
        context.allocations.insert(function.symbol, allocation);
    }
    Ok(())
}

fn allocate<O: Opcode>(round: &Round<O>) -> Result<Vec<Choice>, Diagnostic> {
    let settings = round.context.settings;
    if let Some(command) = &settings.allocator_command {
        return textbook::solve(round, |problem| outside::allocate(problem, round, command));
    }
    match settings.allocator {
        Allocator::Priority => Ok(priority::allocate(round)),
        Allocator::ChaitinBriggs => textbook::solve(round, chaitin_briggs::allocate),
        Allocator::LinearScan => textbook::solve(round, |it| Ok(linear_scan::allocate(it))),
        Allocator::SpillAll => textbook::solve(round, |it| Ok(spill_all::allocate(it))),
    }
}
