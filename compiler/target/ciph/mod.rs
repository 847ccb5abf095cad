//! The ciph target: two-address code in seven registers, with everything else passing through
//! `imm`.
//!
//! Its only ways to follow a pointer are the stack's: `pek` reads near `fp`, and `psh` writes at
//! `sp`. `imm` and `r7` are the emitter's own.

mod borrow;
mod division;
mod emit;
mod memory;
mod registers;
mod tested;

use super::common::legalise::first_walk;
use super::common::mir::On;
use super::common::{self, bytes, constants, halves, offsets, self_calls, stack_frame, startup};
use super::seam::Target;
use crate::compiler::backend::Step;
use crate::compiler::description::Costs;
use crate::isa::Architecture;
use crate::runtime::Library;
use registers::Ciph;

const STEPS: &[Step<On<Ciph>>] = &[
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
    tested::STEP,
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
    borrow::STEP,
];

pub const CIPH: Target = Target {
    architecture: Architecture::Ciph,
    library: Library {
        folders: &["runtime/target/ciph/", "runtime/target/common/"],
    },
    abi: common::abi::<Ciph>(),
    costs: Costs {
        // Memory is reached by pushing and popping.
        prefers_consecutive_words: true,
        ..common::COSTS
    },
    legalising_passes: &[first_walk::<Ciph>(), bytes::PASS, division::PASS],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        common::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: startup::arrange,
};
