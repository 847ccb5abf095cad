//! The library has the standard's names, and a program may still have its own meaning for one.

use crate::support::{self, Folder, rc};
use r16c::Level;
use std::process::Command;

/// Code that compiles and links only if the name is a thing of that kind.
fn use_of(kind: &str, name: &str) -> String {
    let is_macro = format!("#ifndef {name}\n#error {name} is no macro\n#endif\n");
    match kind {
        "functions" => format!("kept = (void (*)(void)){name};\n"),
        "types" => format!("(void)sizeof({name});\n"),
        "structs" => format!("(void)sizeof(struct {name});\n"),
        "macros" => is_macro,
        "values" => format!("{is_macro}(void)({name});\n"),
        "integers" => {
            let agrees_with = |relation: &str| {
                format!(
                    "#if {name} {relation}\n_Static_assert({name} {relation}, \"\");\n#else\n_Static_assert(!({name} {relation}), \"\");\n#endif\n"
                )
            };
            is_macro + &["< 0", "> 0", "> 1"].map(agrees_with).concat()
        }
        _ => panic!("no such kind: {kind}"),
    }
}

/// For each header, a program that includes it alone and uses all its names.
fn programs() -> Vec<String> {
    let sections = include_str!("../library/c11-names.txt")
        .split("\n\n")
        .skip(1);
    let mut programs = Vec::new();
    for (header, lines) in sections.filter_map(|section| section.split_once('\n')) {
        let mut uses = String::new();
        for (kind, names) in lines.lines().filter_map(|line| line.trim().split_once(' ')) {
            uses.extend(names.split_whitespace().map(|name| use_of(kind, name)));
        }
        programs.push(format!(
            "#include <{header}>\nvoid (*volatile kept)(void);\nint main(void) {{\n{uses}}}\n"
        ));
    }
    programs
}

#[test]
fn every_name_of_c11_exists() {
    assert_eq!(programs().len(), 26);
    for program in programs() {
        assert_eq!(
            support::run(&support::image(&rc(program), Level::Os), b"").status,
            0
        );
    }
}

#[test]
fn gcc_has_those_names_too() {
    if !support::has_tool("gcc", "names::gcc_has_those_names_too") {
        return;
    }
    for program in programs() {
        let folder = Folder::with(&[("names.c", &program)]);
        let gcc = Command::new("gcc")
            .args(["-std=c11", "-fsyntax-only"])
            .arg(folder.path("names.c"))
            .output()
            .unwrap();
        assert!(
            gcc.status.success(),
            "{}",
            String::from_utf8_lossy(&gcc.stderr)
        );
    }
}

const HEADERS: &str = "#include <math.h>\n#include <stdio.h>\n#include <stdlib.h>
    #include <string.h>\n#include <time.h>\n#include <unistd.h>\n";

#[test]
fn a_programs_own_meaning_wins_before_or_after_the_header() {
    for (own, expression, expected) in [
        (
            "int remainder(int a, int b) { return a % b; }",
            "remainder(7, 4)",
            "3",
        ),
        (
            "static double remainder(double a, double b) { return a + b; }",
            "(int)remainder(7, 4)",
            "11",
        ),
        ("int remainder = 5;", "remainder", "5"),
        (
            "static struct { int size; } system = {9};",
            "system.size",
            "9",
        ),
        (
            "int system(); int system(int a, int b) { return a * b; }",
            "system(2, 3)",
            "6",
        ),
        (
            "enum { system = 4, erf, TIME_UTC };",
            "system + erf + TIME_UTC",
            "15",
        ),
        ("typedef long mktime;", "(int)sizeof(mktime)", "2"),
        ("struct tm { long ticks; };", "(int)sizeof(struct tm)", "2"),
        (
            "union timespec { int a, b; };",
            "(int)sizeof(union timespec)",
            "1",
        ),
        (
            "int isless(int a, int b, int c) { return a + b + c; }",
            "isless(1, 2, 3)",
            "6",
        ),
        (
            "int quick_exit(int n) { return n + 1; }",
            "quick_exit(7)",
            "8",
        ),
        ("#define cbrt(x) 12\n#define tm 30", "cbrt(0) + tm", "42"),
        (
            "#define size 3\n#define text 4\n#define x 5",
            "size + text + x",
            "12",
        ),
        ("int index = 3, optarg = 4;", "index + optarg", "7"),
        ("typedef long index;", "(int)sizeof(index)", "2"),
        (
            "#define index long\n#define ffs size_t",
            "(int)(sizeof(index) + sizeof(ffs))",
            "3",
        ),
        ("int random(int n) { return n / 2; }", "random(8)", "4"),
        ("static int read(void) { return 6; }", "read()", "6"),
        ("unsigned sleep(unsigned n) { return n; }", "sleep(5)", "5"),
        (
            "enum { ffs, access, CLOCK_REALTIME };",
            "CLOCK_REALTIME",
            "2",
        ),
        ("static const double M_1_PI = 9;", "(int)M_1_PI", "9"),
        (
            "#define random rand\n#define srand48 srand",
            "(srand48(1), random())",
            "16838",
        ),
        // The library's `asinh` must not start to use the program's.
        (
            "int log1p(void) { return 40; }",
            "log1p() + (int)(asinh(0.5) * 10)",
            "44",
        ),
    ] {
        let main = format!("int main(void) {{ printf(\"%d\", {expression}); }}");
        for text in [
            format!("{HEADERS}{own}\n{main}"),
            format!("{own}\n{HEADERS}{main}"),
        ] {
            let run = support::run(&support::image(&rc(text.clone()), Level::O2), b"");
            assert_eq!(run.output, expected, "{text}");
        }
    }
}

#[test]
fn a_macro_may_rename_a_library_function() {
    let text = "#define malloc my_malloc\n#include <stdio.h>\n#include <stdlib.h>
        int main(void) { puts(malloc(3)); }
        void *my_malloc(size_t size) { return \"mine\"; }";
    support::assert_prints(&rc(text), "mine\n");
}

#[test]
fn a_programs_own_header_wins() {
    let main = "#include <string.h>\n#include <strings.h>\n#include \"unistd.h\"
        int main(void) { return GREETINGS + read; }";
    let folder = Folder::with(&[
        ("main.rc", main),
        ("unistd.h", "enum { read = 2 };"),
        ("own/strings.h", "#define GREETINGS 40"),
    ]);
    assert_eq!(folder.run("r16c main.rc -I own --run").status, 42);
}

#[test]
fn all_the_headers_can_be_included_together_in_any_standard() {
    let mut text = String::new();
    for (folder, prefix) in [("runtime/include", ""), ("runtime/include/sys", "sys/")] {
        for path in support::files(folder, &["h"]) {
            text += &format!("#include <{prefix}{}.h>\n", support::stem(&path));
        }
    }
    text += "static_assert(alignof(bool) == true, \"\");\nint main(void) { return 0; }\n";
    let folder = Folder::with(&[("all.rc", &text)]);
    for standard in ["gnu89", "c11", "c23"] {
        folder.succeed(&format!("r16c all.rc -Wall -Werror -std={standard}"));
    }
}

#[test]
fn c23_adds_to_the_headers() {
    let text = "#include <assert.h>\n#include <limits.h>\n#include <stdbool.h>
        #include <stdckdint.h>\n#include <stddef.h>\n#include <stdint.h>
        static_assert(LONG_WIDTH == 32 && UINT8_WIDTH == 8 && SIZE_WIDTH == 16);
        static_assert(_Generic(true, bool: 1, default: 0));
        int main(void) {
            nullptr_t nothing = nullptr;
            int sum;
            assert((int[]){0, 1}[1]);
            if (nothing)
                unreachable();
            assert(ckd_add(&sum, INT_MAX, 1) && sum == INT_MIN);
            assert(!ckd_sub(&sum, 40000L, 39993u) && !ckd_mul(&sum, sum, 6));
            return sum;
        }";
    let folder = Folder::with(&[("new.rc", text)]);
    let ended = folder.run("r16c new.rc -std=c23 --run");
    assert_eq!(ended.status, 42, "{}", ended.stderr);
}

#[test]
fn a_programs_own_wprintf_has_no_format_to_check() {
    let text = "static int wprintf(const char *text) { return *text; }
        int main(void) { return wprintf(\"%d\"); }";
    let folder = Folder::with(&[("own.rc", text)]);
    assert_eq!(folder.run("r16c own.rc -Werror --run").status, '%' as i32);
}
