//! What lowering and the optimiser are told about r16.

use crate::compiler::description::{self, Abi, Costs, Intrinsic, Primitive};
use crate::compiler::ir::{Inst, Op};
use crate::isa::r16::Register;
use crate::runtime::Library;

pub const LIBRARY: Library = Library {
    folders: &["runtime/target/r16/"],
};

pub const COSTS: Costs = Costs {
    instruction_size: description::one_instruction,
    terminator_size: description::one_for_a_branch,
    call_size,
    // Every address can be read.
    loads_can_fault: false,
    // `a < b` is `a / b == 0`.
    comparisons_can_fault: true,
    shifts_can_fault: false,
    // There is no `[SP + n]`.
    recursion_is_dear: true,
    // JEQ and JNZ are the only conditional jumps.
    prefers_equality: true,
    branches_compare: true,
    has_indexed_addressing: false,
    prefers_consecutive_words: false,
    has_accumulator: true,
    has_memory_operands: true,
};

fn call_size(call: &Inst) -> usize {
    const CAL_AND_RET: usize = 2;
    call.call_arguments().len() + CAL_AND_RET
}

pub const ABI: Abi = Abi {
    register_arguments: Register::GENERAL.len(),
    intrinsics: &[
        Intrinsic::new("r16_in", 0, Primitive::Value(Op::Input)),
        Intrinsic::new("r16_out", 1, Primitive::Effect(Op::Output)),
        Intrinsic::new("r16_disk_read", 1, Primitive::Value(Op::DiskRead)),
        Intrinsic::new("r16_disk_write", 2, Primitive::Effect(Op::DiskWrite)),
        Intrinsic::new("r16_on_interrupt", 2, Primitive::Effect(Op::SetHandler)),
        Intrinsic::new("r16_interrupt", 1, Primitive::Effect(Op::Interrupt)),
        Intrinsic::new("r16_halt", 1, Primitive::Halt),
        Intrinsic::new("__stack_pointer", 0, Primitive::Value(Op::StackPointer)),
    ],
};
