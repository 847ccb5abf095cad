//! A run that stops at any write leaves each file as it was last saved.

use super::{MOST_STEPS, image_of, run_on};
use crate::support::Folder;
use r16c::internal::file_system::Disk;
use r16c::internal::{Observer, Opcode, run_observed};
use r16c::{Devices, Image, Machine, Stop};
use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

/// Each file's name and text.
type State = BTreeMap<String, String>;

/// The disk's file just after a write, and how many instructions had run.
struct Cut {
    steps: u64,
    disk: Vec<u8>,
}

struct Recorder {
    path: PathBuf,
    cuts: Vec<Cut>,
}

impl Observer for Recorder {
    fn executed(&mut self, address: u16, machine: &Machine) -> io::Result<()> {
        if machine.memory()[usize::from(address)] >> 8 == Opcode::Dot as u16 {
            let (steps, disk) = (machine.instructions(), std::fs::read(&self.path)?);
            self.cuts.push(Cut { steps, disk });
        }
        Ok(())
    }
}

fn cuts_of(image: &Image) -> Vec<Cut> {
    let folder = Folder::with(&[]);
    let mut recorder = Recorder {
        path: folder.path("disk"),
        cuts: Vec::new(),
    };
    let mut devices = Devices::new(io::empty(), io::sink());
    devices.attach_disk(&recorder.path).unwrap();
    let machine = &mut Machine::new(image);
    let stop = run_observed(
        machine,
        &mut devices,
        Some(MOST_STEPS),
        &mut [&mut recorder],
    );
    assert!(matches!(stop, Stop::Halted(0)));
    recorder.cuts
}

fn state_of(bytes: &[u8]) -> State {
    let disk = Disk::from_bytes(bytes).unwrap();
    disk.check().unwrap();
    let mut state = State::new();
    for file in disk.files() {
        let text = String::from_utf16(&file.words).unwrap();
        state.insert(String::from_utf8(file.name).unwrap(), text);
    }
    state
}

/// All that `changes.rc` may ever leave on a disk, in order.
fn expected_states() -> Vec<State> {
    let (first, small, rewritten) = ("A".repeat(270), "B".repeat(10), "F".repeat(20));
    let appended = first.clone() + &"C".repeat(250);
    let mut changed = appended.clone();
    changed.replace_range(250..260, "DDDDDDDDDD");
    let states: [&[(&str, &str)]; 15] = [
        &[],
        &[("a", "")],
        &[("a", &first)],
        &[("a", &first), ("b", "")],
        &[("a", &first), ("b", &small)],
        &[("a", &appended), ("b", &small)],
        &[("a", &changed), ("b", &small)],
        &[("a", &changed), ("b", &rewritten)],
        &[("a", &changed), ("c", &rewritten)],
        &[("a", &changed), ("c", &changed)],
        &[("c", &changed)],
        &[("a", ""), ("c", &changed)],
        &[("a", "GGG"), ("c", &changed)],
        &[("a", "GGG")],
        &[("a", "GGGHH")],
    ];
    let owned = |&(name, text): &(&str, &str)| (name.into(), text.into());
    states.map(|files| files.iter().map(owned).collect()).into()
}

#[test]
fn at_each_write() {
    let (survey, mut states) = (image_of("survey"), Vec::new());
    for cut in cuts_of(&image_of("changes")) {
        let mut state = state_of(&cut.disk);
        states.push(state.clone());

        // The next run finds the same files, and can change one with no harm to the others.
        state.entry("a".into()).or_default().push('+');
        let run = run_on(&survey, &cut.disk);
        let lines = state.iter().map(|(name, text)| format!("{name}={text}\n"));
        assert_eq!(run.output, lines.collect::<String>(), "{}", cut.steps);
        assert_eq!(state_of(&run.disk), state, "{}", cut.steps);
    }
    states.dedup();
    assert_eq!(states, expected_states());
}

/// The emulator's fast loop must leave what its single steps do.
#[test]
fn by_max_steps() {
    let (image, folder) = (image_of("changes"), Folder::with(&[]));
    folder.write("main.bin", image.to_bytes());
    for cut in cuts_of(&image).iter().step_by(97) {
        folder.write("disk", "");
        let line = format!("r16 run main.bin --disk disk --max-steps {}", cut.steps);
        assert_eq!(folder.run(&line).status, 124);
        assert_eq!(folder.read("disk"), cut.disk, "{line}");
    }
}

#[cfg(unix)]
#[test]
fn by_ctrl_c() {
    use std::io::Read;
    let program = r#"#include <stdio.h>
        int main(void) {
            FILE *file = fopen("a", "w");
            fputs("closed", file);
            fclose(file);
            fputs("unsaved", fopen("a", "w"));
            putchar('?');
            getchar();
        }"#;
    let folder = Folder::with(&[("main.rc", program)]);
    let mut command = folder.command("r16c main.rc --run --disk disk");
    let mut child = command.spawn().unwrap();
    let (input, mut output) = (child.stdin.take(), child.stdout.take().unwrap());
    output.read_exact(&mut [0]).unwrap();

    // The run would go on with a disk that had been replaced.
    let refused = folder.run("r16 disk disk put main.rc").stderr;
    assert!(refused.contains("another command is using it"), "{refused}");

    // A shell starts its background jobs deaf to Ctrl-C. SIGTERM ends those as abruptly.
    let signals = format!("kill -INT {0}; kill -TERM {0}", child.id());
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &signals]).output().unwrap();
    assert_eq!(child.wait().unwrap().code(), None);
    drop(input);
    assert_eq!(folder.succeed("r16 disk disk get a -o -"), "closed");
}
