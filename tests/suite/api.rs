//! The public API, as another crate sees it.

#[path = "../../examples/snapshots/tests/codegen.rs"]
mod example;

use crate::support::{Folder, rc};
use r16c::{Emit, MessageKind, Options, Stop, compile, emit, run};

const PART: &str = "int g(int);\nint f(int x) { return g(x) + 1; }\n";

#[test]
fn emit_gives_what_the_command_prints() {
    let folder = Folder::with(&[("main.rc", PART)]);
    let text = |stage| emit(&rc(PART), &Options::default(), stage).unwrap().text;
    for (stage, options) in [
        (Emit::Ir, "--emit ir"),
        (Emit::IrJson, "--emit ir-json"),
        (Emit::Assembly, "-S -o -"),
    ] {
        assert_eq!(
            text(stage),
            folder.succeed(&format!("r16c main.rc {options}"))
        );
    }
    let printed = folder.run("r16c main.rc -S --print-after promote").stderr;
    assert_eq!(text(Emit::After("promote")), printed);
}

#[test]
fn the_manual_quotes_the_example() {
    let (_, rest) = include_str!("../../docs/api.md")
        .split_once("```rust\n")
        .unwrap();
    let (listing, _) = rest.split_once("```").unwrap();
    assert!(include_str!("../../examples/snapshots/tests/codegen.rs").contains(listing));
}

#[test]
fn an_unknown_name_is_an_error() {
    let mut options = Options::default();
    let error = emit(&rc(PART), &options, Emit::After("color")).unwrap_err();
    assert_eq!(error.messages()[0].message, "no pass or step `color` ran");
    assert!(error.messages()[0].place().is_none());

    options.passes = Some(vec!["promot".into()]);
    let error = emit(&rc(PART), &options, Emit::Ir).unwrap_err().to_string();
    assert!(error.contains("there is no pass `promot`") && error.contains("`promote`?"));
}

#[test]
fn warnings_come_with_the_text() {
    let emitted = emit(&rc("int f(void) { }"), &Options::default(), Emit::Ir).unwrap();
    let message = &emitted.warnings.messages()[0];
    assert_eq!(
        (message.severity, message.warning),
        (MessageKind::Warning, Some("return-type"))
    );
}

#[test]
fn a_run_stops_at_its_limit() {
    let compiled = compile(&rc("int main(void) { for (;;); }"), &Options::default()).unwrap();
    let run = run(&compiled.image, b"", 500);
    assert!(matches!(run.stop, Stop::StepLimit));
    assert_eq!(run.instructions, 500);
}
