//! The two commands: their options, their exit statuses, and the console.

use crate::support::{self, Folder};
use r16c::{Devices, Level, Machine, Source};
use std::io::{Read, Write};
use std::process::Stdio;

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
    let folder = Folder::with(&[
        (
            "a.s",
            "MOV [x], 2\nADD [x], [x]\nPUS ACU\nHLT ACU\nx: .word 0",
        ),
        ("loop.s", "top: JMP top"),
    ]);
    let ended = folder.run("r16c a.s --run --stats --trace");
    // Four instructions of three cycles, and four words of RAM read or written.
    assert!(
        ended.status == 4
            && ended
                .stderr
                .ends_with("instructions=4 cycles=16 words=13\n")
    );
    insta::assert_snapshot!(ended.stderr);
    assert_eq!(folder.run("r16c loop.s --run --max-steps 100").status, 124);
}

#[test]
fn macros_and_include_folders() {
    let folder = Folder::with(&[
        (
            "main.rc",
            "#include <n.h>\n#ifndef GONE\nint main(void) { return N + M; }\n#endif",
        ),
        ("inc/n.h", "#define N 30"),
    ]);
    assert_eq!(
        folder
            .run("r16c main.rc -I inc -DM=12 -D GONE -U GONE --run")
            .status,
        42
    );
    assert!(
        folder
            .succeed("r16c main.rc -Iinc -DM -E")
            .contains("return 30 + 1;")
    );
}

#[test]
fn one_definition_does_not_run_into_the_next() {
    let folder = Folder::with(&[("main.rc", "int b = B;\n")]);
    assert!(
        folder
            .succeed("r16c main.rc -E -DA=x\\ -DB=2")
            .contains("int b = 2;")
    );
}

#[test]
fn preprocessed_text_has_the_same_tokens() {
    let text = "#define D .\n#define P +\n#define S /\n#define N 1e\n#define E\n#define I(x) x\n\
        D.D ..D P+P P= -E- S*S/ N+1 N.5 I(1)I(2) I(a)I(b) I(.)5 <E<E= %E: %:E%: &E&\n";
    let folder = Folder::with(&[("main.rc", text)]);
    folder.succeed("r16c main.rc -E -o again.c");
    let tokens = |file: &str| -> Vec<String> {
        let listing = folder.succeed(&format!("r16c {file} --emit tokens"));
        listing
            .lines()
            .map(|line| line.rsplit(' ').next().unwrap().into())
            .collect()
    };
    assert_eq!(tokens("main.rc")[..4], [".", ".", ".", "."]);
    assert_eq!(tokens("again.c"), tokens("main.rc"));
}

#[test]
fn stages() {
    let folder = Folder::with(&[("main.rc", "int twice(int n) { return n ? 2 * n : 1; }\n")]);
    let emit = |stage| {
        format!(
            "--- {stage}\n{}",
            folder.succeed(&format!("r16c main.rc -O1 --emit {stage}"))
        )
    };
    insta::assert_snapshot!(["tokens", "ast", "ir", "cfg", "asm"].map(emit).concat());
}

#[test]
fn help_and_experiments() {
    let folder = Folder::with(&[("main.rc", "int main(void) { int x = 6; return x * 7; }")]);
    insta::assert_snapshot!(
        [
            "r16c --help",
            "r16 --help",
            "r16 run --help",
            "r16c --list-passes"
        ]
        .map(|line| folder.succeed(line))
        .join("\n")
    );
    assert!(
        folder
            .succeed("r16c main.rc --emit ir --passes promote,constants")
            .contains("return 42")
    );
    assert!(
        folder
            .succeed("r16c main.rc --emit ir -O1 --disable-pass promote,inline")
            .contains("load")
    );
    assert!(
        folder
            .run("r16c main.rc --print-after promote")
            .stderr
            .contains("mul.nsw 6, 7")
    );
    assert!(
        folder
            .succeed("r16c --completions bash")
            .contains("--explain")
    );
    assert!(
        folder
            .succeed("r16 completions zsh")
            .contains("--max-steps")
    );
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
        "r16c main.rc --interpret --stats",
        "r16c main.rc --interpret --flamegraph f",
        "r16c main.rc --interpret --profile",
        "r16c main.rc --interpret --trace",
        "r16c main.rc --interpret -o out",
        "r16 fly",
    ] {
        assert_eq!(folder.run(line).status, 2, "{line}");
    }
    for line in [
        "r16c missing.rc",
        "r16c .",
        "r16c main.rc -o no/such/folder.bin",
        "r16 run missing.bin",
        "r16 run main.rc",
    ] {
        let ended = folder.run(line);
        assert!(
            ended.status == 1 && ended.stderr.starts_with("error: "),
            "{line}: {}",
            ended.stderr
        );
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
        assert!(
            ended.status == 1 && ended.stderr.contains(name) && ended.stderr.contains(cause),
            "{}",
            ended.stderr
        );
        assert_eq!(folder.read(name), bytes);
    }
    folder.write("big.disk", vec![7; 131_074]);
    let ended = folder.run("r16 run main.bin --disk big.disk");
    assert!(
        ended.status == 1
            && ended.stderr.contains("big.disk")
            && folder.read("big.disk") == vec![7; 131_074]
    );
}

#[test]
fn disk_writes_survive_any_ending() {
    let folder = Folder::with(&[
        ("fault.s", "DOT 1, 0x1234\nDIV 1, 0"),
        ("loop.s", "DOT 1, 0x1234\nOUT '?'\nINP\ntop: JMP top"),
    ]);
    assert_eq!(
        folder.run("r16c fault.s --run --disk fault.disk").status,
        125
    );
    assert_eq!(
        folder
            .run("r16c loop.s --run --disk limit.disk --max-steps 99")
            .status,
        124
    );
    // The prompt also shows that output is flushed before input is awaited. A kill is harsher than
    // Ctrl-C.
    let mut child = folder
        .command("r16c loop.s --run --disk killed.disk")
        .spawn()
        .unwrap();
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
    assert_eq!(
        folder
            .feed("r16 run basic.bin --disk saved", "LOAD\nRUN\n")
            .stdout,
        "r16 BASIC\n> > 42\n> "
    );
}

#[test]
fn a_closed_pipe_ends_either_command_quietly() {
    let folder = Folder::with(&[
        ("yes.s", "top: OUT 'y'\nJMP top\n.zero 60000\n.word 1"),
        (
            "yes.rc",
            "#include <stdio.h>\nint main(void) { for (;;) putchar('y'); }",
        ),
        ("big.rc", &"int x;\n".repeat(30_000)),
    ]);
    folder.succeed("r16c yes.s");
    for line in [
        "r16 run yes.bin",
        "r16 dis yes.bin",
        "r16c big.rc --emit tokens",
        "r16c yes.rc --interpret",
        "r16 debug yes.bin",
    ] {
        let mut child = folder.command(line).spawn().unwrap();
        drop(child.stdout.take());
        _ = child.stdin.take().unwrap().write_all(b"run\n");
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (
                output.status.code(),
                String::from_utf8_lossy(&output.stderr).as_ref()
            ),
            (Some(0), ""),
            "{line}"
        );
    }
}

#[test]
fn the_stack_goes_where_it_is_told() {
    let folder = Folder::with(&[(
        "main.rc",
        "int f(int n) { return n ? f(n - 1) ^ n : 0; }\nint main(void) { return f(2003); }",
    )]);
    for (option, status) in [
        ("-O2", 0),
        ("--stack=reserved", 125),
        ("--stack=1000", 125),
        ("--stack=5000", 0),
        ("--stack=65535", 1),
    ] {
        assert_eq!(
            folder.run(&format!("r16c main.rc --run {option}")).status,
            status,
            "{option}"
        );
    }
    folder.write("bare.s", "HLT");
    assert!(
        folder
            .run("r16c bare.s --stack 500")
            .stderr
            .contains("`--stack` cannot move")
    );
}

#[test]
fn a_trace_that_cannot_be_written_is_an_error() {
    let folder = Folder::with(&[("loop.s", "top: JMP top")]);
    let mut child = folder.command("r16c loop.s --run --trace").spawn().unwrap();
    drop(child.stderr.take());
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let folder = Folder::with(&[("main.rc", HELLO)]);
    for line in [
        "r16c main.rc --run",
        "r16c main.rc --run --profile",
        "r16c main.rc --interpret",
    ] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = folder.command(line).stdout(full).output().unwrap();
        assert!(
            output.status.code() == Some(1) && output.stderr.starts_with(b"error: "),
            "{line}"
        );
    }
}

#[test]
fn the_interpreter_and_the_emulator_share_a_disk() {
    let count = "#include <r16.h>\nint main(void) { r16_disk_write(2, r16_disk_read(2) + 1); return r16_disk_read(2); }";
    let folder = Folder::with(&[("count.rc", count)]);
    for (how, status) in [("--interpret", 1), ("--run", 2), ("--interpret", 3)] {
        assert_eq!(
            folder.run(&format!("r16c count.rc {how} --disk d")).status,
            status
        );
    }
    assert_eq!(folder.read("d"), [0, 0, 0, 0, 3, 0]);
}

/// The first program then waits for input, and the second has its input and never ends.
#[test]
fn a_prompt_appears_however_the_program_is_run() {
    let start = "#include <stdio.h>\nint main(void) { getchar(); putchar('?'); getchar();";
    let folder = Folder::with(&[
        ("wait.rc", &format!("{start} }}")),
        ("spin.rc", &format!("{start} for (;;); }}")),
    ]);
    folder.write("input", "ab");
    let ways = [
        "--run",
        "--run --profile",
        "--run --trace",
        "--run --explain page.html",
        "--interpret",
    ];
    let mut runs = vec![("r16 debug spin.rc --input input".to_string(), "run\n")];
    for way in ways {
        runs.extend([
            (format!("r16c wait.rc {way}"), "a"),
            (format!("r16c spin.rc {way}"), "ab"),
        ]);
    }
    for (line, input) in runs {
        let mut child = folder.command(&line).stderr(Stdio::null()).spawn().unwrap();
        child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let mut prompt = [0];
        child
            .stdout
            .as_mut()
            .unwrap()
            .read_exact(&mut prompt)
            .unwrap();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert_eq!(&prompt, b"?", "{line}");
    }
}

#[test]
fn input_ends_only_once() {
    /// Like a terminal after Ctrl-D, it ends and then has more.
    struct Terminal(Vec<&'static [u8]>);
    impl Read for Terminal {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            self.0.pop().unwrap_or_default().read(buffer)
        }
    }
    let image = support::image(
        &[Source::new("echo.s", "INP\nOUT ACU\n".repeat(3) + "HLT")],
        Level::O2,
    );
    let mut output = Vec::new();
    Machine::new(&image).run(
        &mut Devices::new(Terminal(vec![b"b", b"", b"a"]), &mut output),
        None,
    );
    assert_eq!(output, b"a\xFF\xFF");
}

#[test]
fn a_lone_w_takes_no_file() {
    let folder = Folder::with(&[
        ("a.c", "int b(void);\nint main(void) { int n; return b(); }"),
        ("b.c", "int b(void) { return 7; }"),
    ]);
    assert_eq!(folder.run("r16c a.c -W b.c --run").status, 7);
    assert_eq!(folder.run("r16c a.c -W error b.c --run").status, 1);
}

#[test]
fn a_program_with_nothing_in_it_is_refused() {
    for text in ["", "; a comment\n", "start:\n.equ A, 1\n"] {
        let ended = Folder::with(&[("empty.s", text)]).run("r16c empty.s");
        assert!(
            ended.status == 1 && ended.stderr.contains("no instructions"),
            "{text}"
        );
    }
}
