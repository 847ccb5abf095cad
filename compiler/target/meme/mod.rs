//! The meme target. Like r16, it has an accumulator and operands in memory, so it has much the same
//! steps. But an operand has only 14 bits, which `far` deals with once the program is laid out.

mod emit;
mod far;
mod registers;

use super::common::legalise::{bits, first_walk};
use super::common::mir::On;
use super::common::{self, stack_frame};
use super::seam::Target;
use crate::compiler::backend::Step;
use crate::compiler::description::Costs;
use crate::isa::Architecture;
use crate::runtime::Library;
use registers::Meme;

const STEPS: &[Step<On<Meme>>] = &[
    Step::DEMOTE,
    Step::SELECT,
    Step::SCHEDULE,
    Step::LEAVE_SSA,
    Step::SPLIT,
    Step::SAVE,
    Step::EARLY_PUSH,
    stack_frame::step(),
    Step::ACCUMULATOR,
    Step::COLOUR,
    Step::STATIC_FRAME,
    Step::CONVENTION,
    Step::PEEPHOLE,
    Step::JUMPS,
    Step::TAIL_JUMPS,
    Step::LAYOUT,
    Step::DUPLICATE,
];

pub const MEME: Target = Target {
    architecture: Architecture::Meme,
    library: Library {
        folders: &["runtime/target/meme/", "runtime/target/common/"],
    },
    abi: common::abi::<Meme>(),
    costs: Costs {
        has_accumulator: true,
        has_memory_operands: true,
        ..common::COSTS
    },
    legalising_passes: &[first_walk::<Meme>(), bits::pass::<Meme>()],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        common::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: far::arrange,
};
