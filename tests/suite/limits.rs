//! Large input compiles, and input past a limit is refused by name. `cargo bench` times both.

#[path = "../../benches/large.rs"]
mod large;
#[path = "../../benches/shapes.rs"]
mod shapes;

use crate::support;
use r16c::{Architecture, Level, Options, Source, compile};
use std::fs::File;
use std::process::Command;

#[test]
fn honest_large_input_compiles() {
    for (name, text, status) in large::honest() {
        for level in [Level::O0, Level::O2] {
            let mut options = Options::default();
            options.level = level;
            let compiled = compile(&support::rc(text.clone()), &options)
                .unwrap_or_else(|errors| panic!("{name}: {errors}"));
            assert_eq!(
                support::run(&compiled.image, &[3]).status,
                status,
                "{name} at -{level:?}"
            );
        }
    }
}

/// At these sizes the passes run out of budget, and fall back on their cheaper methods.
#[test]
fn every_shape_prints_what_gcc_prints() {
    if !support::has_tool("gcc", "limits::every_shape_prints_what_gcc_prints") {
        return;
    }
    let folder = support::Folder::with(&[("input", "7")]);
    for shape in shapes::SHAPES {
        let text = (shape.program)(10 * shape.usual_size);
        folder.write("shape.c", &text);
        let built = Command::new("gcc")
            .arg(folder.path("shape.c"))
            .arg("-o")
            .arg(folder.path("shape"))
            .status();
        assert!(built.unwrap().success(), "{}", shape.name);
        let input = File::open(folder.path("input")).unwrap();
        let expected = Command::new(folder.path("shape"))
            .stdin(input)
            .output()
            .unwrap()
            .stdout;
        for level in [Level::O1, Level::O2] {
            let run = support::run(&support::image(&support::rc(text.clone()), level), b"7");
            assert_eq!(
                (run.output.as_bytes(), run.status),
                (&expected[..], 0),
                "{} at -{level:?}",
                shape.name
            );
        }
    }
}

/// r16 has been held against gcc above. These sizes still fit in half of its memory.
#[test]
fn every_shape_prints_the_same_on_every_machine() {
    for shape in shapes::SHAPES {
        let sources = support::rc((shape.program)(3 * shape.usual_size));
        let output = |target| {
            let image = support::build_image(&sources, &support::request_for(target, Level::O2));
            support::run(&image, b"7").output
        };
        let expected = output(Architecture::R16);
        for &target in support::OTHER_MACHINES {
            assert_eq!(output(target), expected, "{} on {target}", shape.name);
        }
    }
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let mut table = String::new();
    for (name, text) in large::excessive() {
        let errors = compile(&[Source::new(name, text)], &Options::default())
            .unwrap_err()
            .to_string();
        assert!(
            errors.contains("limit") && errors.len() < 20_000,
            "{name}: {}",
            errors.len()
        );
        table += &format!("{name}: {}\n", errors.lines().next().unwrap());
    }
    insta::assert_snapshot!(table);
}

#[test]
fn endless_files_are_refused() {
    let folder = support::Folder::with(&[
        ("self.rc", "#include \"self.rc\"\n"),
        (
            "twice.rc",
            "#if __COUNTER__ + 1\n#include \"twice.rc\"\n#include \"twice.rc\"\n#endif\n",
        ),
    ]);
    for file in ["self.rc", "twice.rc"]
        .into_iter()
        .chain(cfg!(unix).then_some("/dev/zero"))
    {
        let ended = folder.run(&format!("r16c {file}"));
        assert!(
            ended.status == 1 && ended.stderr.contains("limit"),
            "{file}: {}",
            ended.stderr
        );
    }
}

#[test]
fn a_program_too_big_for_ram_is_told_by_how_much() {
    let text = "volatile int table[40000];\nint main(void) { volatile int buffer[30000]; return \
        table[1] + buffer[2]; }";
    insta::assert_snapshot!(compile(&support::rc(text), &Options::default()).unwrap_err());
}
