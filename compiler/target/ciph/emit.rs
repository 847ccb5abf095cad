//! ciph's instructions for each instruction of machine IR.
//!
//! ```text
//! before                          after
//! r1 = sub r0, [cell 2]           mov r1, r0
//! if r1 <= 9 goto b1              put [__frames+4]
//!                                 sub r1, imm
//!                                 put 9
//!                                 cmp r1, imm
//!                                 jnz .ahead1
//! ```

use super::registers::{Ciph, Code, FILE, FP, IMM, PC, SP, SPARE, unary_form, workplace};
use super::{borrow, memory};
use crate::compiler::asm::{Calling, Expr, Item, Transfer};
use crate::compiler::backend::mir::Arg;
use crate::compiler::backend::{Context, Emitted};
use crate::compiler::ir::{BinOp, Block, SymbolId};
use crate::compiler::source::Reporter;
use crate::compiler::target::common::copies::Address;
use crate::compiler::target::common::mir::{Function, Inst, On, Op, Operation, Unit, test_of};
use crate::compiler::target::common::words::{
    GUARD, INPUT, OUTPUT, POWERS, STATUS, WORD_BITS, after_label, as_number, is_register, label,
    number, word_at,
};
use crate::compiler::target::writer::{self, Emit, Operand, Writer};
use crate::isa::ciph::Opcode;
use cranelift_entity::SecondaryMap;

/// The function's own word for the stack pointer, while `sp` is borrowed.
const SAVED: &str = "stack_pointer";
/// Where its calls of itself go, if that is not its start.
const REENTRY: &str = "again";

pub fn function(function: &Function<Ciph>, context: &Context, reporter: &mut Reporter) -> Emitted {
    let mut emitter = Emitter {
        code: Code::new(Writer::new(function, context, &FILE)),
        borrowed_at_start: borrow::borrowed_at_start(function),
        is_borrowed: false,
        has_saved: false,
        symbol: function.symbol,
        has_reentry: false,
    };
    writer::function(function, &mut emitter, reporter)
}

struct Emitter<'a> {
    code: Code<'a>,
    borrowed_at_start: SecondaryMap<Block, bool>,
    is_borrowed: bool,
    has_saved: bool,
    symbol: SymbolId,
    has_reentry: bool,
}

impl<'a> Emit<'a, On<Ciph>> for Emitter<'a> {
    fn writer(&mut self) -> &mut Writer<'a> {
        &mut self.code.out
    }

    fn start_block(&mut self, block: Block) {
        self.note_borrowed(self.borrowed_at_start[block]);
    }

    fn inst(&mut self, inst: &Inst<Ciph>) {
        if borrow::is_store(inst) {
            self.note_borrowed(true);
        }
        let code = &mut self.code;
        let (targets, sources) = code.out.operands(inst);
        match inst.op {
            Op::Machine(On(operation, ..)) => self.operation(operation, inst, &targets, &sources),
            Op::Move | Op::Copy => {
                code.copy(&targets[0], &sources[0]);
                // The program's own memory can change through a pointer.
                for word in code.out.named_memory(inst) {
                    code.in_imm.remove(&word);
                }
            }
            Op::Push => code.add(Opcode::Psh, &[&sources[0]]),
            Op::Pop => {
                code.add(Opcode::Pop, &[workplace(&targets[0])]);
                code.out.note_pop();
                code.copy(&targets[0], workplace(&targets[0]));
            }
            Op::SetStack(depth) => {
                let words = depth.wrapping_sub(code.out.depth) as u16;
                code.read_stack_pointer(SPARE);
                code.copy(IMM, &number(words.wrapping_mul(2)));
                code.add(Opcode::Add, &[IMM, SPARE]);
                code.add(Opcode::Put, &[SP]);
            }
            Op::CheckStack => check_stack(code, as_number(&sources[0]).unwrap_or(0)),
            Op::Call { callee, is_tail }
                if self.has_reentry && callee.symbol() == Some(self.symbol) =>
            {
                call(code, &label(code.out.local(REENTRY)), is_tail)
            }
            Op::Call { is_tail, .. } => call(code, &sources[0], is_tail),
            Op::Table(table) => {
                let table = Expr::Symbol(code.out.table_label(table));
                memory::point(code, FP, &sources[0], Unit::Words, table);
                code.add(Opcode::Pek, &[PC, &number(0)]);
            }
            Op::Return => code.out.transfer(Transfer::Return, Opcode::Pop, PC.clone()),
            Op::Halt => {
                // Without `__status`, the exit status would be whatever is in `r7`.
                code.copy(&word_at(STATUS), &sources[0]);
                code.add(Opcode::Ret, &[]);
            }
            Op::Enter | Op::Jump | Op::Branch(_) | Op::Asm(_) => {}
        }
        self.note_borrowed(borrow::is_borrowed_after(inst, self.is_borrowed));
    }

    fn branch(&mut self, test: &Inst<Ciph>, is_reversed: bool, target: Expr) {
        let code = &mut self.code;
        let test = test_of(test, is_reversed);
        let (mut left, mut right) = (code.out.operand(&test.left), code.out.operand(&test.right));
        if test.op == BinOp::ULe {
            compare(code, &left, &right);
        } else if test.is_against_zero() {
            code.copy(IMM, &left);
        } else {
            if !is_register(&right) || code.in_imm.has(&right) {
                std::mem::swap(&mut left, &mut right);
            }
            compute(code, BinOp::Sub, IMM, &left, &right);
        }
        code.add(Opcode::Jnz, &[&Operand::Constant(target)]);
    }

    fn jump(&mut self, target: Expr) {
        self.code.add(Opcode::Jmp, &[&Operand::Constant(target)]);
    }

    fn forget(&mut self) {
        self.code.forget();
    }

    fn end_function(&mut self) {
        if self.has_saved {
            let out = &mut self.code.out;
            out.add(Item::Label(out.local(SAVED)));
            out.add(Item::Words(vec![0.into()]));
        }
    }
}

impl Emitter<'_> {
    fn note_borrowed(&mut self, is_borrowed: bool) {
        self.is_borrowed = is_borrowed;
        let out = &mut self.code.out;
        out.calling = Some(Calling {
            stack_pointer: is_borrowed.then(|| word_at(out.local(SAVED))),
            ..Calling::default()
        });
    }

    fn operation(
        &mut self,
        operation: Operation,
        inst: &Inst<Ciph>,
        targets: &[Operand],
        sources: &[Operand],
    ) {
        let code = &mut self.code;
        match operation {
            Operation::Binary(op) if op.is_comparison() => {
                truth_value(code, op, sources);
                code.copy(&targets[0], IMM);
            }
            Operation::Binary(op) => arithmetic(code, op, inst, &targets[0], sources),
            Operation::PowerOfTwo => power_of_two(code, &targets[0], &sources[0]),
            Operation::Load(unit) => {
                memory::load(code, &targets[0], Address::of(inst, unit, &code.out))
            }
            Operation::Store(unit) => {
                memory::store(code, Address::of(inst, unit, &code.out), &sources[2])
            }
            Operation::StackAddress => {
                // The stack grows up, so the frame starts where `sp` was at first.
                let offset = match inst.sources[0] {
                    Arg::StackOffset(offset) => offset.wrapping_sub(code.out.depth),
                    _ => 0,
                };
                let register = if is_register(&targets[0]) {
                    &targets[0]
                } else {
                    SPARE
                };
                code.read_stack_pointer(register);
                code.add(Opcode::Shr, &[register]);
                compute(code, BinOp::Add, register, register, &number(offset as u16));
                code.copy(&targets[0], register);
            }
            Operation::Input => {
                code.add(Opcode::Put, &[&word_at(INPUT)]);
                code.add(Opcode::Dec, &[IMM]);
                code.copy(&targets[0], IMM);
            }
            Operation::Output => code.copy(&word_at(OUTPUT), &sources[0]),
            Operation::Reentry => {
                self.has_reentry = true;
                code.land(code.out.local(REENTRY));
            }
            Operation::SaveStackPointer => {
                self.has_saved = true;
                code.read_stack_pointer(IMM);
                code.copy(&word_at(code.out.local(SAVED)), IMM);
            }
            Operation::RestoreStackPointer => {
                code.copy(IMM, &word_at(code.out.local(SAVED)));
                code.add(Opcode::Put, &[SP]);
            }
        }
    }
}

fn arithmetic(
    code: &mut Code,
    op: BinOp,
    inst: &Inst<Ciph>,
    target: &Operand,
    sources: &[Operand],
) {
    // How good each operand is to compute in.
    let merit = |position: usize| match &sources[position] {
        _ if position == 1 && unary_form(op, as_number(&sources[1])).is_some() => -1,
        same if same == target && is_register(target) => 3,
        Operand::Register(_) if is_register(target) => 2,
        Operand::Register(_) => 0,
        other if code.in_imm.has(other) && is_register(&sources[1 - position]) => 2,
        _ => 1,
    };
    let first = usize::from(op.is_commutative() && merit(1) > merit(0));
    let (left, right) = (&sources[first], &sources[1 - first]);

    let mut register = workplace(target);
    if register == right && register != left {
        register = IMM;
    }
    let needs_imm = !is_register(right) && unary_form(op, as_number(right)).is_none();
    if register == IMM && needs_imm && is_register(left) && inst.sources[first].is_killed() {
        register = left;
    }
    compute(code, op, register, left, right);
    code.copy(target, register);
}

/// `register = left op right`, where `register` is not `right` unless it is `left` too.
fn compute(code: &mut Code, op: BinOp, register: &Operand, left: &Operand, right: &Operand) {
    if let Some(opcode) = unary_form(op, as_number(right)) {
        code.copy(register, left);
        return code.add(opcode, &[register]);
    }
    let right = if register == IMM {
        let right = code.beside_imm(right);
        code.copy(IMM, left);
        right
    } else {
        code.copy(register, left);
        code.in_register(right, IMM)
    };
    let opcode = match op {
        BinOp::Add => Opcode::Add,
        BinOp::Sub => Opcode::Sub,
        BinOp::Mul => Opcode::Mul,
        BinOp::SDiv => Opcode::Div,
        BinOp::And => Opcode::And,
        BinOp::Or => Opcode::Or,
        BinOp::Xor => Opcode::Xor,
        _ => unreachable!("legalisation removes `{}`", op.name()),
    };
    code.add(opcode, &[register, &right]);
}

/// Leaves 2 in `imm` if the left is below the right, 1 if they are equal, and otherwise 0.
fn compare(code: &mut Code, left: &Operand, right: &Operand) {
    let [left, right] = code.in_registers(left, right);
    code.add(Opcode::Cmp, &[&left, &right]);
}

/// Halving what `cmp` leaves gives `<`. Taking 1 off and squaring gives `!=`, and also turns a 0 or
/// 1 into its opposite.
fn truth_value(code: &mut Code, op: BinOp, sources: &[Operand]) {
    let first = usize::from(op == BinOp::ULe);
    compare(code, &sources[first], &sources[1 - first]);
    if op.is_ordering() {
        code.add(Opcode::Shr, &[IMM]);
    }
    let squarings = match op {
        BinOp::ULt => 0,
        BinOp::Eq => 2,
        _ => 1,
    };
    for _ in 0..squarings {
        code.add(Opcode::Dec, &[IMM]);
        code.add(Opcode::Mul, &[IMM, IMM]);
    }
}

/// A count that is too big gets the zero at the table's end.
fn power_of_two(code: &mut Code, target: &Operand, places: &Operand) {
    let in_table = code.out.new_label("in_table");
    let places = code.beside_imm(places);
    memory::point(code, FP, &places, Unit::Words, Expr::Symbol(POWERS.into()));
    compare(code, &places, &number(WORD_BITS));
    code.add(Opcode::Jnz, &[&label(in_table.clone())]);
    code.copy(IMM, &after_label(POWERS, 2 * WORD_BITS));
    code.add(Opcode::Put, &[FP]);
    code.land(in_table);
    code.add(Opcode::Pek, &[workplace(target), &number(0)]);
    code.copy(target, workplace(target));
}

fn check_stack(code: &mut Code, words: u16) {
    let has_room = code.out.local("has_room");
    code.read_stack_pointer(SPARE);
    compute(code, BinOp::Sub, IMM, &label(GUARD), SPARE);
    code.copy(SPARE, IMM);
    compare(code, &number(2 * words), SPARE);
    code.add(Opcode::Jnz, &[&label(has_room.clone())]);
    code.copy(&word_at(GUARD), IMM);
    code.land(has_room);
}

fn call(code: &mut Code, callee: &Operand, is_tail: bool) {
    let after = code.out.new_label("after");
    if !is_tail {
        code.add(Opcode::Psh, &[&label(after.clone())]);
        code.out.depth += 1;
    }
    let transfer = if is_tail {
        Transfer::TailCall
    } else {
        Transfer::Call
    };
    if matches!(callee, Operand::Constant(_)) {
        code.out.transfer(transfer, Opcode::Jmp, callee.clone());
    } else {
        code.copy(IMM, callee);
        code.out.transfer(transfer, Opcode::Put, PC.clone());
    }
    if !is_tail {
        code.out.depth -= 1;
        code.land(after);
    }
}
