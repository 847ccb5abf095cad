//! Runs a machine one step at a time under observers. A plain run never comes here, so it pays
//! nothing for them.

use super::machine::is_program_counter;
use super::{Devices, Machine, Stop};
use crate::isa::{Instruction, meme};
use std::io::{self, Write};

pub trait Observer {
    /// Called after each instruction, the one that stops the machine included.
    fn executed(
        &mut self,
        address: u16,
        instruction: &Instruction,
        machine: &Machine,
    ) -> io::Result<()>;

    /// Called before the machine reads input, for which it may have to wait, and at the end.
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
    let Ok((instruction, _)) = machine.instruction_at(address) else {
        return step_undecoded(machine, devices, observers);
    };
    if machine.may_wait(&instruction) {
        flush(observers)?;
    }
    devices.show_progress(machine.instructions())?;
    let stepped = machine.step(devices);
    let observed = observers
        .iter_mut()
        .try_for_each(|observer| observer.executed(address, &instruction, machine));
    stepped.and(observed.map_err(Stop::Io))
}

/// What cannot be decoded is a fault, but for one case: meme does not check the operand of a jump
/// that it does not take. Observers are shown the `nop` that this amounts to.
fn step_undecoded(
    machine: &mut Machine,
    devices: &mut Devices,
    observers: &mut [&mut dyn Observer],
) -> Result<(), Stop> {
    let address = machine.pc();
    machine.step(devices)?;
    let nop = Instruction {
        opcode: meme::Opcode::Nop.into(),
        operands: Default::default(),
    };
    for observer in observers {
        observer.executed(address, &nop, machine)?;
    }
    Ok(())
}

fn flush(observers: &mut [&mut dyn Observer]) -> io::Result<()> {
    observers
        .iter_mut()
        .try_for_each(|observer| observer.flush())
}

/// Writes each instruction, with the registers as it leaves them.
pub struct Trace<W>(pub W);

impl<W: Write> Trace<W> {
    fn write_line(
        &mut self,
        address: u16,
        instruction: &Instruction,
        machine: &Machine,
    ) -> io::Result<()> {
        write!(self.0, "{address:5}  {instruction:<24}")?;
        for register in machine.architecture().registers() {
            if !is_program_counter(register) {
                let value = machine.register(register);
                write!(self.0, " {}={value}", register.name())?;
            }
        }
        if let Some(status) = machine.status() {
            write!(self.0, " status={}", status.name())?;
        }
        // Few programs use a float register, so those that are zero are left out.
        for (number, &bits) in machine.floats().iter().enumerate() {
            if bits != 0 {
                write!(self.0, " f{number}={:?}", f32::from_bits(bits))?;
            }
        }
        writeln!(self.0)
    }
}

impl<W: Write> Observer for Trace<W> {
    fn executed(
        &mut self,
        address: u16,
        instruction: &Instruction,
        machine: &Machine,
    ) -> io::Result<()> {
        self.write_line(address, instruction, machine)
            .map_err(trace_failed)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(trace_failed)
    }
}

/// A closed trace cuts the program short, so it must not pass for a reader that has seen enough of
/// the output.
fn trace_failed(error: io::Error) -> io::Error {
    io::Error::other(format!("cannot write the trace: {error}"))
}
