//! Error messages and warnings.

use crate::support::{files, rc, request, stem};
use r16c::internal::{Request, Warning, build};
use r16c::{Level, Source};

/// Whether it compiled, and what was said with every warning on and then these options.
fn said(sources: &[Source], options: &[&str]) -> (bool, String) {
    let mut request = Request {
        warnings: Default::default(),
        ..request(Level::O2)
    };
    assert!(
        ["all"]
            .iter()
            .chain(options)
            .all(|option| request.warnings.apply(option))
    );
    let outcome = build(sources, &request);
    (outcome.product.is_some(), outcome.diagnostics.to_string())
}

#[test]
fn rejected_programs() {
    let mut all = String::new();
    for path in files("tests/programs/reject", &["rc"]) {
        let (compiled, text) = said(
            &[Source::new(
                stem(&path) + ".rc",
                std::fs::read(&path).unwrap(),
            )],
            &[],
        );
        assert!(!compiled, "{}", path.display());
        all += &text;
    }
    insta::assert_snapshot!(all);
}

#[test]
fn messages() {
    for path in files("tests/diagnostics", &["rc", "s", "ir"]) {
        let name = path.file_name().unwrap().to_string_lossy();
        insta::assert_snapshot!(
            stem(&path),
            said(&[Source::new(name, std::fs::read(&path).unwrap())], &[]).1
        );
    }
}

/// Each line of the file is a program that breaks one rule, with the clause of C11 that gives the
/// rule.
#[test]
fn constraint_violations_are_errors() {
    let lines = include_str!("../diagnostics/constraints.txt").lines();
    let mut table = String::new();
    for (clause, code) in lines.filter_map(|line| line.split_once(' ')) {
        let text = format!(
            "{}\nint main(void) {{ return 0; }}\n",
            code.trim().replace(" \\n ", "\n")
        );
        let (compiled, said) = said(&rc(text), &[]);
        let errors: Vec<&str> = said
            .lines()
            .filter(|line| line.starts_with("error"))
            .collect();
        assert!(!compiled, "{clause} {code} compiled");
        table += &format!("{}\n    {}\n", code.trim(), errors.join("\n    "));
    }
    insta::assert_snapshot!(table);
}

#[test]
fn each_warning_can_be_switched_off_or_made_an_error() {
    let sources = rc(include_str!("../diagnostics/warnings.rc"));
    let (compiled, all) = said(&sources, &[]);
    assert!(compiled && !said(&sources, &["error"]).0);
    for name in Warning::ALL.iter().map(|warning| warning.name()) {
        let tag = format!("`-Wno-{name}`");
        assert!(all.contains(&tag), "nothing causes {name}");
        assert!(!said(&sources, &[&format!("no-{name}")]).1.contains(&tag));
    }
}

/// The expected answers are gcc's, but that these warnings need no `-Wall`.
#[test]
fn warning_options_combine_as_in_gcc() {
    let sources = rc("int main(void) { int idle; return 1 / 0; }");
    for (options, about_idle, about_zero) in [
        ("error=unused-variable", "error", "warning"),
        ("error no-error=unused-variable", "warning", "error"),
        ("no-error=unused-variable error", "warning", "error"),
        ("error=unused-variable no-error", "error", "warning"),
        (
            "error=unused no-error=unused-variable",
            "warning",
            "warning",
        ),
        ("no-unused-variable all unused", "", "warning"),
        ("no-unused all", "", "warning"),
        ("unused-variable no-unused no-all", "warning", "warning"),
        (
            "no-unused-variable error=unused-variable",
            "error",
            "warning",
        ),
        ("error=unused-variable no-unused-variable", "", "warning"),
        ("no-unused-variable no-error=unused-variable", "", "warning"),
        ("no-extra", "warning", "warning"),
        ("no-all", "", "warning"),
    ] {
        let (_, text) = said(&sources, &options.split(' ').collect::<Vec<_>>());
        let severity = |subject: &str| {
            let mut heads = text.lines().filter_map(|line| line.split_once(": "));
            heads
                .find(|(_, message)| message.contains(subject))
                .map_or("", |(severity, _)| severity)
        };
        assert_eq!(
            (severity("`idle`"), severity("division")),
            (about_idle, about_zero),
            "{options}"
        );
    }
}

#[test]
fn the_step_of_a_loop_may_read_what_its_body_sets() {
    let text = "int main(void) { int next; for (int at = 0; at < 9; at = next) next = at + 2; }";
    assert_eq!(said(&rc(text), &[]), (true, String::new()));
}

#[test]
fn an_error_is_not_lost_among_many_warnings() {
    let text = format!(
        "int main(void) {{ {} return 1 / 0; }}",
        "1 + 1;".repeat(300)
    );
    assert!(!said(&rc(text), &["error=div-by-zero"]).0);
}
