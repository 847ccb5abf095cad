//! Loop-invariant code motion.
//!
//! ```text
//! before                          after
//! b1(%i):                         b0: %row = mul %y, 40
//!     %row = mul %y, 40           b1(%i):
//!     %at = add %row, %i              %at = add %row, %i
//! ```
//!
//! Reading memory never faults, so a load can move even from a block that might not have run.

use super::alias::may_write;
use super::{Context, Level};
use crate::compiler::ir::{Definitions, Frequencies, Function, Inst, Loops, Op, Regions};

/// With more writes than this in a loop, only their regions are compared with a load's.
const MOST_WRITERS: usize = 32;

pub fn run(function: &mut Function, context: &mut Context) {
    if context.level != Level::O2 || !function.has_cycles() {
        return;
    }
    let (cfg, loops) = Loops::normalise(function);
    let (frequencies, definitions, mut homes) = (
        Frequencies::new(function, &cfg, &loops),
        Definitions::of(function),
        function.defining_blocks(),
    );
    for each in &loops.all {
        let insts = || each.blocks.iter().flat_map(|&block| &function[block].insts);
        // Whatever moved out would have to be pushed and popped around the call.
        if context.is_recursive[function.symbol] && insts().any(Inst::calls_out) {
            continue;
        }
        let writers: Vec<Inst> = insts()
            .filter(|inst| inst.effects.writes != Regions::NONE)
            .take(MOST_WRITERS + 1)
            .cloned()
            .collect();
        let written = Regions(insts().fold(0, |all, inst| all | inst.effects.writes.0));
        let preheader = each.entries[0].from;
        for &block in each
            .blocks
            .iter()
            .filter(|&&block| frequencies.of_block[block] > 0.7 * frequencies.of_block[preheader])
        {
            let mut insts = std::mem::take(&mut function[block].insts);
            let moved = insts.extract_if(.., |inst| {
                let can_move = match inst.op {
                    // A comparison may divide by an operand that is known to be non-zero only where
                    // it stands.
                    Op::Binary { op, .. } if op.is_comparison() => {
                        !context.is_legalised
                            && (!op.is_ordering()
                                || inst.args.iter().any(|arg| arg.constant().is_some()))
                    }
                    Op::Load { .. } if inst.effects.reads.meets(written) => {
                        writers.len() <= MOST_WRITERS
                            && !writers.iter().any(|writer| {
                                may_write(writer, inst.args[0], inst.effects.reads, &definitions)
                            })
                    }
                    _ => true,
                };
                let moves = can_move
                    && inst.is_pure()
                    && inst
                        .args
                        .iter()
                        .filter_map(|arg| arg.value())
                        .all(|value| !each.contains(homes[value]));
                inst.results
                    .iter()
                    .filter(|_| moves)
                    .for_each(|&result| homes[result] = preheader);
                moves
            });
            function[preheader].insts.extend(moved);
            function[block].insts = insts;
        }
    }
}
