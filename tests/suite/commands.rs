//! The two commands: their options, their exit statuses, and their care with files.

use crate::support::Folder;
use std::io::{Read, Write};

const HELLO: &str = "#include <stdio.h>\nint main(void) { puts(\"hi\"); return 3; }\n";

#[test]
fn compile_then_run() {
    let folder = Folder::with(&[("main.rc", HELLO)]);
    folder.succeed("r16c main.rc -std=c11 -Wall -Werror -lm");
    let ended = folder.run("r16 run main.bin --stats");
    assert_eq!((ended.stdout.as_str(), ended.status), ("hi\n", 3));
    assert!(ended.stderr.starts_with("instructions="));
    for line in ["r16c main.rc --run", "r16c main.rc --interpret"] {
        let ended = folder.run(line);
        assert_eq!((ended.stdout.as_str(), ended.status), ("hi\n", 3));
    }
    folder.write("again.s", folder.succeed("r16 dis main.bin"));
    folder.succeed("r16c again.s");
    assert_eq!(folder.read("again.bin"), folder.read("main.bin"));
}

#[test]
fn counts_and_trace_follow_the_machine() {
    let folder =
        Folder::with(&[("a.s", "MOV [x], 2\nADD [x], [x]\nPUS ACU\nHLT ACU\nx: .word 0"), ("loop.s", "top: JMP top")]);
    let ended = folder.run("r16c a.s --run --stats --trace");
    // Four instructions of three cycles, and four words of RAM read or written.
    assert!(ended.status == 4 && ended.stderr.ends_with("instructions=4 cycles=16 words=13\n"));
    insta::assert_snapshot!(ended.stderr);
    assert_eq!(folder.run("r16c loop.s --run --max-steps 100").status, 124);
}

#[test]
fn macros_and_include_folders() {
    let folder = Folder::with(&[
        ("main.rc", "#include <n.h>\n#ifndef GONE\nint main(void) { return N + M; }\n#endif"),
        ("inc/n.h", "#define N 30"),
    ]);
    assert_eq!(folder.run("r16c main.rc -I inc -DM=12 -D GONE -U GONE --run").status, 42);
    assert!(folder.succeed("r16c main.rc -Iinc -DM -E").contains("return 30 + 1;"));
}

#[test]
fn stages() {
    let folder = Folder::with(&[("main.rc", "int twice(int n) { return n ? 2 * n : 1; }\n")]);
    let emit = |stage| format!("--- {stage}\n{}", folder.succeed(&format!("r16c main.rc -O1 --emit {stage}")));
    insta::assert_snapshot!(["tokens", "ast", "ir", "cfg", "asm"].map(emit).concat());
}

#[test]
fn help_and_experiments() {
    let folder = Folder::with(&[("main.rc", "int main(void) { int x = 6; return x * 7; }")]);
    insta::assert_snapshot!(
        ["r16c --help", "r16 --help", "r16 run --help", "r16c --list-passes"]
            .map(|line| folder.succeed(line))
            .join("\n")
    );
    assert!(folder.succeed("r16c main.rc --emit ir --passes promote,constants").contains("return 42"));
    assert!(folder.succeed("r16c main.rc --emit ir -O1 --disable-pass promote,inline").contains("load"));
    assert!(folder.run("r16c main.rc --print-after promote").stderr.contains("mul.nsw 6, 7"));
    assert!(folder.succeed("r16c --completions bash").contains("--explain"));
    assert!(folder.succeed("r16 completions zsh").contains("--max-steps"));
}

#[test]
fn wrong_command_lines_and_wrong_input_have_their_own_statuses() {
    let folder = Folder::with(&[("main.rc", HELLO)]);
    for line in [
        "r16c",
        "r16c main.rc -O9",
        "r16c main.rc --passes nothing",
        "r16c main.rc --stats",
        "r16c main.rc --stack 0",
        "r16 fly",
    ] {
        assert_eq!(folder.run(line).status, 2, "{line}");
    }
    for line in
        ["r16c missing.rc", "r16c .", "r16c main.rc -o no/such/folder.bin", "r16 run missing.bin", "r16 run main.rc"]
    {
        let ended = folder.run(line);
        assert!(ended.status == 1 && ended.stderr.starts_with("error: "), "{line}: {}", ended.stderr);
    }
}

#[test]
fn no_file_is_lost() {
    let main = "#include \"n.h\"\nint main(void) { return N; }";
    let files = [
        ("main.rc", main),
        ("n.h", "#define N 0"),
        ("a.s", "HLT"),
        ("bad.rc", "int main("),
        ("old.bin", "old"),
        ("other.rc", HELLO),
    ];
    let folder = Folder::with(&files);
    for line in [
        "r16c main.rc -o main.rc",
        "r16c main.rc -S -o ./n.h",
        "r16c main.rc -o other.rc",
        "r16c main.rc --explain main.rc",
        "r16c main.rc --run --disk main.rc",
        "r16c main.rc --run --flamegraph n.h",
        "r16c a.s -S",
        "r16c bad.rc -o old.bin",
    ] {
        let ended = folder.run(line);
        assert!(ended.status == 1 && !ended.stderr.contains('\x1b'), "{line}");
    }
    files.iter().for_each(|(name, text)| assert_eq!(folder.read(name), text.as_bytes()));
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), files.len());
    if cfg!(unix) {
        folder.succeed("r16c main.rc -o /dev/null");
    }
}

#[test]
fn bad_images_and_disks_are_refused_by_name() {
    let folder = Folder::with(&[("main.rc", HELLO)]);
    folder.succeed("r16c main.rc");
    let image = folder.read("main.bin");
    let newer = [&image[..4], &[2], &image[5..]].concat();
    for (name, bytes, cause) in [
        ("short.bin", &image[..130], "truncated"),
        ("elf.bin", b"\x7fELF and so on", "not an r16 image"),
        ("new.bin", &newer, "version 2"),
    ] {
        folder.write(name, bytes);
        let ended = folder.run(&format!("r16 run {name}"));
        assert!(ended.status == 1 && ended.stderr.contains(name) && ended.stderr.contains(cause), "{}", ended.stderr);
        assert_eq!(folder.read(name), bytes);
    }
    folder.write("big.disk", vec![7; 131_074]);
    let ended = folder.run("r16 run main.bin --disk big.disk");
    assert!(ended.status == 1 && ended.stderr.contains("big.disk") && folder.read("big.disk") == vec![7; 131_074]);
}

#[test]
fn disk_writes_survive_any_ending() {
    let folder = Folder::with(&[
        ("fault.s", "DOT 1, 0x1234\nDIV 1, 0"),
        ("loop.s", "DOT 1, 0x1234\nOUT '?'\nINP\ntop: JMP top"),
    ]);
    assert_eq!(folder.run("r16c fault.s --run --disk fault.disk").status, 125);
    assert_eq!(folder.run("r16c loop.s --run --disk limit.disk --max-steps 99").status, 124);
    // The prompt also shows that output is flushed before input is awaited. A kill is harsher than Ctrl-C.
    let mut child = folder.command("r16c loop.s --run --disk killed.disk").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    for disk in ["fault.disk", "limit.disk", "killed.disk"] {
        assert_eq!(folder.read(disk)[..4], [0, 0, 0x34, 0x12], "{disk}");
    }
}

#[test]
fn basic_keeps_its_program_between_runs() {
    let folder = Folder::with(&[("basic.rc", include_str!("../../examples/basic.rc"))]);
    folder.succeed("r16c basic.rc");
    folder.feed("r16 run basic.bin --disk saved", "10 PRINT 6 * 7\nSAVE\n");
    assert_eq!(folder.feed("r16 run basic.bin --disk saved", "LOAD\nRUN\n").stdout, "r16 BASIC\n> > 42\n> ");
}

#[test]
fn a_closed_pipe_ends_either_command_quietly() {
    let folder = Folder::with(&[
        ("yes.s", "top: OUT 'y'\nJMP top\n.zero 60000\n.word 1"),
        ("big.rc", &"int x;\n".repeat(30_000)),
    ]);
    folder.succeed("r16c yes.s");
    for line in ["r16 run yes.bin", "r16 dis yes.bin", "r16c big.rc --emit tokens", "r16 debug yes.bin"] {
        let mut child = folder.command(line).spawn().unwrap();
        drop(child.stdout.take());
        _ = child.stdin.take().unwrap().write_all(b"run\n");
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()), (Some(0), ""), "{line}");
    }
}

#[test]
fn the_stack_goes_where_it_is_told() {
    let folder = Folder::with(&[(
        "main.rc",
        "int f(int n) { return n ? f(n - 1) ^ n : 0; }\nint main(void) { return f(2003); }",
    )]);
    for (option, status) in
        [("-O2", 0), ("--stack=reserved", 125), ("--stack=1000", 125), ("--stack=5000", 0), ("--stack=65535", 1)]
    {
        assert_eq!(folder.run(&format!("r16c main.rc --run {option}")).status, status, "{option}");
    }
}
