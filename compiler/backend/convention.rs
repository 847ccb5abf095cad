//! Adds the moves that calls, returns and entries need, now that everything has a location.
//!
//! ```text
//! before                          after, if f wants its arguments in R0 and R1
//! call f(R1, R0)                  [swap] = copy R0
//!                                 R0 = copy R1
//!                                 R1 = copy [swap]
//!                                 call f(R0, R1)
//! ```

use super::Context;
use super::mir::{Arg, Function, Inst, Location, Op, Opcode, Var};
use super::parallel_move::{self, Move};
use crate::compiler::source::Origin;

/// A location, and what is to be put there.
type Assignment = (Location, Arg);

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    // The checker follows a copy by its locations alone, so one name serves them all.
    let carrier = function.new_var();
    for block in function.blocks.values_mut() {
        for mut inst in std::mem::take(&mut block.insts) {
            if !matches!(inst.op, Op::Enter | Op::Return | Op::Call { .. }) {
                block.insts.push(inst);
                continue;
            }
            let expected = context.frames.expected_locations(&inst, function.symbol);
            let before = place_sources(&mut inst, expected.sources);
            let after = place_targets(&mut inst, &expected.targets);
            let origin = inst.origin;
            block.insts.extend(copies(&before, carrier, origin));
            block.insts.push(inst);
            block.insts.extend(copies(&after, carrier, origin));
        }
    }
    context.frames.note_clobbers(function);
}

/// Makes the instruction read its sources where they are expected, and says what must go there.
fn place_sources<O: Opcode>(
    inst: &mut Inst<O>,
    mut expected: Vec<Option<Location>>,
) -> Vec<Assignment> {
    let is_call = inst.callee().is_some();
    // An address to call must get out of the arguments' way. A call through a pointer keeps the
    // standard convention, so none of its arguments is in the scratch register. A load/store
    // machine needs that register for the moves themselves, so there the address is one more
    // argument.
    if is_call
        && let Some(address) = inst.sources[0].location()
        && expected.contains(&Some(address))
    {
        let is_in_memory = |at: &&Option<Location>| matches!(at, Some(Location::Argument(_)));
        expected[0] = Some(match O::REGISTERS.is_load_store {
            true => Location::Argument(expected.iter().filter(is_in_memory).count() as u32),
            false => Location::Scratch,
        });
    }
    let mut assignments = Vec::new();
    let sources = std::mem::take(&mut inst.sources);
    for (position, (source, location)) in sources.into_iter().zip(expected).enumerate() {
        match location {
            Some(location) => {
                assignments.push((location, source));
                // Only a variable stays on the list, for the checker to look for.
                if let Arg::Var(var) = source {
                    inst.sources.push(var.placed(location).into());
                }
            }
            None if is_call && position == 0 => inst.sources.push(source),
            // The callee ignores this argument.
            None => {}
        }
    }
    assignments
}

/// Makes the instruction write its targets where they arrive, and says where they must go from
/// there.
fn place_targets<O: Opcode>(inst: &mut Inst<O>, arrivals: &[Location]) -> Vec<Assignment> {
    let mut assignments = Vec::new();
    for (target, &arrival) in inst.writes_mut().zip(arrivals) {
        if let Some(own) = target.at
            && !target.is_dead
        {
            assignments.push((own, target.placed(arrival).into()));
        }
        target.at = Some(arrival);
    }
    assignments
}

/// Instructions that have the effect of making all the assignments at once.
fn copies<O: Opcode>(assignments: &[Assignment], carrier: Var, origin: Origin) -> Vec<Inst<O>> {
    let mut moves = Vec::new();
    let mut constants = Vec::new();
    for &(target, source) in assignments {
        match source.location() {
            Some(source) => moves.push(Move { target, source }),
            None => constants.push(Inst::copy(carrier.placed(target), source, origin)),
        }
    }
    let mut insts = Vec::new();
    for Move { target, source } in parallel_move::sequence(moves, Location::Swap) {
        insts.push(Inst::copy(
            carrier.placed(target),
            carrier.placed(source),
            origin,
        ));
    }
    // Constants and globals go last, since they read no location.
    insts.extend(constants);
    insts
}
