//! govm's instructions for each instruction of machine IR.
//!
//! ```text
//! before                          after
//! rb = sub ra, [cell 2]           mov rb, ra
//!                                 lod bp, [__frames+4]
//!                                 sub rb, bp
//! ```

use super::compare::{self, Jump};
use super::memory::{self, Access, apply, compute_in_bp};
use super::registers::{BP, Code, FILE, Govm, SP, workplace};
use super::stack;
use crate::compiler::asm::{Expr, Item};
use crate::compiler::backend::mir::Arg;
use crate::compiler::backend::{Context, Emitted};
use crate::compiler::ir::BinOp;
use crate::compiler::source::{Name, Origin, Reporter};
use crate::compiler::target::common::copies::Address;
use crate::compiler::target::common::link_register::{ReturnJump, note_move};
use crate::compiler::target::common::mir::{Function, Inst, On, Op, Operation, test_of};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::common::words::{
    AND, AND_OPERANDS, INPUT, POWERS, STATUS, WORD_BITS, as_number, is_register, label, number,
    word_at,
};
use crate::compiler::target::writer::{self, Emit, Operand, Writer};
use crate::isa::govm::Opcode;

/// Running this byte is a fault.
const NO_OPCODE: u16 = 0xFF;

pub fn function(function: &Function<Govm>, context: &Context, reporter: &mut Reporter) -> Emitted {
    let mut emitter = Emitter {
        code: Code::new(Writer::new(function, context, &FILE)),
        return_jump: ReturnJump::of(function, Opcode::Jmp),
        traps: Vec::new(),
    };
    writer::function(function, &mut emitter, reporter)
}

struct Emitter<'a> {
    code: Code<'a>,
    return_jump: Option<ReturnJump>,
    traps: Vec<Trap>,
}

/// Where a division goes if its divisor is zero, which govm itself does not take for a fault.
struct Trap {
    label: Name,
    origin: Origin,
    depth: u32,
}

impl<'a> Emit<'a, On<Govm>> for Emitter<'a> {
    fn writer(&mut self) -> &mut Writer<'a> {
        &mut self.code.out
    }

    fn start_function(&mut self) {
        stack::enter(&mut self.code, self.return_jump.as_ref());
    }

    fn inst(&mut self, inst: &Inst<Govm>) {
        let code = &mut self.code;
        let (targets, sources) = code.out.operands(inst);
        match inst.op {
            Op::Machine(On(operation, ..)) => self.operation(operation, inst, &targets, &sources),
            Op::Move | Op::Copy => {
                code.copy(&targets[0], &sources[0]);
                note_move(&mut code.out, inst);
                // The program's own memory can change through a pointer.
                for word in code.out.named_memory(inst) {
                    code.in_bp.remove(&word);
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
                code.load(BP, &sources[0]);
                let table = Expr::Symbol(code.out.table_label(table));
                memory::look_up(code, BP, table);
                code.add(Opcode::Jpi, &[BP]);
            }
            Op::Return => match &self.return_jump {
                Some(jump) => jump.leave(&mut code.out),
                None => stack::leave(code),
            },
            Op::Halt => {
                if inst.sources[0] != Arg::ZERO {
                    code.copy(&word_at(STATUS), &sources[0]);
                }
                code.add(Opcode::Hlt, &[]);
            }
            Op::Enter | Op::Jump | Op::Branch(_) | Op::Asm(_) => {}
        }
    }

    fn branch(&mut self, test: &Inst<Govm>, is_reversed: bool, target: Expr) {
        let (code, target) = (&mut self.code, Operand::Constant(target));
        match compare::set_status(code, test_of(test, is_reversed)) {
            Jump::IfTrue(opcode) => code.add(opcode, &[&target]),
            Jump::IfFalse(opcode) => {
                let skip = code.out.new_label("skip");
                code.add(opcode, &[&label(skip.clone())]);
                code.add(Opcode::Jmp, &[&target]);
                code.mark(skip);
            }
        }
    }

    fn jump(&mut self, target: Expr) {
        if self.code.out.is_at(&target) {
            // The author's machine halts at a jump to itself.
            self.code.add(Opcode::Mov, &[BP, BP]);
        }
        self.code.add(Opcode::Jmp, &[&Operand::Constant(target)]);
    }

    fn forget(&mut self) {
        self.code.forget();
    }

    fn end_function(&mut self) {
        let out = &mut self.code.out;
        if let Some(jump) = &self.return_jump {
            jump.end_function(out);
        }
        for trap in self.traps.drain(..) {
            (out.origin, out.depth) = (trap.origin, trap.depth);
            out.add(Item::Label(trap.label));
            out.add(Item::Bytes(vec![NO_OPCODE.into()]));
        }
    }
}

impl Emitter<'_> {
    fn operation(
        &mut self,
        operation: Operation,
        inst: &Inst<Govm>,
        targets: &[Operand],
        sources: &[Operand],
    ) {
        let code = &mut self.code;
        match operation {
            Operation::Binary(BinOp::And) => and(code, &targets[0], sources),
            Operation::Binary(op) if op.is_comparison() => {
                truth_value(code, &targets[0], Test::new(op, &inst.sources))
            }
            Operation::Binary(op) => self.arithmetic(op, inst, &targets[0], sources),
            Operation::PowerOfTwo => power_of_two(code, &targets[0], &sources[0]),
            Operation::Load(unit) => {
                let address = Address::of(inst, unit, &code.out);
                let patched =
                    memory::patch_with(code, Access::Load, address, inst.sources[0].is_killed());
                memory::load(code, patched, &targets[0]);
            }
            Operation::Store(unit) => {
                let is_expendable = inst.sources[0].is_killed() && sources[0] != sources[2];
                let address = Address::of(inst, unit, &code.out);
                let patched = memory::patch_with(code, Access::Store, address, is_expendable);
                memory::store(code, patched, &sources[2]);
            }
            Operation::StackAddress => {
                let register = workplace(&targets[0]);
                code.add(Opcode::Mov, &[register, SP]);
                code.add(Opcode::Dvi, &[register, &number(2)]);
                apply(code, BinOp::Add, register, &sources[0]);
                code.copy(&targets[0], register);
            }
            Operation::Input => {
                let register = workplace(&targets[0]);
                code.add(Opcode::Lod, &[register, &word_at(INPUT)]);
                code.add(Opcode::Dec, &[register]);
                code.copy(&targets[0], register);
            }
            Operation::Output => {
                let register = code.in_register(&sources[0]);
                code.add(Opcode::Pr8, &[&register]);
            }
            Operation::SaveStackPointer | Operation::RestoreStackPointer | Operation::Reentry => {}
        }
    }

    fn arithmetic(&mut self, op: BinOp, inst: &Inst<Govm>, target: &Operand, sources: &[Operand]) {
        let code = &mut self.code;
        // How good each operand is to compute in.
        let merit = |position: usize| match &sources[position] {
            same if same == target && is_register(target) => 4,
            Operand::Register(_) if inst.sources[position].is_killed() && !is_register(target) => 3,
            Operand::Memory(_) if code.in_bp.has(&sources[position]) && !is_register(target) => 2,
            Operand::Memory(_) => 1,
            Operand::Register(_) => 0,
            _ => -1,
        };
        let first = usize::from(op.is_commutative() && merit(1) > merit(0));
        let (left, right) = (&sources[first], &sources[1 - first]);

        if let (BinOp::Add, Some(step)) = (op, as_number(right))
            && is_register(target)
            && target == left
        {
            return memory::advance(code, target, step);
        }
        let mut register = workplace(target);
        if register == right && register != left {
            register = BP;
        }
        if register == BP && is_register(left) && inst.sources[first].is_killed() {
            register = left;
        }
        if register == BP {
            compute_in_bp(code, op, left, right);
        } else {
            code.load(register, left);
            apply(code, op, register, right);
        }
        if op == BinOp::UDiv && as_number(right).is_none_or(|divisor| divisor == 0) {
            let trap = code.out.new_label("by_zero");
            code.add(Opcode::Jid, &[&label(trap.clone())]);
            self.traps.push(Trap {
                label: trap,
                origin: code.out.origin,
                depth: code.out.depth,
            });
        }
        code.copy(target, register);
    }
}

/// `mvi` leaves the status alone, so it can come between the test and the jump.
fn truth_value(code: &mut Code, target: &Operand, test: Test) {
    let (opcode, if_taken) = match compare::set_status(code, test) {
        Jump::IfTrue(opcode) => (opcode, true),
        Jump::IfFalse(opcode) => (opcode, false),
    };
    let (register, done) = (workplace(target), code.out.new_label("done"));
    code.load(register, &number(if_taken.into()));
    code.add(opcode, &[&label(done.clone())]);
    code.load(register, &number((!if_taken).into()));
    code.land(done);
    code.copy(target, register);
}

/// `__and` changes no register but `bp`, where it leaves its result.
fn and(code: &mut Code, target: &Operand, sources: &[Operand]) {
    for (word, source) in AND_OPERANDS.into_iter().zip(sources) {
        code.copy(&word_at(word), source);
    }
    let after = code.out.new_label("after");
    code.load(BP, &label(after.clone()));
    code.add(Opcode::Jmp, &[&label(AND)]);
    code.land(after);
    code.copy(target, BP);
}

/// Counts back from the zero at the table's end. A count that is too big stops there.
fn power_of_two(code: &mut Code, target: &Operand, places: &Operand) {
    let in_table = code.out.new_label("in_table");
    code.load(BP, places);
    code.add(Opcode::Sbi, &[BP, &number(WORD_BITS)]);
    code.add(Opcode::Jif, &[&label(in_table.clone())]);
    code.load(BP, &number(0));
    code.land(in_table);
    memory::look_up(code, target, Expr::address(POWERS.into(), 2 * WORD_BITS));
}
