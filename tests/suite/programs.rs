//! Whole programs. Beside each is its expected output, and perhaps its input and its exit status.

use crate::support::{self, LEVELS, beside, files, request, stem};
use r16c::internal::{Request, Stage};
use r16c::{Level, Source};
use std::path::Path;

/// An example may have an assembly half.
fn sources(path: &Path) -> Vec<Source> {
    let assembly =
        Some(path.with_extension("s")).filter(|it| path.starts_with("examples") && it.exists());
    [path.into()]
        .into_iter()
        .chain(assembly)
        .map(|path| Source::read(path).unwrap())
        .collect()
}

/// Gives the instructions executed and the image's words.
fn check(path: &Path, level: Level) -> (u64, usize) {
    let image = support::image(
        &support::as_objects_at_o2(sources(path), &request(level)),
        level,
    );
    let run = support::run(&image, &beside(path, "in"));
    let status = String::from_utf8(beside(path, "status"))
        .unwrap()
        .trim()
        .parse()
        .unwrap_or(0);
    let expected = String::from_utf8_lossy(&beside(path, "out")).into_owned();
    assert_eq!(
        (run.output, run.status),
        (expected, status),
        "{} at -{level:?}",
        path.display()
    );
    (run.instructions, image.words().len())
}

fn check_folder(folder: &str) {
    files(folder, &["rc"])
        .iter()
        .for_each(|path| LEVELS.into_iter().for_each(|level| _ = check(path, level)));
}

#[test]
fn machine() {
    files("tests/programs/machine", &["s"])
        .iter()
        .for_each(|path| _ = check(path, Level::O2));
}

#[test]
fn one_word_types() {
    check_folder("tests/programs/core");
}

#[test]
fn all_of_rc() {
    check_folder("tests/programs/full");
}

#[test]
fn clauses_of_the_standard() {
    check_folder("tests/programs/standard");
}

#[test]
fn corners_of_the_language_and_the_library() {
    check_folder("tests/programs/corners");
    files("tests/programs/corners", &["s"])
        .iter()
        .for_each(|path| _ = check(path, Level::O2));
}

#[test]
fn examples() {
    check_folder("examples");
    for path in files("examples", &["rc"]) {
        let assembly = support::text(&sources(&path), Stage::Assembly, request(Level::O2));
        // The long examples are mostly library, so their own code is the part that is read in
        // review.
        let is_own = |part: &&str| {
            assembly.len() < 20_000 || part.contains(&format!("; {}.rc:", stem(&path)))
        };
        let parts: Vec<&str> = assembly.split("\n\n").filter(is_own).collect();
        insta::assert_snapshot!(format!("{}_assembly", stem(&path)), parts.join("\n\n"));
        let run = support::run(
            &support::image(&sources(&path), Level::O2),
            &beside(&path, "in"),
        );
        insta::assert_snapshot!(format!("{}_output", stem(&path)), run.output);
    }
}

/// The counts are exact, so any change in the code's speed or size shows here.
#[test]
fn benchmark_counts() {
    let mut table = format!(
        "{:<18}{:>14}{:>11}{:>14}{:>11}\n",
        "", "-O2 executed", "-O2 words", "-Os executed", "-Os words"
    );
    for path in [
        files("benches/kernels", &["rc"]),
        files("benches/patterns", &["rc"]),
        files("benches/apps", &["rc"]),
        files("benches/library", &["rc"]),
    ]
    .concat()
    {
        let [_, _, fast, small] = LEVELS.map(|level| check(&path, level));
        table += &format!(
            "{:<18}{:>14}{:>11}{:>14}{:>11}\n",
            stem(&path),
            fast.0,
            fast.1,
            small.0,
            small.1
        );
    }
    for folder in ["benches/kernels", "benches/patterns"] {
        for path in files(folder, &["s"]) {
            check(&path, Level::O2);
        }
    }
    insta::assert_snapshot!(table);
}

#[test]
fn assembly_output_gives_the_same_image() {
    for path in [
        files("tests/programs/core", &["rc"]),
        files("tests/programs/full", &["rc"]),
        files("examples", &["rc"]),
    ]
    .concat()
    {
        let assembly = support::text(&sources(&path), Stage::Assembly, request(Level::O2));
        let again = support::image(&[Source::new("again.s", assembly)], Level::O2);
        assert_eq!(
            again.to_bytes(),
            support::image(&sources(&path), Level::O2).to_bytes(),
            "{}",
            path.display()
        );
    }
}

#[test]
fn debug_information_changes_no_code() {
    for path in files("tests/programs/core", &["rc"]) {
        for level in [Level::O0, Level::O2] {
            let mut with = request(level);
            with.options.debug_info = true;
            let (plain, with) = (
                support::image(&sources(&path), level),
                support::build_image(&sources(&path), &with),
            );
            assert!(
                with.to_bytes().starts_with(&plain.to_bytes())
                    && with.to_bytes().len() > plain.to_bytes().len()
            );
        }
    }
}

#[test]
fn any_number_of_registers_will_do() {
    for path in files("tests/programs/core", &["rc"]) {
        for registers in 0..4 {
            let image = support::build_image(
                &sources(&path),
                &Request {
                    registers,
                    ..request(Level::O2)
                },
            );
            let output = support::run(&image, &beside(&path, "in")).output;
            assert_eq!(
                output.as_bytes(),
                beside(&path, "out"),
                "{} with {registers}",
                path.display()
            );
        }
    }
}

#[test]
fn several_files_link_as_c_says() {
    let first = "#include <stdio.h>
        int shared; int shared; extern int table[]; static int own = 1;
        static int which(void) { return own; }
        inline int twice(int n) { return 2 * n; }
        int other(void), old_style();
        int main(void) { shared = 5; printf(\"%d %d %d %d %d\", which(), other(), table[2], \
            twice(4), old_style(3, 4L)); }";
    let second = "extern int shared; int table[] = {7, 8, 9}; static int own = 20;
        static int which(void) { return own; }
        inline int twice(int n) { return 2 * n; }
        extern int twice(int);
        int other(void) { return which() + shared; }
        int old_style(int a, long b) { return a * b; }";
    support::assert_prints(
        &[Source::new("a.rc", first), Source::new("b.rc", second)],
        "1 25 9 8 12",
    );
}

#[test]
fn assembly_expressions_have_the_values_of_16_bit_words() {
    let word = |expression: &str| {
        let source = Source::new(
            "main.s",
            format!(".equ TOP, 0x8000\nhere: .word {expression}, 1"),
        );
        r16c::compile(&[source], &r16c::Options::default())
            .ok()
            .map(|compiled| compiled.image.words()[0])
    };
    for (expression, value) in [
        ("~0x8000", 0x7FFF),
        ("~0xFFFF", 0),
        ("~TOP & ~1", 0x7FFE),
        ("~0x8000 + 1", 0x8000),
        ("-0x8000", 0x8000),
        ("here - 65", 0xFFFF),
        ("here + 0xFFFF", 63),
        ("0x12345678 >> 16", 0x1234),
        ("0 && 1 / 0", 0),
        ("1 ? 2 : 1 / 0", 2),
    ] {
        assert_eq!(word(expression), Some(value), "{expression}");
    }
    for too_big in [
        "0x10000",
        "~0x10000",
        "256 * 256",
        "0xFFFF + 1",
        "1 << 16",
        "1 / 0",
    ] {
        assert_eq!(word(too_big), None, "{too_big}");
    }
}

#[test]
fn assembly_sees_the_documented_convention() {
    let c = "#include <stdio.h>
        int sp = 100;
        long widen(int, long, int, int, int, int);
        int main(void) { asm(\"OUT '>'\"); printf(\"%lx\", widen(1, 0x70006, 2, 3, 4, 5)); }";
    // One-word arguments take R0 to R3; the long and the last int follow in __args.
    let assembly =
        "widen: ADD R0, R1\n ADD ACU, R2\n ADD ACU, R3\n ADD ACU, [__args]\n ADD ACU, [__args+2]
        ADD ACU, [$sp]\n MOV R0, [__args+1]\n RET\n";
    support::assert_prints(
        &[Source::new("a.rc", c), Source::new("b.s", assembly)],
        ">70079",
    );
}
