//! Runs an image on the console, for `r16 run` and `r16c --run`.

use crate::console::{Failure, say};
use crate::output;
use r16c::{Devices, Image, Machine, Stop};
use std::io;
use std::path::PathBuf;

pub const STEP_LIMIT: u8 = 124;
pub const FAULT: u8 = 125;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Keep the disk in this file, which is made if it is missing
    #[arg(long, value_name = "FILE")]
    disk: Option<PathBuf>,
    /// Print the counts of instructions, cycles and words at the end
    #[arg(long)]
    stats: bool,
    /// Stop with status 124 after this many instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
}

impl Arguments {
    pub fn is_used(&self) -> bool {
        self.disk.is_some() || self.stats || self.max_steps.is_some()
    }
}

pub fn run(image: &Image, arguments: &Arguments, inputs: &[PathBuf]) -> Result<u8, Failure> {
    let mut devices = Devices::new(io::stdin().lock(), io::stdout().lock());
    if let Some(path) = &arguments.disk {
        output::refuse_inputs(path, inputs)?;
        devices.attach_disk(path).map_err(|error| Failure::io("use the disk", path, &error))?;
    }
    let mut machine = Machine::new(image);
    let stop = machine.run(&mut devices, arguments.max_steps);
    let status = match stop {
        Stop::Halted(status) => status,
        Stop::StepLimit => STEP_LIMIT,
        other => {
            say(&format!("{other:?}\n"));
            FAULT
        }
    };
    if arguments.stats {
        say(&format!("instructions={} cycles={} words={}\n", machine.instructions(), machine.cycles(), image.words().len()));
    }
    Ok(status)
}
