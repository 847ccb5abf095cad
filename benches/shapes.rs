//! Programs of any size, in the shapes that tempt a compiler's time to grow faster than its input.
//!
//! The benchmark times each at its usual size and at ten times that. The tests run the big ones,
//! which are past the passes' budgets. All arithmetic is on `uint16_t`, so the host's C compiler
//! can say what they should print.

use super::large::numbered;

pub struct Shape {
    pub name: &'static str,
    /// A tenth of a size that still fits in RAM.
    pub usual_size: usize,
    pub program: fn(usize) -> String,
}

pub const SHAPES: [Shape; 13] = [
    Shape {
        name: "cases of a `switch` in a loop",
        usual_size: 200,
        program: switch_in_loop,
    },
    Shape {
        name: "variables live across as many `if`s",
        usual_size: 200,
        program: live_across_ifs,
    },
    Shape {
        name: "variables set by as many cases",
        usual_size: 100,
        program: live_across_cases,
    },
    Shape {
        name: "variables live across as many calls",
        usual_size: 200,
        program: live_across_calls,
    },
    Shape {
        name: "variables live across as many recursive calls",
        usual_size: 20,
        program: live_across_recursion,
    },
    Shape {
        name: "`goto`s to one label",
        usual_size: 200,
        program: gotos_to_the_end,
    },
    Shape {
        name: "`else if`s in a chain",
        usual_size: 200,
        program: else_if_chain,
    },
    Shape {
        name: "labels that jump among themselves",
        usual_size: 100,
        program: state_machine,
    },
    Shape {
        name: "loops, one after another",
        usual_size: 30,
        program: loops_in_a_row,
    },
    Shape {
        name: "loops, one inside another",
        usual_size: 10,
        program: nested_loops,
    },
    Shape {
        name: "terms of one condition",
        usual_size: 200,
        program: long_condition,
    },
    Shape {
        name: "members of a struct",
        usual_size: 200,
        program: wide_struct,
    },
    Shape {
        name: "functions in one call cycle",
        usual_size: 100,
        program: call_cycle,
    },
];

/// `body` starts with a byte of input in `x`, and leaves its result there.
fn program(definitions: &str, body: &str) -> String {
    format!(
        "#include <stdint.h>\n#include <stdio.h>\ntypedef uint16_t word;\n{definitions}\
         int main(void) {{\nword x = getchar();\n{body}printf(\"%u\", (unsigned)x);\n}}\n"
    )
}

fn variables(count: usize) -> String {
    numbered(count, |n| format!("word v{n} = x + {n};\n"))
}

fn sum_of_variables(count: usize) -> String {
    numbered(count, |n| format!("x += v{n};\n"))
}

fn switch_in_loop(size: usize) -> String {
    let cases = numbered(size, |n| {
        format!("case {n}: x += {}; break;\n", n * 7 % 31 + 1)
    });
    program(
        "",
        &format!("for (word i = 0; i < 999; i++) switch (x % {size}) {{\n{cases}}}\n"),
    )
}

fn live_across_ifs(size: usize) -> String {
    let ifs = numbered(size, |n| format!("if (x & {}) v{n} ^= x;\n", 1 << (n % 8)));
    program("", &(variables(size) + &ifs + &sum_of_variables(size)))
}

fn live_across_cases(size: usize) -> String {
    let cases = numbered(size, |n| {
        format!("case {n}: v{n} ^= v{}; break;\n", (n + 1) % size)
    });
    let each = format!(
        "for (word i = 0; i < 999; i++) switch ((word)(x + 7 * i) % {size}) {{\n{cases}}}\n"
    );
    program("", &(variables(size) + &each + &sum_of_variables(size)))
}

fn live_across_calls(size: usize) -> String {
    let callee =
        "__attribute__((noinline)) static word mix(word a) { static word all; return all += a; }\n";
    let calls = numbered(size, |n| format!("v{n} = mix(v{n});\n"));
    program(
        callee,
        &(variables(size) + &calls + &sum_of_variables(size)),
    )
}

fn live_across_recursion(size: usize) -> String {
    let calls = numbered(size, |n| {
        format!("v{n} ^= again(v{}, 0);\n", (n + 1) % size)
    });
    let body = variables(size) + &calls + &sum_of_variables(size);
    let again = format!(
        "static word again(word x, int deeper) {{\nif (!deeper) return x * 3u;\n{body}return x;\n\
         }}\n"
    );
    program(&again, "x = again(x, x);\n")
}

pub fn gotos_to_the_end(size: usize) -> String {
    let lines = numbered(size, |n| format!("if (x == {n}) goto end; x *= 3u;\n"));
    program("", &format!("x += 9000;\n{lines}end: "))
}

fn else_if_chain(size: usize) -> String {
    program(
        "",
        &(numbered(size, |n| {
            format!("if (x == {n}) x *= {}u;\nelse ", n % 9 + 2)
        }) + "x = 0;\n"),
    )
}

fn state_machine(size: usize) -> String {
    let states = numbered(size, |n| {
        format!(
            "s{n}: x += {n}; if (x & 4 && --fuel > 0) goto s{};\n",
            n * 37 % size
        )
    });
    program("", &format!("int fuel = 9999;\n{states}"))
}

fn loops_in_a_row(size: usize) -> String {
    let each = |n: usize| {
        let (factor, offset) = (n % 7 + 2, n % 5);
        format!(
            "for (word i = 0; i < n; i++) {{\n if (t[i] > (word)(x + {n}))\n x += t[i] * \
             {factor}u;\n \
             else\n t[i + {offset}] = b ^= x;\n}}\n"
        )
    };
    program(
        "word t[300];\n",
        &format!(
            "word n = x & 255, b = 0;\n{}x += b;\n",
            numbered(size, each)
        ),
    )
}

fn nested_loops(size: usize) -> String {
    let heads = numbered(size, |n| {
        format!("for (word i{n} = 0; i{n} < n; i{n}++) {{ x += i{n} ^ {n};\n")
    });
    program(
        "",
        &format!("word n = x & 1;\n{heads}{}\n", "}".repeat(size)),
    )
}

fn long_condition(size: usize) -> String {
    let terms = numbered(size, |n| format!(" && (word)(x * {}u) != {n}\n", n % 9 + 2));
    program("", &format!("if (x{terms}) x = 0;\n"))
}

fn wide_struct(size: usize) -> String {
    let members = numbered(size, |n| format!("word m{n};\n"));
    let stores = numbered(size, |n| format!("p->m{n} = x += p->m{};\n", n / 2));
    program(
        &format!("struct wide {{\n{members}}} both[2];\n"),
        &format!("struct wide *p = both + x % 2;\n{stores}"),
    )
}

fn call_cycle(size: usize) -> String {
    let declarations = numbered(size, |n| format!("static word f{n}(word x);\n"));
    let definition = |n| {
        format!(
            "static word f{n}(word x) {{ return x ? (f{}(x - 1) ^ {n}) + x : {n}; }}\n",
            (n + 1) % size
        )
    };
    program(
        &(declarations + &numbered(size, definition)),
        "x = f0(x & 255);\n",
    )
}
