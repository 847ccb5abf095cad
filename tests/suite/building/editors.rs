//! Messages in the forms that editors read.

use super::host;
use crate::support::{Folder, has_tool};
use serde_json::{Value, json};

const MAIN: &str = "\
#define HALF(x) (x / nothing)
int count;
int main(void) {
    /* é */ return cuont;
}
int f(void) { return HALF(1); }
";

fn project() -> Folder {
    Folder::with(&[
        ("main.c", MAIN),
        ("unused.c", "int f(void) {\n  int n;\n  return 0;\n}\n"),
    ])
}

const CHECK: &str = "r16c -fsyntax-only -Wall main.c unused.c";

#[test]
fn the_short_form_has_a_line_for_each_place() {
    let ended = project().run(&format!("{CHECK} -fdiagnostics-format=short"));
    assert_eq!(ended.status, 1);
    insta::assert_snapshot!(ended.stderr);
}

#[test]
fn vim_and_emacs_find_the_places_with_their_default_patterns() {
    let folder = project();
    folder.write(
        "messages",
        folder
            .run(&format!("{CHECK} -fdiagnostics-format=short"))
            .stderr,
    );
    let expected = "main.c 4 20\nmain.c 4 20\nmain.c 6 22\nmain.c 1 9\nunused.c 2 7\n";
    if has_tool("vim", "vim's error list") {
        let places =
            "map(getqflist(), {_, it -> bufname(it.bufnr) . ' ' . it.lnum . ' ' . it.col})";
        let write = format!("call writefile({places}, 'places')");
        host(
            &folder,
            "vim",
            &[
                "-u",
                "NONE",
                "-i",
                "NONE",
                "-N",
                "-es",
                "-c",
                "cgetfile messages",
                "-c",
                &write,
                "-c",
                "qa!",
            ],
        );
        assert_eq!(String::from_utf8(folder.read("places")).unwrap(), expected);
    }
    if has_tool("emacs", "Emacs's error list") {
        let script = r#"(progn (require 'compile) (insert "\n") (insert-file-contents "messages")
            (compilation-mode) (goto-char 1)
            (setq compilation-skip-threshold 0 compilation-skip-to-next-location nil)
            (while (ignore-errors (compilation-next-error 1) t)
              (let ((place (compilation--message->loc (get-text-property (point) 'compilation-message))))
                (princ (format "%s %d %d\n" (caar (compilation--loc->file-struct place))
                               (compilation--loc->line place) (compilation--loc->col place))))))"#;
        assert_eq!(
            host(&folder, "emacs", &["-Q", "--batch", "--eval", script]),
            expected
        );
    }
}

fn json_lines(folder: &Folder, command: &str) -> Vec<Value> {
    let text = folder
        .run(&format!("{command} -fdiagnostics-format=json"))
        .stderr;
    text.lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn json_has_spans_notes_and_suggestions() {
    let folder = project();
    let messages = json_lines(&folder, CHECK);
    let place = json!({"file": "main.c", "line": 4, "column": 20, "end_line": 4, "end_column": 25});
    let suggestion =
        json!({"message": "did you mean `count`?", "replacement": "count", "span": place});
    assert_eq!(messages[0]["suggestions"], json!([suggestion]));
    assert_eq!(
        messages[1]["spans"][1]["label"],
        "in this expansion of `HALF`"
    );
    assert_eq!(messages[2]["warning"], "unused-variable");
    insta::assert_snapshot!(serde_json::to_string_pretty(&messages).unwrap());

    // What is about no source is JSON too.
    let kinds = |command| {
        json_lines(&folder, command)
            .iter()
            .map(|it| it["severity"].clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(kinds("r16c absent.c"), ["error"]);
    assert_eq!(
        kinds("r16c unused.c -Wnonsense -Wno-unused"),
        ["note", "error"]
    );
}

#[test]
fn colour_is_as_asked_and_a_source_cannot_add_its_own() {
    let folder = Folder::with(&[("main.c", "#error \x1b[2J\u{9b}\u{202e}\n")]);
    for form in ["text", "short", "json"] {
        for (option, wants_colour) in [
            ("-fdiagnostics-color=always", true),
            ("-fdiagnostics-color", true),
            ("-fdiagnostics-color=auto", false),
            ("-fdiagnostics-color -fdiagnostics-color=never", false),
        ] {
            let said = folder
                .run(&format!("r16c main.c -fdiagnostics-format={form} {option}"))
                .stderr;
            assert_eq!(
                said.contains('\x1b'),
                wants_colour && form != "json",
                "{form} {option}"
            );
            assert!(
                !said.contains("\x1b[2J") && !said.contains(['\u{9b}', '\u{202e}']),
                "{said}"
            );
        }
    }
}
