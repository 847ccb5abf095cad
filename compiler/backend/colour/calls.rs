//! Which locations a variable cannot have because of the calls that it outlives.
//!
//! Callees are allocated first, so what each call *clobbers* (may overwrite) is known: some
//! registers, and all the cells below some number. Nothing is saved around a call. A variable that
//! is live across one simply has to be in another register, or in a cell above the callee's.
//!
//! A call through a pointer clobbers every register, and the cells of all that it could reach. A
//! recursive call needs no thought here: an earlier step has pushed and popped what outlives it.

use crate::compiler::analysis::Callee;
use crate::compiler::backend::frames::{Clobbers, Frames};
use crate::compiler::backend::live_range::{LiveRange, Position, reading_position};
use crate::compiler::backend::mir::{Function, Opcode, Register};
use std::ops::Range;

/// A stretch of a live range with more calls than this in it is taken to meet every call in the
/// function. Otherwise n variables that outlive n calls would take n² steps. So many calls are
/// likely to clobber all that any does, so little is lost.
const MOST_CALLS_EXAMINED: usize = 128;

struct Call {
    /// Where it reads its arguments. It writes its results at the next position.
    position: Position,
    callee: Callee,
    clobbers: Clobbers,
}

pub struct Calls {
    /// In order of position.
    all: Vec<Call>,
    clobbered_by_any: Clobbers,
}

/// The locations that keep their contents throughout a live range.
pub struct Survivors {
    pub registers: Vec<Register>,
    /// This cell and all above it.
    pub lowest_cell: u32,
    /// A call to blame if no register is left, for people to read. It is the one that ruled out the
    /// last, or else the first of too many to examine.
    pub culprit: Option<Callee>,
}

impl Calls {
    pub fn of<O: Opcode>(function: &Function<O>, frames: &Frames) -> Self {
        let mut calls = Self {
            all: Vec::new(),
            clobbered_by_any: Clobbers::default(),
        };
        for (index, inst) in function.insts().enumerate() {
            if let Some(callee) = inst.callee() {
                let clobbers = frames.clobbers(callee);
                calls.clobbered_by_any.add(clobbers);
                calls.all.push(Call {
                    position: reading_position(index),
                    callee,
                    clobbers,
                });
            }
        }
        calls
    }

    /// `registers` are those that the variable could have if there were no calls.
    pub fn survivors(&self, range: &LiveRange, registers: Vec<Register>) -> Survivors {
        let mut survivors = Survivors {
            registers,
            lowest_cell: 0,
            culprit: None,
        };
        for segment in range.segments() {
            let outlived = self.outlived_by(segment);
            if outlived.len() > MOST_CALLS_EXAMINED {
                survivors.remove(self.clobbered_by_any, outlived[0].callee);
            } else {
                for call in outlived {
                    survivors.remove(call.clobbers, call.callee);
                }
            }
        }
        survivors
    }

    /// A variable outlives a call if it is live both where that reads and where it writes. An
    /// argument that dies in the call does not, and neither does its result.
    fn outlived_by(&self, segment: &Range<Position>) -> &[Call] {
        let first = self
            .all
            .partition_point(|call| call.position < segment.start);
        let later = &self.all[first..];
        &later[..later.partition_point(|call| call.position + 1 < segment.end)]
    }
}

impl Survivors {
    fn remove(&mut self, clobbers: Clobbers, callee: Callee) {
        let had_registers = !self.registers.is_empty();
        self.registers
            .retain(|&register| !clobbers.contains(register));
        if had_registers && self.registers.is_empty() {
            self.culprit = Some(callee);
        }
        self.lowest_cell = self.lowest_cell.max(clobbers.cells);
    }
}
