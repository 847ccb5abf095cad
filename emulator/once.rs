//! A whole run in one call, for tests and graders.

use super::{Devices, Machine, Stop};
use crate::isa::Image;

/// What a program did.
#[derive(Debug)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub stop: Stop,
    /// What it printed.
    pub output: Vec<u8>,
    /// How many instructions it executed.
    pub instructions: u64,
}

/// Runs an image on an input, with a blank disk, for at most `max_steps` instructions.
pub fn run(image: &Image, input: &[u8], max_steps: u64) -> Run {
    let (mut machine, mut output) = (Machine::new(image), Vec::new());
    let stop = machine.run(&mut Devices::new(input, &mut output), Some(max_steps));
    Run {
        stop,
        output,
        instructions: machine.instructions(),
    }
}
