//! Makes the `--explain` page, with the counts of a run if there has been one.
//!
//! Counting each instruction makes the emulator many times slower, so Run does not count. The same
//! input always gives the same run, and so it is played again here when the page is wanted.

use crate::compile::{Compiled, compile};
use crate::program::Program;
use crate::run;
use r16c::Image;
use r16c::internal::{Audience, Page, Product, Profile, Run, Stage, Transcript, run_observed};
use serde::Deserialize;
use std::io;

#[derive(Deserialize)]
pub struct Replay {
    input: String,
    instructions: u64,
    /// How many of them to play again, which is fewer for a long run.
    counted: u64,
    /// `None` if it faulted, or was stopped.
    status: Option<u8>,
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
            match replay {
                Some(replay) => with_counts(*page?, &image, program.name(), &replay),
                None => Some(page?.html(None)),
            }
        },
    )
}

fn with_counts(mut page: Page, image: &Image, name: &str, replay: &Replay) -> Option<String> {
    let mut machine = run::load(image, name).ok()?;
    let mut profile = Profile::new(image);
    let mut transcript = Transcript::default();
    run_observed(
        &mut machine,
        &mut transcript.record(replay.input.as_bytes(), io::sink()),
        Some(replay.counted),
        &mut [&mut profile],
    );
    // The page runs it on the other machines itself.
    page.replay(&Run {
        arguments: &[name.into()],
        transcript: &transcript,
        instructions: replay.instructions,
        status: replay.status,
        has_disk_file: false,
    });
    Some(page.html(Some(&profile.counts())))
}
