//! Error messages and warnings.

use crate::support::{files, rc, request, stem, with_flags};
use r16c::internal::{Request, Warning, build};
use r16c::{Level, Source};

/// Whether it compiled, and what was said with every warning on and then these options.
fn said(sources: &[Source], options: &[&str]) -> (bool, String) {
    said_with("", sources, options)
}

fn said_with(flags: &str, sources: &[Source], options: &[&str]) -> (bool, String) {
    let mut request = Request {
        warnings: Default::default(),
        ..with_flags(request(Level::O2), flags)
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
        let flags = if name == "warnings.rc" {
            "-fpermissive"
        } else {
            ""
        };
        insta::assert_snapshot!(
            stem(&path),
            said_with(
                flags,
                &[Source::new(name, std::fs::read(&path).unwrap())],
                &[]
            )
            .1
        );
    }
}

/// Each line of the file is a program that breaks one rule, with the clause of C11 that gives the
/// rule, or the dialect. The snapshot also says how each is taken without `-pedantic-errors`.
#[test]
fn pedantic_errors_refuse_every_constraint_violation() {
    let lines = include_str!("../diagnostics/constraints.txt").lines();
    let mut table = String::new();
    for (clause, code) in lines.filter_map(|line| line.split_once(' ')) {
        let sources = rc(format!(
            "{}\nint main(void) {{ return 0; }}\n",
            code.trim().replace(" \\n ", "\n")
        ));
        let standard = if clause == "C23" { "-std=c23" } else { "" };
        let attempt = |flag| said_with(&format!("{standard} {flag}"), &sources, &[]);
        let (compiled, said) = attempt("-pedantic-errors");
        assert!(!compiled, "{clause} {code} compiled");
        table += &format!("{}\n", code.trim());
        for error in said.lines().filter(|line| line.starts_with("error")) {
            table += &format!("    {error}\n");
        }
        if attempt("").0 {
            table += "    but usually it compiles\n";
        } else if attempt("-fpermissive").0 {
            table += "    but with -fpermissive it compiles\n";
        }
    }
    insta::assert_snapshot!(table);
}

/// Those that `tests/lints/` has cases for are switched off there.
#[test]
fn each_warning_can_be_switched_off_or_made_an_error() {
    let sources = rc(include_str!("../diagnostics/warnings.rc"));
    let said =
        |options: &[&str]| said_with("-fpermissive", &sources, &[&["pedantic"], options].concat());
    let (compiled, all) = said(&[]);
    assert!(compiled && !said(&["error"]).0, "{all}");
    let lints: String = files("tests/lints", &["rc"])
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    for name in Warning::ALL.iter().map(|warning| warning.name()) {
        let tag = format!("`-Wno-{name}`");
        if !lints.contains(&format!("// {name}\n")) {
            assert!(all.contains(&tag), "nothing causes {name}");
            assert!(!said(&[&format!("no-{name}")]).1.contains(&tag));
        }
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
