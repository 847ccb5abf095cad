//! RAM is not wasted: the heap and the stack share what is free, and so do objects that never exist
//! together.

use crate::support::{self, Folder, LEVELS, rc};

/// Each call of `dig` keeps a little over 100 words on the stack.
fn digging(body: &str) -> String {
    format!(
        "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>
        static int dig(int depth) {{
            volatile int frame[100];
            frame[0] = frame[99] = depth;
            return depth ? dig(depth - 1) + (frame[0] == frame[99]) : 0;
        }}
        int main(void) {{ {body} }}"
    )
}

#[test]
fn the_heap_or_the_stack_may_have_most_of_the_free_ram() {
    let big_heap =
        r#"char *p = malloc(50000); memset(p, 7, 50000); printf("%d %d", dig(30), p[49999u]);"#;
    support::assert_prints(&rc(digging(big_heap)), "30 7");
    let deep_stack =
        r#"char *p = malloc(500); memset(p, 7, 500); printf("%d %d", dig(450), p[499]);"#;
    support::assert_prints(&rc(digging(deep_stack)), "450 7");
    let in_turn = r#"void *p = malloc(50000); free(p); printf("%d %d", p != NULL, dig(450));"#;
    support::assert_prints(&rc(digging(in_turn)), "1 450");
}

#[test]
fn a_stack_that_reaches_the_heap_is_a_fault() {
    let folder = Folder::with(&[("main.rc", &digging("return malloc(50000) ? dig(450) : 1;"))]);
    for level in LEVELS {
        let ended = folder.run(&format!("r16c main.rc --run -{level:?}"));
        assert!(
            ended.status == 125 && ended.stderr.contains("stack overflow"),
            "-{level:?}: {}",
            ended.stderr
        );
    }
}

#[test]
fn a_full_heap_leaves_room_for_calls() {
    support::assert_prints(
        &rc(digging(r#"while (malloc(10)) {} printf("%d", dig(10));"#)),
        "10",
    );
}

#[test]
fn temporaries_and_inlined_arrays_share_room() {
    let temporaries = "#include <stdio.h>
        struct big { int words[9000]; };
        static struct big make(int n) { struct big made; made.words[8999] = n; return made; }
        int main(void) { int sum = 0;\n";
    let calls = "sum += make(2).words[8999];\n".repeat(9);
    support::assert_prints(
        &rc(format!("{temporaries}{calls}printf(\"%d\", sum); }}")),
        "18",
    );

    let function = |n| {
        format!("static int f{n}(void) {{ volatile int a[250]; a[249] = 1; return a[249]; }}\n")
    };
    let (functions, calls): (String, String) = (0..300)
        .map(|n| (function(n), format!("sum += f{n}();")))
        .unzip();
    let text = format!(
        "#include <stdio.h>\n{functions}int main(void) {{ int sum = 0; {calls} printf(\"%d\", sum); }}"
    );
    support::assert_prints(&rc(text), "300");
}

#[test]
fn the_debugger_finds_arrays_that_share_room() {
    let text = "int main(void) {\n{ int a[99] = {1, 2};\na[0]++; }\n{ int b[50] = {3, 4}, c[40] = \
        {5, 6};\nb[0]++; }\n}";
    let commands = "break 3\nbreak 5\nrun\nprint a[1]\ncontinue\nprint b[1] * 10 + c[1]\n";
    let said = Folder::with(&[("main.rc", text)])
        .feed("r16 debug main.rc", commands)
        .stdout;
    assert!(said.contains("= 2\n") && said.contains("= 46\n"), "{said}");
}

/// Each block is marked at both ends, where the heap keeps its own words. Once all are freed, every
/// word must have come back.
#[test]
fn the_heap_survives_random_use() {
    let text = r#"#include <stdio.h>
        #include <stdlib.h>
        enum { COUNT = 60 };
        static unsigned *blocks[COUNT], sizes[COUNT], seed = 1;
        static unsigned below(unsigned limit) { return ((seed = seed * 25173 + 13849) >> 4) % limit; }
        static size_t any_size(void) {
            unsigned kind = below(40);
            return kind == 0 ? 16380 + below(8) : kind == 1 ? 16 * below(2500) + 1
                : 1 + below(kind < 25 ? 4 : kind < 35 ? 40 : 600);
        }
        static void mark(int at, int is_writing) {
            for (size_t i = 0, size = sizes[at]; i != size; i = i == 3 && size > 8 ? size - 4 : i + 1) {
                if (is_writing) blocks[at][i] = at + i;
                if (blocks[at][i] != at + i) exit(1);
            }
        }
        int main(void) {
            char *start = malloc(1);
            free(start);
            for (int step = 0; step < 2500; step++) {
                int at = below(COUNT);
                mark(at, 0);
                if (below(3)) {
                    free(blocks[at]);
                    blocks[at] = NULL, sizes[at] = 0;
                }
                size_t size = any_size();
                unsigned *block = below(4) ? realloc(blocks[at], size) : NULL;
                if (!block) continue;
                if (sizes[at] && block[0] != at) exit(2);
                if (sizes[at] && sizes[at] <= size) blocks[at] = block, mark(at, 0);
                blocks[at] = block, sizes[at] = size;
                mark(at, 1);
            }
            for (int at = 0; at < COUNT; at++) mark(at, 0), free(blocks[at]);
            printf("%d", malloc(50000) == start);
        }"#;
    support::assert_prints(&rc(text), "1");
}

#[test]
fn a_block_costs_one_word_and_its_hole_is_used_again() {
    let text = r#"#include <stdio.h>
        #include <stdlib.h>
        int main(void) {
            static const size_t sizes[] = {1, 2, 3, 30, 31, 100, 16382, 16383, 20000};
            for (int i = 0; i < 9; i++) {
                char *first = malloc(sizes[i]), *second = malloc(1);
                free(first);
                printf("%d%d ", (size_t)second - (size_t)first == sizes[i] + 1, malloc(sizes[i]) == first);
                free(first), free(second);
            }
        }"#;
    support::assert_prints(&rc(text), &"11 ".repeat(9));
}

#[test]
fn holes_do_not_slow_the_heap() {
    let instructions = |holes: u32| {
        let text = format!(
            "#include <stdlib.h>
            void *volatile blocks[2 * {holes}];
            int main(void) {{
                for (int i = 0; i < 2 * {holes}; i++) blocks[i] = malloc(2 + i % 9);
                for (int i = 0; i < 2 * {holes}; i += 2) free(blocks[i]);
                for (int i = 0; i < 2 * {holes}; i += 2) blocks[i] = malloc(12);
                for (int i = 2 * {holes}; i--;) free(blocks[i]);
            }}"
        );
        support::run(&support::image(&rc(text), r16c::Level::O2), b"").instructions
    };
    assert!(instructions(1000) < 11 * instructions(100));
}
