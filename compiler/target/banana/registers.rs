//! banana's registers, and the writing of instructions that keeps track of what they hold.

use crate::compiler::asm::Item;
use crate::compiler::backend::mir::{Location, Registers, StackOperations};
use crate::compiler::ir::BinOp;
use crate::compiler::source::Name;
use crate::compiler::target::common::copies::Copies;
use crate::compiler::target::common::mir::{
    Arithmetic, Destination, Inst, Machine, Op, Operation, Unit, operation,
};
use crate::compiler::target::common::test::Test;
use crate::compiler::target::common::words::{field, is_register, unpatched};
use crate::compiler::target::writer::{Operand, RegisterFile, Writer};
use crate::isa::banana::{Opcode, Register};
use crate::isa::{self, Architecture};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Banana;

impl Machine for Banana {
    const ARCHITECTURE: Architecture = Architecture::Banana;
    const REGISTERS: &'static Registers = &Registers {
        general: &[
            "r0", "r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8", "r9", "r10",
        ],
        scratch: "acc",
        results: &Location::FIRST_REGISTERS,
        taken_freely: 4,
        is_load_store: true,
        has_accumulator: true,
        spares_dead_values: false,
    };
    const STACK_OPERATIONS: StackOperations = StackOperations::ByArithmetic;
    const ARITHMETIC: Arithmetic = Arithmetic {
        divisions: &[],
        has_bit_operations: true,
        has_shifts: true,
        has_truth_values: true,
    };
    const HAS_LINK_REGISTER: bool = true;

    fn result_of(operation: Operation) -> Destination {
        match operation {
            Operation::Binary(op) if op.is_comparison() => Destination::Anywhere,
            Operation::Output => Destination::Anywhere,
            Operation::Load(Unit::Bytes) | Operation::Store(Unit::Bytes) => Destination::Anywhere,
            Operation::Load(Unit::Words) | Operation::Store(Unit::Words) => {
                Destination::PastAccumulator
            }
            _ => Destination::Accumulator,
        }
    }

    /// `jump_conditional` needs no comparison, but has no opposite.
    fn direct_form(test: Test) -> Option<Test> {
        (test.op != BinOp::Eq || !test.is_against_zero()).then_some(test)
    }

    fn wants_in_register(inst: &Inst<Self>, position: usize) -> bool {
        match (&inst.op, operation(inst)) {
            (Op::Branch(_), Some(Operation::Binary(op))) => {
                !Test::new(op, &inst.sources).is_against_zero()
            }
            (_, Some(Operation::Binary(_) | Operation::Output)) => true,
            (_, Some(Operation::Store(_))) => position == inst.sources.len() - 1,
            _ => false,
        }
    }
}

const fn register(own: Register) -> isa::Register {
    isa::Register::Banana(own)
}

pub const FILE: RegisterFile = RegisterFile {
    architecture: Architecture::Banana,
    general: &[
        register(Register::R0),
        register(Register::R1),
        register(Register::R2),
        register(Register::R3),
        register(Register::R4),
        register(Register::R5),
        register(Register::R6),
        register(Register::R7),
        register(Register::R8),
        register(Register::R9),
        register(Register::R10),
    ],
    scratch: register(Register::Acc),
    stack_pointer: register(Register::R13),
};
pub const ACC: &Operand = &Operand::Register(FILE.scratch);
pub const CARRY: &Operand = &Operand::Register(register(Register::Carry));
pub const STACK_POINTER: &Operand = &Operand::Register(FILE.stack_pointer);
/// It carries the return address into a call.
pub const LINK: &Operand = &Operand::Register(register(Register::R12));
/// Between them they bring both operands of an instruction from memory.
const TEMPORARIES: [&Operand; 2] = [&Operand::Register(register(Register::R11)), LINK];

/// Where the address is in a `load` or a `store`.
const ADDRESS_FIELD: u16 = 2;

pub struct Code<'a> {
    pub out: Writer<'a>,
    in_temporaries: [Copies; 2],
    /// The temporary that was used last, which the next load leaves alone.
    latest: usize,
    /// `acc` is twice this, and so its byte address.
    doubled: Option<Operand>,
}

impl<'a> Code<'a> {
    pub fn new(out: Writer<'a>) -> Self {
        Self {
            out,
            in_temporaries: Default::default(),
            // So that the return address outlasts the first load.
            latest: 1,
            doubled: None,
        }
    }

    /// Every instruction goes through here, so that what it overwrites is forgotten.
    pub fn add(&mut self, opcode: Opcode, operands: &[&Operand]) {
        use Opcode::*;
        self.out
            .instruction(opcode, operands.iter().map(|&it| it.clone()));
        match opcode {
            Load => self.overwrite(operands[0]),
            Store => self.overwrite(operands[1]),
            Add | Subtract | Multiply | Divide | And | Or | Xor | Not | ShiftLeft | ShiftRight => {
                self.overwrite(ACC)
            }
            _ => {}
        }
    }

    pub fn overwrite(&mut self, place: &Operand) {
        for (copies, temporary) in self.in_temporaries.iter_mut().zip(TEMPORARIES) {
            copies.remove(place);
            if place == temporary {
                copies.clear();
            }
        }
        self.doubled
            .take_if(|pointer| pointer == place || place == ACC);
    }

    pub fn forget(&mut self) {
        for place in [TEMPORARIES[0], TEMPORARIES[1], ACC] {
            self.overwrite(place);
        }
        self.latest = 1;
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

    /// The operand itself if it is a register, and otherwise a temporary with a copy of it. That
    /// lasts through the next call of this.
    pub fn in_register(&mut self, operand: &Operand) -> Operand {
        match is_register(operand) {
            true => operand.clone(),
            false => self.in_temporary(operand),
        }
    }

    fn in_temporary(&mut self, operand: &Operand) -> Operand {
        let holder = self.in_temporaries.iter().position(|it| it.has(operand));
        self.latest = holder.unwrap_or(1 - self.latest);
        if holder.is_none() {
            self.add(Opcode::Load, &[TEMPORARIES[self.latest], operand]);
            self.in_temporaries[self.latest].replace(operand);
        }
        TEMPORARIES[self.latest].clone()
    }

    pub fn compute(&mut self, opcode: Opcode, left: &Operand, right: &Operand) {
        let (left, right) = (self.in_register(left), self.in_register(right));
        self.add(opcode, &[&left, &right]);
    }

    pub fn copy(&mut self, target: &Operand, source: &Operand) {
        if is_register(target) {
            return self.add(Opcode::Load, &[target, source]);
        }
        let register = self.in_register(source);
        self.add(Opcode::Store, &[&register, target]);
        self.out.note_store(target);
        if let Some(index) = TEMPORARIES.iter().position(|&it| *it == register) {
            self.in_temporaries[index].add(target);
        }
    }

    /// Leaves the byte address of what a pointer points to in `acc`.
    pub fn double(&mut self, pointer: &Operand) {
        if self.doubled.as_ref() != Some(pointer) {
            self.compute(Opcode::Add, pointer, pointer);
            self.doubled = (pointer != ACC).then(|| pointer.clone());
        }
    }

    /// `address` is a register with a byte address. Gives the register that the word is in.
    pub fn load_from(&mut self, target: Option<&Operand>, address: &Operand) -> Operand {
        let register = match target {
            Some(target) if is_register(target) => target,
            _ => TEMPORARIES[1 - self.latest],
        };
        self.patch("load", address);
        self.add(Opcode::Load, &[register, &Operand::Memory(unpatched())]);
        if let Some(target) = target.filter(|target| *target != register) {
            self.copy(target, register);
        }
        register.clone()
    }

    pub fn store_to(&mut self, address: &Operand, word: &Operand) {
        let word = self.in_register(word);
        self.patch("store", address);
        self.add(Opcode::Store, &[&word, &Operand::Memory(unpatched())]);
    }

    /// Stores through a pointer. Doubling that overwrites `acc`, so a word there has to move first.
    pub fn store_through(&mut self, pointer: &Operand, word: &Operand) {
        let word = match word == ACC {
            true => self.in_temporary(word),
            false => word.clone(),
        };
        self.double(pointer);
        self.store_to(ACC, &word);
    }

    /// Writes an address into the instruction that comes next.
    fn patch(&mut self, purpose: &str, address: &Operand) {
        let patched = self.out.new_label(purpose);
        self.add(
            Opcode::Store,
            &[address, &field(patched.clone(), ADDRESS_FIELD)],
        );
        self.mark(patched);
    }
}
