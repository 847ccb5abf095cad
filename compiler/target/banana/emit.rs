//! banana's instructions for each instruction of machine IR.
//!
//! ```text
//! before                          after
//! acc = add r0, 1                         load r11, 1
//! r1 = load acc, 0                        add r0, r11
//!                                         add acc, acc        a pointer counts words
//!                                         store acc, [.load1+2]
//!                                 .load1: load r1, [0]
//! ```

use super::registers::{ACC, Banana, CARRY, Code, FILE, STACK_POINTER};
use super::stack;
use crate::compiler::asm::Expr;
use crate::compiler::backend::mir::Arg;
use crate::compiler::backend::{Context, Emitted};
use crate::compiler::ir::BinOp;
use crate::compiler::source::Reporter;
use crate::compiler::target::common::link_register::{ReturnJump, note_move};
use crate::compiler::target::common::mir::{Function, Inst, On, Op, Operation, Unit, test_of};
use crate::compiler::target::common::words::{
    INPUT, OUTPUT, STATUS, as_number, label, number, unpatched, word_at,
};
use crate::compiler::target::writer::{self, Emit, Operand, Writer};
use crate::isa::banana::Opcode;

pub fn function(
    function: &Function<Banana>,
    context: &Context,
    reporter: &mut Reporter,
) -> Emitted {
    let mut emitter = Emitter {
        code: Code::new(Writer::new(function, context, &FILE)),
        return_jump: ReturnJump::of(function, Opcode::Jump),
    };
    writer::function(function, &mut emitter, reporter)
}

struct Emitter<'a> {
    code: Code<'a>,
    return_jump: Option<ReturnJump>,
}

impl<'a> Emit<'a, On<Banana>> for Emitter<'a> {
    fn writer(&mut self) -> &mut Writer<'a> {
        &mut self.code.out
    }

    fn start_function(&mut self) {
        stack::enter(&mut self.code, self.return_jump.as_ref());
    }

    fn inst(&mut self, inst: &Inst<Banana>) {
        let code = &mut self.code;
        let (targets, sources) = code.out.operands(inst);
        match inst.op {
            Op::Machine(On(operation, ..)) => self::operation(code, operation, &targets, &sources),
            Op::Move | Op::Copy => {
                code.copy(&targets[0], &sources[0]);
                note_move(&mut code.out, inst);
                // The program's own memory can change through a pointer.
                for word in code.out.named_memory(inst) {
                    code.overwrite(&word);
                }
            }
            Op::Push => stack::push(code, &sources[0]),
            Op::Pop => stack::pop(code, &targets[0]),
            Op::SetStack(depth) => {
                // The return address is on the stack too.
                let words = (depth + 1).wrapping_sub(code.out.depth);
                stack::deepen(code, words as u16)
            }
            Op::CheckStack => stack::check(code, as_number(&sources[0]).unwrap_or(0)),
            Op::Call { is_tail, .. } => stack::call(code, &sources[0], is_tail),
            Op::Table(table) => {
                code.double(&sources[0]);
                code.compute(Opcode::Add, ACC, &label(code.out.table_label(table)));
                let address = code.load_from(None, ACC);
                let jump = stack::patch_jump(code, &address);
                code.mark(jump);
                code.add(Opcode::Jump, &[&Operand::Constant(unpatched())]);
            }
            Op::Return => match &self.return_jump {
                Some(jump) => jump.leave(&mut code.out),
                None => stack::leave(code),
            },
            Op::Halt => {
                if inst.sources[0] != Arg::ZERO {
                    code.copy(&word_at(STATUS), &sources[0]);
                }
                code.add(Opcode::Halt, &[]);
            }
            Op::Enter | Op::Jump | Op::Branch(_) | Op::Asm(_) => {}
        }
    }

    fn branch(&mut self, test: &Inst<Banana>, is_reversed: bool, target: Expr) {
        let (code, target) = (&mut self.code, Operand::Constant(target));
        let test = test_of(test, is_reversed);
        let (left, right) = (code.out.operand(&test.left), code.out.operand(&test.right));
        if test.is_against_zero() {
            let tested = code.in_register(&left);
            code.add(Opcode::JumpConditional, &[&tested, &target]);
        } else {
            code.compute(opcode(test.op), &left, &right);
            code.add(Opcode::JumpIfCarry, &[&target]);
        }
    }

    fn jump(&mut self, target: Expr) {
        self.code.add(Opcode::Jump, &[&Operand::Constant(target)]);
    }

    fn forget(&mut self) {
        self.code.forget();
    }

    fn end_function(&mut self) {
        if let Some(jump) = &self.return_jump {
            jump.end_function(&mut self.code.out);
        }
    }
}

fn operation(code: &mut Code, operation: Operation, targets: &[Operand], sources: &[Operand]) {
    match operation {
        Operation::Binary(op) => {
            match (op, as_number(&sources[1])) {
                (BinOp::Xor, Some(u16::MAX)) => {
                    let word = code.in_register(&sources[0]);
                    code.add(Opcode::Not, &[&word]);
                }
                (BinOp::Shl, Some(1)) | (BinOp::Mul, Some(2)) => code.double(&sources[0]),
                _ => code.compute(opcode(op), &sources[0], &sources[1]),
            }
            if op.is_comparison() {
                code.copy(&targets[0], CARRY);
            }
        }
        Operation::Load(Unit::Bytes) => {
            let address = code.in_register(&sources[0]);
            code.load_from(Some(&targets[0]), &address);
        }
        Operation::Store(Unit::Bytes) => {
            let address = code.in_register(&sources[0]);
            code.store_to(&address, &sources[2]);
        }
        Operation::Load(Unit::Words) => {
            code.double(&sources[0]);
            code.load_from(Some(&targets[0]), ACC);
        }
        Operation::Store(Unit::Words) => code.store_through(&sources[0], &sources[2]),
        Operation::StackAddress => {
            code.compute(Opcode::ShiftRight, STACK_POINTER, &number(1));
            code.compute(Opcode::Add, ACC, &sources[0]);
        }
        Operation::Input => {
            code.compute(Opcode::Subtract, &word_at(INPUT), &number(1));
            code.overwrite(&word_at(INPUT));
        }
        Operation::Output => code.copy(&word_at(OUTPUT), &sources[0]),
        Operation::PowerOfTwo
        | Operation::SaveStackPointer
        | Operation::RestoreStackPointer
        | Operation::Reentry => {}
    }
}

fn opcode(op: BinOp) -> Opcode {
    match op {
        BinOp::Add => Opcode::Add,
        BinOp::Sub => Opcode::Subtract,
        BinOp::Mul => Opcode::Multiply,
        BinOp::UDiv => Opcode::Divide,
        BinOp::And => Opcode::And,
        BinOp::Or => Opcode::Or,
        BinOp::Xor => Opcode::Xor,
        BinOp::Shl => Opcode::ShiftLeft,
        BinOp::UShr => Opcode::ShiftRight,
        BinOp::Eq => Opcode::Equal,
        BinOp::Ne => Opcode::NotEqual,
        BinOp::ULt => Opcode::Less,
        BinOp::ULe => Opcode::LessEqual,
        _ => unreachable!("legalisation removes `{}`", op.name()),
    }
}
