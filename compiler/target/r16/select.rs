//! The instructions that r16 has for each operation of the IR. `backend/select` does the walking.
//!
//! ```text
//! before                          after
//! %same = eq %a, %b               d = SUB a, b
//! output %same                    same = RBS 1, d
//!                                 OUT same
//! ```

use super::mir::{IF_EQUAL, IF_NON_ZERO, Inst, Op};
use crate::compiler::analysis::Comparison;
use crate::compiler::backend::mir::{Arg, Edge};
use crate::compiler::backend::select::{Select, Selector};
use crate::compiler::ir::{self, BinOp, Block, Operand, Value};
use crate::isa::r16::Opcode;

impl Select for Opcode {
    fn operation(selector: &mut Selector<Self>, inst: &ir::Inst) -> Inst {
        let args = &inst.args[..];
        match inst.op {
            ir::Op::StackPointer => selector.with_sources(Op::Move, &[Arg::StackPointer]),
            ir::Op::Binary { op: BinOp::Eq, .. } => {
                // `1 >> x` is `!x`.
                let subtraction = selector.machine(Opcode::Sub, args);
                let difference = selector.add_with_result(subtraction);
                let sources = [Arg::number(1), difference.into()];
                selector.with_sources(Op::Machine(Opcode::Rbs), &sources)
            }
            ir::Op::Binary { op: BinOp::Xor, .. } if args[1] == u16::MAX.into() => {
                selector.machine(Opcode::Bno, &args[..1])
            }
            ir::Op::Binary { op, .. } => selector.machine(opcode(op), args),
            ir::Op::Input => selector.machine(Opcode::Inp, args),
            ir::Op::Output => selector.machine(Opcode::Out, args),
            ir::Op::DiskRead => selector.machine(Opcode::Din, args),
            ir::Op::DiskWrite => selector.machine(Opcode::Dot, args),
            ir::Op::SetHandler => selector.machine(Opcode::Reg, args),
            ir::Op::Interrupt => selector.machine(Opcode::Int, args),
            _ => selector.memory_move(inst),
        }
    }

    fn can_branch_on(op: BinOp) -> bool {
        op == BinOp::Eq
    }

    /// The only other test is that of a word against zero.
    fn branch(selector: &mut Selector<Self>, test: Comparison, _: &mut [Edge]) -> Inst {
        match test.op {
            BinOp::Eq => selector.reading(IF_EQUAL, &[test.left, test.right]),
            _ => selector.reading(IF_NON_ZERO, &[test.left]),
        }
    }

    fn table(selector: &mut Selector<Self>, block: Block, index: Operand) -> Inst {
        selector.table_through_pointer(Opcode::Add, block, index)
    }

    fn stack_address(selector: &mut Selector<Self>, offset: u32) -> Value {
        let sources = [Arg::StackPointer, Arg::StackOffset(offset)];
        let addition = selector.with_sources(Op::Machine(Opcode::Add), &sources);
        selector.add_with_result(addition)
    }
}

fn opcode(op: BinOp) -> Opcode {
    match op {
        BinOp::Add => Opcode::Add,
        BinOp::Sub => Opcode::Sub,
        BinOp::Mul => Opcode::Mul,
        BinOp::UDiv => Opcode::Div,
        BinOp::And => Opcode::Ban,
        BinOp::Or => Opcode::Bor,
        BinOp::Xor => Opcode::Bxo,
        BinOp::Shl => Opcode::Lbs,
        BinOp::UShr => Opcode::Rbs,
        _ => unreachable!("legalisation removes `{}`", op.name()),
    }
}
