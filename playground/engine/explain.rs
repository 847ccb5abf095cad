//! Makes the `--explain` page, with the counts of a run if there has been one.
//!
//! Counting each instruction makes the emulator many times slower, so Run does not count. The same
//! input always gives the same run, and so it is played again here when the page is wanted.

use crate::compile::{Compiled, compile};
use crate::program::Program;
use crate::run;
use r16c::internal::{Audience, Observer, Product, Stage, run_observed};
use r16c::{Devices, Image, Machine};
use serde::Deserialize;
use std::io;

#[derive(Deserialize)]
pub struct Replay {
    input: String,
    /// How far to go, as the run may have no end of its own.
    instructions: u64,
}

pub fn page(program: &Program, replay: Option<Replay>) -> Compiled<String> {
    let has_run = replay.is_some();
    compile(
        program,
        |request| {
            request.stage = Stage::Page;
            // As with the command, where `--run` implies `-g`.
            request.options.debug_info = has_run;
            request.explain = Some(Audience::OwnFunctions);
        },
        |product| {
            let Product::Image { image, page, .. } = product else {
                return None;
            };
            let counts = replay.and_then(|replay| count(&image, program.name(), &replay));
            Some(page?.html(counts.as_deref()))
        },
    )
}

/// How often the instruction at each address ran.
struct Counts(Vec<u64>);

impl Observer for Counts {
    fn executed(&mut self, address: u16, _: &Machine) -> io::Result<()> {
        self.0[usize::from(address)] += 1;
        Ok(())
    }
}

fn count(image: &Image, name: &str, replay: &Replay) -> Option<Vec<u64>> {
    let mut machine = run::load(image, name).ok()?;
    let mut devices = Devices::new(replay.input.as_bytes(), io::sink());
    let mut counts = Counts(vec![0; 1 << u16::BITS]);
    let limit = Some(replay.instructions);
    run_observed(&mut machine, &mut devices, limit, &mut [&mut counts]);
    Some(counts.0)
}
