//! What lowering and the optimiser are told about these machines.

use super::mir::Machine;
use crate::compiler::description::{self, Abi, Costs, Intrinsic, Primitive};
use crate::compiler::ir::Op;

pub const COSTS: Costs = Costs {
    instruction_size: description::one_instruction,
    terminator_size: description::one_for_a_branch,
    call_size: |call| call.call_arguments().len() + CALL_AND_RETURN,
    // A stray load could read `__input`, and lose a byte.
    loads_can_fault: true,
    comparisons_can_fault: false,
    shifts_can_fault: false,
    recursion_is_dear: true,
    prefers_equality: true,
    branches_compare: true,
    has_indexed_addressing: false,
    prefers_consecutive_words: false,
    has_accumulator: false,
    has_memory_operands: false,
};

/// One instruction names the return address, and two jump.
const CALL_AND_RETURN: usize = 3;

const INTRINSICS: &[Intrinsic] = &[
    Intrinsic::new("__read_console", 0, Primitive::Value(Op::Input)),
    Intrinsic::new("__write_console", 1, Primitive::Effect(Op::Output)),
    Intrinsic::new("__halt", 1, Primitive::Halt),
    Intrinsic::new("__stack_pointer", 0, Primitive::Value(Op::StackPointer)),
];

pub const fn abi<M: Machine>() -> Abi {
    Abi {
        register_arguments: M::REGISTERS.general.len(),
        intrinsics: INTRINSICS,
    }
}
