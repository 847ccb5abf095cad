//! Large input compiles, and input past a limit is refused by name. `cargo bench` times both.

#[path = "../../benches/large.rs"]
mod large;

use crate::support;
use r16c::{Level, Options, Source, compile};

#[test]
fn honest_large_input_compiles() {
    for (name, text, status) in large::honest() {
        for level in [Level::O0, Level::O2] {
            let mut options = Options::default();
            options.level = level;
            let compiled =
                compile(&support::rc(text.clone()), &options).unwrap_or_else(|errors| panic!("{name}: {errors}"));
            assert_eq!(support::run(&compiled.image, &[3]).status, status, "{name} at -{level:?}");
        }
    }
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let mut table = String::new();
    for (name, text) in large::excessive() {
        let errors = compile(&[Source::new(name, text)], &Options::default()).unwrap_err().to_string();
        assert!(errors.contains("limit") && errors.len() < 20_000, "{name}: {}", errors.len());
        table += &format!("{name}: {}\n", errors.lines().next().unwrap());
    }
    insta::assert_snapshot!(table);
}

#[test]
fn endless_files_are_refused() {
    let folder = support::Folder::with(&[
        ("self.rc", "#include \"self.rc\"\n"),
        ("twice.rc", "#if __COUNTER__ + 1\n#include \"twice.rc\"\n#include \"twice.rc\"\n#endif\n"),
    ]);
    for file in ["self.rc", "twice.rc"].into_iter().chain(cfg!(unix).then_some("/dev/zero")) {
        let ended = folder.run(&format!("r16c {file}"));
        assert!(ended.status == 1 && ended.stderr.contains("limit"), "{file}: {}", ended.stderr);
    }
}

#[test]
fn a_program_too_big_for_ram_is_told_by_how_much() {
    let text =
        "volatile int table[40000];\nint main(void) { volatile int buffer[30000]; return table[1] + buffer[2]; }";
    insta::assert_snapshot!(compile(&support::rc(text), &Options::default()).unwrap_err());
}
