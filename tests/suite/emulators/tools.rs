//! Fault reports, the debugger and the profiler on compiled code. At the level of the source, each
//! machine must say what r16 says, and r16's answers are in the snapshots of `debugging`.

use crate::support::{self, Folder};
use r16c::internal::{Debugger, Profile, report, run_observed};
use r16c::{Architecture, Devices, Image, Level, Machine, Options, Stop};
use std::io::sink;
use std::sync::atomic::AtomicBool;

const MACHINES: [&str; 4] = ["govm", "banana", "meme", "ciph"];
const SHAPES: &str = include_str!("../../debugging/shapes.rc");
const CALLS: &str = "#include <setjmp.h>
#include <stdio.h>
jmp_buf back;
int mask = 6;
int leaf(int n) {
    if (n == 4)
        longjmp(back, 1);
    return 60 / (n - 9) & mask;
}
int middle(int n) { return leaf(n) + 1; }
int (*through)(int) = middle;
int down(int n, int last) {
    int kept[3] = {n, 2 * n, 7};
    int sum = n ? down(n - 1, last) : through(last);
    return sum * kept[n & 1] + 1;
}
int after(void) { return 5; }
int main(void) {
    int depth = getchar(), last = getchar();
    if (setjmp(back))
        return after();
    down(depth, last);
    return after();
}
";

fn folder() -> Folder {
    Folder::with(&[
        ("shapes.rc", SHAPES),
        ("calls.rc", CALLS),
        ("returns.txt", "\x03\x01"),
        ("jumps.txt", "\x03\x04"),
    ])
}

fn debug(machine: &str, file: &str, commands: &str) -> String {
    let line = format!("r16 debug --target {machine} {file}");
    folder().feed(&line, &commands.replace("; ", "\n")).stdout
}

fn assert_debugs_as_r16_does(file: &str, commands: &str) {
    let expected = debug("r16", file, commands);
    assert!(!expected.contains("error"), "{expected}");
    for machine in MACHINES {
        let found = debug(machine, file, commands);
        assert!(
            found == expected,
            "{machine} says\n{found}\nbut r16 says\n{expected}"
        );
    }
}

fn calls_image(machine: &str, level: Level) -> Image {
    let mut options = Options::default();
    options.target = Architecture::from_name(machine).unwrap();
    (options.level, options.debug_info) = (level, true);
    support::build_image(&support::rc(CALLS), &options.into())
}

fn frames(report: &str) -> Vec<String> {
    let lines = report.lines().filter(|line| line.starts_with('#'));
    lines.map(|line| line.replace(" (inlined)", "")).collect()
}

#[test]
fn a_fault_has_its_line_and_callers() {
    let folder = folder();
    for machine in MACHINES {
        for level in ["0", "1", "2", "s"] {
            let ended = folder.run(&format!(
                "r16c shapes.rc --run --target {machine} -O{level}"
            ));
            assert!(
                ended.stderr.contains("fault: division by zero"),
                "{}",
                ended.stderr
            );
            assert_eq!(
                frames(&ended.stderr),
                ["#0  divide at shapes.rc:13", "#1  main at shapes.rc:22"],
                "{machine} -O{level}"
            );
        }
        let ended = folder.feed(
            &format!("r16c calls.rc --run --target {machine} -O0"),
            "\x01\x09",
        );
        let expected = [
            "#0  leaf at calls.rc:8",
            "#1  middle at calls.rc:10",
            "#2  down at calls.rc:14",
            "#3  down at calls.rc:14",
            "#4  main at calls.rc:22",
        ];
        assert_eq!(frames(&ended.stderr), expected, "{machine}");
    }
}

#[test]
fn an_overflow_names_the_recursion_and_the_size_of_the_stack() {
    for machine in MACHINES {
        let line = format!("r16c calls.rc --run --target {machine} --stack 200");
        let report = folder().feed(&line, "\x7F\x01").stderr;
        for part in [
            "stack overflow",
            "that frame repeats",
            "main at calls.rc:22",
            "holds 200 words",
        ] {
            assert!(report.contains(part), "{machine}: {report}");
        }
    }
}

#[test]
fn variables_are_shown_and_changed() {
    assert_debugs_as_r16_does(
        "shapes.rc",
        "break square; run; backtrace; info args; next; print result; finish; p q->y; p p.name; \
         p values; p *(values + 3); p &values[3] - values; p q == &p; p big; p ratio; p shade; \
         set total = 4321; set big = -70000; p big; set q->name[1] = 'z'; p p.name; delete; \
         break divide; c; up; p total; down; info locals",
    );
}

#[test]
fn steps_go_forwards_and_backwards() {
    assert_debugs_as_r16_does(
        "shapes.rc",
        "start; n; n; n; s; s; s; s; rs; rs; watch total; run < returns.txt; c; c; rc; p total; \
         delete 1; b shapes.rc:9 if n == 4; c; watch result; c; c; d; rn; c; rs; c",
    );
}

#[test]
fn frames_of_a_recursion_are_told_apart() {
    assert_debugs_as_r16_does(
        "calls.rc",
        "b leaf; run < returns.txt; bt; n; up 3; info args; p kept; up; p kept[1]; down; finish; \
         bt; p n; d; rn; s; bt; finish; n; p sum; n; bt; c",
    );
}

#[test]
fn a_longjmp_ends_several_calls() {
    assert_debugs_as_r16_does(
        "calls.rc",
        "b leaf; b after; run < jumps.txt; c; bt; rc; bt; c; finish; bt; c",
    );
}

#[test]
fn a_pointer_counts_words_and_an_address_may_count_bytes() {
    for (machine, scale) in MACHINES.into_iter().zip([2, 2, 1, 2]) {
        let said = debug(
            machine,
            "shapes.rc",
            "b 21; run; p/u &values[0]; x/4d values; x/s p.name",
        );
        let lines: Vec<&str> = said.lines().rev().take(3).collect();
        let pointer: u16 = lines[2].rsplit_once(' ').unwrap().1.parse().unwrap();
        assert_eq!(
            lines[1],
            format!("{}:      1      2      3      4", scale * pointer)
        );
        assert!(lines[0].ends_with(": \"ab\""), "{machine}: {said}");

        let said = debug(machine, "calls.rc", "p through; disassemble middle");
        let (pointer, code) = said.split_once('\n').unwrap();
        let entry = pointer.strip_prefix("through = ").unwrap();
        assert!(
            entry.ends_with(" <middle>") && code.trim().starts_with(entry),
            "{said}"
        );
    }
}

#[test]
fn the_profile_has_every_call_and_adds_up() {
    let folder = folder();
    for machine in MACHINES {
        for input in ["\x03\x01", "\x03\x04"] {
            let options = "-O0 --run --profile --stats --flamegraph stacks.txt";
            let line = format!("r16c calls.rc --target {machine} {options}");
            let profile = folder.feed(&line, input).stderr;
            let stacks = String::from_utf8(folder.read("stacks.txt")).unwrap();
            let count = |line: &str| line.rsplit_once(' ').unwrap().1.parse::<u64>().unwrap();
            let total: u64 = stacks.lines().map(count).sum();
            assert!(
                profile.contains(&format!("instructions={total} ")),
                "{profile}"
            );
            for row in [
                " 4  down  <- down 3, main 1\n",
                " 1  middle  <- down 1\n",
                " 1  leaf  <- middle 1\n",
                " 1  after  <- main 1\n",
            ] {
                assert!(profile.contains(row), "{machine}: {profile}");
            }
            for stack in ["_start;main;down;down;middle;leaf ", "_start;main;after "] {
                assert!(
                    stacks.lines().any(|it| it.starts_with(stack)),
                    "{machine}: {stacks}"
                );
            }
        }
    }
}

/// A report unwinds the stack, and the debugger has watched the calls, so each checks the other.
#[test]
fn unwinding_finds_the_callers_at_every_instruction() {
    const INPUT: &[u8] = b"\x03\x01";
    for name in MACHINES {
        for level in support::LEVELS {
            let image = calls_image(name, level);
            let connect = Box::new(|_: Option<&_>| Ok(Devices::new(INPUT, sink())));
            let interrupt = AtomicBool::new(false);
            let mut debugger = Debugger::new(&image, Vec::new(), connect, &interrupt).unwrap();
            let (mut machine, mut devices) = (Machine::new(&image), Devices::new(INPUT, sink()));
            let mut steps = 1;
            while let Stop::StepLimit = machine.run(&mut devices, Some(steps)) {
                debugger.execute("stepi");
                let report = report::step_limit(&machine, &image, false);
                let watched = frames(&debugger.execute("backtrace").unwrap());
                // `setjmp` moves its return address about, and nothing says where to.
                if !watched[0].contains("setjmp.s:") {
                    assert_eq!(frames(&report), watched, "{name} -{level:?}: {report}");
                }
                steps += 1;
            }
            assert!(steps > 100);
        }
    }
}

#[test]
fn damaged_code_or_debug_information_is_still_reported_on() {
    const COMMANDS: &str = "b leaf; stepi 150; bt; up; info locals; p *kept; x/3i $pc; x/2s 65533; \
        set *65535 = 1; disas; rsi 40; set $sp = 1; stepi 40; bt";
    let images = MACHINES.map(|machine| calls_image(machine, Level::O0));
    support::for_each_seed(|seed| {
        let (mut random, image) = (fastrand::Rng::with_seed(seed), &images[seed as usize % 4]);
        let mut bytes = image.to_bytes();
        // Most of the file is the stack and source text, so damage goes near its two ends.
        for _ in 0..4 {
            let (distance, length) = (random.usize(32..1200), bytes.len());
            bytes[if random.bool() {
                distance
            } else {
                length - distance
            }] = random.u8(..8);
        }
        let image = Image::from_bytes(&bytes).unwrap();
        let connect = || {
            let mut devices = Devices::new(&b"\x02\x01"[..], sink());
            devices.divert_aside(sink());
            devices
        };
        let (mut machine, mut profile) = (Machine::new(&image), Profile::new(&image));
        run_observed(&mut machine, &mut connect(), Some(400), &mut [&mut profile]);
        assert!(report::step_limit(&machine, &image, false).contains("#0"));
        assert!(profile.report().contains("instructions"));
        let interrupt = AtomicBool::new(false);
        let mut debugger =
            Debugger::new(&image, Vec::new(), Box::new(|_| Ok(connect())), &interrupt).unwrap();
        for command in COMMANDS.split("; ") {
            assert!(
                debugger
                    .execute(command)
                    .is_some_and(|answer| !answer.is_empty())
            );
        }
    });
}
