//! r16's instructions for each instruction of machine IR. It is nearly one for one.
//!
//! ```text
//! before                          after
//! [cell 2] = copy ACU             MOV [__frames+2], ACU
//! ACU = call @f(R0)               CAL f
//! ```

use super::mir::{Function, IF_NON_ZERO, Inst, Op};
use crate::compiler::asm::{Expr, Item};
use crate::compiler::backend::mir::Arg;
use crate::compiler::backend::{Context, Emitted};
use crate::compiler::source::Reporter;
use crate::compiler::target::writer::{self, Emit, Operand, RegisterFile, Writer};
use crate::isa::r16::{Opcode, Register};
use crate::isa::{Architecture, Register::R16};

const REGISTERS: RegisterFile = RegisterFile {
    architecture: Architecture::R16,
    general: &[
        R16(Register::R0),
        R16(Register::R1),
        R16(Register::R2),
        R16(Register::R3),
    ],
    scratch: R16(Register::Acu),
    stack_pointer: R16(Register::Sp),
};
const ACU: Operand = Operand::Register(REGISTERS.scratch);
const SP: Operand = Operand::Register(REGISTERS.stack_pointer);

pub fn function(function: &Function, context: &Context, reporter: &mut Reporter) -> Emitted {
    let out = Writer::new(function, context, &REGISTERS);
    writer::function(function, &mut Emitter { out }, reporter)
}

struct Emitter<'a> {
    out: Writer<'a>,
}

impl<'a> Emit<'a, Opcode> for Emitter<'a> {
    fn writer(&mut self) -> &mut Writer<'a> {
        &mut self.out
    }

    fn inst(&mut self, inst: &Inst) {
        let sources = &inst.sources[..];
        match &inst.op {
            Op::Machine(opcode) => self.with_args(*opcode, sources),
            Op::Move | Op::Copy => self.with_args(Opcode::Mov, &[inst.targets[0], sources[0]]),
            Op::Push => self.with_args(Opcode::Pus, sources),
            Op::Pop => self.with_args(Opcode::Pop, &[]),
            Op::SetStack(_) => self.with_args(Opcode::Mov, &[Arg::StackPointer, sources[0]]),
            Op::CheckStack => self.check_stack(sources[0]),
            Op::Call { is_tail: true, .. } => self.with_args(Opcode::Jmp, &sources[..1]),
            Op::Call { is_tail: false, .. } => self.with_args(Opcode::Cal, &sources[..1]),
            Op::Table(_) => self.with_args(Opcode::Jmp, sources),
            Op::Return => self.with_args(Opcode::Ret, &[]),
            Op::Halt if sources[0] == Arg::ZERO => self.with_args(Opcode::Hlt, &[]),
            Op::Halt => self.with_args(Opcode::Hlt, sources),
            Op::Enter | Op::Jump | Op::Branch(_) | Op::Asm(_) => {}
        }
    }

    fn branch(&mut self, test: &Inst, is_reversed: bool, target: Expr) {
        let first = test.sources[0];
        // Only a test of ACU against zero is ever reversed.
        let (opcode, tested) = match (test.op == IF_NON_ZERO, is_reversed) {
            (true, false) | (false, true) => (Opcode::Jnz, first),
            (true, true) => (Opcode::Jeq, Arg::ZERO),
            // JEQ names the operand that is not ACU.
            (false, false) if first.is_in_scratch() => (Opcode::Jeq, test.sources[1]),
            (false, false) => (Opcode::Jeq, first),
        };
        let tested = self.out.operand(&tested);
        self.out
            .instruction(opcode, [Operand::Constant(target), tested]);
    }

    fn jump(&mut self, target: Expr) {
        self.out
            .instruction(Opcode::Jmp, [Operand::Constant(target)]);
    }
}

impl Emitter<'_> {
    fn with_args(&mut self, opcode: Opcode, args: &[Arg]) {
        let operands = args.iter().map(|arg| self.out.operand(arg)).collect();
        self.out.add(Item::Instruction(opcode.into(), operands));
    }

    /// `SP / limit` is zero exactly when SP is lower. Moving SP to 0 then makes the machine's own
    /// guard report it.
    fn check_stack(&mut self, limit: Arg) {
        let has_room = self.out.local("has_room");
        let target = Operand::Constant(Expr::Symbol(has_room.clone()));
        self.with_args(Opcode::Div, &[Arg::StackPointer, limit]);
        self.out.instruction(Opcode::Jnz, [target, ACU]);
        self.out
            .instruction(Opcode::Mov, [SP, Operand::Constant(0.into())]);
        self.out.add(Item::Label(has_room));
    }
}
