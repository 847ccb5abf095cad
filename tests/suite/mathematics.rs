//! The functions of `math.h` keep the bounds in `docs/library.md`, beside Rust's own and those of
//! the `libm` crate. A `float` function is compared with the `double` result, rounded.

use self::Operands::{Any, Exponents, UpTo};
use crate::arithmetic::{evaluate, pairs};
use crate::support;
use fastrand::Rng;
use r16c::Level;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Float,
    Double,
}

impl Type {
    fn name(self) -> &'static str {
        match self {
            Type::Float => "float",
            Type::Double => "double",
        }
    }

    fn largest(self) -> f64 {
        match self {
            Type::Float => f32::MAX.into(),
            Type::Double => f64::MAX,
        }
    }

    /// Of the nearest number of this type.
    fn bits(self, number: f64) -> u64 {
        match self {
            Type::Float => (number as f32).to_bits().into(),
            Type::Double => number.to_bits(),
        }
    }

    fn value(self, bits: u64) -> f64 {
        match self {
            Type::Float => f32::from_bits(bits as u32).into(),
            Type::Double => f64::from_bits(bits),
        }
    }

    /// Turns a call of a `double` function into one of this type's.
    fn call(self, call: &str) -> String {
        match self {
            Type::Float => call.replacen('(', "f(", 1),
            Type::Double => call.to_string(),
        }
    }
}

/// The size of the largest random operand.
#[derive(Clone, Copy)]
enum Operands {
    Any,
    UpTo(f64),
    /// This many times the type's largest exponent.
    Exponents(f64),
}

#[derive(Clone, Copy)]
struct Function {
    /// An RC expression of `a` and `b`.
    call: &'static str,
    reference: fn(f64, f64) -> f64,
    operands: Operands,
    /// For a `double`, in units of the last place. For a `float` it is never more than 1.
    bound: u64,
}

const fn function(
    call: &'static str,
    reference: fn(f64, f64) -> f64,
    operands: Operands,
    bound: u64,
) -> Function {
    Function {
        call,
        reference,
        operands,
        bound,
    }
}

/// The host's own `cos` can be 8 units out on the hardest argument.
const TRIGONOMETRY: [Function; 3] = [
    function("sin(a)", |a, _| libm::sin(a), Any, 2),
    function("cos(a)", |a, _| libm::cos(a), Any, 2),
    function("tan(a)", |a, _| libm::tan(a), Any, 4),
];

const OTHERS: &[Function] = &[
    function("sqrt(a)", |a, _| a.sqrt(), Any, 0),
    function("floor(a)", |a, _| a.floor(), UpTo(1e17), 0),
    function("ceil(a)", |a, _| a.ceil(), UpTo(1e17), 0),
    function("round(a)", |a, _| a.round(), UpTo(1e17), 0),
    function("trunc(a)", |a, _| a.trunc(), UpTo(1e17), 0),
    function("rint(a)", |a, _| a.round_ties_even(), UpTo(1e17), 0),
    function("fmod(a, b)", |a, b| a % b, UpTo(1e30), 0),
    function("fmod(a, b)", |a, b| a % b, Any, 0),
    function("remainder(a, b)", libm::remainder, UpTo(1e30), 0),
    function("fdim(a, b)", libm::fdim, UpTo(1e30), 0),
    function("nearbyint(a)", |a, _| a.round_ties_even(), UpTo(1e17), 0),
    function("fabs(a)", |a, _| a.abs(), Any, 0),
    function("copysign(a, b)", f64::copysign, Any, 0),
    // Adding zero clears the sign of a zero, which C leaves open.
    function("fmin(a, b) + 0", |a, b| a.min(b) + 0.0, Any, 0),
    function("fmax(a, b) + 0", |a, b| a.max(b) + 0.0, Any, 0),
    function("modf(a, &b)", |a, _| libm::modf(a).0, UpTo(1e17), 0),
    function("frexp(a, &(int){0})", |a, _| libm::frexp(a).0, Any, 0),
    function("ldexp(a, -130)", |a, _| libm::ldexp(a, -130), Any, 0),
    function("scalbn(a, 100)", |a, _| libm::ldexp(a, 100), Any, 0),
    function("scalbln(a, -1050)", |a, _| libm::ldexp(a, -1050), Any, 0),
    function("remquo(a, b, &(int){0})", libm::remainder, UpTo(1e30), 0),
    function("logb(a)", |a, _| logb(a), Any, 0),
    function("exp(a)", |a, _| a.exp(), Exponents(0.83), 2),
    function("exp2(a)", |a, _| a.exp2(), Exponents(1.2), 2),
    function("expm1(a)", |a, _| a.exp_m1(), Exponents(0.83), 2),
    function("log(a)", |a, _| a.ln(), Any, 2),
    function("log2(a)", |a, _| a.log2(), Any, 2),
    function("log10(a)", |a, _| a.log10(), Any, 2),
    function("log1p(a)", |a, _| a.ln_1p(), Any, 2),
    function("pow(a, b)", f64::powf, UpTo(120.0), 2),
    function("cbrt(a)", |a, _| libm::cbrt(a), Any, 2),
    function("hypot(a, b)", f64::hypot, Any, 2),
    function("erf(a)", |a, _| libm::erf(a), UpTo(7.0), 2),
    function("asin(a)", |a, _| a.asin(), UpTo(1.1), 4),
    function("acos(a)", |a, _| a.acos(), UpTo(1.1), 4),
    function("atan(a)", |a, _| a.atan(), UpTo(1e20), 4),
    function("atan2(a, b)", f64::atan2, UpTo(1e20), 4),
    function("sinh(a)", |a, _| a.sinh(), Exponents(0.71), 4),
    function("cosh(a)", |a, _| a.cosh(), Exponents(0.71), 4),
    function("tanh(a)", |a, _| a.tanh(), UpTo(30.0), 4),
    function("asinh(a)", |a, _| libm::asinh(a), Any, 4),
    function("acosh(a < 0 ? -a : a)", |a, _| libm::acosh(a.abs()), Any, 4),
    function("atanh(a)", |a, _| libm::atanh(a), UpTo(1.1), 4),
    function("erfc(a)", |a, _| libm::erfc(a), UpTo(28.0), 8),
    function("tgamma(a)", |a, _| libm::tgamma(a), UpTo(172.0), 8),
    function(
        "lgamma(a < 0 ? -a : a)",
        |a, _| libm::lgamma(a.abs()),
        Any,
        8,
    ),
];

fn logb(a: f64) -> f64 {
    match a {
        0.0 => f64::NEG_INFINITY,
        _ if a.is_finite() => libm::ilogb(a).into(),
        _ => a.abs(),
    }
}

/// In these the answer depends on the type's own precision.
const OF_DOUBLES: [Function; 3] = [
    function("nextafter(a, b)", libm::nextafter, Any, 0),
    function("fma(a, b, -(a * b))", |a, b| a.mul_add(b, -(a * b)), Any, 0),
    function("fma(a, b, b)", |a, b| a.mul_add(b, b), Any, 0),
];

const OF_FLOATS: [Function; 4] = [
    function(
        "nextafter(a, b)",
        |a, b| libm::nextafterf(a as f32, b as f32).into(),
        Any,
        0,
    ),
    function("fma(a, b, -(a * b))", |a, b| fmaf(a, b, -(a * b)), Any, 0),
    function("fma(a, b, b)", |a, b| fmaf(a, b, b), Any, 0),
    function("lgamma(a)", |a, _| libm::lgamma(a), UpTo(100.0), 1),
];

fn fmaf(a: f64, b: f64, c: f64) -> f64 {
    (a as f32).mul_add(b as f32, c as f32).into()
}

/// Describes the worst result, if it is out of bounds.
fn failure(ty: Type, function: Function, inputs: &[(u64, u64)]) -> Option<String> {
    let call = ty.call(function.call);
    let expression = format!("bits_of_{}({call})", ty.name());
    let results = evaluate(ty.name(), &expression, inputs, Level::O2);
    let mut worst = None;
    let mut bound = match ty {
        Type::Float => function.bound.min(1),
        Type::Double => function.bound,
    };
    for (&(a, b), found) in inputs.iter().zip(results) {
        let (a, b) = (ty.value(a), ty.value(b));
        let expected = (function.reference)(a, b);
        // The program turns every NaN into 1.
        let error = found.abs_diff(if expected.is_nan() {
            1
        } else {
            ty.bits(expected)
        });
        if error > bound {
            bound = error;
            worst = Some(format!("{call}: {error} at {a:e}, {b:e}"));
        }
    }
    worst
}

/// Half are small, and half are spread evenly over the exponents.
fn operand(ty: Type, operands: Operands, random: &mut Rng) -> u64 {
    let (smallest, largest) = match operands {
        Any => (1e-9 / ty.largest(), ty.largest()),
        UpTo(largest) => (1e-3, largest),
        Exponents(times) => (1e-3, times * ty.largest().log2()),
    };
    let size = match random.bool() {
        true => largest.min(8.0) * random.f64(),
        false => (largest.ln() - (largest.ln() - smallest.ln()) * random.f64()).exp(),
    };
    ty.bits(if random.u8(..4) == 0 { -size } else { size })
}

fn assert_within_bounds(ty: Type, of_the_type: &[Function]) {
    let (least, infinity) = (ty.value(1), f64::INFINITY);
    let special = [
        0.0,
        -0.0,
        1.0,
        -1.0,
        0.5,
        2.0,
        -3.0,
        least,
        infinity,
        -infinity,
        f64::NAN,
    ];
    let (mut random, mut failures) = (Rng::with_seed(2), Vec::new());
    for &function in TRIGONOMETRY.iter().chain(OTHERS).chain(of_the_type) {
        let mut inputs = pairs(&special.map(|it| ty.bits(it)));
        for _ in 0..400 {
            let a = operand(ty, function.operands, &mut random);
            inputs.push((a, operand(ty, function.operands, &mut random)));
        }
        failures.extend(failure(ty, function, &inputs));
    }
    assert_eq!(failures, [""; 0]);
}

#[test]
fn double_functions_are_within_their_bounds() {
    assert_within_bounds(Type::Double, &OF_DOUBLES);
}

#[test]
fn float_functions_are_within_their_bounds() {
    assert_within_bounds(Type::Float, &OF_FLOATS);
}

/// Here nearly all of the argument cancels when it is reduced.
#[test]
fn trigonometry_keeps_its_bounds_beside_multiples_of_a_right_angle() {
    let closest_of_all = [
        (Type::Float, libm::ldexp(16_367_173.0, 72)),
        (Type::Double, libm::ldexp(6_381_956_970_095_103.0, 797)),
    ];
    for (ty, closest) in closest_of_all {
        let multiples = (0..200).map(|power| 1.2_f64.powi(power).round() * FRAC_PI_2);
        let arguments = multiples.chain([closest, 1e22, ty.largest(), -ty.largest()]);
        let inputs: Vec<(u64, u64)> = arguments.map(|it| (ty.bits(it), 0)).collect();
        let failures = TRIGONOMETRY.map(|function| failure(ty, function, &inputs));
        assert_eq!(failures, [None, None, None]);
    }
}

/// Here the logarithm's error is multiplied most: the base is near 1, and the result near a limit.
#[test]
fn powers_keep_their_bound_with_large_exponents() {
    let mut random = Rng::with_seed(3);
    for ty in [Type::Float, Type::Double] {
        let mut inputs = Vec::new();
        for _ in 0..300 {
            let base = ty.bits(1.0 + (random.f64() - 0.5) * (-20.0 * random.f64()).exp2());
            let exponent = ty.largest().ln() / ty.value(base).ln() * (2.0 * random.f64() - 1.0);
            inputs.push((base, ty.bits(exponent)));
        }
        assert_eq!(
            failure(ty, function("pow(a, b)", f64::powf, Any, 2), &inputs),
            None
        );
    }
}

#[test]
fn a_result_that_the_type_can_hold_is_exact() {
    let wholes = |last: i32| (1..=last).map(f64::from);
    for (ty, digits, factorials) in [(Type::Float, 10, 14), (Type::Double, 22, 23)] {
        let check = |call: &str, cases: Vec<[f64; 3]>| {
            let inputs: Vec<_> = cases
                .iter()
                .map(|it| (ty.bits(it[0]), ty.bits(it[1])))
                .collect();
            let expected: Vec<u64> = cases.iter().map(|it| ty.bits(it[2])).collect();
            let expression = format!("bits_of_{}({})", ty.name(), ty.call(call));
            assert_eq!(
                evaluate(ty.name(), &expression, &inputs, Level::O2),
                expected,
                "{call}"
            );
        };
        let ten_to = |n: f64| 10_u128.pow(n as u32) as f64;
        let factorial = |n: f64| (1..n as u128).product::<u128>() as f64;
        check(
            "pow(a, b)",
            wholes(digits).map(|n| [10.0, n, ten_to(n)]).collect(),
        );
        check(
            "pow(a, b)",
            wholes(200).map(|n| [n * n, 1.5, n * n * n]).collect(),
        );
        check(
            "log10(a)",
            wholes(digits).map(|n| [ten_to(n), 0.0, n]).collect(),
        );
        check(
            "cbrt(a)",
            wholes(200).map(|n| [n * n * n, 0.0, n]).collect(),
        );
        check(
            "hypot(a, b)",
            wholes(200).map(|n| [3.0 * n, 4.0 * n, 5.0 * n]).collect(),
        );
        check(
            "tgamma(a)",
            wholes(factorials).map(|n| [n, 0.0, factorial(n)]).collect(),
        );
    }
}

/// What C11 asks for in 7.12.1, and glibc gives.
#[test]
fn errno_tells_of_each_error_and_of_nothing_else() {
    let domain_errors = "sqrt(-1) log(-1) log2(-INFINITY) log1p(-2) pow(-2,.5) sin(INFINITY) \
        tan(-INFINITY) asin(2) acos(-2) acosh(.5) atanh(2) fmod(1,0) remainder(INFINITY,1) tgamma(-2)";
    let range_errors = "exp(800) exp(-800) exp2(2000) expm1(800) log(0) log1p(-1) pow(0,-1) \
        pow(10,400) pow(10,-400) sinh(-800) cosh(800) atanh(1) ldexp(1,2000) ldexp(1,-2000) \
        erfc(30) tgamma(0) tgamma(200) tgamma(-300.5) lgamma(-1)";
    let no_errors = "sqrt(NAN) sqrt(-0.) exp(-INFINITY) exp(INFINITY) expm1(-800) log(1) log(NAN) \
        pow(0,2) pow(2,INFINITY) pow(NAN,0) hypot(0,0) acos(1) acosh(1) tanh(800) atan2(0,0) \
        atan2(1,INFINITY) fmod(4,2) erf(30) erfc(INFINITY) lgamma(1) lgamma(2) sin(1e30)";
    let mut text = String::from(
        "#include <errno.h>\n#include <math.h>\n#include <stdio.h>\nint main(void) {\n",
    );
    for (calls, errno) in [
        (domain_errors, "EDOM"),
        (range_errors, "ERANGE"),
        (no_errors, "0"),
    ] {
        for call in calls.split_whitespace() {
            for call in [Type::Float.call(call), Type::Double.call(call)] {
                text += &format!("errno = 0; {call}; if (errno != {errno}) puts(\"{call}\");\n");
            }
        }
    }
    let image = support::image(&support::rc(text + "puts(\"end\"); }"), Level::Os);
    assert_eq!(support::run(&image, b"").output, "end\n");
}

/// The ceilings are the clock cycles that avr-libc publishes for an 8-bit AVR.
#[test]
fn float_functions_take_no_more_instructions_than_an_avr_takes_cycles() {
    const CALLS: u64 = 32;
    let ceilings = [
        ("sqrtf(x)", 492),
        ("sinf(x)", 1653),
        ("expf(x)", 2765),
        ("logf(x)", 2134),
        ("atanf(x)", 2271),
        ("powf(x, y)", 5047),
    ];
    for (call, ceiling) in ceilings {
        let operands: String = (1..=CALLS).map(|n| format!("{n} * 0.3712f, ")).collect();
        let text = format!(
            "#include <math.h>
            volatile float operands[] = {{{operands}}}, y = 1.7f, result;
            int main(void) {{
                for (int i = 0; i < {CALLS}; i++) {{ float x = operands[i]; result = {call}; }}
            }}"
        );
        let run = support::run(&support::image(&support::rc(text), Level::O2), b"");
        assert_eq!(run.status, 0);
        assert!(
            run.instructions <= ceiling * CALLS,
            "{call}: {}",
            run.instructions / CALLS
        );
    }
}
