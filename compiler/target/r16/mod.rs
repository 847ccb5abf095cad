//! The r16 target. `steps.rs` is the table of its back end, and the place to start reading.

mod accumulator;
mod description;
mod emit;
mod legalise;
mod mir;
mod peephole;
mod schedule;
mod select;
mod stack_frame;
mod startup;
mod steps;

use super::{LegalisingPass, Target};
use crate::compiler::backend;
use steps::STEPS;

pub const R16: Target = Target {
    name: "r16",
    library: description::LIBRARY,
    abi: description::ABI,
    costs: description::COSTS,
    legalising_passes: &[LegalisingPass {
        name: "legalise",
        about: "Rewrites what r16 lacks, such as `<`, into what it has.",
        run: legalise::run,
    }],
    steps: || STEPS.iter().map(|step| (step.name, step.about)).collect(),
    generate: |module, settings, printed, reporter| {
        backend::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: startup::arrange,
};
