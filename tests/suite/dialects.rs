//! C89's habits, C23 and GNU C. The programs' expected output is gcc 14's, and a line
//! `// flags: ...` in one gives its options.

use crate::support::{
    self, Folder, LEVELS, OTHER_MACHINES, beside, files, rc, request_for, with_flags,
};
use r16c::internal::{Request, Stage, build};
use r16c::{Architecture, Level, Source};

#[test]
fn programs_print_what_gcc_s_do() {
    let others = OTHER_MACHINES.iter().copied().cycle();
    for (path, other) in files("tests/programs/dialect", &["rc"]).iter().zip(others) {
        let text = std::fs::read_to_string(path).unwrap();
        let flags = text
            .lines()
            .find_map(|line| line.strip_prefix("// flags: "));
        let expected = String::from_utf8(beside(path, "out")).unwrap();
        let on_r16 = LEVELS.map(|level| (Architecture::R16, level));
        for (target, level) in on_r16.into_iter().chain([(other, Level::O2)]) {
            let request = with_flags(request_for(target, level), flags.unwrap_or(""));
            let inputs = support::as_objects_at_o2(vec![Source::read(path).unwrap()], &request);
            // An object must bring its own dialect.
            let link = if level == Level::O2 {
                request_for(target, level)
            } else {
                request
            };
            let image = support::build_image(&inputs, &link);
            let run = support::run(&image, &beside(path, "in"));
            assert_eq!(
                (&run.output, run.status),
                (&expected, 0),
                "{path:?} on {target} at -{level:?}"
            );
        }
    }
}

/// Whether a file compiles with these flags, and what is said about it.
fn said(text: &str, flags: &str) -> (bool, String) {
    let request = Request {
        warnings: Default::default(),
        stage: Stage::Ir,
        ..support::request(Level::O0)
    };
    let outcome = build(&rc(text), &with_flags(request, flags));
    (outcome.product.is_some(), outcome.diagnostics.to_string())
}

#[test]
fn old_habits_need_an_old_standard_which_the_error_names() {
    for text in [
        "static count;",
        "int f(a) int a; { return a; }",
        "int f(void) { return g(); } int g(void) { return 1; }",
    ] {
        let (compiled, message) = said(text, "");
        assert!(!compiled && message.contains("-std=gnu89"), "{message}");
        for flags in [
            "-std=c89",
            "-std=gnu89",
            "-fpermissive",
            "-std=c89 -pedantic-errors",
        ] {
            assert!(said(text, flags).0, "{text} with {flags}");
        }
    }
    let (_, message) = said("double f(void) { return sqrt(2); }", "");
    assert!(message.contains("#include <math.h>"), "{message}");
}

#[test]
fn an_older_standard_takes_nothing_away_without_pedantic_errors() {
    for (text, older, own) in [
        ("long long x;", "c89", "c99"),
        ("int x; // a comment", "c89", "c99"),
        ("enum { A, };", "c89", "c99"),
        ("void f(void) { f(); int x; }", "c89", "c99"),
        ("void f(int n) { int a[n]; }", "c89", "c99"),
        ("void f(void) { for (int i = 0;;) ; }", "c89", "c99"),
        ("int a[] = {[1] = 2};", "c89", "c99"),
        ("int *p = (int[]){1};", "c89", "c99"),
        ("_Static_assert(1, \"\");", "c99", "c11"),
        ("struct { union { int a; }; } s;", "c99", "c11"),
        ("void *s = u\"a\";", "c99", "c11"),
        ("[[maybe_unused]] int x = 0b1;", "c17", "c23"),
        ("enum e : long { A };", "c17", "c23"),
        ("typeof(1) x = {};", "c17", "c23"),
    ] {
        assert!(said(text, &format!("-std={older}")).0, "{text}");
        assert!(
            !said(text, &format!("-std={older} -pedantic-errors")).0,
            "{text}"
        );
        assert!(
            said(text, &format!("-std={own} -pedantic-errors")).0,
            "{text}"
        );
    }
}

#[test]
fn pedantic_errors_spare_the_library_and_what_is_marked() {
    let text = "#include <stdio.h>\n#include <stdint.h>\n#include <stdarg.h>\n#include <assert.h>\n\
        int f(int n, ...) { va_list list; va_start(list, n); assert(n * INT64_MAX); \
        return va_arg(list, int) + __extension__ ({ n ?: 2; }); }";
    assert_eq!(
        said(text, "-std=c89 -pedantic-errors"),
        (true, String::new())
    );
}

#[test]
fn harmless_attributes_pass_quietly() {
    let text = "struct __attribute__((packed)) s { int a __attribute((aligned(4))); };\n\
        __attribute__((noreturn, cold)) void stop(void), stop_too(void);\n\
        static int spare __attribute__((unused));\n\
        [[gnu::pure, nodiscard(\"why\")]] int f(int n) { [[maybe_unused]] int m; if (n) return 1; stop_too(); }";
    assert_eq!(said(text, ""), (true, String::new()));
    assert!(
        said("int x __attribute__((mode(SI)));", "")
            .1
            .contains("`mode` is ignored")
    );
}

#[test]
fn an_object_that_does_not_fit_is_a_stack_overflow_at_its_line() {
    let program = |declaration: &str| {
        format!(
            "#include <alloca.h>\nvolatile long n = 70000, side = 256, minus = -1; void *volatile seen;\n\
             int main(void) {{\n{declaration} seen = a;\n}}\n"
        )
    };
    let declarations = [
        "char a[n];",
        "int a[side][side];",
        "int a[minus];",
        "void *a; for (;;) seen = alloca(side);",
        "long a[side * 128];",
    ];
    for (declaration, target) in declarations.into_iter().zip(Architecture::ALL) {
        let folder = Folder::with(&[("main.rc", &program(declaration))]);
        let ended = folder.run(&format!("r16c main.rc --run --target {target}"));
        assert_eq!(ended.status, 125, "{declaration}: {}", ended.stderr);
        for wanted in ["stack overflow", "main.rc:4", "variable-length array"] {
            assert!(
                ended.stderr.contains(wanted),
                "{declaration}: {}",
                ended.stderr
            );
        }
        assert!(
            folder
                .run("r16c main.rc --interpret")
                .stderr
                .contains("stack overflow")
        );
    }
}

#[test]
fn names_with_dollars_survive_assembly_and_ir_text() {
    let text = "volatile int a$b = 1, $sp = 2, sp = 4, $x = 8, x = 16;\n\
        int main(void) { int $cells[20]; $cells[x] = 32; return a$b + $sp + sp + $x + x + $cells[x]; }";
    for (stage, name) in [(Stage::Assembly, "again.s"), (Stage::Ir, "again.ir")] {
        let printed = support::text(&rc(text), stage, support::request(Level::O2));
        let image = support::image(&[Source::new(name, printed)], Level::O2);
        assert_eq!(support::run(&image, b"").status, 63);
    }
}

#[test]
fn a_call_without_the_right_prototype_gets_its_arguments_converted() {
    let text = "void *calloc(long long, long long); long scale();\n\
        int main(void) { int *cells = calloc(10, sizeof *cells); return cells[9] + (scale(3, 7L) >> 16); }\n\
        long scale(long a, int b) { return a * b << 16; }";
    assert!(said(text, "").1.contains("builtin-declaration-mismatch"));
    assert_eq!(
        support::run(&support::image(&rc(text), Level::O2), b"").status,
        21
    );
}

#[test]
fn the_commands_take_gcc_s_spellings() {
    let text = "main() ??< int big = 32767; return big + 1 < big; ??>";
    let folder = Folder::with(&[("main.rc", text)]);
    folder.succeed("r16c main.rc -ansi -trigraphs -pedantic-errors");
    let ended = folder.run("r16c main.rc --run -std=iso9899:1990 -trigraphs -fwrapv");
    assert_eq!((ended.status, &*ended.stderr), (1, ""));
    assert!(
        folder
            .run("r16c main.rc -std=gnu89")
            .stderr
            .contains("-trigraphs")
    );
    assert_eq!(folder.run("r16c main.rc -fsigned-zeros").status, 2);
}
