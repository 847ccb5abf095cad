//! Each operation of each type, run on the emulator and compared with Rust's own result, bit for
//! bit.
//!
//! The operands arrive as input, so that the optimiser cannot work the answers out.

use crate::support;
use fastrand::Rng;
use r16c::{Devices, Level, Machine};

/// Works out `expression` for each pair of operands, which are the bits of `a` and `b`.
pub fn evaluate(ty: &str, expression: &str, inputs: &[(u64, u64)], level: Level) -> Vec<u64> {
    let text = format!(
        "typedef {ty} T;\n#define EXPRESSION {}\n{}",
        expression.replace('\n', ""),
        include_str!("../programs/evaluate.h")
    );
    let input: Vec<u8> = inputs
        .iter()
        .flat_map(|(a, b)| [&[1][..], &a.to_le_bytes(), &b.to_le_bytes()].concat())
        .collect();
    let mut output = Vec::new();
    Machine::new(&support::image(&support::rc(text), level))
        .run(&mut Devices::new(&input[..], &mut output), None);
    assert_eq!(output.len(), 8 * inputs.len(), "{ty}: {expression}");
    output
        .chunks(8)
        .map(|bytes| u64::from_le_bytes(bytes.try_into().unwrap()))
        .collect()
}

/// Leaves out the operands for which `expected` gives `None`.
fn expect_all(
    ty: &str,
    expression: &str,
    inputs: &[(u64, u64)],
    expected: impl Fn(u64, u64) -> Option<u64>,
) {
    let inputs: Vec<(u64, u64)> = inputs
        .iter()
        .copied()
        .filter(|&(a, b)| expected(a, b).is_some())
        .collect();
    for level in [Level::O0, Level::O2] {
        for (&(a, b), found) in inputs.iter().zip(evaluate(ty, expression, &inputs, level)) {
            assert_eq!(
                Some(found),
                expected(a, b),
                "{ty}: {expression} for {a:#x} and {b:#x} at -{level:?}"
            );
        }
    }
}

/// Numbers next to each power of two, and random ones of every length.
fn integers(bits: u32, random: &mut Rng) -> Vec<u64> {
    let powers = [0, 1, 7, 8, 15, 16, 31, 32, 47, 48, 63]
        .into_iter()
        .filter(|&power| power < bits);
    let edges = powers.flat_map(|power| [(1u64 << power) - 1, 1 << power, (1 << power) + 1]);
    let all = edges
        .flat_map(|edge| [edge, edge.wrapping_neg()])
        .chain((0..40).map(|_| random.u64(..) >> random.u32(64 - bits..64)));
    all.map(|number| number & (u64::MAX >> (64 - bits)))
        .collect()
}

pub fn pairs(operands: &[u64]) -> Vec<(u64, u64)> {
    operands
        .iter()
        .flat_map(|&a| operands.iter().map(move |&b| (a, b)))
        .collect()
}

/// An RC expression of `a` and `b`, and what it should give; `None` where C leaves that undefined.
type Case<T> = (&'static str, fn(T, T) -> Option<u64>);

macro_rules! integer_tests {
    ($($test:ident $c:literal $rust:ident,)*) => {$(
        #[test]
        fn $test() {
            const WRAPS: bool = $rust::MIN == 0;
            let cases: &[Case<$rust>] = &[
                ("a + b", |a, b| {
                    (WRAPS || a.checked_add(b).is_some()).then(|| a.wrapping_add(b) as u64)
                }),
                ("a - b", |a, b| {
                    (WRAPS || a.checked_sub(b).is_some()).then(|| a.wrapping_sub(b) as u64)
                }),
                ("a * b", |a, b| {
                    (WRAPS || a.checked_mul(b).is_some()).then(|| a.wrapping_mul(b) as u64)
                }),
                ("a / b", |a, b| Some(a.checked_div(b)? as u64)),
                ("a % b", |a, b| Some(a.checked_rem(b)? as u64)),
                ("(a & b) ^ (~a | b)", |a, b| {
                    Some(((a & b) ^ (!a | b)) as u64)
                }),
                ("a >> (b & (16 * sizeof a - 1))", |a, b| {
                    Some(a.wrapping_shr(b as u32) as u64)
                }),
                ("(T)(1u * a << (b & (16 * sizeof a - 1)))", |a, b| {
                    (WRAPS || $rust::BITS == 16).then(|| a.wrapping_shl(b as u32) as u64)
                }),
                ("(a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * !a", |a, b| {
                    Some(
                        u64::from(a < b)
                            + 2 * u64::from(a <= b)
                            + 4 * u64::from(a == b)
                            + 8 * u64::from(a == 0),
                    )
                }),
                ("a > b ? a : a >= b ? 1 : b", |a, b| {
                    Some(if a > b {
                        a
                    } else if a >= b {
                        1
                    } else {
                        b
                    } as u64)
                }),
                ("bits_of_float(a)", |a, _| Some((a as f32).to_bits().into())),
                ("bits_of_double(a)", |a, _| Some((a as f64).to_bits())),
            ];
            let operands = integers($rust::BITS, &mut Rng::with_seed($rust::BITS.into()));
            for (expression, rust) in cases {
                expect_all($c, expression, &pairs(&operands), |a, b| {
                    rust(a as $rust, b as $rust)
                });
            }
            // A constant operand takes other paths through the compiler.
            let constants = operands
                .iter()
                .map(|&it| it as $rust)
                .step_by($rust::BITS as usize / 8 - 1);
            let inputs: Vec<_> = operands.iter().map(|&a| (a, 0)).collect();
            for k in constants.chain([3, 10, 100]) {
                let text = format!("(T){:#x}u", k as u64 & (u64::MAX >> (64 - $rust::BITS)));
                let (divisor, count) = (
                    if k == 0 || k == !0 { 10 } else { k },
                    k as u32 % $rust::BITS,
                );
                let divisor_text = if divisor == k { &text } else { "10" };
                let terms = format!(
                    "(U)(a / {divisor_text}) * 3 + (U)(a % {divisor_text}) * 5 \
                             + (U)(a >> {count}) * 7 + ((U)a << {count}) + (a < {text}) * 11 \
                             + (a > {text}) * 13 + (a >= {text} ? 17 : 0) + ({text} >= a ? 19 : 0) \
                             + (T)((U)a * {text})"
                );
                expect_all($c, &terms, &inputs, |a, _| {
                    let a = a as $rust;
                    let scaled = [
                        ((a / divisor) as u64, 3),
                        ((a % divisor) as u64, 5),
                        ((a >> count) as u64, 7),
                        ((a as u64) << count, 1),
                        ((a < k).into(), 11),
                        ((a > k).into(), 13),
                        ((a >= k).into(), 17),
                        ((k >= a).into(), 19),
                        (a.wrapping_mul(k) as u64, 1),
                    ];
                    Some(scaled.iter().fold(0u64, |sum, &(term, factor)| {
                        sum.wrapping_add(term.wrapping_mul(factor))
                    }))
                });
            }
        }
    )*};
}

integer_tests! {
    int "int" i16,
    unsigned "unsigned" u16,
    long "long" i32,
    unsigned_long "unsigned long" u32,
    long_long "long long" i64,
    unsigned_long_long "unsigned long long" u64,
}

macro_rules! float_tests {
    ($($test:ident $c:literal $rust:ident $other:ident $other_bits:literal,)*) => {$(
        #[test]
        fn $test() {
            let mut random = Rng::with_seed(1);
            let edges = [
                0.0,
                0.5,
                1.0,
                1.5,
                3.0,
                0.1,
                32767.9,
                65535.5,
                2147483520.0,
                9.2e18,
                1e-40,
                1e38,
                $rust::EPSILON / 2.0,
                $rust::MIN_POSITIVE,
                $rust::MAX,
                $rust::INFINITY,
            ];
            let edges = edges
                .into_iter()
                .flat_map(|it: $rust| [it, it.next_up(), it.next_down(), -it])
                .chain([$rust::NAN]);
            let mut inputs = pairs(&edges.map(|it| u64::from(it.to_bits())).collect::<Vec<_>>());
            // Operands of about the same size cancel, and those with few bits set make ties.
            for _ in 0..3000 {
                let a = random.u64(..) & (u64::MAX << random.u32(..48));
                inputs.push((
                    a,
                    if random.bool() {
                        random.u64(..)
                    } else {
                        a ^ (random.u64(..) >> random.u32(6..64)) ^ (u64::from(random.bool()) << 31)
                    },
                ));
            }
            // Which NaN an operation gives is not specified, so the program turns them all into 1.
            fn bits(number: $rust) -> Option<u64> {
                Some(if number.is_nan() {
                    1
                } else {
                    number.to_bits().into()
                })
            }
            let cases: &[Case<$rust>] = &[
                (concat!("bits_of_", $c, "(a + b)"), |a, b| bits(a + b)),
                (concat!("bits_of_", $c, "(a - b)"), |a, b| bits(a - b)),
                (concat!("bits_of_", $c, "(a * b)"), |a, b| bits(a * b)),
                (concat!("bits_of_", $c, "(a / b)"), |a, b| bits(a / b)),
                (concat!("bits_of_", $c, "(-a)"), |a, _| bits(-a)),
                ($other_bits, |a, _| {
                    Some(if a.is_nan() {
                        1
                    } else {
                        (a as $other).to_bits().into()
                    })
                }),
                (
                    "(a < b) + 2 * (a <= b) + 4 * (a == b) + 8 * (a != b) + 16 * (a > b) + 32 * (a \
                            >= b) + 64 * !a",
                    |a, b| {
                        Some(
                            [a < b, a <= b, a == b, a != b, a > b, a >= b, a == 0.0]
                                .iter()
                                .zip(0..)
                                .map(|(&it, bit)| u64::from(it) << bit)
                                .sum(),
                        )
                    },
                ),
                ("(int)a", |a, _| {
                    (a.abs() < 32768.0).then_some(a as i16 as u64)
                }),
                ("(unsigned)a", |a, _| {
                    (a > -1.0 && a < 65536.0).then_some(a as u64)
                }),
                ("(long)a", |a, _| {
                    (a.abs() < 2147483648.0).then_some(a as i32 as u64)
                }),
                ("(unsigned long)a", |a, _| {
                    (a > -1.0 && a < 4294967296.0).then_some(a as u64)
                }),
                ("(long long)a", |a, _| {
                    (a.abs() < 9.22e18).then_some(a as i64 as u64)
                }),
                ("(U)a", |a, _| (a > -1.0 && a < 1.84e19).then_some(a as u64)),
            ];
            for (expression, rust) in cases {
                expect_all($c, expression, &inputs, |a, b| {
                    rust($rust::from_bits(a as _), $rust::from_bits(b as _))
                });
            }
        }
    )*};
}

float_tests! {
    float "float" f32 f64 "bits_of_double(a)",
    double "double" f64 f32 "bits_of_float(a)",
}

/// A number whose words are mostly next to 0 or to a half, where estimates of a digit go wrong.
fn awkward_words(count: u32, random: &mut Rng) -> u64 {
    const WORDS: [u16; 10] = [
        0, 1, 0xFF, 0x100, 0x101, 0x7FFF, 0x8000, 0x80FF, 0xFFFE, 0xFFFF,
    ];
    let mut number = 0;
    for _ in 0..count {
        let word = WORDS.get(random.usize(..14)).copied();
        number = number << 16 | u64::from(word.unwrap_or(random.u16(..)));
    }
    number
}

/// Long division guesses each digit from the top words, and then adds the divisor back. Dividends
/// next to a multiple of the divisor need that most often.
#[test]
fn long_division_corrects_its_estimates() {
    let mut random = Rng::with_seed(2);
    for (ty, words) in [("unsigned long", 2), ("unsigned long long", 4)] {
        let mut inputs = Vec::new();
        for _ in 0..3000 {
            let dividend = awkward_words(words, &mut random);
            let divisor = awkward_words(random.u32(1..=words), &mut random).max(1);
            let multiple = dividend - dividend % divisor;
            let near = [dividend, multiple, multiple.saturating_sub(1)];
            inputs.extend(near.map(|dividend| (dividend, divisor)));
        }
        expect_all(ty, "a / b", &inputs, u64::checked_div);
        expect_all(ty, "a % b", &inputs, u64::checked_rem);
    }
}

/// A fraction of `length` bits that is a few runs of ones, or random, perhaps with zeros at its end.
fn awkward_fraction(length: u32, random: &mut Rng) -> u64 {
    let mut fraction = 0;
    if random.bool() {
        fraction = random.u64(..) << random.u32(..length);
    } else {
        for _ in 0..random.u32(..4) {
            fraction ^= u64::MAX << random.u32(..length);
        }
    }
    fraction & ((1 << length) - 1)
}

macro_rules! rounding_tests {
    ($($test:ident $c:literal $rust:ident,)*) => {$(
        /// Ties, near ties and long carries, at each distance between the exponents, and where a
        /// result is subnormal or overflows.
        #[test]
        fn $test() {
            let length = $rust::MANTISSA_DIGITS - 1;
            let (top, reach) = (2 * $rust::MAX_EXP - 1, length as i32 + 5);
            let mut random = Rng::with_seed(4);
            let mut inputs = Vec::new();
            for _ in 0..5000 {
                let first = [0, top / 2, top][random.usize(..3)] + random.i32(-reach..reach);
                let second = [first, top / 2][random.usize(..2)] + random.i32(-reach..reach);
                let [a, b] = [first, second].map(|exponent| {
                    let sign = u64::from(random.bool()) * (top as u64 + 1);
                    let above = sign + exponent.clamp(0, top) as u64;
                    above << length | awkward_fraction(length, &mut random)
                });
                let product = $rust::from_bits(a as _) * $rust::from_bits(b as _);
                inputs.extend([(a, b), (product.to_bits().into(), b)]);
            }
            let cases: [(&str, fn($rust, $rust) -> $rust); 3] =
                [("+", |a, b| a + b), ("*", |a, b| a * b), ("/", |a, b| a / b)];
            for (operator, rust) in cases {
                let expression = format!("bits_of_{}(a {operator} b)", $c);
                expect_all($c, &expression, &inputs, |a, b| {
                    let result = rust($rust::from_bits(a as _), $rust::from_bits(b as _));
                    Some(if result.is_nan() { 1 } else { result.to_bits().into() })
                });
            }
        }
    )*};
}

rounding_tests! {
    float_rounds_correctly "float" f32,
    double_rounds_correctly "double" f64,
}
