//! Runs an image a stretch at a time, and says how it ended in the words of `r16c --run`.

use crate::console::Console;
use r16c::internal::{report, with_arguments};
use r16c::{Devices, Image, Machine, Stop};
use serde::Serialize;
use std::io::Cursor;

/// The page turns a terminal's colours into its own.
const IS_COLOURED: bool = true;

pub struct Run {
    image: Image,
    machine: Machine,
    devices: Devices<'static>,
    console: Console,
    ending: Option<Ending>,
}

#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Ending {
    Halted {
        status: u8,
    },
    /// The machine refused an instruction, or a checked run found a mistake.
    Fault {
        report: String,
    },
    /// By the user, or for printing too much.
    Stopped {
        report: String,
    },
}

#[derive(Serialize)]
pub struct Status {
    instructions: u64,
    cycles: u64,
    words: usize,
    ending: Option<Ending>,
    warning: Option<&'static str>,
}

/// A machine at reset, with the program's name as its one argument.
pub fn load(image: &Image, name: &str) -> Result<Machine, String> {
    match with_arguments(image, &[name.into()]) {
        Ok(loaded) => Ok(Machine::new(&loaded)),
        Err(error) => Err(error.to_string()),
    }
}

impl Run {
    pub fn new(image: Image, name: &str, input: &str) -> Result<Self, String> {
        let console = Console::default();
        let mut devices = Devices::new(Cursor::new(input.to_owned()), console.clone());
        devices.divert_aside(console.clone());
        Ok(Self {
            machine: load(&image, name)?,
            image,
            devices,
            console,
            ending: None,
        })
    }

    /// Says whether the program goes on.
    pub fn advance(&mut self, instructions: u64) -> bool {
        if self.ending.is_none() {
            let limit = self.machine.instructions() + instructions;
            self.ending = match self.machine.run(&mut self.devices, Some(limit)) {
                Stop::Halted(status) => Some(Ending::Halted { status }),
                Stop::Fault(fault) => Some(Ending::Fault {
                    report: report::fault(fault, &self.machine, &self.image, IS_COLOURED),
                }),
                Stop::Io(error) => Some(self.stopped(&error.to_string())),
                _ => None,
            };
        }
        self.ending.is_none()
    }

    pub fn interrupt(&mut self) {
        if self.ending.is_none() {
            self.ending = Some(self.stopped("the program was stopped here"));
        }
    }

    fn stopped(&self, reason: &str) -> Ending {
        Ending::Stopped {
            report: report::describe(reason, &self.machine, &self.image, IS_COLOURED),
        }
    }

    pub fn take_output(&mut self) -> Vec<u8> {
        self.console.take()
    }

    pub fn status(&self) -> Status {
        Status {
            instructions: self.machine.instructions(),
            cycles: self.machine.cycles(),
            words: self.image.words().len(),
            ending: self.ending.clone(),
            warning: report::warning(&self.machine),
        }
    }
}
