//! Any of the five machines, behind the one face that the public API and the tools use.

use super::computer::Computer;
use super::listener::Listener;
use super::sanitiser::Sanitiser;
use super::state::Change;
use super::{Devices, Fault, Stop, r16};
use crate::isa::r16::memory_map::{INSTRUCTION_WORDS, StackGuard};
use crate::isa::{self, Architecture, Image, Instruction, Operand, Register};
use std::io;

/// A machine with a program loaded. The image says which machine it is.
pub struct Machine {
    kind: Kind,
    /// For an image that was made with `--sanitize`.
    pub(super) sanitiser: Option<Box<Sanitiser>>,
}

enum Kind {
    R16(r16::Machine),
    Other(Box<Computer>),
}

/// Where a register is among its machine's, or `None` for the program counter.
fn index_of(register: Register) -> Option<usize> {
    match register {
        Register::R16(isa::r16::Register::Pc)
        | Register::Govm(isa::govm::Register::Pc)
        | Register::Meme(isa::meme::Register::Rip)
        | Register::Ciph(isa::ciph::Register::Pc) => None,
        Register::R16(own) => Some(own as usize),
        Register::Govm(own) => Some(own as usize),
        Register::Banana(own) => Some(own as usize),
        Register::Meme(own) => Some(own as usize),
        Register::Ciph(own) => Some(own as usize),
    }
}

pub fn is_program_counter(register: Register) -> bool {
    index_of(register).is_none()
}

impl Machine {
    /// A machine at reset, with `image` in its memory.
    pub fn new(image: &Image) -> Self {
        let shadow = image.debug_info_or_empty().shadow.clone();
        Self {
            kind: match Computer::new(image) {
                Some(computer) => Kind::Other(Box::new(computer)),
                None => Kind::R16(r16::Machine::new(image)),
            },
            sanitiser: shadow.map(|program| Box::new(Sanitiser::new(program))),
        }
    }

    /// Runs until the program stops, or until `max_steps` instructions have been executed in all.
    pub fn run(&mut self, devices: &mut Devices, max_steps: Option<u64>) -> Stop {
        let ended = self.with_listener(|kind, mut listener| {
            Err(match kind {
                Kind::R16(machine) => machine.run(devices, max_steps, listener),
                Kind::Other(computer) => {
                    devices.serve(computer.instructions, max_steps, |limit, devices| {
                        computer.run_until(limit, devices, listener.as_deref_mut())
                    })
                }
            })
        });
        ended.err().unwrap_or(Stop::StepLimit)
    }

    /// How many instructions have been executed.
    pub fn instructions(&self) -> u64 {
        match &self.kind {
            Kind::R16(machine) => machine.instructions,
            Kind::Other(computer) => computer.instructions,
        }
    }

    /// One for each 16 bits of each instruction, rounded up, which makes three on r16. And one for
    /// each word or byte of data that is read or written, in memory or on the disk.
    pub fn cycles(&self) -> u64 {
        match &self.kind {
            Kind::R16(machine) => machine.cycles(),
            Kind::Other(computer) => computer.cycles,
        }
    }

    /// All of memory, in the words that a C pointer counts: 65,536 of them, or 32,768 on a machine
    /// whose addresses name bytes.
    pub fn memory(&self) -> &[u16] {
        match &self.kind {
            Kind::R16(machine) => machine.memory(),
            Kind::Other(computer) => computer.words(),
        }
    }

    #[doc(hidden)]
    pub fn pc(&self) -> u16 {
        match &self.kind {
            Kind::R16(machine) => machine.pc(),
            Kind::Other(computer) => computer.pc,
        }
    }

    #[doc(hidden)]
    pub fn register(&self, register: impl Into<Register>) -> u16 {
        match (index_of(register.into()), &self.kind) {
            (None, _) => self.pc(),
            (Some(index), Kind::R16(machine)) => machine.cells[index],
            (Some(index), Kind::Other(computer)) => computer.registers.words[index],
        }
    }

    pub(crate) fn architecture(&self) -> Architecture {
        match &self.kind {
            Kind::R16(_) => Architecture::R16,
            Kind::Other(computer) => computer.architecture,
        }
    }

    /// How many addresses this many words take.
    pub(crate) fn span(&self, words: u16) -> u16 {
        words.wrapping_mul(self.architecture().addresses_per_word())
    }

    /// The name and value of each register but the program counter.
    #[doc(hidden)]
    pub fn registers(&self) -> impl Iterator<Item = (&'static str, u16)> {
        let registers = self.architecture().registers();
        registers
            .filter(|&register| !is_program_counter(register))
            .map(|register| (register.name(), self.register(register)))
    }

    /// The name and value of what assembly cannot name: govm's status, meme's last comparison, and
    /// those of its float registers that are not zero.
    #[doc(hidden)]
    pub fn other_state(&self) -> Vec<(String, String)> {
        let mut state = Vec::new();
        let Kind::Other(computer) = &self.kind else {
            return state;
        };
        if matches!(
            computer.architecture,
            Architecture::Govm | Architecture::Meme
        ) {
            state.push(("status".into(), computer.registers.status.name().into()));
        }
        for (number, bits) in computer.registers.floats.into_iter().enumerate() {
            if bits != 0 {
                state.push((format!("f{number}"), format!("{:?}", f32::from_bits(bits))));
            }
        }
        state
    }

    /// Only r16 has one. On the others it is off.
    pub(crate) fn stack_guard(&self) -> StackGuard {
        match &self.kind {
            Kind::R16(machine) => machine.stack_guard(),
            Kind::Other(_) => StackGuard { low: 0, high: 0 },
        }
    }

    pub(crate) fn set_pc(&mut self, address: u16) {
        match &mut self.kind {
            Kind::R16(machine) => machine.set_register(isa::r16::Register::Pc, address),
            Kind::Other(computer) => computer.pc = address,
        }
    }

    pub(crate) fn set_register(&mut self, register: Register, value: u16) {
        match (index_of(register), &mut self.kind) {
            (None, _) => self.set_pc(value),
            (Some(index), Kind::R16(machine)) => machine.cells[index] = value,
            (Some(index), Kind::Other(computer)) => computer.registers.words[index] = value,
        }
    }

    pub(crate) fn set_counts(&mut self, instructions: u64, cycles: u64) {
        match &mut self.kind {
            Kind::R16(machine) => {
                machine.instructions = instructions;
                machine.accesses = cycles - u64::from(INSTRUCTION_WORDS) * instructions;
            }
            Kind::Other(computer) => {
                (computer.instructions, computer.cycles) = (instructions, cycles);
            }
        }
    }

    /// The word at a machine address. Looking costs nothing, and reads no input.
    pub(crate) fn word(&self, address: u16) -> u16 {
        match &self.kind {
            Kind::R16(machine) => machine.word(address),
            Kind::Other(computer) => computer.memory().word(computer.architecture, address),
        }
    }

    /// On a machine whose addresses name bytes, `address` must not be the last.
    pub(crate) fn set_word(&mut self, address: u16, value: u16) {
        match &mut self.kind {
            Kind::R16(machine) => machine.set_word(address, value),
            Kind::Other(computer) => {
                let architecture = computer.architecture;
                computer.memory_mut().set_word(architecture, address, value);
            }
        }
    }

    /// The instruction as memory has it now, and how many addresses it takes.
    #[doc(hidden)]
    pub fn instruction_at(&self, address: u16) -> Result<(Instruction, u16), Fault> {
        match &self.kind {
            Kind::R16(machine) => Ok((machine.instruction_at(address)?.into(), INSTRUCTION_WORDS)),
            Kind::Other(computer) => {
                let read = |address: u16| match computer.architecture.addresses_per_word() {
                    1 => self.word(address),
                    _ => computer.memory().0[usize::from(address)].into(),
                };
                Ok(computer.architecture.decode(read, address)?)
            }
        }
    }

    /// Whether executing `instruction` now could make the machine wait for input.
    pub(crate) fn may_wait(&self, instruction: &Instruction) -> bool {
        let Kind::Other(computer) = &self.kind else {
            return instruction.opcode == isa::r16::Opcode::Inp.into();
        };
        instruction.operands.iter().any(|&operand| match operand {
            Operand::Memory(address) => Some(address) == computer.watched.input,
            Operand::Indirect(register) => Some(self.register(register)) == computer.watched.input,
            Operand::Constant(_) | Operand::Register(_) => false,
        })
    }

    /// Executes one instruction. When that stops the machine, the program counter is left at it.
    pub(crate) fn step(&mut self, devices: &mut Devices) -> Result<(), Stop> {
        self.with_listener(|kind, listener| match kind {
            Kind::R16(machine) => machine.step_heard(devices, listener),
            Kind::Other(computer) => {
                computer.run_until(computer.instructions + 1, devices, listener)
            }
        })
    }

    /// Runs `work` with the sanitiser listening, if the image has one.
    fn with_listener(
        &mut self,
        work: impl FnOnce(&mut Kind, Option<&mut Listener>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let Some(sanitiser) = self.sanitiser.as_deref_mut() else {
            return work(&mut self.kind, None);
        };
        let mut listener = Listener {
            port: sanitiser.port(),
            receive: &mut |word| {
                sanitiser.receive(word);
                verdict_of(sanitiser)
            },
        };
        let ended = work(&mut self.kind, Some(&mut listener));
        check_ending(ended, sanitiser)
    }

    /// A step that notes what it changed, apart from the program counter and the counts.
    pub(crate) fn step_noting(
        &mut self,
        devices: &mut Devices,
        changes: &mut Vec<Change>,
    ) -> Result<(), Stop> {
        let (pc, instructions, first) = (self.pc(), self.instructions(), changes.len());
        let stepped = match &mut self.kind {
            Kind::R16(machine) => machine.step_noting(devices, changes),
            Kind::Other(computer) => computer.step_noting(devices, changes),
        };
        let Some(port) = self.sanitiser.as_ref().map(|it| it.port()) else {
            return stepped;
        };
        let sent = changes[first..].iter().any(|it| it.is_write_to(port));
        let word = self.word(port);
        let Some(sanitiser) = self.sanitiser.as_deref_mut() else {
            return stepped;
        };
        // The machine may have been taken back since the last step.
        sanitiser.rewind(instructions);
        if sent {
            sanitiser.receive_noting(instructions + 1, word);
        }
        let checked = check_ending(stepped.and(verdict_of(sanitiser)), sanitiser);
        checked.inspect_err(|_| self.set_pc(pc))
    }

    /// Runs `work`, which takes the machine where the program would not have gone, and back.
    pub(crate) fn without_checks<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut sanitiser = self.sanitiser.take();
        let result = work(self);
        if let Some(sanitiser) = &mut sanitiser {
            sanitiser.allow_for_foreign_code();
        }
        self.sanitiser = sanitiser;
        result
    }

    pub(crate) fn undo(&mut self, change: Change, devices: &mut Devices) -> io::Result<()> {
        match (change, &mut self.kind) {
            (Change::Input(byte), _) => devices.unread_byte(byte),
            (Change::Output, _) => devices.unwrite_byte(),
            (Change::Disk { location, old }, _) => devices.write_disk(location, old)?,
            (Change::Word { address, old }, _) => self.set_word(address, old),
            (Change::Register { index, old }, Kind::R16(machine)) => {
                machine.cells[usize::from(index)] = old;
            }
            (Change::Register { index, old }, Kind::Other(computer)) => {
                computer.registers.words[usize::from(index)] = old;
            }
            (Change::Float { index, old }, Kind::Other(computer)) => {
                computer.registers.floats[usize::from(index)] = old;
            }
            (Change::Status { old }, Kind::Other(computer)) => computer.registers.status = old,
            (Change::Byte { address, old }, Kind::Other(computer)) => {
                computer.memory_mut().0[usize::from(address)] = old;
            }
            // r16 has no floats, status or bytes.
            (_, Kind::R16(_)) => {}
        }
        Ok(())
    }
}

fn verdict_of(sanitiser: &Sanitiser) -> Result<(), Stop> {
    match sanitiser.has_found_mistake() {
        true => Err(Fault::FailedCheck.into()),
        false => Ok(()),
    }
}

/// A program that halts may still have leaked.
fn check_ending(ended: Result<(), Stop>, sanitiser: &mut Sanitiser) -> Result<(), Stop> {
    if let Err(Stop::Halted(_)) = ended {
        sanitiser.finish();
        verdict_of(sanitiser)?;
    }
    ended
}
