//! Machine IR for r16: its registers, and what the shared steps need to know of its opcodes.
//!
//! The aliases let the other files here say `Inst` for `Inst<Opcode>`.

use crate::compiler::backend::mir::{self, Arg, Location, Registers, ScratchTest, StackOperations};
use crate::isa::r16::Opcode;

pub type Function = mir::Function<Opcode>;
pub type Inst = mir::Inst<Opcode>;
pub type Op = mir::Op<Opcode>;

/// Takes the first edge unless the source is zero.
pub const IF_NON_ZERO: Op = Op::Branch(Opcode::Jnz);
/// Takes the first edge if the two sources are equal. In the end, one of them has to be ACU.
pub const IF_EQUAL: Op = Op::Branch(Opcode::Jeq);

impl mir::Opcode for Opcode {
    const REGISTERS: &'static Registers = &Registers {
        general: &["R0", "R1", "R2", "R3"],
        scratch: "ACU",
        results: &Location::SCRATCH_THEN_REGISTERS,
        taken_freely: 2,
        is_load_store: false,
        has_accumulator: true,
        spares_dead_values: true,
    };
    const SCRATCH_TEST: Option<ScratchTest<Self>> = Some(ScratchTest {
        branch: Opcode::Jeq,
        subtract: Opcode::Sub,
    });
    const STACK_OPERATIONS: StackOperations = StackOperations::PopIntoScratch;

    fn name(self) -> &'static str {
        self.mnemonic()
    }

    fn writes_scratch(self) -> bool {
        use Opcode::*;
        matches!(
            self,
            Add | Sub | Mul | Div | Lbs | Rbs | Ban | Bor | Bxo | Bno | Inp | Din
        )
    }

    fn calls_out(self) -> bool {
        self == Opcode::Int
    }

    fn check_operands(self, sources: &[Arg]) -> Result<(), &'static str> {
        if self == Opcode::Jeq && !sources.iter().any(Arg::is_in_scratch) {
            return Err("JEQ compares with ACU, but neither operand is there");
        }
        Ok(())
    }

    fn condition(self, sources: &[String]) -> String {
        match self {
            Opcode::Jeq => sources.join(" == "),
            _ => format!("{} != 0", sources[0]),
        }
    }

    /// There is no "jump if not equal" and no "jump if zero". But `JNZ ACU` and `JEQ 0` are each
    /// other's opposites.
    fn can_reverse(self, sources: &[Arg]) -> bool {
        match (self, sources) {
            (Opcode::Jnz, [tested]) | (Opcode::Jeq, [tested, Arg::ZERO]) => tested.is_in_scratch(),
            _ => false,
        }
    }
}
