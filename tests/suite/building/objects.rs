//! `-c`, links and archives.

use super::{assert_refused, host};
use crate::support::{Folder, has_tool};
use r16c::Architecture;

const SHAPES_H: &str =
    "struct square { int side; };\nint area(struct square it);\n#define SIDE 7\n";
const MAIN: &str = r#"#include <stdio.h>
#include "shapes.h"
int main(void) {
    struct square it = {SIDE};
    printf("%d", area(it));
}
"#;
const SHAPES: &str =
    "#include \"shapes.h\"\nint area(struct square it) {\n    return it.side * it.side;\n}\n";

fn project() -> Folder {
    Folder::with(&[
        ("shapes.h", SHAPES_H),
        ("main.c", MAIN),
        ("shapes.c", SHAPES),
    ])
}

#[test]
fn objects_give_the_very_image_that_their_sources_do() {
    let folder = project();
    for machine in Architecture::ALL {
        folder.succeed(&format!(
            "r16c -g --target {machine} main.c shapes.c -o whole.bin"
        ));
        folder.succeed(&format!("r16c -g --target {machine} -c main.c shapes.c"));
        folder.succeed(&format!("r16c --target {machine} main.o shapes.o"));
        assert!(
            folder.read("main.bin") == folder.read("whole.bin"),
            "{machine}"
        );
        assert_eq!(folder.succeed("r16 run main.bin"), "49");
    }
}

#[test]
fn an_object_is_known_by_its_content_and_needs_no_source() {
    let folder = project();
    folder.write(
        "shapes.c",
        SHAPES.replace("* it.side", "/ (it.side - SIDE)"),
    );
    folder.succeed("r16c -c -g -O0 main.c -o main.c.obj");
    folder.succeed("r16c -c shapes.c -o odd.s");
    for source in ["main.c", "shapes.c", "shapes.h"] {
        std::fs::remove_file(folder.path(source)).unwrap();
    }
    folder.succeed("r16c main.c.obj odd.s -o out.bin --explain page.html");
    let fault = [
        "shapes.c:3",
        "return it.side / (it.side - SIDE);",
        "main.c:5",
    ];
    assert_refused(&folder, "r16 run out.bin", 125, &fault);
    assert!(
        String::from_utf8_lossy(&folder.read("page.html")).contains("struct square it = {SIDE};")
    );
    let answers = folder
        .feed("r16 debug main.c.obj odd.s", "break area\nrun\nprint it\n")
        .stdout;
    assert!(answers.contains("it = {side = 7}"), "{answers}");
}

#[test]
fn the_link_takes_the_level_and_g_from_its_objects_unless_it_names_its_own() {
    let folder = project();
    let cases = [
        ("", "", "", "-O2"),
        ("-O0", "", "", "-O0"),
        ("-O0 -g", "-Os", "", "-Os -g"),
        ("-Os", "-O3", "", "-O2"),
        ("-O0 -g", "-O0", "-O1 -g0", "-O1"),
        ("-O1 -g -g0", "-O1", "", "-O1"),
        ("-Ofast", "", "-ggdb3", "-O2 -g"),
    ];
    for (first, second, link, whole) in cases {
        folder.succeed(format!("r16c -c main.c {first}").trim());
        folder.succeed(format!("r16c -c shapes.c {second}").trim());
        folder.succeed(format!("r16c main.o shapes.o {link}").trim());
        folder.succeed(&format!("r16c main.c shapes.c -o whole.bin {whole}"));
        assert!(
            folder.read("main.bin") == folder.read("whole.bin"),
            "{first}, {second}, {link}"
        );
    }
}

#[test]
fn each_object_keeps_its_own_dialect_and_is_judged_once() {
    let old = "twice(n) { int *p = 5; return n + n; }\n";
    let new = "int twice(int);\nint main(void) { constexpr int n = 32767; return twice(2) + (n + twice(1) < 0); }\n";
    let folder = Folder::with(&[
        ("old.c", old),
        ("new.c", new),
        ("bad.c", "int f(void) { return x; }"),
    ]);
    assert!(
        folder
            .run("r16c -c -std=gnu89 -fpermissive old.c")
            .stderr
            .contains("warning")
    );
    folder.succeed("r16c -c -w -std=c23 -fwrapv new.c");
    let ended = folder.run("r16c -Wall -Wextra -Werror -pedantic-errors old.o new.o --run");
    assert_eq!((ended.status, &ended.stderr[..]), (5, ""));

    // One source's errors do not stop the others, and leave no object.
    folder.write("good.c", "int g;");
    assert_refused(&folder, "r16c -c bad.c good.c", 1, &["bad.c:1"]);
    assert!(!folder.path("bad.o").exists() && folder.path("good.o").exists());
    folder.write("asm.c", "void f(void) { asm(\"NOPE R0\"); }");
    assert_refused(&folder, "r16c -c asm.c", 1, &["asm.c:1", "NOPE"]);
}

#[test]
fn assembly_and_ir_can_be_objects() {
    let folder = Folder::with(&[
        (
            "main.c",
            "int twice(int), third(int);\nint main(void) { return twice(third(12)); }",
        ),
        ("twice.s", "twice: ADD R0, R0\n RET\n"),
        (
            "third.ir",
            "function @third(%n) -> 1 {\nb0:\n %q = udiv %n, 3\n return %q\n}\n",
        ),
        ("bad.s", "MOV R0\n"),
        (
            "worse.ir",
            "function @f() -> 1 {\nb0:\n return %nothing\n}\n",
        ),
    ]);
    folder.succeed("r16c -c main.c twice.s third.ir");
    assert_eq!(folder.run("r16c main.o twice.o third.o --run").status, 8);
    assert_refused(
        &folder,
        "r16c -c bad.s worse.ir",
        1,
        &["bad.s:1", "worse.ir:3"],
    );
}

#[test]
fn a_links_errors_name_both_places() {
    let folder = project();
    folder.write("again.c", "\nint area(void *it) { return 0; }\n");
    folder.write("wide.c", "\n\nlong area(long side) { return side; }\n");
    folder.succeed("r16c -c main.c shapes.c again.c wide.c");
    assert_refused(
        &folder,
        "r16c main.o",
        1,
        &[
            "`area` is declared, but never defined",
            "main.c:5",
            "shapes.h:2",
        ],
    );
    assert_refused(
        &folder,
        "r16c main.o shapes.o again.o",
        1,
        &["defined twice", "shapes.c:2", "again.c:2"],
    );
    assert_refused(
        &folder,
        "r16c main.o wide.o",
        1,
        &["conflicting types", "shapes.h:2", "wide.c:3"],
    );
    assert_refused(&folder, "r16c shapes.o", 1, &["no function `main`"]);
}

#[test]
fn a_wrong_object_is_refused_with_the_reason() {
    let folder = project();
    folder.succeed("r16c -c main.c");
    let good = folder.read("main.o");
    let changed = |index: usize| {
        let mut bytes = good.clone();
        bytes[index] += 2;
        bytes
    };
    let cases: [(&[u8], &str); 8] = [
        (&changed(good.len() / 2), "damaged"),
        (&good[..good.len() - 1], "damaged"),
        (&good[..7], "damaged"),
        (&good[..3], "damaged"),
        (&[], "damaged"),
        (&changed(0), "damaged"),
        (&changed(5), "version 3"),
        (b"\x7fELF\x02\x01\x01\0\0\0", "ELF"),
    ];
    for (bytes, reason) in cases {
        folder.write("wrong.o", bytes);
        assert_refused(
            &folder,
            "r16c wrong.o shapes.c",
            1,
            &["cannot link wrong.o", reason],
        );
    }
    assert_refused(
        &folder,
        "r16c main.o shapes.c --target meme",
        1,
        &["compiled for r16", "for meme"],
    );
    assert_refused(&folder, "r16c -c main.o -o x.o", 1, &["not a source"]);
    assert_refused(
        &folder,
        "r16 run main.o --target govm",
        1,
        &["not an image"],
    );
    assert_refused(&folder, "r16c -c main.c shapes.c -o x.o", 2, &["-o"]);
    assert_refused(&folder, "r16c -c main.c --stack 100", 2, &["--stack"]);
    assert_refused(&folder, "r16c -c main.c -o shapes.c", 1, &["would be lost"]);
    assert_refused(
        &folder,
        "r16c main.o shapes.c -o main.o",
        1,
        &["also an input"],
    );
}

#[test]
fn a_member_is_taken_only_when_it_is_needed_in_any_order() {
    if !has_tool("ar", "archives") {
        return;
    }
    let folder = Folder::with(&[
        (
            "main.c",
            "int first(void);\nint own(void) { return 1; }\nint main(void) { return first() + own(); }",
        ),
        (
            "first.c",
            "int second(void);\nint first(void) { return second() + 10; }",
        ),
        (
            "a_member_with_a_long_name.s",
            "second: CAL third\n ADD ACU, 20\n RET\n",
        ),
        ("third.c", "int third(void) { return 40; }"),
        // Taking either of these would be an error.
        (
            "rival.c",
            "int own(void) { return 2; }\nint main(void) { return 0; }",
        ),
        ("later.c", "int third(void) { return 0; }"),
    ]);
    folder.succeed("r16c -c main.c first.c a_member_with_a_long_name.s third.c rival.c later.c");
    std::fs::create_dir(folder.path("lib")).unwrap();
    host(
        &folder,
        "ar",
        &[
            "rcs",
            "lib/libone.a",
            "third.o",
            "rival.o",
            "later.o",
            "first.o",
        ],
    );
    host(
        &folder,
        "ar",
        &["rcT", "lib/libtwo.a", "a_member_with_a_long_name.o"],
    );
    host(&folder, "ar", &["rc", "libmain.a", "main.o"]);
    host(&folder, "ar", &["rc", "libempty.a"]);
    for inputs in [
        "main.o lib/libone.a lib/libtwo.a",
        "-ltwo -lone -lm -Llib main.c libempty.a",
        "libmain.a -L . -L lib -l:libone.a -l two -lone",
    ] {
        let ended = folder.run(&format!("r16c {inputs} --run"));
        assert_eq!((ended.status, &ended.stderr[..]), (71, ""), "{inputs}");
    }
    assert_refused(
        &folder,
        "r16c main.o -Llib -lone",
        1,
        &["`second`", "first.c:2"],
    );
    assert_refused(
        &folder,
        "r16c main.o -Llib -lthree",
        1,
        &["-lthree", "libthree.a"],
    );
    assert_refused(
        &folder,
        "r16c main.o -Llib -lone -ltwo -o lib/libone.a",
        1,
        &["also an input"],
    );

    let archive = folder.read("lib/libone.a");
    folder.write("cut.a", &archive[..archive.len() - 100]);
    assert_refused(&folder, "r16c main.o cut.a", 1, &["cut.a", "damaged"]);
    if has_tool("gcc", "a host's archive") {
        host(&folder, "gcc", &["-c", "third.c", "-o", "host.o"]);
        host(&folder, "ar", &["rcs", "libhost.a", "host.o"]);
        assert_refused(
            &folder,
            "r16c main.o libhost.a",
            1,
            &["libhost.a(host.o)", "ELF"],
        );
    }
}
