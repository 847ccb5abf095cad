//! r16's fast loop on the programs that are hard for it, against single steps and at every limit.
//! `emulator/r16/fast/tests.rs` has the random ones.

use crate::support;
use r16c::internal::{Register, run_observed};
use r16c::{Devices, Image, Level, Machine, Source, Stop};

fn assemble(text: &str) -> Image {
    support::image(&[Source::new("test.s", text)], Level::O2)
}

/// Why the program stops and what it prints, having checked that single steps do the same.
fn compare(image: &Image, limit: u64) -> (String, String) {
    let (mut fast, mut simple) = (Machine::new(image), Machine::new(image));
    let (mut output, mut expected) = (Vec::new(), Vec::new());
    let stop = fast.run(&mut Devices::new(&b"abc"[..], &mut output), Some(limit));
    let mut devices = Devices::new(&b"abc"[..], &mut expected);
    let expected_stop = run_observed(&mut simple, &mut devices, Some(limit), &mut []);
    drop(devices);
    let state = |machine: &Machine| {
        let registers = Register::ALL.map(|register| machine.register(register));
        (machine.instructions(), machine.cycles(), registers)
    };
    assert_eq!(format!("{stop:?}"), format!("{expected_stop:?}"));
    assert_eq!((state(&fast), &output), (state(&simple), &expected));
    assert!(fast.memory() == simple.memory(), "with a limit of {limit}");
    (format!("{stop:?}"), String::from_utf8(output).unwrap())
}

fn check(text: &str, stop: &str, output: &str) {
    let image = assemble(text);
    for limit in 0..150 {
        compare(&image, limit);
    }
    assert_eq!(compare(&image, 100_000), (stop.into(), output.into()));
}

#[test]
fn code_rewrites_the_next_instruction_of_its_own_block() {
    // By a fixed address, by a pointer, by a push, and by a call, which pushes `next`.
    for (write, status) in [
        ("MOV [next], 0x0200", 5),
        ("MOV R0, next\nMOV [R0], 0x0200", 5),
        ("MOV SP, next+1\nPUS 0x0200", 5),
        ("MOV SP, next+3\nCAL next", 77),
    ] {
        let text = format!(".stack 0, 0\n{write}\nnext: ADD 7, 2\nHLT ACU");
        check(&text, &format!("Halted({status})"), "");
    }
}

#[test]
fn code_rewrites_a_jump_that_was_followed() {
    let text = "
        again:  MOV R0, jump+1
        jump:   JMP first
        first:  OUT 'a'
                MOV [R0], second
                JMP again
        second: OUT 'b'
                HLT";
    check(text, "Halted(0)", "ab");
}

#[test]
fn a_loop_patches_itself_each_time_round() {
    let text = "
        fetch:  MOV R0, [text]
                ADD [fetch+2], 1
                MOV [fetch+2], ACU
                JNZ print, R0
                HLT
        print:  OUT R0
                JMP fetch
        text:   .string \"patched again and again\"";
    check(text, "Halted(0)", "patched again and again");
}

#[test]
fn a_decoded_move_writes_to_code_that_is_decoded_later() {
    let text = "
                MOV R1, 0x0100
        again:  MOV [sum], R1
                JNZ sum, 1
                HLT 1
        sum:    ADD '4', 2
                OUT ACU
                MOV R1, 0x0200
                JEQ again, '6'
                HLT";
    check(text, "Halted(0)", "62");
}

#[test]
fn data_that_looks_like_code_follows_a_jump_that_is_always_taken() {
    let text = "
                MOV R0, count+1
        again:  ADD [R0], 1
                MOV [R0], ACU
                JEQ done, 200
                JNZ again, 1
        count:  .word 0x0100, 0, 0
        done:   HLT [count+1]";
    check(text, "Halted(200)", "");
}

#[test]
fn an_overlay_from_the_disk_replaces_code_that_has_run() {
    let text = "
                DOT 0, 0x0300
                CAL overlay
                DIN 0
                MOV R0, overlay
                MOV [R0], ACU
                CAL overlay
                HLT
        overlay: ADD 33, 2
                OUT ACU
                RET";
    check(text, "Halted(0)", "#B");
}

#[test]
fn faults_in_the_middle_of_a_block_have_no_effect() {
    let count_down = "MOV R0, 70\nagain: SUB R0, 1\nMOV R0, ACU";
    for (body, fault) in [
        ("DIV 100, ACU", "DivisionByZero"),
        ("MUL ACU, 500\nMOV [ACU], R0", "HeaderWrite(0)"),
        ("PUS ACU\nCAL again", "StackOverflow"),
        ("PUS ACU\nPOP\nPOP", "StackUnderflow"),
        ("SUB SP, 9\nMOV SP, ACU", "StackOverflow"),
        ("JNZ again, ACU\nJMP 65022", "NotExecutable(65022)"),
    ] {
        let text = format!("{count_down}\n{body}\nMOV R1, ACU\nJMP again");
        check(&text, &format!("Fault({fault})"), "");
    }
}

#[test]
fn input_and_output_keep_their_order() {
    let text = "again: INP\nJEQ done, 65535\nADD ACU, 1\nOUT ACU\nJMP again\ndone: HLT";
    check(text, "Halted(0)", "bcd");
}

#[test]
fn a_failing_device_stops_the_run_at_its_instruction() {
    struct Broken;
    impl std::io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("broken"))
        }
    }
    let mut machine = Machine::new(&assemble("ADD 2, [0]\nMOV R0, ACU\nINP\nMOV R0, 1\nHLT"));
    let stop = machine.run(&mut Devices::new(Broken, std::io::sink()), None);
    assert!(matches!(stop, Stop::Io(error) if error.to_string() == "broken"));
    assert_eq!(
        (machine.pc(), machine.instructions(), machine.cycles()),
        (70, 3, 10)
    );
    assert_eq!(
        machine.register(Register::R0),
        machine.register(Register::Acu)
    );
}

#[test]
fn a_loop_of_nothing_but_jumps_stops_at_the_limit() {
    check("here: JMP there\nthere: JMP here", "StepLimit", "");
}

/// A long run is cut into stretches of 2^24 instructions, and patched code is decoded afresh.
#[test]
fn counts_stay_exact_from_one_stretch_to_the_next() {
    let text = "MOV [patch+2], 3\npatch: MOV R1, 0\nagain: ADD R0, R1\nMOV R0, ACU\nJMP again";
    let (mut machine, rounds) = (Machine::new(&assemble(text)), 6_000_001);
    let mut devices = Devices::new(&b""[..], std::io::sink());
    let stop = machine.run(&mut devices, Some(2 + 3 * rounds));
    assert!(matches!(stop, Stop::StepLimit));
    assert_eq!(machine.cycles(), 3 * (2 + 3 * rounds) + 1);
    assert_eq!(machine.register(Register::R0), (3 * rounds) as u16);
}
