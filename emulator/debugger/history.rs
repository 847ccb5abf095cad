//! Steps a machine forwards, and backwards by undoing the changes that each instruction noted.

use crate::emulator::calls::{self, Transfer};
use crate::emulator::state::Change;
use crate::emulator::{Devices, Machine, Stop};
use std::collections::VecDeque;

/// How many instructions can be undone.
pub const LENGTH: usize = 1_000_000;

struct Undo {
    pc: u16,
    cycles: u8,
    /// How many of the history's changes are this instruction's.
    changes: u8,
    calls: i8,
}

pub struct History<'a> {
    pub machine: Machine,
    pub devices: Devices<'a>,
    /// Calls made, less returns.
    pub call_depth: i64,
    undos: VecDeque<Undo>,
    changes: VecDeque<Change>,
}

impl<'a> History<'a> {
    pub fn new(machine: Machine, devices: Devices<'a>) -> Self {
        Self {
            machine,
            devices,
            call_depth: 0,
            undos: VecDeque::new(),
            changes: VecDeque::new(),
        }
    }

    /// An instruction that stops the machine is left unexecuted.
    pub fn forward(&mut self) -> Result<(), Stop> {
        let machine = &mut self.machine;
        let (pc, instructions, cycles) = (machine.pc(), machine.instructions(), machine.cycles());
        self.devices.show_progress(instructions)?;
        let calls = match machine
            .instruction_at(pc)
            .map(|(it, _)| calls::transfer(&it))
        {
            Ok(Transfer::Call) => 1,
            Ok(Transfer::Return) => -1,
            _ => 0,
        };
        let mut changes = Vec::new();
        if let Err(stop) = machine.step_noting(&mut self.devices, &mut changes) {
            machine.set_counts(instructions, cycles);
            for change in changes.into_iter().rev() {
                machine.undo(change, &mut self.devices)?;
            }
            return Err(stop);
        }
        self.call_depth += i64::from(calls);
        if self.undos.len() == LENGTH
            && let Some(oldest) = self.undos.pop_front()
        {
            self.changes.drain(..usize::from(oldest.changes));
        }
        self.undos.push_back(Undo {
            pc,
            cycles: (machine.cycles() - cycles) as u8,
            changes: changes.len() as u8,
            calls,
        });
        self.changes.extend(changes);
        Ok(())
    }

    /// Says whether there was anything to undo.
    pub fn backward(&mut self) -> Result<bool, Stop> {
        let Some(undo) = self.undos.pop_back() else {
            return Ok(false);
        };
        let machine = &mut self.machine;
        machine.set_pc(undo.pc);
        let cycles = machine.cycles() - u64::from(undo.cycles);
        machine.set_counts(machine.instructions() - 1, cycles);
        self.call_depth -= i64::from(undo.calls);
        let first = self.changes.len() - usize::from(undo.changes);
        for change in self.changes.drain(first..).rev() {
            machine.undo(change, &mut self.devices)?;
        }
        Ok(true)
    }

    /// After the user changes something, the past no longer leads to the present.
    pub fn forget(&mut self) {
        self.undos.clear();
        self.changes.clear();
    }
}
