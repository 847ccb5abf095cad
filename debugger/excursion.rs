//! Takes the machine through a call that the program did not make, and brings it back.

use crate::emulator::state::Change;
use crate::emulator::{Devices, Machine, Stop, convention};
use crate::isa::Architecture;
use crate::isa::debug_info::{Convention, DebugInfo, Holder};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

/// No function starts there.
const RETURN_ADDRESS: u16 = 0;
const MOST_INSTRUCTIONS: u64 = 100_000_000;

/// Data that is put in spare memory for the call.
pub struct Guest {
    pub words: Vec<u16>,
    /// Where it has come from, if it must go back.
    pub home: Option<u16>,
}

/// A word to pass: a number, or a pointer to a word of a guest.
#[derive(Clone, Copy)]
pub enum Word {
    Plain(u16),
    InGuest(usize, u16),
}

#[derive(Default)]
pub struct Plan {
    pub arguments: Vec<Vec<Word>>,
    pub guests: Vec<Guest>,
    /// The words for `...`, which may themselves point to guests.
    pub variadic: Option<(usize, Vec<Word>)>,
}

impl Plan {
    pub fn add_guest(&mut self, words: Vec<u16>, home: Option<u16>) -> usize {
        let known = self
            .guests
            .iter()
            .position(|it| home.is_some() && it.home == home);
        known.unwrap_or_else(|| {
            self.guests.push(Guest { words, home });
            self.guests.len() - 1
        })
    }
}

pub struct Excursion {
    /// The machine as it was.
    pc: u16,
    counts: (u64, u64),
    registers: Vec<u16>,
    /// The stack pointer for the call, and how far the stack has grown from there.
    pub entry_sp: u16,
    deepest: u16,
    /// The first change to each thing.
    changes: Vec<Change>,
    changed: FxHashSet<Change>,
    has_used_device: bool,
}

impl Excursion {
    pub fn new(machine: &Machine, info: &DebugInfo) -> Self {
        // Its register may have been borrowed.
        let holder = info
            .calling_at(machine.pc())
            .and_then(|it| it.stack_pointer);
        let kept = holder.and_then(|holder| convention::read(machine, holder));
        let registers = machine.architecture().registers();
        Self {
            pc: machine.pc(),
            counts: (machine.instructions(), machine.cycles()),
            registers: registers.map(|it| machine.register(it)).collect(),
            entry_sp: kept.unwrap_or(convention::stack_pointer(machine)),
            deepest: 0,
            changes: Vec::new(),
            changed: FxHashSet::default(),
            has_used_device: false,
        }
    }

    fn note(&mut self, change: Change) {
        let subject = match change {
            Change::Word { address, .. } => Change::Word { address, old: 0 },
            Change::Byte { address, .. } => Change::Byte { address, old: 0 },
            Change::Float { index, .. } => Change::Float { index, old: 0 },
            Change::Status { .. } => change,
            Change::Register { .. } => return,
            Change::Input(_) | Change::Output | Change::Disk { .. } => {
                return self.has_used_device = true;
            }
        };
        if self.changed.insert(subject) {
            self.changes.push(change);
        }
    }

    fn write(&mut self, machine: &mut Machine, holder: Holder, word: u16) {
        match holder {
            // Where addresses name bytes, no word starts at the last.
            Holder::Memory(u16::MAX) => {}
            Holder::Memory(address) => {
                let old = machine.word(address);
                self.note(Change::Word { address, old });
                machine.set_word(address, word);
            }
            Holder::Register(number) => {
                if let Some(register) = machine.architecture().register_numbered(number) {
                    machine.set_register(register, word);
                }
            }
        }
    }

    /// Each guest goes to its address in `homes`.
    pub fn pass_arguments(
        &mut self,
        machine: &mut Machine,
        plan: &Plan,
        homes: &[u16],
        convention: &Convention,
    ) {
        let step = machine.span(1);
        let number = |word: &Word| match *word {
            Word::Plain(number) => number,
            Word::InGuest(guest, offset) => (homes[guest] / step).wrapping_add(offset),
        };
        for (index, guest) in plan.guests.iter().enumerate() {
            let words = match &plan.variadic {
                Some((own, words)) if *own == index => words.iter().map(number).collect(),
                _ => guest.words.clone(),
            };
            for (offset, word) in (0..).zip(words) {
                self.write(machine, Holder::Memory(homes[index] + offset * step), word);
            }
        }
        for (words, holders) in plan.arguments.iter().zip(&convention.arguments) {
            for (word, holder) in words.iter().zip(holders) {
                if let Some(holder) = *holder {
                    self.write(machine, holder, number(word));
                }
            }
        }
    }

    /// Does what the machine's call does.
    pub fn enter(&mut self, machine: &mut Machine, info: &DebugInfo, function: u16) {
        let mut sp = self.entry_sp;
        let link = info.calling_at(function).and_then(|it| it.return_address);
        let link = link.unwrap_or_else(|| {
            sp = convention::after_pushing(machine, sp, 1);
            Holder::Memory(convention::return_slot(machine, sp))
        });
        self.write(machine, link, RETURN_ADDRESS);
        machine.set_register(convention::stack_register(machine), sp);
        machine.set_pc(function);
    }

    pub fn run(
        &mut self,
        machine: &mut Machine,
        devices: &mut Devices,
        info: &DebugInfo,
        interrupt: &AtomicBool,
    ) -> Result<(), String> {
        let mut changes = Vec::new();
        for _ in 0..MOST_INSTRUCTIONS {
            if machine.pc() == RETURN_ADDRESS {
                return Ok(());
            } else if interrupt.swap(false, Ordering::Relaxed) {
                return Err("it was interrupted".into());
            }
            let stepped = machine.step_noting(devices, &mut changes);
            for change in changes.drain(..) {
                self.note(change);
            }
            if is_stack_pointer_at_home(machine, info) {
                let depth = self.depth_of(machine, convention::stack_pointer(machine));
                self.deepest = self.deepest.max(depth.cast_signed().max(0).cast_unsigned());
            }
            stepped.map_err(|stop| match stop {
                Stop::Halted(status) => format!("it would end the program, with status {status}"),
                Stop::Fault(fault) => fault.to_string(),
                Stop::Io(error) => error.to_string(),
                Stop::StepLimit => String::new(),
            })?;
        }
        Err(format!(
            "it did not return within {MOST_INSTRUCTIONS} instructions"
        ))
    }

    /// How far beyond the start of the call's stack an address is.
    fn depth_of(&self, machine: &Machine, address: u16) -> u16 {
        convention::height(machine, address)
            .wrapping_sub(convention::height(machine, self.entry_sp))
    }

    /// Undoes the changes to registers, code, the stack and `working`. Says whether any is left.
    pub fn come_back(
        self,
        machine: &mut Machine,
        devices: &mut Devices,
        info: &DebugInfo,
        working: &[Range<u16>],
    ) -> Result<bool, String> {
        let mut is_any_left = self.has_used_device;
        for &change in self.changes.iter().rev() {
            if let Change::Word { address, .. } | Change::Byte { address, .. } = change
                && !working.iter().any(|area| area.contains(&address))
                && !self.is_on_own_stack(machine, address)
                && !is_in_code(machine, info, address)
            {
                is_any_left |= change
                    != Change::Word {
                        address,
                        old: machine.word(address),
                    };
            } else {
                machine
                    .undo(change, devices)
                    .map_err(|error| error.to_string())?;
            }
        }
        for (register, &old) in machine.architecture().registers().zip(&self.registers) {
            machine.set_register(register, old);
        }
        machine.set_pc(self.pc);
        machine.set_counts(self.counts.0, self.counts.1);
        Ok(is_any_left)
    }

    fn is_on_own_stack(&self, machine: &Machine, address: u16) -> bool {
        let first = u16::from(convention::points_to_last_pushed(machine));
        (first..=self.deepest).contains(&self.depth_of(machine, address))
    }
}

fn is_stack_pointer_at_home(machine: &Machine, info: &DebugInfo) -> bool {
    let calling = info.calling_at(machine.pc());
    machine.architecture() == Architecture::R16
        || calling.is_some_and(|it| it.stack_pointer.is_none())
}

/// Off r16, code patches itself.
fn is_in_code(machine: &Machine, info: &DebugInfo, address: u16) -> bool {
    let before = info.code[..info.code.partition_point(|it| it.address <= address)].last();
    before.is_some_and(|code| {
        let decoded = machine.instruction_at(code.address);
        decoded.is_ok_and(|(_, length)| address.wrapping_sub(code.address) < length)
    })
}
