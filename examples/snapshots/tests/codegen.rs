//! Snapshot tests of generated code. After a change, `cargo insta review` shows what is different.

use r16c::{Architecture, Emit, MessageKind, Options, Source, Stop, compile, emit, run};

fn source(text: &str) -> [Source; 1] {
    [Source::new("test.rc", text)]
}

const SCALE: &str = "unsigned scale(unsigned x) { unsigned n = 2 + 3; return x * n; }";

#[test]
fn two_passes() {
    let mut options = Options::default();
    options.passes = Some(vec!["promote".into(), "constants".into()]);
    let ir = emit(&source(SCALE), &options, Emit::Ir).unwrap();
    insta::assert_snapshot!(ir.text, @"
    export function @scale(%x.0) -> 1 {
    b0:
        %3 = mul %x.0, 5
        return %3
    }
    ");
}

#[test]
fn a_step_of_the_back_end() {
    let coloured = emit(&source(SCALE), &Options::default(), Emit::After("colour")).unwrap();
    insta::assert_snapshot!(coloured.text, @"
    ; after colour
    function @scale {
    b0:                                     ; frequency 1.00
        R0 = enter                          ; x
        ACU = MUL R0, 5                     ; x
        return ACU
    }
    ");
}

#[test]
fn assembly_for_another_machine() {
    let mut options = Options::default();
    options.target = Architecture::Govm;
    let assembly = emit(&source(SCALE), &options, Emit::Assembly).unwrap();
    insta::assert_snapshot!(assembly.text, @"
    scale:
            ; test.rc:1: unsigned scale(unsigned x) { unsigned n = 2 + 3; return x * n; }
            str [.return+1], bp
            mli ra, 5
    .return:
            jmp 0
    ");
}

#[test]
fn an_error_as_data() {
    let wrong = source("int f(void) {\n    return count;\n}");
    let diagnostics = emit(&wrong, &Options::default(), Emit::Ir).unwrap_err();
    let message = &diagnostics.messages()[0];
    let place = message.place().unwrap();
    assert_eq!(message.severity, MessageKind::Error);
    assert_eq!((place.line, place.column, place.end_column), (2, 12, 17));
    insta::assert_snapshot!(message.message, @"undeclared name `count`");
}

#[test]
fn a_run() {
    let next_letter = source("#include <stdio.h>\nint main(void) { putchar(getchar() + 1); }");
    let compiled = compile(&next_letter, &Options::default()).unwrap();
    let run = run(&compiled.image, b"a", 1000);
    assert!(matches!(run.stop, Stop::Halted(0)));
    assert_eq!(run.output, b"b");
}
