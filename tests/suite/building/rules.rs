//! The rules that `-M` and its kin write for make.

use super::{assert_refused, host};
use crate::support::{Folder, has_tool};

fn project() -> Folder {
    let main = r#"#include "a header.h"
#include <cost$.h>
#include <system.h>
#include "a header.h"
#if 0
#include "absent.h"
#endif
int main(void) { return 0; }
"#;
    Folder::with(&[
        ("src/main.c", main),
        ("src/a header.h", "#include \"number#1.h\"\n"),
        ("src/number#1.h", ""),
        (
            "include/cost$.h",
            "#include <a_name_that_is_long_enough_to_need_a_new_line.h>\n",
        ),
        (
            "include/a_name_that_is_long_enough_to_need_a_new_line.h",
            "",
        ),
        ("system/system.h", "#include \"beside.h\"\n"),
        ("system/beside.h", ""),
        ("forced.h", ""),
        ("other.c", "#include \"src/a header.h\"\n"),
        ("out/.keep", ""),
    ])
}

const SEARCH: &str = "-nostdinc -I./include -isystem system -include forced.h";

#[test]
fn rules_are_those_that_gcc_writes() {
    if !has_tool("gcc", "rules for make") {
        return;
    }
    // Each has the file that the rule goes to, unless that is standard output.
    for (options, file) in [
        ("-M src/main.c", None),
        ("-MM src/main.c other.c", None),
        ("-MM -MP src/main.c -c", None),
        ("-MM src/main.c -MT $(out)/x.o -MQ $y.o", None),
        ("-MM src/main.c -o rule", Some("rule")),
        ("-MM src/main.c -MFrule", Some("rule")),
        ("-MD -c src/main.c", Some("main.d")),
        ("-MMD -MP -c src/main.c -o out/x$.c.obj", Some("out/x$.c.d")),
        ("-MMD -c src/main.c -o out/x.o -MF rule -MT x", Some("rule")),
        ("-MMD -c src/main.c other.c", Some("other.d")),
        ("-MMD src/main.c -o program", Some("program.d")),
    ] {
        let (ours, theirs) = (project(), project());
        let line = format!("{SEARCH} {options}");
        let mut rule = ours.succeed(&format!("r16c {line}"));
        let mut expected = host(&theirs, "gcc", &line.split(' ').collect::<Vec<_>>());
        if let Some(file) = file {
            rule += &String::from_utf8(ours.read(file)).unwrap();
            expected += &String::from_utf8(theirs.read(file)).unwrap();
        }
        // Some versions put an empty line before each rule of `-MP`.
        assert_eq!(rule, expected.replace("\n\n", "\n"), "{options}");
    }
}

#[test]
fn embedded_files_are_listed_and_the_librarys_headers_are_not() {
    let main = "#include <stdio.h>\nchar text[] = {\n#embed \"text.txt\"\n};\n";
    let folder = Folder::with(&[("main.c", main), ("text.txt", "abc")]);
    assert_eq!(
        folder.succeed("r16c -M main.c"),
        "main.o: main.c text.txt\n"
    );
}

#[test]
fn no_rule_takes_the_place_of_another_file() {
    let folder = project();
    let compile = format!("r16c {SEARCH} src/main.c");
    assert_refused(
        &folder,
        &format!("{compile} -c -MD -MF forced.h"),
        1,
        &["forced.h"],
    );
    assert_refused(
        &folder,
        &format!("{compile} -c -MD -o main.d"),
        1,
        &["also the output"],
    );
    assert_refused(&folder, &format!("{compile} -c -MP"), 2, &["--MD"]);
    assert_refused(&folder, "r16c -MMD -c src/main.c", 1, &["cost$.h"]);
    assert!(!folder.path("main.d").exists() && !folder.path("main.o").exists());

    // CFLAGS often reach the link too.
    folder.succeed(&format!("{compile} -c -MMD"));
    let rule = folder.read("main.d");
    folder.succeed("r16c -MMD -MP main.o -o main");
    assert_eq!(folder.read("main.d"), rule);
}
