//! The lexer and the preprocessor, through `r16c -E`.

use crate::support::{Folder, has_tool};
use std::process::Command;

/// A source, and what it becomes under `-std=gnu2x`. A ` / ` in a source stands for a line break.
const EXPANSIONS: &[(&str, &str)] = &[
    (
        "#define B / #ifdef A / a / #elifdef B / b / #else / c / #endif",
        "b",
    ),
    ("#if 0 / #elifndef A / a / #elifndef B / b / #endif", "a"),
    (
        "#if 1'000 == 1000 && 0x1'f == 31 && u8'a' == 97 / yes / #endif",
        "yes",
    ),
    (
        "__has_builtin(__builtin_expect) __has_builtin(__builtin_clz) __has_builtin(__builtin_inf)",
        "1 1 1",
    ),
    (
        "__has_builtin(__builtin_alloca) __has_builtin(__builtin_unreachable)",
        "1 1",
    ),
    ("#define f oops / 0x1'f u8'a' 1e+f", "0x1'f u8'a' 1e+f"),
    (
        "#if (0, 1) && (8 >> -1) == 16 && (1u << 64) == 0 && (-1 >> 70) == -1 / yes / #endif",
        "yes",
    ),
    (
        "#define a$b 1 / #define caf\\u00e9 2 / a$b café caf\\U000000E9",
        "1 2 2",
    ),
    (
        "#define TWICE(x) x x / __COUNTER__ TWICE(__COUNTER__) __COUNTER__",
        "0 1 1 2",
    ),
    (
        "#define F(a, ...) f(a, ##__VA_ARGS__) / F(1) F(1,) F(1,2,3)",
        "f(1) f(1,) f(1,2,3)",
    ),
    (
        "#define F(...) f(0, ##__VA_ARGS__) / F() F(1)",
        "f(0) f(0,1)",
    ),
    (
        "#define F(a, rest...) f(a, ##rest) #rest / F(1) F(1,2, 3)",
        "f(1) \"\" f(1,2, 3) \"2, 3\"",
    ),
    (
        "#define E / #define F(...) f(0 __VA_OPT__(,) __VA_ARGS__) / F() F(E) F(1)",
        "f(0 ) f(0 ) f(0 , 1)",
    ),
    (
        "#define F(x, ...) __VA_OPT__(a x ## x) ## b / F(, 1) F(c, 1) F(c)",
        "a b a ccb b",
    ),
    (
        "#define F(x, ...) #__VA_OPT__(x##x x) / F(, 0) F(a, 0) F(a)",
        "\"\" \"aa a\" \"\"",
    ),
    (
        "#define F(a, b) a ## b ## a / F(,) F(x,) F(,y) F(x,y)",
        "xx y xyx",
    ),
    (
        "#define F(x) [x] / F(a / #ifdef F / b / #else / c / #endif / )",
        "[a b]",
    ),
    (
        "#define A 1 / #pragma push_macro(\"A\") / #undef A / A / #pragma pop_macro(\"A\") / A",
        "A 1",
    ),
    (
        "#pragma push_macro(\"A\") / #define A 1 / A / #pragma pop_macro(\"A\") / A",
        "1 A",
    ),
    (
        "#define DO(x) _Pragma(#x) / #define A 1 / DO(push_macro(\"A\")) \
         / #undef A / DO(pop_macro(\"A\")) A",
        "1",
    ),
    (
        "#if __has_include(<stdio.h>) && __has_include(\"main.c\") \
         && !__has_include(<no/such.h>) / yes / #endif",
        "yes",
    ),
    (
        "#define H <stdio.h> / #if defined __has_include && __has_include(H) / yes / #endif",
        "yes",
    ),
    (
        "#if __has_attribute(__noinline__) && !__has_attribute(tasty) / yes / #endif",
        "yes",
    ),
    (
        "#if __has_c_attribute(nodiscard) >= 201904 \
         && __has_c_attribute(gnu::noinline) / yes / #endif",
        "yes",
    ),
    (
        "#if __has_c_attribute(noinline) || __has_c_attribute(acme::noinline) \
         / #else / no / #endif",
        "no",
    ),
    (
        "__has_builtin(__builtin_memcpy) __has_builtin(__builtin_tasty)",
        "1 0",
    ),
    (
        "# 12 \"a/f.c\" / __LINE__ __FILE__ __FILE_NAME__ __BASE_FILE__",
        "12 \"a/f.c\" \"f.c\" \"main.c\"",
    ),
    ("#define A 1 \\  / + 2 / A", "1 + 2"),
    ("#define A 1 / #define A 2 / A", "2"),
];

fn folder_with(source: &str) -> Folder {
    Folder::with(&[("main.c", &(source.replace(" / ", "\n") + "\n"))])
}

/// With one space wherever there is any.
fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn expanded(folder: &Folder, options: &str) -> String {
    on_one_line(&folder.succeed(format!("r16c -E main.c {options}").trim_end()))
}

#[test]
fn expansions() {
    for (source, expected) in EXPANSIONS {
        assert_eq!(
            expanded(&folder_with(source), "-std=gnu2x"),
            *expected,
            "{source}"
        );
    }
}

#[test]
fn gcc_agrees_with_the_expansions() {
    if !has_tool("gcc", "gcc_agrees_with_the_expansions") {
        return;
    }
    for (source, expected) in EXPANSIONS {
        let folder = folder_with(source);
        let mut gcc = Command::new("gcc");
        gcc.args(["-E", "-P", "-std=gnu2x", "main.c"]);
        let output = gcc.current_dir(folder.path("")).output().unwrap();
        assert_eq!(
            on_one_line(&String::from_utf8_lossy(&output.stdout)),
            *expected,
            "{source}"
        );
    }
}

#[test]
fn the_standard_decides() {
    let folder = folder_with("__STDC_VERSION__ __STRICT_ANSI__ / #if true / true / #endif");
    for (standard, expected) in [
        ("gnu89", "__STDC_VERSION__ __STRICT_ANSI__"),
        ("c99", "199901L 1"),
        ("gnu11", "201112L __STRICT_ANSI__"),
        ("c17", "201710L 1"),
        ("c23", "202311L 1 true"),
    ] {
        assert_eq!(expanded(&folder, &format!("-std={standard}")), expected);
    }
    let folder = folder_with("#define F(a, b) b a / F(1'2,3'4, x)");
    assert_eq!(expanded(&folder, ""), "x 1 '2,3'4");
    let folder = folder_with("#define F(...) f(0, ##__VA_ARGS__) / F()");
    assert_eq!(expanded(&folder, "-std=c11"), "f(0,)");
    let folder = folder_with("4 //**/ 2");
    assert_eq!(expanded(&folder, "-std=c89"), "4");
    assert_eq!(expanded(&folder, "-std=c89 -pedantic-errors"), "4 / 2");
}

#[test]
fn trigraphs_need_their_option_and_move_no_message() {
    let folder = folder_with("\"??!\" \"???-\"");
    assert_eq!(expanded(&folder, "-std=c11"), "\"??!\" \"???-\"");
    assert_eq!(expanded(&folder, "-trigraphs"), "\"|\" \"?~\"");
    let folder = folder_with("??=define A 1 ??/ / + 2 / int a??(A??) = ??< ??-oops ??>;");
    let said = folder.run("r16c main.c -trigraphs").stderr;
    assert!(
        said.contains("main.c:3:23") && said.contains(" ^^^^"),
        "{said}"
    );
}

#[test]
fn include_next_goes_on_from_the_next_folder() {
    let folder = folder_with("#include <iso646.h> / and __INCLUDE_LEVEL__");
    folder.write(
        "a/iso646.h",
        "a __INCLUDE_LEVEL__\n#include_next <iso646.h>\n",
    );
    folder.write(
        "b/iso646.h",
        "b __INCLUDE_LEVEL__\n#include_next \"iso646.h\"\n",
    );
    assert_eq!(expanded(&folder, "-Ia -Ib"), "a 1 b 2 && 0");
}

#[test]
fn embed() {
    for (source, expected) in [
        ("#embed \"data\"", "0,255,13,10"),
        (
            "#define N 1 / #embed <data> limit(N + 1) prefix(a,) __suffix__(,N)",
            "a,0,255,1",
        ),
        (
            "#define FILE \"data\" limit(1) / #embed FILE if_empty(none)",
            "0",
        ),
        (
            "#embed \"data\" limit(0) prefix(a) if_empty(f(none))",
            "f(none)",
        ),
        ("a / #embed \"empty\" suffix(x) / b", "a b"),
        (
            "#if __has_embed(\"data\") == __STDC_EMBED_FOUND__ / yes / #endif",
            "yes",
        ),
        (
            "#if __has_embed(\"empty\") == __STDC_EMBED_EMPTY__ / yes / #endif",
            "yes",
        ),
        (
            "#if __has_embed(\"none\") || __has_embed(\"data\" acme::x(1)) / #else / no / #endif",
            "no",
        ),
    ] {
        let folder = folder_with(source);
        folder.write("data", b"\0\xff\r\n");
        folder.write("empty", "");
        assert_eq!(expanded(&folder, "-I."), expected, "{source}");
    }
}

#[test]
fn an_embedded_file_is_not_overwritten() {
    let folder =
        folder_with("char a[] = { / #embed \"data.bin\" / }; int main(void) { return a[1]; }");
    folder.write("data.bin", [1, 42]);
    assert_eq!(folder.run("r16c main.c --run").status, 42);
    assert_ne!(folder.run("r16c main.c -o data.bin").status, 0);
    assert_eq!(folder.read("data.bin"), [1, 42]);
}

#[test]
fn errors_name_their_cause() {
    for (source, cause) in [
        ("#embed \"none\"", "cannot find the file `none`"),
        ("#embed \"main.c\" limit(-1)", "negative"),
        ("#embed \"main.c\" limit(1) limit(2)", "twice"),
        ("#embed \"main.c\" limit", "expected `limit(...)`"),
        ("#embed \"main.c\" offset(1)", "no parameter `offset`"),
        ("#define F(...) __VA_OPT__", "expected `__VA_OPT__(...)`"),
        ("#define F(...) __VA_OPT__(__VA_OPT__())", "another inside"),
        ("#define F(...) __VA_OPT__(## a)", "each side"),
        ("#define F(a..., b)", "parameter name"),
        (
            "#if __has_include / #endif",
            "expected `__has_include(...)`",
        ),
        (
            "#if __has_builtin(1 + 1) / #endif",
            "expected `__has_builtin(NAME)`",
        ),
        ("__has_include(<stdio.h>)", "only in `#if`"),
        ("_Pragma(once)", "one string"),
    ] {
        let ended = folder_with(source).run("r16c -E main.c");
        assert!(
            ended.status != 0 && ended.stderr.contains(cause),
            "{source}: {}",
            ended.stderr
        );
    }
}

/// Each has the warning that it usually gets, if any, and the standard under which
/// `-pedantic-errors` refuses it.
#[test]
fn what_only_pedantic_errors_refuses() {
    for (source, warning, standard) in [
        ("#define A 1 / #define A 2", "macro-redefined", "c23"),
        ("#undef __FILE__", "macro-redefined", "c23"),
        ("#if 1 / #else A / #endif", "endif-labels", "c23"),
        ("#if 0 / #endif A", "endif-labels", "c23"),
        ("#ifndef A || B / #endif", "extra-tokens", "c23"),
        ("#undef A B", "extra-tokens", "c23"),
        ("#include <stddef.h>;", "extra-tokens", "c23"),
        ("#line 1 \"a\" b", "extra-tokens", "c23"),
        ("#if 0 / isn't / #endif", "constraint", "c23"),
        ("#define F(a) __VA_ARGS__", "constraint", "c23"),
        ("#define A+", "", "c23"),
        ("a$", "", "c23"),
        ("'\\e'", "", "c23"),
        ("#define F(a...)", "", "c23"),
        ("#ident \"one\"", "", "c23"),
        ("# 1 \"a\" 3", "", "c23"),
        ("#line 0", "", "c23"),
        ("#if 1, 2 / #endif", "", "c23"),
        ("#if 0x7fffffffffffffff + 1 / #endif", "", "c23"),
        ("#if 1 / #elifdef A / #endif", "", "c17"),
        ("#embed \"main.c\"", "", "c17"),
        ("#define F(...) __VA_OPT__()", "", "c17"),
        ("#define F(a, ...) / F(1)", "", "c17"),
        ("// comment", "", "c89"),
        ("#define F(...)", "", "c89"),
    ] {
        let folder = folder_with(source);
        let usual = folder.run(&format!("r16c -E main.c -Wall -std={standard}"));
        let is_as_expected = match warning {
            "" => usual.stderr.is_empty(),
            _ => usual.stderr.contains(&format!("-Wno-{warning}")),
        };
        assert!(
            usual.status == 0 && is_as_expected,
            "{source}: {}",
            usual.stderr
        );
        let strict = folder.run(&format!("r16c -E main.c -pedantic-errors -std={standard}"));
        assert_ne!(strict.status, 0, "{source}");
    }
}

#[test]
fn harmless_lines_pass_quietly() {
    for source in [
        "#if 0 / #if 1 / #else A / #endif B / #ifdef A B / #endif / #fly / a$ / #endif",
        "#define A (1) / #define A  (1) /* the same */",
        "#pragma GCC diagnostic push / #pragma GCC diagnostic ignored \"-Wtasty\"",
        "#pragma pack(1)",
        "#define __has_builtin(x) 0 / #define __INT32_TYPE__ signed long / #define __COUNTER__ 5",
        "#include <stdio.h> / #include <assert.h> / assert(1)",
    ] {
        let ended = folder_with(source).run("r16c -E main.c -Wall -pedantic-errors -std=c89");
        assert_eq!((ended.status, &*ended.stderr), (0, ""), "{source}");
    }
}

/// Each predefined macro is compared with the header's name for the same thing.
#[test]
fn the_data_model_agrees_with_the_headers() {
    let mut program = String::from(
        "#include <float.h>\n#include <limits.h>\n#include <signal.h>
        #include <stddef.h>\n#include <stdint.h>
        #include <uchar.h>\n#include <wchar.h>
        #define IS(type, value) _Generic((value), type: 1, default: 0)
        int main(void) { long one = 1; return *(int *)&one != (__BYTE_ORDER__ == 1234); }\n",
    );
    let model = include_str!("../../runtime/internal/data_model.h");
    let names = model
        .lines()
        .filter_map(|line| line.strip_prefix("#define __")?.split_once("__ "));
    for (name, _) in names {
        let in_header = name
            .replace("LONG_LONG", "LLONG")
            .replace("DENORM_MIN", "TRUE_MIN");
        let check = match name.rsplit_once('_') {
            Some((stem, "TYPE")) => format!("IS(__{name}__ *, ({}_t *)0)", stem.to_lowercase()),
            Some((stem, "WIDTH")) => format!("__{stem}_MAX__ >> (__{name}__ - 2) & 1"),
            Some((
                "FLT" | "DBL" | "LDBL" | "FLT_DENORM" | "DBL_DENORM" | "LDBL_DENORM",
                "MAX" | "MIN",
            )) => {
                format!("(int)(__{name}__ / {in_header}) == 1")
            }
            Some((_, "MAX" | "MIN" | "DIG" | "EXP" | "BIT")) => {
                format!("__{name}__ == {in_header}")
            }
            _ => continue,
        };
        program += &format!("_Static_assert({check}, \"{name}\");\n");
    }
    Folder::with(&[("main.c", &program)]).succeed("r16c main.c --run");
}
