//! The machine's state, and the plain fetch-decode-execute step that defines what every instruction
//! does.

use crate::emulator::listener::Listener;
use crate::emulator::state::Change;
use crate::emulator::{Devices, Fault, Stop};
use crate::isa::Image;
use crate::isa::r16::memory_map::{
    CODE, INSTRUCTION_WORDS, STACK_HIGH, StackGuard, VECTORS, WORDS, is_executable,
};
use crate::isa::r16::{Instruction, Opcode, Operand, Register};

/// Where RAM starts in [`Cells`].
pub(super) const RAM: usize = 8;
/// The registers and then RAM, in one array so that one index can name either.
pub(super) type Cells = [u16; RAM + WORDS];

/// An r16 with a program loaded.
pub struct Machine {
    pub(in crate::emulator) cells: Box<Cells>,
    pub(in crate::emulator) instructions: u64,
    /// RAM and disk words read or written.
    pub(in crate::emulator) accesses: u64,
    /// The address that the last step wrote, and what it held before.
    pub(super) last_write: Option<(u16, u16)>,
    guard: StackGuard,
}

/// An array built on the heap, where `Box::new` would build it on the stack first.
pub(super) fn boxed_array<T: Clone, const N: usize>(fill: T) -> Box<[T; N]> {
    vec![fill; N]
        .into_boxed_slice()
        .try_into()
        .unwrap_or_else(|_| unreachable!("the length is N"))
}

impl Machine {
    /// A machine at reset, with `image` in its memory.
    pub fn new(image: &Image) -> Self {
        let mut cells: Box<Cells> = boxed_array(0);
        cells[RAM..][..image.memory().len()].copy_from_slice(image.memory());
        cells[Register::Pc as usize] = CODE;
        cells[Register::Sp as usize] = STACK_HIGH;
        Self {
            cells,
            instructions: 0,
            accesses: 0,
            last_write: None,
            guard: image.stack_guard(),
        }
    }

    /// Three for each instruction, and one for each RAM or disk word read or written.
    pub fn cycles(&self) -> u64 {
        u64::from(INSTRUCTION_WORDS) * self.instructions + self.accesses
    }

    /// All 65,536 words of memory.
    pub fn memory(&self) -> &[u16] {
        &self.cells[RAM..]
    }

    pub fn register(&self, register: Register) -> u16 {
        self.cells[register as usize]
    }

    pub(crate) fn set_register(&mut self, register: Register, value: u16) {
        self.cells[register as usize] = value;
    }

    pub(crate) fn pc(&self) -> u16 {
        self.register(Register::Pc)
    }

    pub(crate) fn word(&self, address: u16) -> u16 {
        self.cells[RAM + usize::from(address)]
    }

    pub(crate) fn set_word(&mut self, address: u16, value: u16) {
        self.cells[RAM + usize::from(address)] = value;
    }

    pub(crate) fn stack_guard(&self) -> StackGuard {
        self.guard
    }

    fn fetch(&self, address: u16) -> Result<[u16; 3], Fault> {
        match is_executable(address) {
            true => Ok([0, 1, 2].map(|offset| self.word(address + offset))),
            false => Err(Fault::NotExecutable(address)),
        }
    }

    pub(crate) fn instruction_at(&self, address: u16) -> Result<Instruction, Fault> {
        Ok(Instruction::decode(self.fetch(address)?)?)
    }

    /// Executes one instruction. When that stops the machine, PC is left at the instruction.
    pub(crate) fn step(&mut self, devices: &mut Devices) -> Result<(), Stop> {
        let address = self.pc();
        self.last_write = None;
        let words = self.fetch(address)?;
        self.instructions += 1;
        let instruction = Instruction::decode(words).map_err(Fault::from)?;
        self.set_register(Register::Pc, address + INSTRUCTION_WORDS);
        self.execute(instruction, devices)
            .inspect_err(|_| self.set_register(Register::Pc, address))
    }

    /// A step that tells the listener of a write to its port.
    pub fn step_heard(
        &mut self,
        devices: &mut Devices,
        listener: Option<&mut Listener>,
    ) -> Result<(), Stop> {
        let pc = self.pc();
        self.step(devices)?;
        match (listener, self.last_write) {
            (Some(listener), Some((address, _))) if address == listener.port => {
                let heard = (listener.receive)(self.word(address));
                heard.inspect_err(|_| self.set_register(Register::Pc, pc))
            }
            _ => Ok(()),
        }
    }

    /// A step that notes what it changed, apart from PC and the counts.
    pub fn step_noting(
        &mut self,
        devices: &mut Devices,
        changes: &mut Vec<Change>,
    ) -> Result<(), Stop> {
        let before = Register::ALL.map(|register| self.register(register));
        let instruction = self.instruction_at(self.pc())?;
        let location = self.peek(instruction.operands[0]);
        let old = devices.read_disk(location);
        self.step(devices)?;
        match (
            instruction.opcode,
            u8::try_from(self.register(Register::Acu)),
        ) {
            (Opcode::Inp, Ok(byte)) => changes.push(Change::Input(byte)),
            (Opcode::Out, _) => changes.push(Change::Output),
            (Opcode::Dot, _) => changes.push(Change::Disk { location, old }),
            _ => {}
        }
        if let Some((address, old)) = self.last_write {
            changes.push(Change::Word { address, old });
        }
        for (register, old) in Register::ALL.into_iter().zip(before) {
            if register != Register::Pc && old != self.register(register) {
                let index = register as u8;
                changes.push(Change::Register { index, old });
            }
        }
        Ok(())
    }

    fn execute(
        &mut self,
        Instruction { opcode, operands }: Instruction,
        devices: &mut Devices,
    ) -> Result<(), Stop> {
        use Register::{Acu, Pc};
        let a = if opcode == Opcode::Mov {
            0
        } else {
            self.read(operands[0])
        };
        let b = self.read(operands[1]);
        match opcode {
            Opcode::Hlt => return Err(Stop::Halted(a as u8)),
            Opcode::Add
            | Opcode::Sub
            | Opcode::Mul
            | Opcode::Div
            | Opcode::Lbs
            | Opcode::Rbs
            | Opcode::Ban
            | Opcode::Bor
            | Opcode::Bxo => {
                self.set_register(Acu, opcode.compute(a, b).ok_or(Fault::DivisionByZero)?)
            }
            Opcode::Bno => self.set_register(Acu, !a),
            Opcode::Pus => self.push(a)?,
            Opcode::Pop => self.pop_into(Acu)?,
            Opcode::Jmp => self.set_register(Pc, a),
            Opcode::Jeq if b == self.register(Acu) => self.set_register(Pc, a),
            Opcode::Jnz if b != 0 => self.set_register(Pc, a),
            Opcode::Jeq | Opcode::Jnz => {}
            Opcode::Cal => self.call(a)?,
            Opcode::Ret => self.pop_into(Pc)?,
            Opcode::Reg => self.store(vector(a)?, b)?,
            Opcode::Int => match self.load(vector(a)?) {
                0 => return Err(Fault::NoHandler(a).into()),
                handler => self.call(handler)?,
            },
            Opcode::Inp => self.set_register(Acu, devices.read_byte()?.map_or(u16::MAX, u16::from)),
            Opcode::Out => devices.write_byte(a as u8)?,
            Opcode::Din => {
                self.accesses += 1;
                self.set_register(Acu, devices.read_disk(a));
            }
            Opcode::Dot => {
                self.accesses += 1;
                devices.write_disk(a, b)?;
            }
            Opcode::Mov => self.write(operands[0], b)?,
        }
        Ok(())
    }

    /// The value of an operand, at no cost.
    fn peek(&self, operand: Operand) -> u16 {
        match operand {
            Operand::Constant(value) => value,
            Operand::Register(register) => self.register(register),
            Operand::Memory(address) => self.word(address),
            Operand::Indirect(register) => self.word(self.register(register)),
        }
    }

    fn read(&mut self, operand: Operand) -> u16 {
        self.accesses += u64::from(operand.is_in_memory());
        self.peek(operand)
    }

    fn write(&mut self, destination: Operand, value: u16) -> Result<(), Fault> {
        let guard = self.guard;
        match destination {
            Operand::Constant(_) => return Err(Fault::ConstantDestination),
            Operand::Register(Register::Sp)
                if guard.is_on() && !(guard.low..=guard.high).contains(&value) =>
            {
                // Making room below a low SP wraps round to the top of memory, and that is an
                // overflow too.
                let has_wrapped = value.saturating_sub(self.register(Register::Sp)) > u16::MAX / 2;
                return Err(if value < guard.low || has_wrapped {
                    Fault::StackOverflow
                } else {
                    Fault::StackUnderflow
                });
            }
            Operand::Register(register) => self.set_register(register, value),
            Operand::Memory(address) => self.store(address, value)?,
            Operand::Indirect(register) => self.store(self.register(register), value)?,
        }
        Ok(())
    }

    fn load(&mut self, address: u16) -> u16 {
        self.read(Operand::Memory(address))
    }

    fn store(&mut self, address: u16, value: u16) -> Result<(), Fault> {
        if address < CODE {
            return Err(Fault::HeaderWrite(address));
        }
        self.accesses += 1;
        self.last_write = Some((address, self.word(address)));
        self.set_word(address, value);
        Ok(())
    }

    fn push(&mut self, value: u16) -> Result<(), Fault> {
        let sp = self.register(Register::Sp);
        if self.guard.is_on() && sp <= self.guard.low {
            return Err(Fault::StackOverflow);
        }
        self.store(sp.wrapping_sub(1), value)?;
        self.set_register(Register::Sp, sp.wrapping_sub(1));
        Ok(())
    }

    fn pop_into(&mut self, register: Register) -> Result<(), Fault> {
        let sp = self.register(Register::Sp);
        if self.guard.is_on() && sp >= self.guard.high {
            return Err(Fault::StackUnderflow);
        }
        let value = self.load(sp);
        self.set_register(Register::Sp, sp.wrapping_add(1));
        self.set_register(register, value);
        Ok(())
    }

    fn call(&mut self, target: u16) -> Result<(), Fault> {
        self.push(self.pc())?;
        self.set_register(Register::Pc, target);
        Ok(())
    }
}

fn vector(interrupt_type: u16) -> Result<u16, Fault> {
    u8::try_from(interrupt_type)
        .map(|_| VECTORS + interrupt_type)
        .map_err(|_| Fault::BadInterruptType(interrupt_type))
}
