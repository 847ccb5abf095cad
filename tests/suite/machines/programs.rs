//! Whole programs: all of them at -O2, and each at one more level in turn.

use super::{assert_prints, image};
use crate::support::{self, OTHER_MACHINES, beside, files, request_for, stem};
use r16c::internal::{Request, Stage, build};
use r16c::{Architecture, Level, Source};
use std::path::{Path, PathBuf};

const FOLDERS: [&str; 4] = ["core", "full", "standard", "corners"];
/// Each has 40,000 words of data or more, and a byte-addressed machine has 32,768.
const TOO_BIG_FOR_64_KB: [&str; 3] = [
    "long_distances",
    "pointer_difference_big_array",
    "printf_width_long_string",
];

/// Those whose names start with `r16_` need that machine.
fn portable_programs() -> Vec<PathBuf> {
    let in_folder = |folder| files(&format!("tests/programs/{folder}"), &["rc"]);
    let mut paths: Vec<PathBuf> = FOLDERS.into_iter().flat_map(in_folder).collect();
    paths.retain(|path| !stem(path).starts_with("r16_"));
    paths
}

/// Gives the instructions executed and the image's words. The input and the output are beside
/// `program`.
fn check(source: &Path, program: &Path, target: Architecture, level: Level) -> (u64, usize) {
    let sources = vec![Source::read(source).unwrap()];
    let image = image(
        &support::as_objects_at_o2(sources, &request_for(target, level)),
        target,
        level,
    );
    let run = support::run(&image, &beside(program, "in"));
    let status = String::from_utf8(beside(program, "status")).unwrap();
    let expected = String::from_utf8_lossy(&beside(program, "out")).into_owned();
    assert_eq!(
        (run.output, run.status),
        (expected, status.trim().parse().unwrap_or(0)),
        "{source:?} on {target} at -{level:?}"
    );
    (run.instructions, image.words().len())
}

fn check_all(target: Architecture) {
    let other_levels = [Level::O0, Level::O1, Level::Os].into_iter().cycle();
    for (path, other_level) in portable_programs()
        .iter()
        .zip(other_levels.skip(target as usize))
    {
        if target != Architecture::Meme && TOO_BIG_FOR_64_KB.contains(&&stem(path)[..]) {
            let outcome = build(
                &[Source::read(path).unwrap()],
                &request_for(target, Level::O2),
            );
            let error = outcome.diagnostics.to_string();
            assert!(
                error.contains("too big for RAM") && error.contains("the limit is 65536"),
                "{error}"
            );
            continue;
        }
        check(path, path, target, Level::O2);
        check(path, path, target, other_level);
    }
}

/// The counts are exact, so any change in the code's speed or size shows here.
fn counts(target: Architecture) -> String {
    let mut table = format!(
        "{:<10}{:>14}{:>11}{:>14}{:>11}{:>16}\n",
        "", "-O2 executed", "-O2 words", "-Os executed", "-Os words", "tuned executed"
    );
    for path in [
        files("benches/kernels", &["rc"]),
        files("benches/apps", &["rc"]),
    ]
    .concat()
    {
        let name = stem(&path);
        let (fast, fast_words) = check(&path, &path, target, Level::O2);
        let (small, small_words) = check(&path, &path, target, Level::Os);
        table += &format!("{name:<10}{fast:>14}{fast_words:>11}{small:>14}{small_words:>11}");
        let tuned = PathBuf::from(format!("benches/machines/{target}/{name}.s"));
        if tuned.exists() {
            table += &format!("{:>16}", check(&tuned, &path, target, Level::O2).0);
        }
        table += "\n";
    }
    table
}

fn check_machine(target: Architecture) {
    check_all(target);
    insta::assert_snapshot!(format!("{target}_counts"), counts(target));
    let sample = [Source::read("tests/programs/sample.rc").unwrap()];
    let assembly = support::text(&sample, Stage::Assembly, request_for(target, Level::O2));
    insta::assert_snapshot!(format!("{target}_assembly"), assembly);
    let path = Path::new("tests/programs/sample.rc");
    check(path, path, target, Level::O2);
}

#[test]
fn govm() {
    check_machine(Architecture::Govm);
}

#[test]
fn banana() {
    check_machine(Architecture::Banana);
}

#[test]
fn meme() {
    check_machine(Architecture::Meme);
}

#[test]
fn ciph() {
    check_machine(Architecture::Ciph);
}

#[test]
fn assembly_output_gives_the_same_image() {
    let machines = OTHER_MACHINES.iter().cycle();
    for (path, &target) in files("tests/programs/full", &["rc"]).iter().zip(machines) {
        if stem(path).starts_with("r16_") {
            continue;
        }
        let sources = [Source::read(path).unwrap()];
        let assembly = support::text(&sources, Stage::Assembly, request_for(target, Level::O2));
        let again = image(&[Source::new("again.s", assembly)], target, Level::O2);
        assert!(
            again == image(&sources, target, Level::O2),
            "{path:?} on {target}"
        );
    }
}

#[test]
fn any_number_of_registers_will_do() {
    for (index, path) in files("tests/programs/core", &["rc"]).iter().enumerate() {
        for &target in OTHER_MACHINES {
            let registers = index % 4;
            let request = Request {
                registers,
                ..request_for(target, Level::O2)
            };
            let image = support::build_image(&[Source::read(path).unwrap()], &request);
            let output = support::run(&image, &beside(path, "in")).output;
            assert_eq!(
                output.as_bytes(),
                beside(path, "out"),
                "{path:?} on {target} with {registers}"
            );
        }
    }
}

#[test]
fn each_machine_has_its_own_macro() {
    let names = ["R16", "GOVM", "BANANA", "MEME", "CIPH"];
    let tests = names
        .map(|name| format!("#ifdef __{name}__\nputs(\"{name}\");\n#endif\n"))
        .concat();
    let text = format!("#include <stdio.h>\nint main(void) {{\n{tests}}}");
    for &target in Architecture::ALL {
        super::assert_prints_on(
            target,
            &support::rc(&text[..]),
            &(target.name().to_uppercase() + "\n"),
        );
    }
}

/// As byte addresses, `text + 32770` and `text + 2` are the same.
#[test]
fn a_limit_beyond_memory_does_not_end_a_loop() {
    let text = r#"
        #include <stdio.h>
        __attribute__((noinline)) unsigned length(const char *text, unsigned most) {
            unsigned n = 0;
            while (n != most && text[n])
                n++;
            return n;
        }
        int marks[100];
        __attribute__((noinline)) void mark(int first, int step, int limit) {
            if (first >= 0 && step > 0 && limit >= 0)
                for (unsigned i = first; i < limit; i += step)
                    marks[i]++;
        }
        int main(void) {
            static volatile unsigned limits[] = {0, 3, 32768, 32770, 65535};
            for (int i = 0; i < 5; i++)
                printf("%u ", length("abcdefg", limits[i]));
            static volatile int steps[] = {1, 7, 49, 50, 32767};
            for (int i = 0; i < 5; i++)
                mark(50, steps[i], 100);
            printf("%d %d %d %d", marks[49], marks[50], marks[57], marks[99]);
        }"#;
    assert_prints(text, "0 3 7 7 7 0 5 2 3");
}

/// On meme this has jumps, calls, tables and words above 0x4000, and two far words in one
/// instruction.
#[test]
fn a_big_program_reaches_everything() {
    let cases: String = (0..1300)
        .map(|n| format!("case {n}: total += table[{}] * {n}u; break;\n", 9000 + n))
        .collect();
    let text = format!(
        "#include <stdio.h>
        unsigned before[8500] = {{1}}, table[10400], total;
        __attribute__((noinline)) void add(int n) {{ switch (n) {{ {cases} }} }}
        void (*volatile adder)(int) = add;
        int main(void) {{
            for (int i = 0; i < 1300; i++)
                table[9000 + i] = before[i] + i;
            for (int i = 0; i < 1300; i++)
                adder(i);
            table[10399] = table[10299];
            adder(1300);
            table[10398] = table[10399] + table[10298];
            adder(1300);
            printf(\"%u %u\", total, table[10398]);
        }}"
    );
    let squares = (0..1300u32).map(|n| n * n).sum::<u32>() as u16;
    super::assert_prints_on(
        Architecture::Meme,
        &support::rc(text),
        &format!("{squares} 2597"),
    );
}
