//! Files: stdio on every machine, r16's file system, and `r16 disk`.

use crate::support::{self, Folder, LEVELS, OTHER_MACHINES, beside, files, request_for};
use r16c::{Architecture, Level, Source};
use std::path::Path;

fn check(path: &Path, target: Architecture, level: Level) {
    let image = support::build_image(&[Source::read(path).unwrap()], &request_for(target, level));
    let run = support::run(&image, &beside(path, "in"));
    assert_eq!(
        (run.output, run.status),
        (String::from_utf8(beside(path, "out")).unwrap(), 0),
        "{path:?} on {target} at -{level:?}"
    );
}

/// Each program's expected output is gcc's and glibc's.
#[test]
fn stdio_on_the_disk() {
    for path in files("tests/programs/files", &["rc"]) {
        for level in LEVELS {
            check(&path, Architecture::R16, level);
        }
    }
}

#[test]
fn stdio_in_the_heap() {
    for (index, path) in files("tests/programs/files", &["rc"]).iter().enumerate() {
        for (turn, &target) in OTHER_MACHINES.iter().enumerate() {
            check(path, target, LEVELS[(index + turn) % LEVELS.len()]);
        }
    }
}

#[test]
fn stdio_in_the_interpreter() {
    let folder = Folder::with(&[("main.rc", include_str!("../programs/files/names.rc"))]);
    for target in ["r16", "govm"] {
        let output = folder.succeed(&format!("r16c main.rc --interpret --target {target}"));
        assert_eq!(output, include_str!("../programs/files/names.out"));
    }
}
