//! The warnings about valid C. In each file of `tests/lints/`, a line that should get a warning
//! ends in a comment with its name, and no other line may get one.

use crate::support::{files, rc, request};
use r16c::internal::{Request, Stage, Warning, build};
use r16c::{Level, Source};
use std::collections::BTreeSet;

/// The line and the name of each warning.
type Warnings = BTreeSet<(usize, String)>;

fn warnings(sources: &[Source], options: &[&str]) -> Warnings {
    let mut request = Request {
        warnings: Default::default(),
        stage: Stage::Ir,
        ..request(Level::O0)
    };
    assert!(options.iter().all(|option| request.warnings.apply(option)));
    let said = build(sources, &request).diagnostics.to_string();
    let mut found = Warnings::new();
    for message in said.split("\n\n") {
        assert!(!message.starts_with("error"), "{message}");
        let between = |start, end| Some(message.split_once(start)?.1.split_once(end)?.0);
        if let (Some(line), Some(name)) = (between(".rc:", ':'), between("`-Wno-", '`')) {
            found.insert((line.parse().unwrap(), name.into()));
        }
    }
    found
}

fn marked(text: &str) -> Warnings {
    let mut marks = Warnings::new();
    for (index, line) in text.lines().enumerate() {
        marks.extend(
            line.split_once("// ")
                .map(|(_, name)| (index + 1, name.into())),
        );
    }
    marks
}

/// A file's functions are all outside the program, but for its `main`.
fn program(text: &str) -> [Source; 1] {
    rc(format!("{text}int main(void) {{ return 0; }}\n"))
}

#[test]
fn each_mistake_gets_its_warning_and_nothing_else_does() {
    for path in files("tests/lints", &["rc"]) {
        let text = std::fs::read_to_string(&path).unwrap();
        let (found, wanted) = (warnings(&program(&text), &["all", "extra"]), marked(&text));
        let wrong: Vec<_> = found.symmetric_difference(&wanted).collect();
        assert!(wrong.is_empty(), "{}: {wrong:?}", path.display());

        let off: Vec<String> = wanted
            .iter()
            .map(|(_, name)| format!("no-{name}"))
            .collect();
        let options: Vec<&str> = off
            .iter()
            .map(String::as_str)
            .chain(["all", "extra"])
            .collect();
        assert_eq!(warnings(&program(&text), &options), Warnings::new());
    }
}

#[test]
fn most_wait_to_be_asked_for() {
    let sources = program(
        "long f(int a, unsigned u) {
            if (a = 1) return a * a;
            if (a & 1 == 0) return 1;
            return u < 0;
        }\n",
    );
    for (option, lines) in [
        ("no-error", &[2, 2][..]),
        ("parentheses", &[2, 2, 3]),
        ("no-parentheses", &[2]),
        ("extra", &[2, 2, 4]),
        ("all", &[2, 2, 3, 4]),
    ] {
        let found: Vec<usize> = warnings(&sources, &[option])
            .iter()
            .map(|it| it.0)
            .collect();
        assert_eq!(found, lines, "-W{option}");
    }
}

#[test]
fn the_manual_lists_every_warning() {
    let page = include_str!("../../docs/warnings.md");
    for name in Warning::ALL.iter().map(|warning| warning.name()) {
        assert!(page.contains(&format!("\n| `{name}` |")), "{name}");
    }
}
