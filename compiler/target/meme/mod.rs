//! The meme target. Like r16, it has an accumulator and operands in memory, so it has much the same
//! steps. But an operand has only 14 bits, which `far` deals with once the program is laid out.

mod emit;
mod far;
mod registers;

use super::common::legalise::{ABOUT_FIRST_WALK, Arithmetic, bits};
use super::common::mir::On;
use super::common::{self, stack_frame};
use super::seam::{LegalisingPass, Target};
use crate::compiler::backend::Step;
use crate::compiler::description::Costs;
use crate::compiler::ir::BinOp;
use crate::isa::Architecture;
use crate::runtime::Library;
use registers::Meme;

const STEPS: &[Step<On<Meme>>] = &[
    Step::DEMOTE,
    Step::SELECT,
    Step::SCHEDULE,
    Step::LEAVE_SSA,
    Step::SAVE,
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

const ARITHMETIC: Arithmetic = Arithmetic {
    divisions: &[BinOp::URem],
    has_bit_operations: false,
    has_truth_values: false,
};

pub const MEME: Target = Target {
    architecture: Architecture::Meme,
    library: Library {
        folders: &["runtime/target/meme/", "runtime/target/common/"],
    },
    abi: common::abi::<Meme>(),
    costs: Costs {
        has_accumulator: true,
        ..common::COSTS
    },
    legalising_passes: &[
        LegalisingPass {
            name: "legalise",
            about: ABOUT_FIRST_WALK,
            suits_interpreter: true,
            run: |function, level, summaries, remarks| {
                ARITHMETIC.first_walk(function, level, summaries, remarks)
            },
        },
        LegalisingPass {
            name: "bits",
            about: bits::ABOUT,
            suits_interpreter: true,
            run: |function, level, summaries, remarks| {
                bits::run(ARITHMETIC, function, level, summaries, remarks)
            },
        },
    ],
    registers: Step::register_count(STEPS),
    steps: || Step::list(STEPS),
    generate: |module, settings, printed, reporter| {
        common::generate(STEPS, emit::function, module, settings, printed, reporter)
    },
    arrange: far::arrange,
};
