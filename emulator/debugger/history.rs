//! Steps a machine forwards, and backwards by undoing. An instruction changes at most one word
//! besides the registers.

use crate::emulator::{Devices, Machine, Stop};
use crate::isa::r16::{Opcode, Register};
use std::collections::VecDeque;

/// How many instructions can be undone.
pub const LENGTH: usize = 1_000_000;

enum DeviceUse {
    None,
    Read(u8),
    Wrote,
    /// A location, and what it held.
    Disk(u16, u16),
}

struct Undo {
    registers: [u16; Register::ALL.len()],
    write: Option<(u16, u16)>,
    device: DeviceUse,
    accesses: u8,
    calls: i8,
}

pub struct History<'a> {
    pub machine: Machine,
    pub devices: Devices<'a>,
    /// Calls made, less returns.
    pub call_depth: i64,
    undos: VecDeque<Undo>,
}

impl<'a> History<'a> {
    pub fn new(machine: Machine, devices: Devices<'a>) -> Self {
        Self {
            machine,
            devices,
            call_depth: 0,
            undos: VecDeque::new(),
        }
    }

    /// An instruction that stops the machine is left unexecuted.
    pub fn forward(&mut self) -> Result<(), Stop> {
        let machine = &mut self.machine;
        let (registers, instructions, accesses) = (
            Register::ALL.map(|register| machine.register(register)),
            machine.instructions,
            machine.accesses,
        );
        self.devices.show_progress(instructions)?;
        let instruction = machine.instruction_at(machine.pc())?;
        let location = machine.peek(instruction.operands[0]);
        let on_disk = self.devices.read_disk(location);
        machine
            .step(&mut self.devices)
            .inspect_err(|_| (machine.instructions, machine.accesses) = (instructions, accesses))?;
        let device = match instruction.opcode {
            Opcode::Inp => u8::try_from(machine.register(Register::Acu))
                .map_or(DeviceUse::None, DeviceUse::Read),
            Opcode::Out => DeviceUse::Wrote,
            Opcode::Dot => DeviceUse::Disk(location, on_disk),
            _ => DeviceUse::None,
        };
        let calls = i8::from(matches!(instruction.opcode, Opcode::Cal | Opcode::Int))
            - i8::from(instruction.opcode == Opcode::Ret);
        self.call_depth += i64::from(calls);
        if self.undos.len() == LENGTH {
            self.undos.pop_front();
        }
        self.undos.push_back(Undo {
            registers,
            write: machine.last_write,
            device,
            accesses: (machine.accesses - accesses) as u8,
            calls,
        });
        Ok(())
    }

    /// Says whether there was anything to undo.
    pub fn backward(&mut self) -> Result<bool, Stop> {
        let Some(undo) = self.undos.pop_back() else {
            return Ok(false);
        };
        Register::ALL
            .into_iter()
            .zip(undo.registers)
            .for_each(|(register, value)| self.machine.set_register(register, value));
        undo.write
            .into_iter()
            .for_each(|(address, old)| self.machine.set_word(address, old));
        self.machine.instructions -= 1;
        self.machine.accesses -= u64::from(undo.accesses);
        self.call_depth -= i64::from(undo.calls);
        match undo.device {
            DeviceUse::None => {}
            DeviceUse::Read(byte) => self.devices.unread_byte(byte),
            DeviceUse::Wrote => self.devices.unwrite_byte(),
            DeviceUse::Disk(location, old) => self.devices.write_disk(location, old)?,
        }
        Ok(true)
    }

    /// After the user changes something, the past no longer leads to the present.
    pub fn forget(&mut self) {
        self.undos.clear();
    }
}
