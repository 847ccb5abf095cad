//! What lowering and the optimiser are told about r16.

use crate::compiler::description::{Abi, Costs, Intrinsic, Primitive};
use crate::compiler::ir::{Inst, Op, Terminator};
use crate::isa::r16::Register;
use crate::runtime::Library;

pub const LIBRARY: Library = Library {
    folder: "runtime/target/r16/",
};

pub const COSTS: Costs = Costs {
    instruction_size,
    terminator_size,
    call_size,
    // Every address can be read.
    loads_can_fault: false,
    // `a < b` is `a / b == 0`.
    comparisons_can_fault: true,
    // There is no `[SP + n]`.
    recursion_is_dear: true,
    // JEQ and JNZ are the only conditional jumps.
    prefers_equality: true,
    branches_compare: true,
    has_indexed_addressing: false,
    has_accumulator: true,
};

/// One instruction, except that a call has a move for each argument.
fn instruction_size(inst: &Inst) -> usize {
    inst.args.len().saturating_sub(1).max(1)
}

/// A jump mostly falls through, and a branch is one instruction.
fn terminator_size(terminator: &Terminator) -> usize {
    terminator.edges.len() / 2
}

fn call_size(call: &Inst) -> usize {
    const CAL_AND_RET: usize = 2;
    call.call_arguments().len() + CAL_AND_RET
}

pub const ABI: Abi = Abi {
    register_arguments: Register::GENERAL.len(),
    intrinsics: &[
        intrinsic("r16_in", 0, Primitive::Value(Op::Input)),
        intrinsic("r16_out", 1, Primitive::Effect(Op::Output)),
        intrinsic("r16_disk_read", 1, Primitive::Value(Op::DiskRead)),
        intrinsic("r16_disk_write", 2, Primitive::Effect(Op::DiskWrite)),
        intrinsic("r16_on_interrupt", 2, Primitive::Effect(Op::SetHandler)),
        intrinsic("r16_interrupt", 1, Primitive::Effect(Op::Interrupt)),
        intrinsic("r16_halt", 1, Primitive::Halt),
        intrinsic("__stack_pointer", 0, Primitive::Value(Op::StackPointer)),
    ],
};

const fn intrinsic(name: &'static str, argument_words: usize, meaning: Primitive) -> Intrinsic {
    Intrinsic {
        name,
        argument_words,
        meaning,
    }
}
