//! Code generation for govm, banana, meme and ciph. `random` runs its programs on them too.

mod conventions;
mod operators;
mod programs;
mod steps;

use crate::support::{self, LEVELS, OTHER_MACHINES, request_for};
use r16c::{Architecture, Image, Level, Source};

fn image(sources: &[Source], target: Architecture, level: Level) -> Image {
    support::build_image(sources, &request_for(target, level))
}

/// Checks that a program prints `expected` on one machine, at every level.
fn assert_prints_on(target: Architecture, sources: &[Source], expected: &str) {
    for level in LEVELS {
        let run = support::run(&image(sources, target, level), b"");
        assert_eq!(
            (&run.output[..], run.status),
            (expected, 0),
            "{target} -{level:?}"
        );
    }
}

fn assert_prints(text: &str, expected: &str) {
    for &target in OTHER_MACHINES {
        assert_prints_on(target, &support::rc(text), expected);
    }
}
