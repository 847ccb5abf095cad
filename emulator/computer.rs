//! A govm, banana, meme or ciph with a program loaded, and the loop that runs it.
//!
//! Compiled code for these machines patches its own instructions all the time, so nothing is
//! decoded ahead. The loop is the machine's one `step`, inlined, and a single step is a short run.

use super::banana::Banana;
use super::ciph::Ciph;
use super::cpu::{Cpu, InstructionSet};
use super::govm::Govm;
use super::listener::Listener;
use super::meme::Meme;
use super::state::{Change, FLOAT_REGISTERS, MOST_REGISTERS, Memory, Registers, Status};
use super::{Devices, Stop};
use crate::isa::image::Watched;
use crate::isa::{ADDRESSES, Architecture, Image};
use std::sync::OnceLock;

/// [`run_until`] for one machine.
type Loop = fn(&mut Computer, u64, &mut Devices, Option<&mut Vec<Change>>) -> Result<(), Stop>;

pub struct Computer {
    pub architecture: Architecture,
    pub pc: u16,
    pub registers: Registers,
    pub watched: Watched,
    pub instructions: u64,
    pub cycles: u64,
    memory: Box<Memory>,
    /// A copy of memory as words, made when it is asked for and dropped when memory may change.
    words: OnceLock<Vec<u16>>,
    run_loop: Loop,
}

impl Computer {
    /// `None` for an image of r16's.
    pub fn new(image: &Image) -> Option<Self> {
        match image.architecture() {
            Architecture::R16 => None,
            Architecture::Govm => Some(Self::of::<Govm>(image)),
            Architecture::Banana => Some(Self::of::<Banana>(image)),
            Architecture::Meme => Some(Self::of::<Meme>(image)),
            Architecture::Ciph => Some(Self::of::<Ciph>(image)),
        }
    }

    fn of<Set: InstructionSet>(image: &Image) -> Self {
        let mut registers = Registers {
            words: [0; MOST_REGISTERS],
            status: Status::None,
            floats: [0; FLOAT_REGISTERS],
        };
        Set::reset(&mut registers, image.raw().len());
        Self {
            architecture: Set::ARCHITECTURE,
            pc: 0,
            registers,
            watched: image.watched(),
            instructions: 0,
            cycles: 0,
            memory: Memory::holding(image.raw()),
            words: OnceLock::new(),
            run_loop: run_until::<Set>,
        }
    }

    pub fn memory(&self) -> &Memory {
        &self.memory
    }

    pub fn memory_mut(&mut self) -> &mut Memory {
        self.words.take();
        &mut self.memory
    }

    pub fn words(&self) -> &[u16] {
        self.words.get_or_init(|| {
            let addresses = (0..ADDRESSES).step_by(self.architecture.addresses_per_word().into());
            let word = |address| self.memory.word(self.architecture, address as u16);
            addresses.map(word).collect()
        })
    }

    /// Runs until `limit` instructions have been executed in all.
    pub fn run_until(
        &mut self,
        limit: u64,
        devices: &mut Devices,
        listener: Option<&mut Listener>,
    ) -> Result<(), Stop> {
        let Some(listener) = listener else {
            return (self.run_loop)(self, limit, devices, None);
        };
        // Single steps leave the plain loop with nothing more to test.
        let port = listener.port;
        let mut changes = Vec::new();
        while self.instructions < limit {
            let pc = self.pc;
            (self.run_loop)(self, self.instructions + 1, devices, Some(&mut changes))?;
            if changes.drain(..).any(|change| change.is_write_to(port)) {
                let heard = (listener.receive)(self.memory.word(self.architecture, port));
                heard.inspect_err(|_| self.pc = pc)?;
            }
        }
        Ok(())
    }

    /// Executes one instruction, and notes what it changed, apart from `pc` and the counts.
    pub fn step_noting(
        &mut self,
        devices: &mut Devices,
        changes: &mut Vec<Change>,
    ) -> Result<(), Stop> {
        let before = self.registers;
        let stepped = (self.run_loop)(self, self.instructions + 1, devices, Some(changes));
        for (index, old) in (0..).zip(before.words) {
            if old != self.registers.words[usize::from(index)] {
                changes.push(Change::Register { index, old });
            }
        }
        for (index, old) in (0..).zip(before.floats) {
            if old != self.registers.floats[usize::from(index)] {
                changes.push(Change::Float { index, old });
            }
        }
        if before.status != self.registers.status {
            changes.push(Change::Status { old: before.status });
        }
        stepped
    }
}

/// When an instruction stops the machine, `pc` is left at it. A halt is counted, and a fault is
/// not.
fn run_until<Set: InstructionSet>(
    computer: &mut Computer,
    limit: u64,
    devices: &mut Devices,
    changes: Option<&mut Vec<Change>>,
) -> Result<(), Stop> {
    computer.words.take();
    let mut cpu = Cpu {
        architecture: Set::ARCHITECTURE,
        registers: &mut computer.registers,
        memory: &mut computer.memory,
        watched: computer.watched,
        devices,
        changes,
        cycles: computer.cycles,
        address: computer.pc,
        fetched: 0,
        next: 0,
    };
    let allowed = limit.saturating_sub(computer.instructions);
    let mut left = allowed;
    let ended = loop {
        if left == 0 {
            break Ok(());
        }
        cpu.fetched = 0;
        if let Err(stop) = Set::step(&mut cpu) {
            break Err(stop);
        }
        cpu.address = cpu.next;
        left -= 1;
    };
    (computer.pc, computer.cycles) = (cpu.address, cpu.cycles);
    computer.instructions += allowed - left + u64::from(matches!(ended, Err(Stop::Halted(_))));
    ended
}
