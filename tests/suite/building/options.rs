//! gcc's other options.

use super::assert_refused;
use crate::support::Folder;

const MAIN: &str = "int main(void) { return VALUE; }\n";

fn status(folder: &Folder, options: &str) -> i32 {
    let ended = folder.run(&format!("r16c --run {options}"));
    assert_eq!(ended.stderr, "", "{options}");
    ended.status
}

#[test]
fn headers_are_looked_for_in_gcc_s_order() {
    let value = |n: u8| format!("#define VALUE {n}\n");
    let folder = Folder::with(&[
        ("quoted.c", &format!("#include \"v.h\"\n{MAIN}")),
        ("angled.c", &format!("#include <v.h>\n{MAIN}")),
        ("q/v.h", &value(1)),
        ("i/v.h", &value(2)),
        ("s/v.h", &value(3)),
        ("next/v.h", "#include_next <v.h>\n"),
    ]);
    assert_eq!(status(&folder, "quoted.c -isystem s -Ii -iquote q"), 1);
    assert_eq!(status(&folder, "angled.c -isystems -Ii -iquoteq"), 2);
    assert_eq!(status(&folder, "angled.c -isystem s -iquote q"), 3);
    assert_eq!(status(&folder, "angled.c -Is -Ii -isystem s"), 2);
    assert_eq!(status(&folder, "angled.c -isystem s -Inext -nostdinc"), 3);
    folder.write("library.c", "#include <stdio.h>\n");
    assert_refused(
        &folder,
        "r16c -c library.c -nostdinc",
        1,
        &["stdio.h", "-nostdinc"],
    );
}

#[test]
fn a_system_header_gets_errors_but_no_warnings() {
    let folder = Folder::with(&[
        ("main.c", "#include <outer.h>\n"),
        ("s/outer.h", "#include \"inner.h\"\n"),
        (
            "s/inner.h",
            "int f(void) { int unused; return 0; }\n#ifdef BAD\nint g(void) { return h(); }\n#endif\n",
        ),
    ]);
    assert_refused(&folder, "r16c -c main.c -Wall -Werror -Is", 1, &["unused"]);
    folder.succeed("r16c -c main.c -Wall -Werror -isystem s");
    assert_refused(
        &folder,
        "r16c -c main.c -isystem s -DBAD",
        1,
        &["inner.h:3"],
    );
}

#[test]
fn forced_headers_come_after_the_macros_and_in_order() {
    let folder = Folder::with(&[
        ("src/main.c", MAIN),
        ("src/first.h", "#error not the one in the working folder\n"),
        (
            "first.h",
            "#include <once.h>\n#define FIRST (BASE + ONCE)\n",
        ),
        ("i/once.h", "#pragma once\nenum { ONCE = 4 };\n"),
        ("i/second.h", "enum { VALUE = FIRST + EOF };\n"),
    ]);
    let options = "src/main.c -Ii -include first.h -include once.h -include stdio.h -includesecond.h -DBASE=10";
    assert_eq!(status(&folder, options), 13);
    assert_refused(
        &folder,
        "r16c src/main.c -include absent.h",
        1,
        &["absent.h", "-include"],
    );
}

#[test]
fn standard_input_and_named_languages() {
    let folder = Folder::with(&[
        ("c.s", "int two(void) { return 2; }"),
        ("text", "three: MOV ACU, 3\n RET\n"),
    ]);
    let main = "int two(void), three(void);\nint main(void) { return two() * three(); }";
    assert_eq!(
        folder
            .feed("r16c -x c - c.s -x assembler text --run", main)
            .status,
        6
    );
    assert_eq!(folder.feed("r16c -c -", main).status, 0);
    folder.write("three.s", folder.read("text"));
    assert_eq!(status(&folder, "-xc c.s stdin.o -x none three.s"), 6);
    assert!(
        folder
            .feed("r16c -fsyntax-only -", "int x = y;")
            .stderr
            .contains("<stdin>:1")
    );
    assert_refused(&folder, "r16c -x c++ c.s", 2, &["c++"]);
    assert_refused(&folder, "r16c - -", 2, &["only once"]);
}

#[test]
fn syntax_only_checks_each_file_and_writes_nothing() {
    let folder = Folder::with(&[
        ("a.c", "int f(void);\nint g(void) { return f(); }"),
        ("b.c", "int g(void) { int n; return 0; }"),
    ]);
    let ended = folder.run("r16c -fsyntax-only -Wall a.c b.c -c -o out.o");
    assert!(
        ended.status == 0 && ended.stderr.contains("b.c:1"),
        "{}",
        ended.stderr
    );
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
}

#[test]
fn options_may_be_in_files() {
    let folder = Folder::with(&[
        (
            "my main.c",
            "int main(void) { return VALUE + sizeof TEXT; }",
        ),
        ("outer", "-D'VALUE=1 + 2'\r\n@inner\t\"my main.c\""),
        ("inner", r#"-DTEXT=\"a\ b\""#),
        ("circle", "@circle"),
    ]);
    assert_eq!(status(&folder, "@outer"), 7);
    assert_refused(&folder, "r16c @circle", 2, &["circle"]);
    assert_refused(&folder, "r16c @absent", 1, &["cannot read @absent"]);
}

#[test]
fn macros_are_listed_as_they_stand_at_the_end() {
    let text = "#define GONE\n#undef GONE\n#define EMPTY\n#define F(a, b) a  +  b\n#define V(...) __VA_ARGS__\n#define N(a, rest...) rest\nint x;";
    let folder = Folder::with(&[]);
    let listed = folder
        .feed("r16c -dM -E -std=c99 -DGIVEN -ffreestanding -", text)
        .stdout;
    let lines: Vec<&str> = listed.lines().collect();
    for wanted in [
        "EMPTY ",
        "F(a,b) a + b",
        "V(...) __VA_ARGS__",
        "N(a,rest...) rest",
        "GIVEN 1",
        "__R16__ 1",
        "__STDC_VERSION__ 199901L",
        "__STDC_HOSTED__ 0",
    ] {
        assert!(
            lines.contains(&&format!("#define {wanted}")[..]),
            "{wanted}: {listed}"
        );
    }
    assert!(
        lines
            .iter()
            .all(|it| it.starts_with("#define ") && !it.contains("GONE"))
    );
    assert_eq!(folder.feed("r16c -E -P -", text).stdout, "int x;\n");
}

#[test]
fn it_says_what_it_is() {
    let (folder, version) = (
        Folder::with(&[("a.c", "int x;")]),
        env!("CARGO_PKG_VERSION"),
    );
    assert_eq!(folder.succeed("r16c -dumpversion"), format!("{version}\n"));
    assert_eq!(folder.succeed("r16c -dumpmachine"), "r16\n");
    assert_eq!(folder.succeed("r16c -dumpmachine --target ciph"), "ciph\n");
    assert_refused(&folder, "r16c -v", 0, &[version, "Target: r16"]);
    assert_refused(
        &folder,
        "r16c -v -c a.c -Ifolder",
        0,
        &["<...> search starts here:\n folder\n"],
    );
    assert!(folder.path("a.o").exists());
}

#[test]
fn an_option_is_obeyed_or_cannot_matter_or_is_refused_as_it_was_typed() {
    let folder = Folder::with(&[("main.c", MAIN)]);
    let harmless = "-pipe -fPIC -fno-pie -fno-common -ffunction-sections -fdata-sections -static -s -flto \
        -fno-strict-aliasing -fomit-frame-pointer -fsigned-char -fvisibility=hidden -fno-builtin-printf \
        -Wl,--gc-sections -Wl,-z,relro,-O1 -Xlinker --as-needed -march=native -g3 -Ofast";
    assert_eq!(status(&folder, &format!("main.c -DVALUE=3 {harmless}")), 3);
    let refused = "-funsigned-char -fno-signed-char -fshort-enums -fopenmp -ftrapv -fnonsense -shared -pthread -m32 \
        -march=armv7 -nostdlib -coverage -MG -Wl,-Map=out.map -Wl,--gc-sections,--whole-archive -Wp,-MD,x -Wa,-al \
        -imacros -gsplit-dwarf";
    for option in refused.split(' ').chain(["-Xlinker -T"]) {
        assert_refused(
            &folder,
            &format!("r16c main.c {option}"),
            2,
            &[&format!("`{option}`")],
        );
    }
    // The program's own arguments are none of the compiler's business.
    folder.write(
        "main.c",
        "int main(int argc, char **argv) { return argc + (argv[2][0] == '@'); }",
    );
    assert_eq!(status(&folder, "main.c -- -pipe @main.c -shared"), 5);
}
