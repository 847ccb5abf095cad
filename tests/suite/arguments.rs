//! `argc` and `argv`, from the command line to `main`.

use crate::support::{self, Folder, LEVELS};
use r16c::internal::{ArgumentError, disassemble, with_arguments};
use r16c::{Architecture, Image, Level, Source, Stack};

const ECHO: &str = r#"
    #include <stdio.h>
    int main(int argc, char **argv, char **envp) {
        for (int i = 0; i < argc; i++) {
            fputs(argv[i], stdout);
            putchar('|');
        }
        return argv[argc] || *envp ? 99 : argc;
    }
"#;

/// Fills the heap and recurses, and only then looks at its arguments.
const CROWDED: &str = r#"
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    static void backwards(char **list) {
        if (*list) {
            backwards(list + 1);
            puts(*list);
        }
    }
    static void farewell(void) { puts("end"); }
    int main(int argc, char *argv[]) {
        atexit(farewell);
        for (size_t size = 4096; size; size /= 2)
            for (char *block; (block = malloc(size));)
                memset(block, 'x', size);
        argv[1][0] = 'O';
        backwards(argv);
        return argc;
    }
"#;

fn image(text: &str, machine: Architecture, level: Level) -> Image {
    support::build_image(&support::rc(text), &support::request_for(machine, level))
}

fn argv(words: &[&str]) -> Vec<Vec<u8>> {
    words.iter().map(|&word| word.into()).collect()
}

fn run(image: &Image, words: &[&str]) -> (String, u8) {
    let run = support::run(&with_arguments(image, &argv(words)).unwrap(), b"");
    (run.output, run.status)
}

#[test]
fn main_gets_them_on_every_machine_at_every_level() {
    for &machine in Architecture::ALL {
        for level in LEVELS {
            let echo = image(ECHO, machine, level);
            let given = run(&echo, &["p", "", "é", "-x", "a b"]);
            assert_eq!(given, ("p||é|-x|a b|".into(), 5), "{machine} {level:?}");
            assert_eq!(run(&echo, &[]), (String::new(), 0), "{machine} {level:?}");
        }
    }
}

#[test]
fn the_heap_and_the_stack_leave_them_alone() {
    for &machine in Architecture::ALL {
        for stack in [Stack::Automatic, Stack::Reserved, Stack::Words(500)] {
            let mut request = support::request_for(machine, Level::O1);
            request.options.stack = stack;
            let crowded = support::build_image(&support::rc(CROWDED), &request);
            let given = run(&crowded, &["p", "one", "two"]);
            assert_eq!(given, ("two\nOne\np\nend\n".into(), 3), "{machine}");
        }
    }
}

#[test]
fn they_may_fill_their_room_and_no_more() {
    for &machine in Architecture::ALL {
        let echo = image(ECHO, machine, Level::O2);
        let Err(ArgumentError::TooLong { room, .. }) = with_arguments(&echo, &[vec![1; 70_000]])
        else {
            panic!("{machine} took more than its memory holds");
        };
        assert!(room > 2000, "{machine} has room for {room}");
        // The string's pointer, the null pointer and the string's end take three words.
        let longest = "x".repeat(room - 3);
        assert_eq!(run(&echo, &[&longest]), (format!("{longest}|"), 1));
        assert!(with_arguments(&echo, &[vec![1; room - 2]]).is_err());
    }
}

#[test]
fn a_main_that_ignores_them_pays_nothing() {
    for &machine in Architecture::ALL {
        let without = image("int main(void) { return 7; }", machine, Level::O2);
        let text = "int main(int argc, char **argv) { return 7; }";
        assert_eq!(image(text, machine, Level::O2), without, "{machine}");
        assert_eq!(run(&without, &["p", "a"]), (String::new(), 7));
    }
}

#[test]
fn a_disassembled_image_still_takes_them() {
    for &machine in Architecture::ALL {
        let listing = disassemble(&image(ECHO, machine, Level::O2));
        let request = support::request_for(machine, Level::O2);
        let again = support::build_image(&[Source::new("echo.s", listing)], &request);
        assert_eq!(run(&again, &["p", "a"]), ("p|a|".into(), 2), "{machine}");
    }
}

/// Each starts as the first release's images do when `main` has parameters.
#[test]
fn start_up_code_with_a_fixed_argv_refuses_them() {
    let starts = [
        "MOV R1, 200\nCAL 100",
        "mvi sp, 900\nmvi rb, 200\nmvi bp, 15\njmp 100",
        "load r13, 900\nload r1, 200\nload r12, 15\njump 100",
        "mov esp, 900\nmov bbb, 200\npsh 10\njmp 100",
        "put 900\nput sp\nput 200\nput r1\npsh 16\njmp 100",
    ];
    for (&machine, start) in Architecture::ALL.iter().zip(starts) {
        let request = support::request_for(machine, Level::O2);
        let old = support::build_image(&[Source::new("old.s", start)], &request);
        let given = with_arguments(&old, &argv(&["p"]));
        assert_eq!(given, Err(ArgumentError::NoRecord), "{machine}");
        assert_eq!(with_arguments(&old, &[]), Ok(old));
    }
}

#[test]
fn a_record_that_points_outside_memory_is_refused() {
    let text = "HLT\n.word 0x4152, 0x4756, 65000, 100, 0, 0";
    let damaged = support::image(&[Source::new("bad.s", text)], Level::O2);
    let given = with_arguments(&damaged, &argv(&["p"]));
    assert_eq!(given, Err(ArgumentError::Damaged));
}

#[test]
fn the_commands_pass_what_follows_two_dashes() {
    let folder = Folder::with(&[("echo.rc", ECHO), ("-odd.rc", ECHO), ("more.rc", "int n;")]);
    folder.succeed("r16c echo.rc -- more.rc");
    folder.succeed("r16c -- -odd.rc");
    folder.succeed("r16c echo.rc --target govm --raw");
    for (line, output) in [
        ("r16c echo.rc --run", ""),
        ("r16c echo.rc --run --", "echo.rc|"),
        (
            "r16c echo.rc --run -- -O -- --help",
            "echo.rc|-O|--|--help|",
        ),
        ("r16c echo.rc --interpret", ""),
        ("r16c echo.rc --interpret --  é", "echo.rc||é|"),
        ("r16c --run -- -odd.rc more.rc", ""),
        ("r16c --run -- -odd.rc -- a", "-odd.rc|a|"),
        ("r16 run echo.bin", ""),
        (
            "r16 run echo.bin --stats -- a --trace",
            "echo.bin|a|--trace|",
        ),
        ("r16 run -- -odd.bin", "-odd.bin|"),
        ("r16 run -- echo.bin -a b", "echo.bin|-a|b|"),
        ("r16 run echo.bin a --stats -- -b", "echo.bin|a|-b|"),
        ("r16 run -- -odd.bin -- a", "-odd.bin|a|"),
    ] {
        let ended = folder.run(line);
        let argc = output.matches('|').count() as i32;
        assert_eq!((&*ended.stdout, ended.status), (output, argc), "{line}");
    }
    let raw = folder.succeed("r16 run --target govm echo.raw -- a");
    assert_eq!(raw, "echo.raw|a|");
    let debugged = folder.feed("r16 debug echo.rc -- a", "run\nrun\n");
    assert_eq!(debugged.stdout.matches("echo.rc|a|").count(), 2);

    let long = "x".repeat(66_000);
    for command in ["r16 run echo.bin", "r16c echo.rc --interpret"] {
        let ended = folder.run(&format!("{command} -- {long}"));
        assert!(ended.stderr.contains("the arguments do not fit"));
        assert_ne!(ended.status, 0);
    }
}
