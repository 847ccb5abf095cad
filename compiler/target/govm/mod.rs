//! The govm target: two-address code in four registers, with pointers followed by patching.
//!
//! `bp` is the emitter's own. It brings operands from memory, makes addresses, and carries the
//! return address into a call.

mod compare;
mod emit;
mod memory;
mod registers;
mod stack;

use super::common::legalise::{bits, first_walk};
use super::common::mir::On;
use super::common::{self, bytes, constants, halves, offsets, self_calls, stack_frame, startup};
use super::seam::Target;
use crate::compiler::backend::Step;
use crate::isa::Architecture;
use crate::runtime::Library;
use registers::Govm;

const STEPS: &[Step<On<Govm>>] = &[
    Step::DEMOTE,
    Step::SELECT,
    halves::step(),
    offsets::step(),
    constants::step(),
    Step::SCHEDULE,
    Step::LEAVE_SSA,
    Step::SPLIT,
    Step::SAVE,
    Step::EARLY_PUSH,
    stack_frame::step(),
    Step::KILLS,
    Step::COLOUR,
    constants::step_back(),
    Step::STATIC_FRAME,
    Step::CONVENTION,
    Step::PEEPHOLE,
    self_calls::step(),
    Step::JUMPS,
    Step::TAIL_JUMPS,
    Step::LAYOUT,
    Step::DUPLICATE,
];

pub const GOVM: Target = Target {
    architecture: Architecture::Govm,
    library: Library {
        folders: &["runtime/target/govm/", "runtime/target/common/"],
    },
    abi: common::abi::<Govm>(),
    costs: common::COSTS,
    legalising_passes: &[first_walk::<Govm>(), bytes::PASS, bits::pass::<Govm>()],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        common::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: startup::arrange,
};
