//! Each operation on one word, against Rust's result. The machines lack different ones, and what
//! takes their place depends on the operands' ranges and on any constant.

use super::image;
use crate::support::{self, OTHER_MACHINES};
use r16c::{Devices, Level, Machine};

const WORDS: [u16; 22] = [
    0, 1, 2, 3, 7, 10, 15, 16, 17, 31, 32, 255, 256, 0x0FF0, 0x3FFF, 0x4000, 0x5555, 0x7FFF,
    0x8000, 0xA001, 0xFFF0, 0xFFFF,
];

/// `None` where C gives the operation no meaning.
type Meaning = fn(u16, u16) -> Option<u16>;

const OPERATIONS: [(&str, Meaning); 22] = [
    ("a & b", |a, b| Some(a & b)),
    ("a | b", |a, b| Some(a | b)),
    ("a ^ b", |a, b| Some(a ^ b)),
    ("a & b ? 5 : 9", |a, b| Some(if a & b != 0 { 5 } else { 9 })),
    ("((a ^ b) | (a & 1)) != 0", |a, b| {
        Some((a != b || a & 1 == 1).into())
    }),
    ("(a >> 8) ^ b", |a, b| Some(a >> 8 ^ b)),
    ("-(a < 16) & b", |a, b| Some(if a < 16 { b } else { 0 })),
    ("a - b", |a, b| Some(a.wrapping_sub(b))),
    ("b ? a / b : 0", |a, b| Some(a.checked_div(b).unwrap_or(0))),
    ("b ? a % b : 0", |a, b| Some(a.checked_rem(b).unwrap_or(0))),
    ("b ? (int)a / (int)b : 0", |a, b| {
        (a as i16).checked_div(b as i16).map(|it| it as u16)
    }),
    ("b ? (int)a % (int)b : 0", |a, b| {
        (a as i16).checked_rem(b as i16).map(|it| it as u16)
    }),
    ("(unsigned long)a * b >> 16", |a, b| {
        Some(((u32::from(a) * u32::from(b)) >> 16) as u16)
    }),
    ("a << (b & 15)", |a, b| Some(a << (b & 15))),
    ("b < 16 ? a >> b : 0", |a, b| {
        Some(a.checked_shr(b.into()).unwrap_or(0))
    }),
    ("(int)a >> (b & 15)", |a, b| {
        Some((a as i16 >> (b & 15)) as u16)
    }),
    ("(unsigned long)a << (b & 31) >> 16", |a, b| {
        Some((u32::from(a) << (b & 31) >> 16) as u16)
    }),
    ("a == b", |a, b| Some((a == b).into())),
    ("a < b", |a, b| Some((a < b).into())),
    ("a <= b ? 3 : a", |a, b| Some(if a <= b { 3 } else { a })),
    ("(int)a < (int)b ? a : 3", |a, b| {
        Some(if (a as i16) < b as i16 { a } else { 3 })
    }),
    ("(int)a <= (int)b", |a, b| {
        Some((a as i16 <= b as i16).into())
    }),
];

/// For each `a`, it prints the result for each `b`: as a variable, and then as a constant.
fn program(expression: &str) -> String {
    let words = WORDS.map(|word| format!("{word}u"));
    let with_constants: String = words.iter().map(|b| format!("put(f(a, {b}));")).collect();
    format!(
        "#include <stdio.h>
        volatile unsigned words[] = {{{}}};
        __attribute__((always_inline)) inline static unsigned f(unsigned a, unsigned b) {{ return {expression}; }}
        __attribute__((noinline)) void put(unsigned word) {{ putchar(word % 256); putchar(word / 256); }}
        int main(void) {{
            for (int i = 0; i < {count}; i++) {{
                unsigned a = words[i];
                for (int j = 0; j < {count}; j++)
                    put(f(a, words[j]));
                {with_constants}
            }}
        }}",
        words.join(", "),
        count = WORDS.len()
    )
}

#[test]
fn one_word_operations_give_rusts_results() {
    for (expression, meaning) in OPERATIONS {
        let sources = support::rc(program(expression));
        for &target in OTHER_MACHINES {
            for level in [Level::O0, Level::O2, Level::Os] {
                let mut output = Vec::new();
                Machine::new(&image(&sources, target, level))
                    .run(&mut Devices::new(&[][..], &mut output), None);
                let mut results = output
                    .chunks(2)
                    .map(|it| u16::from_le_bytes([it[0], it[1]]));
                for a in WORDS {
                    for b in WORDS.into_iter().chain(WORDS) {
                        let found = results.next().unwrap();
                        let expected = meaning(a, b).unwrap_or(found);
                        assert_eq!(
                            found, expected,
                            "{expression} for {a} and {b}, on {target} at -{level:?}"
                        );
                    }
                }
            }
        }
    }
}
