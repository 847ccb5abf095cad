//! `--sanitize`: what it finds, what it lets pass, and what it says.

use crate::support::{self, Folder, LEVELS, OTHER_MACHINES};
use r16c::{Architecture, Image, Level, Sanitize, Source};

/// Each case is the body of `main`, on line 1 of its own file. The optimiser cannot know `n`.
const PRELUDE: &str = "#include <alloca.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
volatile int n = 4;
struct pair { char name[4]; int count; };
struct flags { unsigned a : 3, b : 5; };
static int *escape(void) { int local = n, *p = &local; return p; }
static int *kept;
static void keep(void) { int local = n; kept = &local; }
static int *stacked(void) { return alloca(2); }
static int partial(int x) { if (x < 0) return 1; }
static int last(const int *row, int count) { return row[count - 1]; }
static int order(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }
static jmp_buf jump;
static void mark(void) { setjmp(jump); }
static void leap(int depth) { int pad[2] = {depth}; if (last(pad, 1)) leap(depth - 1); longjmp(jump, 1); }
#define FLAT(grid) ((int *)(grid))
#line 1
";

/// A program, and a part of its report.
const MISTAKES: &[(&str, &str)] = &[
    (
        "int a[4], b[4] = {0}; a[n] = b[0];",
        "offset 4 of `a`, of 4 words",
    ),
    ("static int a[4]; return a[3 - n];", "offset -1 of `a`"),
    (
        "long a[4] = {0}; return a[n * 8192u];",
        "moves a pointer by -65536 words",
    ),
    (
        "int a[4] = {0}; return a[n * 16384L];",
        "moves a pointer by 65536 words",
    ),
    (
        "int g[3][4] = {0}; return g[1][n];",
        "row or member from offset 4 to 7",
    ),
    (
        "int g[3][4] = {0}; return last(g[0], n + 1);",
        "row or member from offset 0 to 3",
    ),
    (
        "int g[2][2][2] = {0}; return g[0][n / 2][0];",
        "a row that is outside its array",
    ),
    ("int g[n][n]; g[0][n] = 1;", "offset 4 of `g`, of 16 words"),
    (
        "struct pair p[2]; strcpy(p[0].name, \"four\");",
        "write out of bounds",
    ),
    ("int v[n]; v[n] = 1;", "offset 4 of `v`, of 4 words"),
    (
        "char *s = malloc(n); memset(s, 'a', n); return strlen(s);",
        "read out of bounds",
    ),
    (
        "char s[4]; sprintf(s, \"%d\", 1000 * n);",
        "offset 4 of `s`",
    ),
    (
        "printf(\"%d %ld\", n, n);",
        "the call's variable arguments, of 2 words",
    ),
    (
        "int *p = malloc(n); free(p); malloc(n); *p = 1;",
        "write of freed memory",
    ),
    (
        "int *p = malloc(n), *q = realloc(p, 2); return *p;",
        "read of freed memory",
    ),
    (
        "int *p = calloc(n, 1); uintptr_t i = (uintptr_t)p * 1; free(p); return *(int *)i;",
        "freed",
    ),
    (
        "void (*drop)(void *) = free; int *p = malloc(1); drop(p); drop(p);",
        "double free",
    ),
    (
        "char *p = malloc(n); free(p + 1);",
        "offset 1 of a block on the heap",
    ),
    ("free(\"text\");", "invalid free"),
    ("return *escape();", "whose function has returned"),
    ("keep(); return *kept;", "whose function has returned"),
    ("return abs(-32764 - n);", "signed overflow"),
    ("*stacked() = 1;", "a block from `alloca`"),
    (
        "int *p; { int inner = n; p = &inner; } return *p;",
        "whose block has ended",
    ),
    (
        "int *p; for (int i = 0; i < n; i++) p = &i; return *p;",
        "whose block has ended",
    ),
    (
        "int *p; while (1) { int v[n]; p = v; break; } *p = 1;",
        "whose block has ended",
    ),
    (
        "mark(); longjmp(jump, 1);",
        "`longjmp` into a function that has returned",
    ),
    (
        "struct { int far[500]; } *p = 0; return p->far[100 * n];",
        "null pointer, at offset 400",
    ),
    (
        "int (*f)(int) = n ? 0 : partial; return f(1);",
        "call through a null pointer",
    ),
    ("frexp(n, NULL);", "write through a null pointer"),
    (
        "const int c = n; *(int *)&c = 1;",
        "write to a read-only object",
    ),
    (
        "static const int t[2]; memset((void *)t, 0, 2);",
        "write to a read-only object",
    ),
    (
        "int x; return x * n > 2 ? 1 : n;",
        "a branch depends on an uninitialised value",
    ),
    (
        "for (int i = 0; i < n; i++) { int x; if (i && x) break; x = 0; }",
        "offset 0 of `x`",
    ),
    ("int i, a[4] = {0}; return a[i & 3];", "an address depends"),
    (
        "char c[2], d[2]; c[0] = 1; memcpy(d, c, 2); putchar(d[1]);",
        "offset 1 of `c`",
    ),
    ("double d; printf(\"%f\", d * 2);", "uninitialised"),
    (
        "struct flags f; f.a = 1; return f.b;",
        "the exit status depends",
    ),
    (
        "int *p = realloc(calloc(1, 1), n); if (p[0] || p[1]) n++;",
        "offset 1 of a block",
    ),
    (
        "if (partial(n)) n++;",
        "the result of `partial`, which gave none",
    ),
    (
        "int x = -32764 - n; return -x;",
        "0 - -32768 does not fit in `int`",
    ),
    (
        "int x = -32764 - n; return x / (3 - n);",
        "-32768 / -1 does not fit",
    ),
    (
        "for (int i = 1; i > 0; i += i);",
        "16384 + 16384 does not fit",
    ),
    (
        "long long x = 1LL << 62; x *= n;",
        "does not fit in `long long`",
    ),
    (
        "return 1ul << 8 * n;",
        "the count is 32, and must be from 0 to 31",
    ),
    ("return 1 >> -n;", "the count is -4"),
    ("return -n << 1;", "has a negative number on its left"),
    ("return 4096 << n;", "4096 << 4 does not fit"),
    (
        "return (int)(8192.0 * n);",
        "the float 32768.0 does not fit in `int`",
    ),
    (
        "return (uint8_t)(3.0f - n);",
        "the float -1.0 does not fit in `uint8_t`",
    ),
    ("return 1L / (n - 4);", "division by zero"),
];

/// A program that is right, and what it prints.
const CLEAN: &[(&str, &str)] = &[
    (
        "{ int a = n; goto *(a ? &&one : &&two); } one:;
         { int b[] = {7}; goto *(n ? &&two : &&one); two: printf(\"%d\", b[n - 4]); }",
        "7",
    ),
    (
        "int g[2][4] = {[1][3] = 7}; printf(\"%d%d\", last(&g[0][0], 8), FLAT(g)[n + 3]);",
        "77",
    ),
    (
        "int g[2][4]; memset(g[0], 0, sizeof g); printf(\"%d\", g[1][n - 1]);",
        "0",
    ),
    (
        "struct pair p = {\"a\", 3}; char *s = p.name; printf(\"%d\", ((struct pair *)s)->count);",
        "3",
    ),
    (
        "struct { int k; char t[1]; } *s = malloc(9); s->t[n] = 'x'; putchar(s->t[n]); free(s);",
        "x",
    ),
    (
        "int a = 1, b = 2; uintptr_t x = (uintptr_t)&a ^ (uintptr_t)&b; \
      printf(\"%d\", *(int *)(x ^ (uintptr_t)&a));",
        "2",
    ),
    (
        "int a[2] = {5, 6}; printf(\"%d%d\", a[(unsigned)(65536L * n)], (a + 2)[(size_t)3 - n]);",
        "56",
    ),
    (
        "struct flags f, g; f.b = 9; g = f; g.a = 1; printf(\"%d\", g.a + g.b);",
        "10",
    ),
    (
        "int a[3] = {n, 9, 1}; qsort(a, 3, 1, order); printf(\"%d\", a[1]);",
        "4",
    ),
    (
        "volatile int k = 0; jmp_buf old; if (setjmp(jump)) k++; memcpy(old, jump, sizeof old); \
      memcpy(jump, old, sizeof old); if (k < 3) leap(k); printf(\"%d\", k);",
        "3",
    ),
    (
        "int e; double m = frexp(n, &e); printf(\"%g %d %u\", m, e, (unsigned)-0.5 + 65535u + 1);",
        "0.5 3 0",
    ),
    (
        "int i = 0; again: { int v[n]; v[i] = i; if (++i < n) goto again; printf(\"%d\", v[3]); }",
        "3",
    ),
    (
        "switch (n) { int x, *p; case 4: p = &x; *p = 8; printf(\"%d\", x); }",
        "8",
    ),
    (
        "static int a, b; uintptr_t d = (uintptr_t)&b - (uintptr_t)&a; *(int *)((uintptr_t)&a + d) = 6; \
      *(int *)((uintptr_t)&b - d) = 7; printf(\"%d%d\", a, b);",
        "76",
    ),
    // So many objects come and go that the table of them is swept.
    (
        "int *p = calloc(1, 1); for (long i = 0; i < 70000; i++) { int a[1] = {1}; *p = last(a, 1); } \
      printf(\"%d\", *p); free(p);",
        "1",
    ),
];

fn image(body: &str, target: Architecture, level: Level, mode: Sanitize) -> Image {
    let mut request = support::request_for(target, level);
    request.options.sanitize = mode;
    let text = format!("{PRELUDE}int main(void) {{ {body} }}\n");
    support::build_image(&support::rc(text), &request)
}

/// Each case runs on r16 at `-O2`, and on another machine and level in turn.
fn builds(index: usize) -> [(Architecture, Level); 2] {
    let other = Architecture::ALL[index % Architecture::ALL.len()];
    [
        (Architecture::R16, Level::O2),
        (other, LEVELS[index % LEVELS.len()]),
    ]
}

#[test]
fn each_mistake_is_found_and_named() {
    for (index, (body, wanted)) in MISTAKES.iter().enumerate() {
        for (target, level) in builds(index) {
            let (_, report) = support::run_checked(&image(body, target, level, Sanitize::On), b"");
            assert!(
                report.contains(wanted) && report.contains(" main at main.rc:"),
                "{target} -{level:?}: {body}\n{report}"
            );
        }
    }
}

#[test]
fn right_programs_pass() {
    for (index, (body, output)) in CLEAN.iter().enumerate() {
        for (target, level) in builds(index) {
            let run = support::run_checked(&image(body, target, level, Sanitize::WithLeaks), b"");
            assert_eq!(
                run,
                (output.to_string(), String::new()),
                "{target} -{level:?}: {body}"
            );
        }
    }
}

#[test]
fn the_library_passes_its_own_checks() {
    let paths =
        ["full", "posix"].map(|it| support::files(&format!("tests/programs/{it}"), &["rc"]));
    for (index, path) in paths.concat().iter().enumerate() {
        let mut request = support::request(LEVELS[index % LEVELS.len()]);
        request.options.sanitize = Sanitize::On;
        let image = support::build_image(&[Source::read(path).unwrap()], &request);
        let (_, report) = support::run_checked(&image, &support::beside(path, "in"));
        assert_eq!(report, "", "{}", path.display());
    }
}

const LIST: &str = include_str!("../debugging/list.rc");

#[test]
fn reports() {
    let folder = Folder::with(&[("list.rc", LIST)]);
    folder.succeed("r16c list.rc -fsanitize=address,undefined");
    folder.succeed("r16c -c list.rc --sanitize=leak");
    folder.succeed("r16c list.o -o leaks.bin");
    let mut text = String::new();
    for (line, input, status) in [
        ("r16 run list.bin x", "q", 7),
        ("r16 run list.bin x", "f", 125),
        ("r16 run leaks.bin x", "q", 125),
    ] {
        let ended = folder.feed(line, input);
        assert_eq!(ended.status, status, "{line}: {}", ended.stderr);
        text += &format!("$ echo {input} | {line}\n{}{}", ended.stdout, ended.stderr);
    }
    insta::assert_snapshot!(text);
}

#[test]
fn the_debugger_stops_at_the_mistake_and_can_undo_its_cause() {
    let folder = Folder::with(&[("list.rc", LIST), ("input", "f")]);
    for machine in OTHER_MACHINES.iter().chain([&Architecture::R16]) {
        let line = format!("r16 debug list.rc --sanitize --target {machine} --input input -- x");
        let commands = "run\nframe\nbreak 22\nreverse-continue\nset var key = 'q'\ncontinue\n";
        let said = folder.feed(&line, commands).stdout;
        let mut rest = &said[..];
        for part in [
            "read of freed memory",
            "#0  main at list.rc:26",
            "22  ",
            "status 7.",
        ] {
            rest = rest
                .split_once(part)
                .unwrap_or_else(|| panic!("{part}: {said}"))
                .1;
        }
    }
}

#[test]
fn assembly_may_fill_in_what_it_is_given_and_call_back() {
    let main = "void fill(int *p); int seen; int back(int x) { return seen = x; }
        int main(void) { int a[2]; fill(a); return a[0] + seen; }";
    let assembly = "fill: MOV [R0], 5\n MOV R0, 2\n CAL back\n RET\n";
    let ended = Folder::with(&[("main.rc", main), ("fill.s", assembly)])
        .run("r16c main.rc fill.s --sanitize --run");
    assert_eq!((ended.status, &ended.stderr[..]), (7, ""));
}

#[test]
fn wrapping_is_no_mistake_where_it_is_asked_for() {
    let folder = Folder::with(&[(
        "main.rc",
        "int x = 32767; int main(void) { return ++x > 0; }",
    )]);
    assert_eq!(folder.run("r16c main.rc --sanitize --run").status, 125);
    assert_eq!(
        folder.run("r16c main.rc --sanitize --run -fwrapv").status,
        0
    );
    for options in [
        "--sanitize=thread",
        "--sanitize --interpret",
        "--sanitize --raw --target meme",
    ] {
        assert_eq!(
            folder.run(&format!("r16c main.rc {options}")).status,
            2,
            "{options}"
        );
    }
}

#[test]
fn a_damaged_shadow_never_crashes_the_emulator() {
    let whole = image(
        CLEAN[8].0,
        Architecture::R16,
        Level::O0,
        Sanitize::WithLeaks,
    )
    .to_bytes();
    support::for_each_seed(|seed| {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), whole.clone());
        // The shadow comes last.
        let position = bytes.len() - random.usize(1..6000);
        bytes[position] = random.u8(..24);
        let image = Image::from_bytes(&bytes).unwrap();
        let (output, report) = support::run_checked(&image, b"");
        assert!(
            output == CLEAN[8].1 || report.starts_with("error: "),
            "seed {seed}"
        );
    });
}
