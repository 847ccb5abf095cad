//! Steps a machine forwards, and backwards by undoing the changes that each instruction noted.

use crate::emulator::calls::{self, Call, Calls, Effect};
use crate::emulator::state::Change;
use crate::emulator::unwind::{self, Activation};
use crate::emulator::{Devices, Machine, Stop, convention};
use crate::isa::r16::Opcode;
use crate::isa::{Architecture, Image};
use std::collections::VecDeque;

/// How many instructions can be undone.
pub const LENGTH: usize = 1_000_000;

struct Undo {
    pc: u16,
    cycles: u8,
    /// How many of the history's changes are this instruction's.
    changes: u8,
    /// And how many of its ended calls.
    ended_calls: u32,
    has_begun_call: bool,
    depth_change: i32,
}

pub struct History<'a> {
    image: &'a Image,
    pub machine: Machine,
    pub devices: Devices<'a>,
    /// Calls made, less returns.
    pub call_depth: i64,
    /// Only followed off r16.
    calls: Calls,
    undos: VecDeque<Undo>,
    changes: VecDeque<Change>,
    ended_calls: VecDeque<Call>,
    /// The changes that the last step made, or undid.
    pub latest: Vec<Change>,
}

impl<'a> History<'a> {
    pub fn new(image: &'a Image, machine: Machine, devices: Devices<'a>) -> Self {
        Self {
            image,
            machine,
            devices,
            call_depth: 0,
            undos: VecDeque::new(),
            changes: VecDeque::new(),
            calls: Calls::default(),
            ended_calls: VecDeque::new(),
            latest: Vec::new(),
        }
    }

    /// The innermost first. r16's stack tells all. Elsewhere it is surer to have watched the calls.
    pub fn activations(&self) -> Vec<Activation> {
        let machine = &self.machine;
        if machine.architecture() == Architecture::R16 {
            return unwind::activations(machine, self.image);
        }
        let (mut activations, mut address) = (Vec::new(), machine.pc());
        for call in self.calls.active.iter().rev() {
            let base = convention::return_slot(machine, call.entry_sp);
            activations.push(Activation { address, base });
            address = call.address;
        }
        activations.push(Activation { address, base: 0 });
        activations
    }

    /// An instruction that stops the machine is left unexecuted.
    pub fn forward(&mut self) -> Result<(), Stop> {
        let machine = &mut self.machine;
        let (pc, instructions, cycles) = (machine.pc(), machine.instructions(), machine.cycles());
        self.devices.show_progress(instructions)?;
        let changes = &mut self.latest;
        changes.clear();
        if let Err(stop) = machine.step_noting(&mut self.devices, changes) {
            machine.set_counts(instructions, cycles);
            for change in changes.drain(..).rev() {
                machine.undo(change, &mut self.devices)?;
            }
            return Err(stop);
        }
        let mut effect = Effect::default();
        let depth_change = match calls::r16_opcode(machine, pc) {
            Some(Opcode::Cal | Opcode::Int) => 1,
            Some(Opcode::Ret) => -1,
            _ if machine.architecture() == Architecture::R16 => 0,
            _ => {
                effect = self
                    .calls
                    .follow(pc, machine, self.image.debug_info_or_empty());
                i32::from(effect.has_begun) - effect.ended.len() as i32
            }
        };
        self.call_depth += i64::from(depth_change);
        if self.undos.len() == LENGTH
            && let Some(oldest) = self.undos.pop_front()
        {
            self.changes.drain(..usize::from(oldest.changes));
            self.ended_calls.drain(..oldest.ended_calls as usize);
        }
        self.undos.push_back(Undo {
            pc,
            cycles: (machine.cycles() - cycles) as u8,
            changes: changes.len() as u8,
            ended_calls: effect.ended.len() as u32,
            has_begun_call: effect.has_begun,
            depth_change,
        });
        self.ended_calls.extend(effect.ended);
        self.changes.extend(&*changes);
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
        self.call_depth -= i64::from(undo.depth_change);
        if undo.has_begun_call {
            self.calls.active.pop();
        }
        let first = self.ended_calls.len() - undo.ended_calls as usize;
        self.calls
            .active
            .extend(self.ended_calls.drain(first..).rev());
        let first = self.changes.len() - usize::from(undo.changes);
        self.latest.clear();
        self.latest.extend(self.changes.drain(first..));
        for &change in self.latest.iter().rev() {
            machine.undo(change, &mut self.devices)?;
        }
        Ok(true)
    }

    /// After the user changes something, the past no longer leads to the present.
    pub fn forget(&mut self) {
        self.undos.clear();
        self.changes.clear();
        self.ended_calls.clear();
    }
}
