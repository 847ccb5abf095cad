//! Adds the moves that calls, returns and entries need, now that everything has a location.
//!
//! ```text
//! before                          after
//! CAL f(x in R1, y in R0)         MOV [swap], R0
//!                                 MOV R0, R1
//!                                 MOV R1, [swap]
//!                                 CAL f
//! ```

use super::frames::Frames;
use super::mir::{Arg, Function, Inst, Location, Op, Var};
use super::parallel_move;
use crate::compiler::source::Origin;

pub fn run(function: &mut Function, frames: &Frames) {
    // The checker follows a transfer by its locations alone, so one name serves them all.
    let carrier = function.new_var();
    for block in function.blocks.values_mut() {
        for mut inst in std::mem::take(&mut block.insts) {
            if !matches!(inst.op, Op::Enter | Op::Return | Op::Call { .. }) {
                block.insts.push(inst);
                continue;
            }
            let (mut wanted, given) = frames.expected_locations(&inst, function.symbol);
            // An address to call must get out of the arguments' way. No argument of such a call
            // uses ACU.
            if inst.callee().is_some()
                && inst.sources[0]
                    .location()
                    .is_some_and(|address| wanted.contains(&Some(address)))
            {
                wanted[0] = Some(Location::ACU);
            }
            let mut before = Vec::new();
            for (position, (source, location)) in std::mem::take(&mut inst.sources)
                .into_iter()
                .zip(wanted)
                .enumerate()
            {
                before.extend(location.map(|location| (location, source)));
                match (source, location) {
                    (Arg::Var(var), Some(location)) => {
                        inst.sources.push(Arg::Var(var.placed(location)))
                    }
                    (_, None) if position == 0 => inst.sources.push(source),
                    _ => {}
                }
            }
            let mut after = Vec::new();
            for (target, location) in inst.writes_mut().zip(given.into_iter().flatten()) {
                after.extend(
                    target
                        .at
                        .filter(|_| !target.is_last)
                        .map(|home| (home, Arg::Var(target.placed(location)))),
                );
                target.at = Some(location);
            }
            let origin = inst.origin;
            block.insts.extend(
                transfers(before, carrier, origin)
                    .into_iter()
                    .chain([inst])
                    .chain(transfers(after, carrier, origin)),
            );
        }
    }
}

/// Constants go last, since they read no location.
fn transfers(moves: Vec<(Location, Arg)>, carrier: Var, origin: Origin) -> Vec<Inst> {
    let copies = moves
        .iter()
        .filter_map(|(target, source)| Some((*target, source.location()?)))
        .collect();
    let copies = parallel_move::sequence(copies, Location::Swap)
        .into_iter()
        .map(|(target, source)| (target, Arg::Var(carrier.placed(source))));
    let constants = moves
        .iter()
        .copied()
        .filter(|(_, source)| source.location().is_none());
    copies
        .chain(constants)
        .map(|(target, source)| Inst::transfer(carrier.placed(target), source, origin))
        .collect()
}
