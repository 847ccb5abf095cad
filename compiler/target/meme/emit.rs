//! meme's instructions for each instruction of machine IR. Operands may still be too big for their
//! 14 bits.
//!
//! ```text
//! before                          after
//! acc = call @f(aaa)                       psh .after1
//! if acc < [cell 2] goto b1                jmp f
//!                                 .after1: tst acc, [__frames+2]
//!                                          jle .ahead1
//! ```

use super::registers::{ACC, ESP, FILE, Meme, RIP};
use crate::compiler::asm::{Calling, Expr, Item, Transfer};
use crate::compiler::backend::mir::Arg;
use crate::compiler::backend::{Context, Emitted};
use crate::compiler::ir::BinOp;
use crate::compiler::source::Reporter;
use crate::compiler::target::common::mir::{Function, Inst, Machine, On, Op, Operation, test_of};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::common::words::{
    AND, AND_OPERANDS, GUARD, INPUT, POWERS, STATUS, WORD_BITS, after_label, as_number, label,
    number, word_at,
};
use crate::compiler::target::writer::{self, Emit, Operand, Writer};
use crate::isa::meme::Opcode;

pub fn function(function: &Function<Meme>, context: &Context, reporter: &mut Reporter) -> Emitted {
    let mut out = Writer::new(function, context, &FILE);
    out.calling = Some(Calling::default());
    writer::function(function, &mut Emitter { out }, reporter)
}

struct Emitter<'a> {
    out: Writer<'a>,
}

impl<'a> Emit<'a, On<Meme>> for Emitter<'a> {
    fn writer(&mut self) -> &mut Writer<'a> {
        &mut self.out
    }

    fn inst(&mut self, inst: &Inst<Meme>) {
        let (targets, sources) = self.out.operands(inst);
        match inst.op {
            Op::Machine(On(operation, ..)) => self.operation(operation, inst, &sources),
            Op::Move | Op::Copy => self.add(Opcode::Mov, &[&targets[0], &sources[0]]),
            Op::Push => self.add(Opcode::Psh, &[&sources[0]]),
            Op::Pop => self.add(Opcode::Pop, &[&targets[0]]),
            Op::SetStack(depth) => {
                let words = self.out.depth.wrapping_sub(depth);
                self.arithmetic(BinOp::Add, ESP, &number(words as u16));
                self.add(Opcode::Mov, &[ESP, ACC]);
            }
            Op::CheckStack => {
                let has_room = self.out.local("has_room");
                self.add(Opcode::Sub, &[ESP, &label(GUARD)]);
                self.add(Opcode::Tst, &[&sources[0], ACC]);
                self.add(Opcode::Jle, &[&label(has_room.clone())]);
                self.add(Opcode::Mov, &[&word_at(GUARD), ACC]);
                self.out.add(Item::Label(has_room));
            }
            Op::Call { is_tail: true, .. } => self.go_to(&sources[0], Some(Transfer::TailCall)),
            Op::Call { is_tail: false, .. } => self.call(&sources[0], Some(Transfer::Call)),
            Op::Table(_) => self.go_to(&sources[0], None),
            Op::Return => {
                self.out.next_transfers(Some(Transfer::Return));
                self.add(Opcode::Ret, &[]);
            }
            Op::Halt => {
                if inst.sources[0] != Arg::ZERO {
                    self.add(Opcode::Mov, &[&word_at(STATUS), &sources[0]]);
                }
                self.add(Opcode::Halt, &[]);
            }
            Op::Enter | Op::Jump | Op::Branch(_) | Op::Asm(_) => {}
        }
    }

    fn branch(&mut self, test: &Inst<Meme>, is_reversed: bool, target: Expr) {
        let jump = self.compare(test_of(test, is_reversed));
        self.add(jump, &[&Operand::Constant(target)]);
    }

    fn jump(&mut self, target: Expr) {
        self.add(Opcode::Jmp, &[&Operand::Constant(target)]);
    }
}

impl Emitter<'_> {
    fn add(&mut self, opcode: Opcode, operands: &[&Operand]) {
        self.out
            .instruction(opcode, operands.iter().map(|&it| it.clone()));
    }

    /// The author's `jmp` takes only a constant.
    fn go_to(&mut self, address: &Operand, transfer: Option<Transfer>) {
        self.out.next_transfers(transfer);
        match address {
            Operand::Constant(_) => self.add(Opcode::Jmp, &[address]),
            _ => self.add(Opcode::Mov, &[RIP, address]),
        }
    }

    /// The author's `call` returns to the wrong place.
    fn call(&mut self, callee: &Operand, transfer: Option<Transfer>) {
        let after = self.out.new_label("after");
        self.add(Opcode::Psh, &[&label(after.clone())]);
        self.out.depth += 1;
        self.go_to(callee, transfer);
        self.out.depth -= 1;
        self.out.add(Item::Label(after));
    }

    /// Gives the jump that is taken if the test holds.
    fn compare(&mut self, test: Test) -> Opcode {
        let (left, right) = (self.out.operand(&test.left), self.out.operand(&test.right));
        self.add(Opcode::Tst, &[&left, &right]);
        match test.op {
            BinOp::Eq => Opcode::Jeq,
            BinOp::Ne => Opcode::Jne,
            _ => Opcode::Jle,
        }
    }

    /// Sets `acc` to one of two operands. Only `tst` changes the comparison, so the first can be
    /// moved there before the jump.
    fn choose(&mut self, jump: Opcode, otherwise: &Operand) {
        let done = self.out.new_label("done");
        self.add(jump, &[&label(done.clone())]);
        self.add(Opcode::Mov, &[ACC, otherwise]);
        self.out.add(Item::Label(done));
    }

    fn operation(&mut self, operation: Operation, inst: &Inst<Meme>, sources: &[Operand]) {
        match operation {
            Operation::Binary(op) if op.is_comparison() => {
                let test = Test::new(op, &inst.sources);
                let direct = Meme::direct_form(test);
                let jump = self.compare(direct.unwrap_or(test.negated()));
                self.add(Opcode::Mov, &[ACC, &number(direct.is_some().into())]);
                self.choose(jump, &number(direct.is_none().into()));
            }
            // `__and` changes no register but `acc`.
            Operation::Binary(BinOp::And) => {
                for (word, source) in AND_OPERANDS.into_iter().zip(sources) {
                    self.add(Opcode::Mov, &[&word_at(word), source]);
                }
                self.call(&label(AND), None);
            }
            Operation::Binary(op) => self.arithmetic(op, &sources[0], &sources[1]),
            Operation::PowerOfTwo => {
                self.add(Opcode::Tst, &[&sources[0], &number(WORD_BITS)]);
                self.add(Opcode::Add, &[&sources[0], &label(POWERS)]);
                self.choose(Opcode::Jle, &after_label(POWERS, WORD_BITS));
                self.add(Opcode::Mov, &[ACC, &Operand::Indirect(FILE.scratch)]);
            }
            Operation::StackAddress => self.add(Opcode::Add, &[ESP, &sources[0]]),
            Operation::Input => self.add(Opcode::Sub, &[&word_at(INPUT), &number(1)]),
            Operation::Output => self.add(Opcode::Ptc, &[&sources[0]]),
            // Loads and stores are moves here.
            _ => {}
        }
    }

    fn arithmetic(&mut self, op: BinOp, left: &Operand, right: &Operand) {
        // A small negative number would need a word of the pool.
        if let (BinOp::Add, Some(negative @ 0xC001..)) = (op, as_number(right)) {
            return self.add(Opcode::Sub, &[left, &number(negative.wrapping_neg())]);
        }
        let opcode = match op {
            BinOp::Add => Opcode::Add,
            BinOp::Sub => Opcode::Sub,
            BinOp::Mul => Opcode::Mul,
            BinOp::UDiv => Opcode::Divn,
            BinOp::URem => Opcode::Rem,
            _ => unreachable!("legalisation removes `{}`", op.name()),
        };
        self.add(opcode, &[left, right]);
    }
}
