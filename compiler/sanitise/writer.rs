//! Writes a function's shadow and its new code side by side, and decides where ticks go.
//!
//! The shadow runs ahead of the machine until it needs a word. So when it finds a mistake, the
//! machine stands where it last sent one. A tick goes before any step that can fail, unless that
//! place is on the same line, with no call or output since.

use super::locals::Locals;
use super::tables::Tables;
use crate::compiler::ir::{self, Inst, Op, SymbolId, Value};
use crate::compiler::source::{FileId, Origin, SourceMap};
use crate::isa::shadow::{self, Local, Operand, Register, Step, StepId, Storage};
use cranelift_entity::EntityRef;

/// Where the machine last sent a word, as far as a report cares.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum LastSent {
    #[default]
    Unknown,
    /// A report points at the user's call, so the line does not matter.
    InLibrary,
    OnLine(Option<(FileId, usize)>),
}

pub struct Writer<'a, 'b> {
    pub tables: &'a mut Tables<'b>,
    pub sources: &'a SourceMap,
    pub symbol: SymbolId,
    pub locals: Locals,
    /// The machine sends what it loads from every local, so that a debugger may change them.
    pub sends_locals: bool,
    pub shadow: shadow::Function,
    /// The instructions of the block that is being rewritten.
    pub insts: Vec<Inst>,
    pub origin: Origin,
    pub last_sent: LastSent,
}

/// The first registers are the IR's values.
pub fn register(value: Value) -> Register {
    Register::new(value.index())
}

impl Writer<'_, '_> {
    pub fn next_step(&self) -> StepId {
        StepId::new(self.shadow.steps.len())
    }

    pub fn new_register(&mut self) -> Register {
        self.shadow.registers += 1;
        Register(self.shadow.registers - 1)
    }

    /// Gives the step's number.
    pub fn step(&mut self, step: Step) -> StepId {
        if step.can_fail() {
            self.catch_up();
        }
        let id = self.next_step();
        let site = self.tables.site(self.origin.span, self.symbol);
        self.shadow.steps.push(step);
        self.shadow.sites.push(site);
        id
    }

    /// Makes the shadow wait until the machine is here, unless it is near enough.
    pub fn catch_up(&mut self) {
        if self.last_sent != self.here() {
            self.tick();
        }
    }

    pub fn tick(&mut self) -> u16 {
        let number = self.tables.new_tick();
        self.send(number.into());
        self.step(Step::Tick(number));
        number
    }

    /// Has the machine send `word`, and the shadow take it into a register.
    pub fn receive(&mut self, word: ir::Operand, to: Register) {
        self.receive_copy(word, to, to);
    }

    /// The same, for a word that the shadow has in another register.
    pub fn receive_copy(&mut self, word: ir::Operand, to: Register, known: Register) {
        self.send(word);
        self.step(Step::Receive { to, known });
    }

    fn send(&mut self, word: ir::Operand) {
        let port = ir::Operand::Symbol(self.tables.shadow.port, 0);
        let store = Op::Store { volatile: true };
        self.insts
            .push(Inst::new(store, &[port, word], &[], self.origin));
        self.last_sent = self.here();
    }

    fn here(&self) -> LastSent {
        match self.shadow.is_library {
            true => LastSent::InLibrary,
            false => LastSent::OnLine(self.sources.line(self.origin.span)),
        }
    }

    /// The register that stands for the word at this address, if a local is kept there.
    pub fn local_word(&self, address: ir::Operand) -> Option<Register> {
        let ir::Operand::Slot(slot, offset) = address else {
            return None;
        };
        match self.locals.of_slot[slot]? {
            Local {
                storage: Storage::Registers,
                register,
                ..
            } => Some(Register(register.0 + u32::from(offset))),
            _ => None,
        }
    }

    pub fn operand(&mut self, operand: ir::Operand) -> Operand {
        match operand {
            ir::Operand::Value(value) => Operand::Register(register(value)),
            ir::Operand::Const(number) => Operand::Number(number),
            ir::Operand::Symbol(symbol, offset) => {
                Operand::Symbol(self.tables.address_of(symbol), offset)
            }
            ir::Operand::Slot(slot, offset) => {
                let local = self.locals.of_slot[slot].expect("a slot that is used has a local");
                Operand::Local(local.register, offset)
            }
        }
    }

    pub fn operands(&mut self, operands: &[ir::Operand]) -> Box<[Operand]> {
        operands.iter().map(|&it| self.operand(it)).collect()
    }
}
