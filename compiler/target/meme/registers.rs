//! meme's registers, and what the shared steps need to know of it.

use crate::compiler::backend::mir::{Location, Registers, StackOperations};
use crate::compiler::ir::BinOp;
use crate::compiler::target::common::mir::{Arithmetic, Destination, Machine, Operation};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::writer::{Operand, RegisterFile};
use crate::isa::meme::Register;
use crate::isa::{self, Architecture};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Meme;

impl Machine for Meme {
    const ARCHITECTURE: Architecture = Architecture::Meme;
    const REGISTERS: &'static Registers = &Registers {
        general: &["aaa", "bbb", "ccc", "ddd", "eee", "fff", "ggg"],
        scratch: "acc",
        results: &Location::SCRATCH_THEN_REGISTERS,
        taken_freely: 3,
        is_load_store: false,
        has_accumulator: true,
        spares_dead_values: false,
    };
    const STACK_OPERATIONS: StackOperations = StackOperations::Direct;
    const ARITHMETIC: Arithmetic = Arithmetic {
        divisions: &[BinOp::URem],
        has_bit_operations: false,
        has_shifts: false,
        has_truth_values: false,
    };

    fn result_of(operation: Operation) -> Destination {
        match operation {
            Operation::Output => Destination::Anywhere,
            _ => Destination::Accumulator,
        }
    }

    /// `jle` is strictly less. `jme` is of no use, as the author's machine takes it on equality
    /// too.
    fn direct_form(test: Test) -> Option<Test> {
        test.without_less_or_equal()
    }
}

const fn register(own: Register) -> isa::Register {
    isa::Register::Meme(own)
}

pub const FILE: RegisterFile = RegisterFile {
    architecture: Architecture::Meme,
    general: &[
        register(Register::Aaa),
        register(Register::Bbb),
        register(Register::Ccc),
        register(Register::Ddd),
        register(Register::Eee),
        register(Register::Fff),
        register(Register::Ggg),
    ],
    scratch: register(Register::Acc),
    stack_pointer: register(Register::Esp),
};
pub const ACC: &Operand = &Operand::Register(FILE.scratch);
pub const ESP: &Operand = &Operand::Register(FILE.stack_pointer);
pub const RIP: &Operand = &Operand::Register(register(Register::Rip));
/// It is kept for reaching the words that an operand cannot name.
pub const EPB: isa::Register = register(Register::Epb);
