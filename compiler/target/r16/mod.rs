//! The r16 target. `steps.rs` is the table of its back end, and the place to start reading.

mod description;
mod emit;
mod legalise;
mod mir;
mod select;
mod stack_frame;
mod startup;
mod steps;

use super::seam::{LegalisingPass, Target};
use crate::compiler::backend::{self, Step};
use crate::isa::Architecture;
use steps::STEPS;

pub const R16: Target = Target {
    architecture: Architecture::R16,
    library: description::LIBRARY,
    abi: description::ABI,
    costs: description::COSTS,
    legalising_passes: &[LegalisingPass {
        name: "legalise",
        about: "Rewrites what r16 lacks, such as `<`, into what it has.",
        suits_interpreter: true,
        run: legalise::run,
    }],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        backend::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: startup::arrange,
};
