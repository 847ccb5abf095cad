//! `--check-passes`: interprets the program before any pass and after each, and compares the runs.

use super::ir::Module;
use super::ir::interpret::{self, Peripherals};
use super::source::Diagnostic;
use crate::emulator::Devices;
use std::io;

/// How long each run may go on: a few seconds.
const MOST_STEPS: u64 = 200_000_000;
/// How much of two outputs is quoted, from where they part.
const QUOTED_BYTES: usize = 40;

#[derive(PartialEq)]
struct Behaviour {
    /// The exit status, or what stopped the program.
    ending: Result<u8, String>,
    output: Vec<u8>,
}

impl Behaviour {
    fn of(module: &Module, input: &[u8]) -> Self {
        let mut output = Vec::new();
        let ending = interpret::run(module, &mut Devices::new(input, &mut output), MOST_STEPS);
        Self {
            ending: ending.map_err(|problem| problem.to_string()),
            output,
        }
    }

    fn describe_from(&self, start: usize) -> String {
        let end = self.output.len().min(start + QUOTED_BYTES);
        let quoted = String::from_utf8_lossy(&self.output[start..end]);
        let ending = match &self.ending {
            Ok(status) => format!("status {status}"),
            Err(problem) => problem.clone(),
        };
        format!("{quoted:?} from byte {start} of the output, and {ending}")
    }
}

/// What the program did before any pass.
pub struct Reference {
    input: Vec<u8>,
    behaviour: Behaviour,
}

impl Reference {
    pub fn new(module: &Module, input: &[u8]) -> Result<Self, Diagnostic> {
        let behaviour = Behaviour::of(module, input);
        if let Err(problem) = &behaviour.ending {
            return Err(Diagnostic::general(format!(
                "cannot check the passes, since the unoptimised program stops: {problem}"
            )));
        }
        Ok(Self {
            input: input.into(),
            behaviour,
        })
    }

    pub fn compare(&self, module: &Module, culprit: &str) -> Result<(), Diagnostic> {
        let (before, after) = (&self.behaviour, Behaviour::of(module, &self.input));
        if after == *before {
            return Ok(());
        }
        let pairs = before.output.iter().zip(&after.output);
        let common = pairs.take_while(|(a, b)| a == b).count();
        Err(
            Diagnostic::general(format!("{culprit} changed what the program does"))
                .note(format!("before: {}", before.describe_from(common)))
                .note(format!("after: {}", after.describe_from(common)))
                .note("either the pass is wrong, or the program has undefined behaviour"),
        )
    }
}

/// The interpreter uses the emulator's console and disk.
impl Peripherals for Devices<'_> {
    fn read_byte(&mut self) -> io::Result<Option<u8>> {
        Devices::read_byte(self)
    }

    fn write_byte(&mut self, byte: u8) -> io::Result<()> {
        Devices::write_byte(self, byte)
    }

    fn read_disk(&self, location: u16) -> u16 {
        Devices::read_disk(self, location)
    }

    fn write_disk(&mut self, location: u16, word: u16) -> io::Result<()> {
        Devices::write_disk(self, location, word)
    }

    fn flush(&mut self) -> io::Result<()> {
        Devices::flush(self)
    }

    fn show_progress(&mut self, steps: u64) -> io::Result<()> {
        Devices::show_progress(self, steps)
    }
}
