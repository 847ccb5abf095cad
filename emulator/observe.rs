//! Runs a machine one step at a time under observers. A plain run never comes here, so it pays nothing for them.

use super::{Devices, Machine, Stop};
use crate::isa::{Instruction, Register};
use std::io::{self, Write};

pub trait Observer {
    /// Called after each instruction, the one that stops the machine included.
    fn executed(&mut self, address: u16, instruction: Instruction, machine: &Machine) -> io::Result<()>;
}

/// Does what [`Machine::run`] does, more slowly.
pub fn run_observed(
    machine: &mut Machine,
    devices: &mut Devices,
    max_steps: Option<u64>,
    observers: &mut [&mut dyn Observer],
) -> Stop {
    let stop = loop {
        if Some(machine.instructions()) == max_steps {
            break Stop::StepLimit;
        }
        let (address, instruction) = (machine.pc(), machine.instruction_at(machine.pc()));
        let stepped = machine.step(devices);
        let observed = instruction
            .map_or(Ok(()), |it| observers.iter_mut().try_for_each(|observer| observer.executed(address, it, machine)));
        if let Err(stop) = stepped.and(observed.map_err(Stop::Io)) {
            break stop;
        }
    };
    devices.flush().map_or_else(Stop::Io, |()| stop)
}

/// Writes each instruction, with the registers as it leaves them.
pub struct Trace<W>(pub W);

impl<W: Write> Observer for Trace<W> {
    fn executed(&mut self, address: u16, instruction: Instruction, machine: &Machine) -> io::Result<()> {
        write!(self.0, "{address:5}  {instruction:<24}")?;
        for register in Register::ALL.into_iter().filter(|&register| register != Register::Pc) {
            write!(self.0, " {}={}", register.name(), machine.register(register))?;
        }
        writeln!(self.0)
    }
}
