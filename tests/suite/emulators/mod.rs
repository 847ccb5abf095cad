//! The emulators of govm, banana, meme and ciph, and their tools. The expected counts here are
//! worked out from each machine's page in the manual.

mod model;
mod streams;
mod tools;

use crate::support::{self, Folder};
use r16c::Architecture::{self, Banana, Ciph, Govm, Meme};
use r16c::{Devices, Fault, Image, Machine, Options, Source, Stop};

/// `program` has a `|` wherever a line ends.
fn assemble(architecture: Architecture, program: &str) -> Image {
    let mut options = Options::default();
    options.target = architecture;
    let source = Source::new("main.s", program.replace('|', "\n"));
    support::build_image(&[source], &options.into())
}

fn run(image: &Image, input: &[u8]) -> (Machine, Stop, Vec<u8>) {
    let (mut machine, mut output) = (Machine::new(image), Vec::new());
    let stop = machine.run(&mut Devices::new(input, &mut output), Some(10_000));
    (machine, stop, output)
}

#[test]
fn each_machine_reads_prints_exits_and_counts() {
    const WATCHED: &str = "|__input: .word 7|__output: .word 0|__status: .word 0";
    // Each program prints the byte after the one that it reads, and exits with 5 more than what it
    // reads at the end of input. The list has each instruction's cycles.
    let cases: [(Architecture, &str, &[u64]); 4] = [
        (
            Govm,
            "lod ra, [__input]|pus ra|pop rb|pr8 rb|lod ra, [__input]|adi ra, 5
             st8 [__status], ra|hlt",
            &[3, 2, 2, 1, 3, 2, 3, 1],
        ),
        (
            Banana,
            "load r0, [__input]|load r1, r0|store r1, [__output]|load r0, [__input]|load r1, 5
             add r0, r1|store acc, [__status]|halt",
            &[3, 2, 3, 3, 2, 1, 3, 1],
        ),
        (
            Meme,
            "psh [__input]|ptc [esp]|jeq [0]|add [__input], 5|mov __status, acc|halt",
            &[4, 3, 2, 4, 4, 1],
        ),
        (
            Ciph,
            "psh [__input]|pek r0, 0|mov r0|mov [__output]|psh [__input]|psh 4|add|inc sp, 1|pop
             mov [__status]|ret",
            &[4, 3, 1, 3, 4, 3, 4, 4, 2, 3, 1],
        ),
    ];
    for (architecture, program, cycles) in cases {
        let image = assemble(architecture, &format!("{program}{WATCHED}"));
        let (machine, stop, output) = run(&image, b"a");
        assert!(matches!(stop, Stop::Halted(5)), "{architecture}: {stop:?}");
        assert_eq!(
            (&output[..], machine.instructions(), machine.cycles()),
            (&b"b"[..], cycles.len() as u64, cycles.iter().sum()),
            "{architecture}"
        );
    }
}

#[test]
fn a_fault_is_named_and_leaves_pc_at_its_instruction() {
    use Fault::*;
    let cases = [
        (Govm, "nop|.byte 38", BadOpcode(38), 1),
        (Govm, "nop|.byte 9, 3, 7", BadRegister(7), 1),
        (Govm, "mvi bp, 100|mov sp, bp|pop ra", StackUnderflow, 7),
        (Govm, "nop|again: pus ra|jmp again", StackOverflow, 1),
        (Govm, "nop|lod ra, [65535]", WordPastEnd, 1),
        (
            Govm,
            "mvi ra, 13|st8 [65535], ra|jmp 65535",
            InstructionPastEnd,
            65535,
        ),
        (Govm, "dvi ra, 0|.byte 255", DivisionByZero, 4),
        (Govm, "dvi ra, 1|.byte 255", BadOpcode(255), 4),
        (Banana, "not r0|divide r0, r1", DivisionByZero, 2),
        (Banana, "not r0|.byte 0, 0x2E, 0, 0", ReadOnlyRegister, 2),
        (Banana, "not r0|.byte 0, 0x30, 0, 0", BadLoadMode(3), 2),
        (Banana, "not r0|.byte 0x43, 0", BadOpcode(0x43), 2),
        (
            Banana,
            "not r0|store r0, [__guard]|__guard: .word 0",
            StackOverflow,
            2,
        ),
        (Banana, "jump 65534", InstructionPastEnd, 65534),
        (Meme, "nop|rem 1, 0", DivisionByZero, 1),
        (Meme, "nop|.word 0x4008", BadOpcode(0x4008), 1),
        (
            Meme,
            "nop|.word 0x4003, 0x400B, 0x4004, 0x400B",
            BadRegister(11),
            3,
        ),
        (Meme, "nop|fad 0, 11", BadRegister(11), 1),
        (
            Meme,
            "psh [word]|jmp esp|word: .word 0x4000",
            InstructionPastEnd,
            65535,
        ),
        (Ciph, "psh 1|psh 0|div", DivisionByZero, 6),
        (Ciph, "nop|.byte 0x07, 0x19", BadRegister(9), 1),
        (Ciph, "nop|.byte 0x20, 0xAC", BadRegister(0xAC), 1),
        (Ciph, "put 65535|put sp|psh", WordPastEnd, 5),
        (
            Ciph,
            "put __guard|put sp|psh|__guard: .word 0",
            StackOverflow,
            5,
        ),
    ];
    for (architecture, program, fault, address) in cases {
        let (machine, stop, _) = run(&assemble(architecture, program), b"");
        assert!(
            matches!(stop, Stop::Fault(found) if found == fault),
            "{program}: {stop:?}"
        );
        assert_eq!(machine.pc(), address, "{program}");
    }
}

#[test]
fn govm_has_room_for_512_pushes() {
    let (machine, ..) = run(&assemble(Govm, "again: pus ra|jmp again"), b"");
    assert_eq!(machine.instructions(), 2 * 512);
}

#[test]
fn memory_is_in_the_words_that_pointers_count_and_follows_a_run() {
    let cases = [
        (Govm, "mvi ra, 0x1234|str [200], ra|hlt", 32_768),
        (Banana, "load r0, 0x1234|store r0, [200]|halt", 32_768),
        (Meme, "nop|mov 100, 0x1234|halt", 65_536),
        (Ciph, "put 0x1234|mov [200]|ret", 32_768),
    ];
    for (architecture, program, words) in cases {
        let mut machine = Machine::new(&assemble(architecture, program));
        let mut devices = Devices::new(std::io::empty(), std::io::sink());
        assert!(matches!(
            machine.run(&mut devices, Some(1)),
            Stop::StepLimit
        ));
        assert_eq!((machine.memory().len(), machine.memory()[100]), (words, 0));
        assert!(matches!(machine.run(&mut devices, None), Stop::Halted(0)));
        assert_eq!((machine.instructions(), machine.memory()[100]), (3, 0x1234));
    }
}

#[test]
fn meme_floats_round_saturate_and_have_one_nan() {
    let cases = [
        // 2^24 + 1 lies between two floats, and goes to the even one.
        ("flc 0x100, 1|stf 100, 101", [0x4B80, 0]),
        (
            "flc 0, 7|mvf 1, 0|flc 0, 2|fdv 1, 0|mvf 0, 10|stf 100, 101",
            [0x4060, 0],
        ),
        (
            "flc 0, 7|fsb 1, 0|flc 0, 2|fdv 10, 0|mvf 0, 10|clf 100, 101",
            [0xFFFF, 0xFFFD],
        ),
        ("flc 0, 1|fdv 0, 1|mvf 0, 10|clf 100, 101", [0x7FFF, 0xFFFF]),
        ("fdv 0, 0|mvf 0, 10|stf 100, 101", [0x7FC0, 0]),
        ("fdv 0, 0|mvf 0, 10|mov 100, 1|clf 100, 101", [0, 0]),
        (
            "sub 0, 1|ldf acc, 5|mvf 3, 0|mvf 0, 3|stf 100, 101",
            [0xFFFF, 5],
        ),
    ];
    for (program, words) in cases {
        let (machine, ..) = run(&assemble(Meme, &format!("{program}|halt")), b"");
        assert_eq!(machine.memory()[100..102], words, "{program}");
    }
}

#[test]
fn a_raw_image_needs_its_machine_named() {
    let folder = Folder::with(&[("main.s", "mvi ra, 513\nprt ra\nhlt\n")]);
    folder.write("main.raw", [10, 3, 1, 2, 21, 3, 23]);
    let ended = folder.run("r16 run --target govm main.raw --stats");
    assert_eq!(
        (ended.status, &*ended.stdout, &*ended.stderr),
        (0, "513\n", "instructions=3 cycles=4 words=4\n")
    );
    assert!(
        folder
            .succeed("r16 dis --target govm main.raw")
            .contains("mvi ra, 513")
    );
    for file in ["main.raw", "main.s"] {
        let ended = folder.feed(&format!("r16 debug --target govm {file}"), "stepi\np $ra\n");
        assert!(ended.stdout.ends_with("$ra = 513\n"), "{}", ended.stdout);
    }

    folder.succeed("r16c --target govm main.s");
    assert_eq!(folder.succeed("r16 run main.bin"), "513\n");
    assert_eq!(folder.run("r16 run main.bin --max-steps 2").status, 124);
    for (line, cause) in [
        ("r16 run main.raw", "a raw image needs `--target`"),
        ("r16 run --target meme main.raw", "half a word"),
        (
            "r16 run --target ciph main.bin",
            "is for govm, and not ciph",
        ),
        ("r16 run main.bin --disk save.disk", "govm has no disk"),
        ("r16 debug main.bin --disk save.disk", "govm has no disk"),
    ] {
        let ended = folder.run(line);
        assert!(
            ended.status == 1 && ended.stderr.contains(cause),
            "{line}: {}",
            ended.stderr
        );
    }
    assert!(!folder.path("save.disk").exists());
}

#[test]
fn a_trace_has_each_machines_own_registers() {
    let mut traces = String::new();
    for (architecture, program) in [
        (Govm, "here: str [here], sp|dec ra|hlt"),
        (Banana, "load r1, 3|less r0, r1|debug|halt"),
        (Meme, "flc 0, 3|tst 1, 1|halt"),
        (Ciph, "psh 3|pop r7|ret"),
    ] {
        let folder = Folder::with(&[]);
        folder.write("main.bin", assemble(architecture, program).to_bytes());
        traces += &format!(
            "{architecture}\n{}",
            folder.run("r16 run main.bin --trace").stderr
        );
    }
    insta::with_settings!({ snapshot_path => "../snapshots" }, { insta::assert_snapshot!(traces) });
}

#[test]
fn calls_in_assembly_are_known_by_their_pattern() {
    // Each program calls `outer`, which calls `inner` twice. Its second call is a fault.
    let cases = [
        (
            Govm,
            "start: cal outer|hlt|outer: mvi ra, 6|cal inner|mvi ra, 0|cal inner|ret
             inner: mvi rb, 1|div rb, ra|jid .trap|ret|.trap: lod rb, [65535]",
        ),
        (
            Meme,
            "start: psh outer|call|halt|outer: mov aaa, 1|psh .back|jmp inner|.back: mov aaa, 0
             psh inner|call|ret|inner: divn 1, aaa|ret",
        ),
        (
            Ciph,
            "start: psh .back|jmp outer|.back: ret|outer: inc r0|psh .back|jmp inner|.back: dec r0
             psh .again|jmp inner|.again: pop pc|inner: div r1, r0|pop pc",
        ),
    ];
    for (architecture, program) in cases {
        let folder = Folder::with(&[("main.s", &program.replace('|', "\n"))]);
        let names = |text: &str| {
            let frames = text.lines().filter(|line| line.starts_with('#'));
            let names: Vec<&str> = frames
                .filter_map(|it| it.split_whitespace().nth(1))
                .collect();
            names.join(" ")
        };
        let line = format!("r16c --target {architecture} main.s --run --profile");
        let report = folder.run(&line).stderr;
        assert_eq!(names(&report), "inner outer start", "{report}");
        assert!(report.contains(" 2  inner  <- outer 2\n"), "{report}");
        let line = format!("r16 debug --target {architecture} main.s");
        let said = folder
            .feed(&line, "break inner\nrun\nbt\nfinish\nbt\n")
            .stdout;
        assert_eq!(names(&said), "inner outer start outer start", "{said}");
    }
}
