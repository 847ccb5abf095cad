//! Turns the operands of machine IR into assembly's.
//!
//! ```text
//! before                          after, where an address counts bytes
//! [cell 2]                        [__frames+4]
//! @table+3                        table/2+3           a pointer counts words
//! [@table+3]                      [table+6]
//! ```

use super::statements::{Operand, Writer};
use crate::compiler::asm::{Expr, Passing};
use crate::compiler::backend::data;
use crate::compiler::backend::mir::{Arg, Function, Inst, Location, Opcode};
use crate::compiler::ir;
use crate::compiler::source::{BinaryOp, Name};

impl Writer<'_> {
    pub fn operand(&self, arg: &Arg) -> Operand {
        match *arg {
            Arg::Const(constant) => Operand::Constant(self.constant(constant)),
            Arg::Memory(pointer) => Operand::Memory(self.address(pointer)),
            Arg::Var(var) => self.location(var.at),
            Arg::Pointee(var) => match self.location(var.at) {
                Operand::Register(register) => Operand::Indirect(register),
                _ => unreachable!("colouring puts every pointer in a register"),
            },
            Arg::StackPointer => Operand::Register(self.registers.stack_pointer),
            Arg::StackOffset(offset) => {
                // The frame starts `words` below the return address, and SP is `depth` below it.
                let distance = offset + self.depth - self.objects.words;
                Operand::Constant((distance as u16).into())
            }
            Arg::Table(table) => Operand::Constant(Expr::Symbol(self.table_label(table))),
        }
    }

    /// An instruction's targets, and its sources.
    pub fn operands<O>(&self, inst: &Inst<O>) -> (Vec<Operand>, Vec<Operand>) {
        let convert = |args: &[Arg]| args.iter().map(|arg| self.operand(arg)).collect();
        (convert(&inst.targets), convert(&inst.sources))
    }

    /// The operands that are words of the program's own, and not cells.
    pub fn named_memory<O: Opcode>(&self, inst: &Inst<O>) -> Vec<Operand> {
        let named = inst.args().filter(|arg| matches!(arg, Arg::Memory(_)));
        named.map(|arg| self.operand(arg)).collect()
    }

    pub(super) fn passing<O: Opcode>(&self, function: &Function<O>) -> Passing {
        let parameters = self
            .context
            .frames
            .parameters(function.symbol, self.context.module);
        let results = O::REGISTERS.results.iter();
        Passing {
            parameters: (parameters.into_iter())
                .map(|at| at.map(|_| self.location(at)))
                .collect(),
            results: results.map(|&at| self.location(Some(at))).collect(),
            registers: (self
                .registers
                .general
                .iter()
                .chain([&self.registers.scratch]))
            .map(|&it| Operand::Register(it))
            .collect(),
        }
    }

    pub(super) fn location(&self, location: Option<Location>) -> Operand {
        let frames_label = &self.context.settings.frames_label;
        let word = |label: Name, index: u32| Operand::Memory(self.word_after(label, index as u16));
        match location.expect("colouring places every variable") {
            Location::Register(register) => {
                Operand::Register(self.registers.general[usize::from(register.0)])
            }
            Location::Scratch => Operand::Register(self.registers.scratch),
            Location::Cell(cell) => word(frames_label.clone(), cell),
            Location::Argument(index) => word(data::ARGUMENTS_LABEL.into(), index),
            Location::Swap => word(data::swap_label(frames_label), 0),
        }
    }

    fn addresses_per_word(&self) -> u16 {
        self.context.settings.addresses_per_word
    }

    fn word_after(&self, label: Name, words: u16) -> Expr {
        Expr::address(label, words.wrapping_mul(self.addresses_per_word()))
    }

    /// Which cell an address in a slot is.
    fn cell(&self, slot: ir::Slot, offset: u16) -> u16 {
        let start = self.objects.base.unwrap_or(0) + self.objects.offsets[slot].unwrap_or(0);
        (start as u16).wrapping_add(offset)
    }

    fn constant(&self, operand: ir::Operand) -> Expr {
        let scale = self.addresses_per_word();
        let ir::Operand::Slot(slot, offset) = operand else {
            return data::constant(operand, self.context.module, scale);
        };
        let frames_label = self.context.settings.frames_label.clone();
        data::pointer(frames_label, self.cell(slot, offset), scale)
    }

    /// The machine's address for a constant pointer to data.
    pub fn address(&self, pointer: ir::Operand) -> Expr {
        let scale = self.addresses_per_word();
        match pointer {
            _ if scale == 1 => self.constant(pointer),
            ir::Operand::Slot(slot, offset) => {
                let frames_label = self.context.settings.frames_label.clone();
                self.word_after(frames_label, self.cell(slot, offset))
            }
            ir::Operand::Symbol(id, offset) if !self.context.module.symbols[id].is_code() => {
                self.word_after(self.context.module.symbols[id].name.clone(), offset)
            }
            // A cast has made a pointer to data of a function's address.
            ir::Operand::Symbol(..) => {
                let scaled = Expr::binary(BinaryOp::Mul, self.constant(pointer), scale.into());
                Expr::binary(BinaryOp::And, scaled, u16::MAX.into())
            }
            _ => self.constant(pointer.split().1.wrapping_mul(scale).into()),
        }
    }
}
