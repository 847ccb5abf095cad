//! govm's registers, and the writing of instructions that keeps track of what they hold.

use crate::compiler::asm::Item;
use crate::compiler::backend::mir::{Location, Registers, StackOperations};
use crate::compiler::ir::BinOp;
use crate::compiler::source::Name;
use crate::compiler::target::common::copies::{Address, Copies};
use crate::compiler::target::common::mir::{
    Arithmetic, Destination, Inst, Machine, Op, Operation, operation,
};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::common::words::is_register;
use crate::compiler::target::writer::{Operand, RegisterFile, Writer};
use crate::isa::govm::{Opcode, Register};
use crate::isa::{self, Architecture};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Govm;

impl Machine for Govm {
    const ARCHITECTURE: Architecture = Architecture::Govm;
    const REGISTERS: &'static Registers = &Registers {
        general: &["ra", "rb", "rc", "rd"],
        scratch: "bp",
        results: &Location::FIRST_REGISTERS,
        taken_freely: 2,
        is_load_store: true,
        has_accumulator: false,
        spares_dead_values: false,
    };
    const STACK_OPERATIONS: StackOperations = StackOperations::Direct;
    const ARITHMETIC: Arithmetic = Arithmetic {
        divisions: &[],
        has_bit_operations: false,
        has_shifts: false,
        has_truth_values: false,
    };
    const HAS_LINK_REGISTER: bool = true;

    fn result_of(operation: Operation) -> Destination {
        match operation {
            Operation::Binary(op) if !op.is_comparison() && op != BinOp::And => {
                Destination::Operand
            }
            _ => Destination::Anywhere,
        }
    }

    fn direct_form(test: Test) -> Option<Test> {
        Some(test)
    }

    /// Arithmetic can hold a constant, but `cmp` and `str` cannot.
    fn wants_in_register(inst: &Inst<Self>, position: usize) -> bool {
        match (&inst.op, operation(inst)) {
            (Op::Branch(_), Some(Operation::Binary(op))) => {
                !Test::new(op, &inst.sources).is_against_zero()
            }
            (_, Some(Operation::Store(_))) => position == inst.sources.len() - 1,
            _ => false,
        }
    }
}

const fn register(own: Register) -> isa::Register {
    isa::Register::Govm(own)
}

pub const FILE: RegisterFile = RegisterFile {
    architecture: Architecture::Govm,
    general: &[
        register(Register::Ra),
        register(Register::Rb),
        register(Register::Rc),
        register(Register::Rd),
    ],
    scratch: register(Register::Bp),
    stack_pointer: register(Register::Sp),
};
pub const BP: &Operand = &Operand::Register(FILE.scratch);
pub const SP: &Operand = &Operand::Register(FILE.stack_pointer);

/// What `bp` is ready for, besides equalling its copies.
#[derive(Clone)]
pub enum Ready {
    Nothing,
    /// It is the byte address of this word.
    Address(Address),
    /// The machine allows a push only just below `bp`, and this many more will do.
    Pushes(u16),
    /// It allows a pop only from below `bp`.
    Pops,
}

/// A `str` that has put the address of a word into a field of an instruction.
pub struct Patch {
    pub address: Address,
    pub field: Operand,
    pub register: Operand,
}

pub struct Code<'a> {
    pub out: Writer<'a>,
    pub in_bp: Copies,
    pub bp: Ready,
    /// The status says whether this register is zero.
    pub zero_tested: Option<Operand>,
    /// The latest patches, since the last place that control can arrive at from elsewhere.
    pub patches: Vec<Patch>,
}

impl<'a> Code<'a> {
    pub fn new(out: Writer<'a>) -> Self {
        Self {
            out,
            in_bp: Copies::default(),
            bp: Ready::Nothing,
            zero_tested: None,
            patches: Vec::new(),
        }
    }

    /// Every instruction goes through here, so that what it overwrites is forgotten.
    pub fn add(&mut self, opcode: Opcode, operands: &[&Operand]) {
        use Opcode::*;
        self.out
            .instruction(opcode, operands.iter().map(|&it| it.clone()));
        match opcode {
            Mov | Mvi | Lod | Str | Pop => self.overwrite(operands[0]),
            // After these, the author's machine gets the status for zero wrong.
            Add | Adi | Mul | Mli => {
                self.overwrite(operands[0]);
                self.zero_tested = None;
            }
            Sub | Sbi | Div | Dvi | Inc | Dec => {
                self.overwrite(operands[0]);
                let is_reliable = !matches!(opcode, Inc | Div);
                self.zero_tested = is_reliable.then(|| operands[0].clone());
            }
            Cmp => self.zero_tested = None,
            _ => {}
        }
    }

    fn overwrite(&mut self, place: &Operand) {
        self.in_bp.remove(place);
        self.patches.retain(|patch| patch.address.base != *place);
        self.zero_tested.take_if(|tested| tested == place);
        if place == BP {
            self.in_bp.clear();
        }
        if place == BP || matches!(&self.bp, Ready::Address(address) if address.base == *place) {
            self.bp = Ready::Nothing;
        }
    }

    pub fn forget(&mut self) {
        self.overwrite(BP);
        self.patches.clear();
        self.zero_tested = None;
    }

    /// A label that only names an instruction, for a patch. Nothing jumps to it.
    pub fn mark(&mut self, label: Name) {
        self.out.add(Item::Label(label));
    }

    /// A label that is jumped to.
    pub fn land(&mut self, label: Name) {
        self.mark(label);
        self.forget();
    }

    pub fn load(&mut self, register: &Operand, source: &Operand) {
        if register == source || (register == BP && self.in_bp.has(source)) {
            return;
        }
        let opcode = match source {
            Operand::Constant(_) => Opcode::Mvi,
            Operand::Memory(_) => Opcode::Lod,
            _ => Opcode::Mov,
        };
        self.add(opcode, &[register, source]);
        if register == BP {
            self.in_bp.replace(source);
        } else if source == BP {
            self.in_bp.add(register);
        }
    }

    /// The operand itself if it is a register, and otherwise `bp` with a copy of it.
    pub fn in_register(&mut self, operand: &Operand) -> Operand {
        if is_register(operand) {
            return operand.clone();
        }
        self.load(BP, operand);
        BP.clone()
    }

    pub fn copy(&mut self, target: &Operand, source: &Operand) {
        if is_register(target) {
            return self.load(target, source);
        }
        let register = self.in_register(source);
        self.add(Opcode::Str, &[target, &register]);
        self.out.note_store(target);
        if register == *BP {
            self.in_bp.add(target);
        }
    }
}

/// Where to compute a result: in its own register, if it has one.
pub fn workplace(target: &Operand) -> &Operand {
    if is_register(target) { target } else { BP }
}
