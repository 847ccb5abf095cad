//! stdio's files, on every machine.

use crate::support::{self, Folder, LEVELS, OTHER_MACHINES, beside, files, rc, request_for};
use r16c::internal::Stage;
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
    let other_levels = [Level::O0, Level::O1, Level::Os].into_iter().cycle();
    for (path, other_level) in files("tests/programs/files", &["rc"])
        .iter()
        .zip(other_levels)
    {
        check(path, Architecture::R16, Level::O2);
        check(path, Architecture::R16, other_level);
    }
}

/// The four machines share this code, so they take the programs in turn.
#[test]
fn stdio_in_the_heap() {
    for (index, path) in files("tests/programs/files", &["rc"]).iter().enumerate() {
        let target = OTHER_MACHINES[index % OTHER_MACHINES.len()];
        check(path, target, LEVELS[index / 2 % LEVELS.len()]);
    }
}

#[test]
fn stdio_in_the_interpreter() {
    let folder = Folder::with(&[("main.rc", include_str!("../../programs/files/names.rc"))]);
    for target in ["r16", "govm"] {
        let output = folder.succeed(&format!("r16c main.rc --interpret --target {target}"));
        assert_eq!(output, include_str!("../../programs/files/names.out"));
    }
}

#[test]
fn a_full_disk_or_heap_loses_nothing() {
    let source = [Source::read("tests/programs/disks/no_room.rc").unwrap()];
    for target in [Architecture::R16, Architecture::Banana] {
        let image = support::build_image(&source, &request_for(target, Level::O2));
        let run = support::run(&image, b"");
        assert_eq!((&run.output[..], run.status), ("kept!", 0), "{target}");
    }
}

#[test]
fn what_each_ending_saves() {
    for (ending, expected) in [
        ("return 0;", "123"),
        ("exit(0);", "123"),
        ("atexit(finish);", "1234"),
        ("_Exit(0);", "1"),
        ("setbuf(file, NULL); fprintf(file, \"4\"); abort();", "1234"),
        ("fflush(NULL); fputc('4', file); fputc('5', NULL);", "123"),
    ] {
        let program = format!(
            "#include <stdio.h>\n#include <stdlib.h>
            static FILE *file;
            static void finish(void) {{ fputc('4', file); }}
            int main(void) {{
                file = fopen(\"log\", \"w\");
                fputc('1', file);
                fflush(file);
                fputs(\"23\", file);
                {ending}
            }}"
        );
        let folder = Folder::with(&[("main.rc", &program)]);
        for way in ["--run", "--interpret"] {
            folder.write("disk", "");
            folder.run(&format!("r16c main.rc -O0 {way} --disk disk"));
            let saved = folder.succeed("r16 disk disk get log -o -");
            assert_eq!(saved, expected, "{ending} {way}");
        }
    }
}

#[test]
fn a_standard_stream_can_come_back_to_the_console() {
    let program = r#"#include <errno.h>
        #include <stdio.h>
        int main(void) {
            freopen("hidden", "w", stdout);
            puts("in the file");
            freopen("/dev/tty", "w", stdout);
            long position = ftell(stdout);
            printf("%ld %d", position, errno == ESPIPE);
        }"#;
    let image = support::image(&rc(program), Level::O1);
    assert_eq!(support::run(&image, b"").output, "-1 1");
}

/// Even at -O0, where no optimiser could take them out. The program's own `remove` is no file's.
#[test]
fn a_program_with_no_files_has_none_of_their_code() {
    let program = r#"#include <errno.h>
        #include <stdio.h>
        int remove(const char *line) { return errno == ERANGE; }
        int main(void) {
            char line[9];
            fprintf(stderr, "%s", fgets(line, 9, stdin));
            perror("");
            return remove(line) + fclose(stdout);
        }"#;
    let with_files = program.replace("int remove(", "int unused(");
    for (text, has_files) in [(program, false), (&with_files, true)] {
        let assembly = support::text(&rc(text), Stage::Assembly, support::request(Level::O0));
        for part in ["__write_stream", "DIN", "No such file"] {
            assert_eq!(assembly.contains(part), has_files, "{part}");
        }
    }
}

#[test]
fn assembly_can_open_a_file_for_c() {
    let c = "#include <stdio.h>
        FILE *open_spare(void);
        int main(void) { FILE *file = open_spare(); printf(\"%d\", fputc(300, file)); }";
    let assembly = "open_spare: CAL tmpfile\n RET\n";
    let sources = [Source::new("a.rc", c), Source::new("b.s", assembly)];
    let run = support::run(&support::image(&sources, Level::O1), b"");
    assert_eq!(run.output, "300");
}
