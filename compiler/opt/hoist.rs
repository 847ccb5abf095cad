//! Loop-invariant code motion.
//!
//! ```text
//! before                          after
//! b1(%i):                         b0: %row = mul %y, 40
//!     %row = mul %y, 40           b1(%i):
//!     %at = add %row, %i              %at = add %row, %i
//! ```
//!
//! An instruction can move even from a block that might not have run, so long as it has no effect
//! and cannot fault. Inner loops come first, so it can leave a whole nest in one run of the pass.

use super::{Context, loop_form};
use crate::compiler::analysis::alias::Access;
use crate::compiler::analysis::{Definitions, Frequencies, Loop};
use crate::compiler::ir::{BinOp, Function, Inst, Op, Regions};
use crate::compiler::level::Level;

/// With more writes than this in a loop, only their regions are compared with a load's, so that the
/// time does not grow as the loads times the stores.
const MOST_WRITERS: usize = 32;
/// A block that runs much less often than the preheader is the cheaper place for its own work.
pub const LEAST_RELATIVE_FREQUENCY: f32 = 0.7;

pub fn run(function: &mut Function, context: &mut Context) {
    if context.level != Level::O2 || !function.has_cycles() {
        return;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let frequencies = Frequencies::new(function, &cfg, &loops);
    let definitions = Definitions::of(function);
    let mut defining_blocks = function.defining_blocks();
    for this_loop in &loops.all {
        // Whatever moved out would have to be pushed and popped around the call.
        if context.keeping_is_dear_in(function.symbol) && this_loop.calls_out(function) {
            continue;
        }
        let writes = Writes::of(function, this_loop);
        let preheader = this_loop.entry().from;
        let least_frequency = LEAST_RELATIVE_FREQUENCY * frequencies.of_block[preheader];
        for &block in &this_loop.blocks {
            if frequencies.of_block[block] <= least_frequency {
                continue;
            }
            for inst in std::mem::take(&mut function[block].insts) {
                let is_invariant = !inst
                    .args
                    .iter()
                    .any(|&arg| this_loop.defines(arg, &defining_blocks));
                if is_invariant
                    && can_run_early(&inst, context)
                    && !writes.may_change(&inst, &definitions)
                {
                    // What depends only on this result is now invariant too.
                    defining_blocks[inst.result()] = preheader;
                    let origin = inst.origin.out_of_line();
                    function[preheader].insts.push(Inst { origin, ..inst });
                } else {
                    function[block].insts.push(inst);
                }
            }
        }
    }
}

/// Whether it is harmless to run the instruction where the program would not have.
pub fn can_run_early(inst: &Inst, context: &Context) -> bool {
    if !inst.is_pure() {
        return false;
    }
    match inst.op {
        Op::Binary { op, .. } if op.is_comparison() => {
            // It may come to divide by an operand that is known not to be zero only where it
            // stands.
            let has_constant = inst.args.iter().any(|arg| arg.constant().is_some());
            let may_fault =
                context.costs.comparisons_can_fault && op.is_ordering() && !has_constant;
            !may_fault && !context.is_legalised
        }
        Op::Binary {
            op: BinOp::Shl | BinOp::UShr,
            ..
        } if context.costs.shifts_can_fault => !context.is_legalised || !inst.args[1].is_value(),
        Op::Load { .. } => !context.costs.loads_can_fault || inst.args[0].is_address(),
        _ => true,
    }
}

/// What a loop writes to memory.
pub struct Writes {
    regions: Regions,
    /// `None` if there are more than [`MOST_WRITERS`].
    writers: Option<Vec<Inst>>,
}

impl Writes {
    pub fn of(function: &Function, this_loop: &Loop) -> Self {
        let writers = this_loop
            .insts(function)
            .filter(|inst| !inst.effects.writes.is_empty());
        let writers: Vec<Inst> = writers.take(MOST_WRITERS + 1).cloned().collect();
        Self {
            regions: this_loop.written_regions(function),
            writers: (writers.len() <= MOST_WRITERS).then_some(writers),
        }
    }

    /// Whether a load could give different words in different iterations.
    pub fn may_change(&self, load: &Inst, definitions: &Definitions) -> bool {
        let regions = load.effects.reads;
        if !regions.meets(self.regions) {
            return false;
        }
        let Some(writers) = &self.writers else {
            return true;
        };
        writers
            .iter()
            .any(|writer| Access::of(load).may_be_written_by(writer, definitions))
    }
}
