//! ciph's registers, and the writing of instructions that keeps track of what they hold.

use crate::compiler::asm::Item;
use crate::compiler::backend::mir::{Location, Registers, StackOperations};
use crate::compiler::ir::BinOp;
use crate::compiler::source::Name;
use crate::compiler::target::common::copies::{Address, Copies};
use crate::compiler::target::common::mir::{
    Arithmetic, Destination, Inst, Machine, Op, Operation, operation,
};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::common::words::{as_number, is_register};
use crate::compiler::target::writer::{Operand, RegisterFile, Writer};
use crate::isa::ciph::{Opcode, Register};
use crate::isa::{self, Architecture};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ciph;

impl Machine for Ciph {
    const ARCHITECTURE: Architecture = Architecture::Ciph;
    const REGISTERS: &'static Registers = &Registers {
        general: &["r0", "r1", "r2", "r3", "r4", "r5", "r6"],
        scratch: "imm",
        results: &Location::FIRST_REGISTERS,
        taken_freely: 3,
        is_load_store: true,
        has_accumulator: false,
        spares_dead_values: false,
    };
    const STACK_OPERATIONS: StackOperations = StackOperations::Direct;
    const ARITHMETIC: Arithmetic = Arithmetic {
        divisions: &[BinOp::SDiv],
        has_bit_operations: true,
        has_shifts: false,
        has_truth_values: true,
    };
    const HALVING: (BinOp, u16) = (BinOp::UShr, 1);

    fn result_of(operation: Operation) -> Destination {
        match operation {
            Operation::Binary(op) if !op.is_comparison() => Destination::Operand,
            _ => Destination::Anywhere,
        }
    }

    /// The only conditional jump is `jnz`. `cmp` leaves a word that is not zero for `<=`, and a
    /// subtraction does for `!=`.
    fn direct_form(test: Test) -> Option<Test> {
        test.without_less().filter(|test| test.op != BinOp::Eq)
    }

    fn wants_in_register(inst: &Inst<Self>, position: usize) -> bool {
        match (&inst.op, operation(inst)) {
            (Op::Branch(_), Some(Operation::Binary(op))) => op.is_ordering(),
            (_, Some(Operation::Binary(op))) => {
                position == 1 && unary_form(op, inst.sources[1].as_number()).is_none()
            }
            _ => false,
        }
    }
}

/// The instruction that has this constant built in, if there is one.
pub fn unary_form(op: BinOp, right: Option<u16>) -> Option<Opcode> {
    match (op, right?) {
        (BinOp::Add, 1) => Some(Opcode::Inc),
        (BinOp::Add, u16::MAX) | (BinOp::Sub, 1) => Some(Opcode::Dec),
        (BinOp::Mul, 2) => Some(Opcode::Shl),
        (BinOp::UShr, 1) => Some(Opcode::Shr),
        (BinOp::Xor, u16::MAX) => Some(Opcode::Not),
        _ => None,
    }
}

const fn register(own: Register) -> isa::Register {
    isa::Register::Ciph(own)
}

pub const FILE: RegisterFile = RegisterFile {
    architecture: Architecture::Ciph,
    general: &[
        register(Register::R0),
        register(Register::R1),
        register(Register::R2),
        register(Register::R3),
        register(Register::R4),
        register(Register::R5),
        register(Register::R6),
    ],
    scratch: register(Register::Imm),
    stack_pointer: register(Register::Sp),
};
pub const IMM: &Operand = &Operand::Register(FILE.scratch);
/// It holds one operand while `imm` brings the other.
pub const SPARE: &Operand = &Operand::Register(register(Register::R7));
pub const SP: &Operand = &Operand::Register(FILE.stack_pointer);
pub const FP: &Operand = &Operand::Register(register(Register::Fp));
pub const PC: &Operand = &Operand::Register(register(Register::Pc));

pub struct Code<'a> {
    pub out: Writer<'a>,
    pub in_imm: Copies,
    /// The words that `fp` and a borrowed `sp` are known to be the addresses of.
    pub at_fp: Option<Address>,
    pub at_sp: Option<Address>,
}

impl<'a> Code<'a> {
    pub fn new(out: Writer<'a>) -> Self {
        Self {
            out,
            in_imm: Copies::default(),
            at_fp: None,
            at_sp: None,
        }
    }

    /// Every instruction goes through here, so that what it overwrites is forgotten.
    pub fn add(&mut self, opcode: Opcode, operands: &[&Operand]) {
        self.out
            .instruction(opcode, operands.iter().map(|&it| it.clone()));
        let written = match (opcode, operands) {
            (Opcode::Jmp | Opcode::Jnz | Opcode::Ret, _) => return,
            (Opcode::Psh, _) => SP,
            (Opcode::Cmp, _) | (_, []) => IMM,
            (Opcode::Put, [source]) if !is_register(source) => IMM,
            (Opcode::Mov, [source]) if is_register(source) => IMM,
            (_, [first, ..]) => first,
        };
        self.overwrite(written);
        if opcode == Opcode::Pop {
            self.overwrite(SP);
        }
    }

    fn overwrite(&mut self, place: &Operand) {
        self.in_imm.remove(place);
        if place == IMM {
            self.in_imm.clear();
        }
        self.at_fp
            .take_if(|address| place == FP || address.base == *place);
        self.at_sp
            .take_if(|address| place == SP || address.base == *place);
    }

    pub fn forget(&mut self) {
        for place in [IMM, FP, SP] {
            self.overwrite(place);
        }
    }

    /// A label that is jumped to.
    pub fn land(&mut self, label: Name) {
        self.out.add(Item::Label(label));
        self.forget();
    }

    pub fn copy(&mut self, target: &Operand, source: &Operand) {
        if target == source {
            return;
        }
        if target == IMM {
            if !self.in_imm.has(source) {
                let opcode = if is_register(source) {
                    Opcode::Mov
                } else {
                    Opcode::Put
                };
                self.add(opcode, &[source]);
                self.in_imm.replace(source);
            }
        } else if is_register(target) && is_register(source) && source != IMM {
            self.add(Opcode::Mov, &[target, source]);
        } else if is_register(target) && as_number(source) == Some(0) {
            self.add(Opcode::Xor, &[target, target]);
        } else {
            self.copy(IMM, source);
            let opcode = if is_register(target) {
                Opcode::Put
            } else {
                Opcode::Mov
            };
            self.add(opcode, &[target]);
            self.out.note_store(target);
            self.in_imm.add(target);
        }
    }

    /// The operand itself if it is a register, and otherwise `otherwise` with a copy of it.
    pub fn in_register(&mut self, operand: &Operand, otherwise: &Operand) -> Operand {
        if is_register(operand) {
            return operand.clone();
        }
        self.copy(otherwise, operand);
        otherwise.clone()
    }

    /// Two operands in two registers.
    pub fn in_registers(&mut self, left: &Operand, right: &Operand) -> [Operand; 2] {
        if is_register(right) || self.in_imm.has(right) && !is_register(left) {
            let right = self.in_register(right, SPARE);
            [self.in_register(left, IMM), right]
        } else {
            [self.in_register(left, SPARE), self.in_register(right, IMM)]
        }
    }

    /// `imm = imm op operand` needs the operand in a register first, which this gives.
    pub fn beside_imm(&mut self, operand: &Operand) -> Operand {
        self.in_register(operand, SPARE)
    }

    /// No move can name `sp`, so it goes by way of the stack.
    pub fn read_stack_pointer(&mut self, target: &Operand) {
        self.add(Opcode::Psh, &[SP]);
        self.out.depth += 1;
        self.add(Opcode::Pop, &[target]);
        self.out.depth -= 1;
    }
}

/// Where to compute a result: in its own register, if it has one.
pub fn workplace(target: &Operand) -> &Operand {
    if is_register(target) { target } else { IMM }
}
