//! The banana target: a load/store machine whose results all arrive in `acc`.
//!
//! It has no stack, no call and no pointers, so all three are made of loads, stores and jumps whose
//! addresses the code patches. `r13` is the stack pointer, and `r11` and `r12` are the emitter's.

mod accumulator;
mod emit;
mod registers;
mod shifts;
mod stack;

use super::common::legalise::first_walk;
use super::common::mir::On;
use super::common::{self, bytes, constants, halves, self_calls, stack_frame, startup};
use super::seam::Target;
use crate::compiler::backend::Step;
use crate::compiler::description::Costs;
use crate::isa::Architecture;
use crate::runtime::Library;
use registers::Banana;

const STEPS: &[Step<On<Banana>>] = &[
    Step::DEMOTE,
    Step::SELECT,
    halves::step(),
    constants::step(),
    Step::SCHEDULE,
    Step::LEAVE_SSA,
    Step::SPLIT,
    Step::SAVE,
    Step::EARLY_PUSH,
    stack_frame::step(),
    Step::KILLS,
    accumulator::STEP,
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

pub const BANANA: Target = Target {
    architecture: Architecture::Banana,
    library: Library {
        folders: &["runtime/target/banana/", "runtime/target/common/"],
    },
    abi: common::abi::<Banana>(),
    costs: Costs {
        shifts_can_fault: true,
        has_accumulator: true,
        ..common::COSTS
    },
    legalising_passes: &[first_walk::<Banana>(), bytes::PASS, shifts::PASS],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        common::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: startup::arrange,
};
