//! Runs a machine one step at a time under observers. A plain run never comes here, so it pays
//! nothing for them.

use super::{Devices, Fault, Machine, Stop};
use crate::isa::{Instruction, banana};
use std::io::{self, Write};

pub trait Observer {
    /// Called before each instruction.
    fn prepare(&mut self, _machine: &Machine) -> io::Result<()> {
        Ok(())
    }

    /// Called after each instruction, the one that stops the machine included.
    fn executed(&mut self, address: u16, machine: &Machine) -> io::Result<()>;

    /// Called at the end.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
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
        if let Err(stop) = step_observed(machine, devices, observers) {
            break stop;
        }
    };
    match (flush(observers).and(devices.flush()), stop) {
        (Ok(()), stop) | (_, stop @ (Stop::Fault(_) | Stop::Io(_))) => stop,
        (Err(error), _) => Stop::Io(error),
    }
}

fn step_observed(
    machine: &mut Machine,
    devices: &mut Devices,
    observers: &mut [&mut dyn Observer],
) -> Result<(), Stop> {
    let address = machine.pc();
    for observer in observers.iter_mut() {
        observer.prepare(machine)?;
    }
    devices.show_progress(machine.instructions())?;
    let stepped = machine.step(devices);
    if let Err(Stop::Fault(Fault::NotExecutable(_) | Fault::BadOpcode(_) | Fault::BadRegister(_))) =
        stepped
    {
        // What was there is no instruction.
        return stepped;
    }
    let observed = observers
        .iter_mut()
        .try_for_each(|observer| observer.executed(address, machine));
    stepped.and(observed.map_err(Stop::Io))
}

fn flush(observers: &mut [&mut dyn Observer]) -> io::Result<()> {
    observers
        .iter_mut()
        .try_for_each(|observer| observer.flush())
}

/// Writes each instruction, with the registers as it leaves them.
pub struct Trace<W> {
    output: W,
    /// As it was before it ran, since it may overwrite itself.
    instruction: Option<Instruction>,
}

impl<W: Write> Trace<W> {
    pub fn new(output: W) -> Self {
        Self {
            output,
            instruction: None,
        }
    }

    fn write_line(&mut self, address: u16, machine: &Machine) -> io::Result<()> {
        let instruction = match &self.instruction {
            Some(instruction) => instruction.to_string(),
            // meme does not check the operand of a jump that it does not take.
            None => "(malformed)".into(),
        };
        write!(self.output, "{address:5}  {instruction:<24}")?;
        for (name, value) in machine.registers() {
            write!(self.output, " {name}={value}")?;
        }
        for (name, value) in machine.other_state() {
            write!(self.output, " {name}={value}")?;
        }
        writeln!(self.output)
    }
}

impl<W: Write> Observer for Trace<W> {
    fn prepare(&mut self, machine: &Machine) -> io::Result<()> {
        self.instruction = machine.instruction_at(machine.pc()).ok().map(|(it, _)| it);
        match &self.instruction {
            Some(instruction) if machine.may_wait(instruction) => self.flush(),
            // It prints to the same stream as the trace.
            Some(instruction) if instruction.opcode == banana::Opcode::Debug.into() => self.flush(),
            _ => Ok(()),
        }
    }

    fn executed(&mut self, address: u16, machine: &Machine) -> io::Result<()> {
        self.write_line(address, machine).map_err(trace_failed)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush().map_err(trace_failed)
    }
}

/// A closed trace cuts the program short, so it must not pass for a reader that has seen enough of
/// the output.
fn trace_failed(error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write the trace: {error}"))
}
