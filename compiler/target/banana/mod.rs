//! The banana target: a load/store machine whose results all arrive in `acc`.
//!
//! It has no stack, no call and no pointers, so all three are made of loads, stores and jumps whose
//! addresses the code patches. `r13` is the stack pointer, and `r11` and `r12` are the emitter's.

mod accumulator;
mod emit;
mod registers;
mod shifts;
mod stack;

use super::common::legalise::ABOUT_FIRST_WALK;
use super::common::mir::On;
use super::common::{
    self, bytes, constants, early_push, halves, self_calls, split, stack_frame, startup, stride,
};
use super::seam::{LegalisingPass, Target};
use crate::compiler::backend::Step;
use crate::compiler::description::Costs;
use crate::isa::Architecture;
use crate::runtime::Library;
use registers::Banana;
use shifts::ARITHMETIC;

const STEPS: &[Step<On<Banana>>] = &[
    Step::DEMOTE,
    Step::SELECT,
    halves::step(),
    constants::step(),
    Step::SCHEDULE,
    Step::LEAVE_SSA,
    split::step(),
    Step::SAVE,
    early_push::step(),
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
    legalising_passes: &[
        stride::PASS,
        LegalisingPass {
            name: "legalise",
            about: ABOUT_FIRST_WALK,
            suits_interpreter: true,
            run: |function, level, summaries, remarks| {
                ARITHMETIC.first_walk(function, level, summaries, remarks)
            },
        },
        bytes::PASS,
        LegalisingPass {
            name: "shifts",
            about: "Keeps the count of each shift below 32.",
            suits_interpreter: true,
            run: shifts::run,
        },
    ],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        common::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: startup::arrange,
};
