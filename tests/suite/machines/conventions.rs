//! What `docs/machines/compiled-code.md` promises to assembly, and of the stack.

use super::{assert_prints, assert_prints_on, image};
use crate::support::{self, LEVELS, OTHER_MACHINES, request_for};
use r16c::internal::{Stage, build};
use r16c::{Architecture, Devices, Fault, Image, Level, Machine, Source, Stack, Stop};

/// `combine(a, b)` returns the `long` whose high word is `b`, and whose low word is `twice(a)` plus
/// the word at `extra`.
fn assembly(target: Architecture) -> &'static str {
    match target {
        Architecture::Govm => {
            "combine: str [.return+1], bp\n str [.high+2], rb\n mvi bp, .back\n jmp twice
            .back: lod rb, [extra]\n add ra, rb\n .high: mvi rb, 0\n .return: jmp 0
            .align\n table: .word 5, 6, 7"
        }
        Architecture::Banana => {
            "combine: store r12, [.return+1]\n store r1, [.high+2]\n load r12, .back\n jump twice
            .back: load r1, [extra]\n add r0, r1\n load r0, acc\n .high: load r1, 0\n .return: jump 0
            .align\n table: .word 5, 6, 7"
        }
        Architecture::Meme => {
            "combine: psh bbb\n psh .back\n jmp twice\n .back: add acc, [extra]\n pop aaa\n ret
            table: .word 5, 6, 7"
        }
        _ => {
            "combine: psh r1\n psh .back\n jmp twice\n .back: put [extra]\n add r0\n pop r1\n pop pc
            .align\n table: .word 5, 6, 7"
        }
    }
}

#[test]
fn assembly_and_c_call_each_other() {
    let c = r#"
        #include <stdio.h>
        long combine(int, int);
        extern int table[];
        int extra = 3;
        int twice(int n) { return 2 * n; }
        int main(void) {
            long (*volatile pointer)(int, int) = combine;
            volatile int last = 2;
            printf("%lx %lx %d %d", combine(16, 7), pointer(1, 2), table[1], table[last]);
        }"#;
    for &target in OTHER_MACHINES {
        let sources = [Source::new("a.rc", c), Source::new("b.s", assembly(target))];
        assert_prints_on(target, &sources, "70023 20005 6 7");
    }
}

#[test]
fn an_object_at_an_odd_address_is_refused() {
    let c = "extern int table[]; int *volatile p = table; int main(void) { return *p; }";
    let sources = [
        Source::new("a.rc", c),
        Source::new("b.s", ".align\n.byte 1\ntable: .word 5"),
    ];
    for target in [Architecture::Govm, Architecture::Banana, Architecture::Ciph] {
        let error = build(&sources, &request_for(target, Level::O2))
            .diagnostics
            .to_string();
        assert!(
            error.contains("`table` is at an odd address") && error.contains("b.s:3"),
            "{error}"
        );
    }
}

#[test]
fn inline_assembly_reaches_globals_and_the_console() {
    let text = r#"
        #include <stdio.h>
        int letter = 'a';
        int main(void) {
            for (int i = 0; i < 3; i++, letter++) {
        #if defined __GOVM__
                asm("lod rc, [letter]\n pr8 rc");
        #elif defined __BANANA__
                asm("load r5, [letter]\n store r5, [__output]");
        #elif defined __MEME__
                asm("ptc [letter]");
        #else
                asm("put [letter]\n mov [__output]");
        #endif
            }
        }"#;
    assert_prints(text, "abc");
}

/// The part needs the library's routines, meme's pool and `__args`, which only the link can add.
#[test]
fn a_part_compiled_to_assembly_links_later() {
    let part = "int mix(int a, int b, long long c, long long d, long long e) {
        return (a & b) + (1 << a) + 30000 + (int)(c + d + e); }";
    let main = "#include <stdio.h>\nint mix(int, int, long long, long long, long long);
        int main(void) { printf(\"%d\", mix(6, 3, 100, 200, 300)); }";
    for &target in OTHER_MACHINES {
        let assembly = support::text(
            &support::rc(part),
            Stage::Assembly,
            request_for(target, Level::O2),
        );
        let sources = [
            Source::new("main.rc", main),
            Source::new("part.s", assembly),
        ];
        assert_prints_on(target, &sources, "30666");
    }
}

fn fault_of(image: &Image) -> Option<Fault> {
    match Machine::new(image).run(
        &mut Devices::new(&[][..], std::io::sink()),
        Some(100_000_000),
    ) {
        Stop::Fault(fault) => Some(fault),
        _ => None,
    }
}

#[test]
fn every_kind_of_overflow_is_a_fault() {
    let bodies = [
        "return f(n + 1) / 3;",
        "return f(n + 1) / 3 + f(n) / 5;",
        "volatile int a[7]; a[n & 3] = n; return f(n + 1) / 3 + a[0];",
        "volatile int a[20000]; a[0] = n; return f(n + 1) / 3 + a[0];",
        "volatile int *p = malloc(1); if (p) *p = n; return f(n + 1) / 3;",
    ];
    for body in bodies {
        let text = format!(
            "#include <stdlib.h>\nint f(unsigned n) {{ {body} }}\nint main(void) {{ return f(0); }}"
        );
        for &target in OTHER_MACHINES {
            for level in LEVELS {
                let fault = fault_of(&image(&support::rc(&text[..]), target, level));
                assert_eq!(
                    fault,
                    Some(Fault::StackOverflow),
                    "{body} on {target} at -{level:?}"
                );
            }
        }
    }
}

#[test]
fn the_stack_has_the_size_that_is_asked_for() {
    let text = "int f(int n) { volatile int a[90]; a[0] = n; return n ? f(n - 1) + a[0] : 0; }
        int main(void) { return f(9); }";
    for &target in OTHER_MACHINES {
        for (words, fault) in [(900, Some(Fault::StackOverflow)), (1000, None)] {
            let mut request = request_for(target, Level::O1);
            request.options.stack = Stack::Words(words);
            let image = support::build_image(&support::rc(text), &request);
            assert_eq!(fault_of(&image), fault, "{target} with {words} words");
        }
    }
}

#[test]
fn a_full_heap_leaves_the_stack_alone() {
    let text = r#"
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>
        int fill(int depth) {
            volatile int mine = depth;
            if (depth)
                return fill(depth - 1) + mine;
            unsigned words = 0;
            for (unsigned size = 1024; size; size /= 2)
                for (char *block; (block = malloc(size)); words += size)
                    memset(block, -1, size);
            return words > 15000;
        }
        int main(void) { printf("%d", fill(200)); }"#;
    assert_prints(text, "20101");
}

#[test]
fn a_zero_divisor_is_a_fault() {
    for expression in ["7 / zero", "7 % zero", "7u / zero", "7L / zero"] {
        let text = format!("volatile int zero; int main(void) {{ return {expression}; }}");
        for &target in OTHER_MACHINES {
            let fault = fault_of(&image(&support::rc(&text[..]), target, Level::O2));
            assert_eq!(
                fault,
                Some(Fault::DivisionByZero),
                "{expression} on {target}"
            );
        }
    }
}

#[test]
fn ir_that_needs_a_disk_is_refused() {
    let text = "entry function @main() -> 1 {\nb0:\n %word = disk_read 5\n return %word\n}";
    for &target in OTHER_MACHINES {
        let outcome = build(
            &[Source::new("main.ir", text)],
            &request_for(target, Level::O2),
        );
        let error = outcome.diagnostics.to_string();
        assert!(error.contains(&format!("{target} has no disk")), "{error}");
    }
}
