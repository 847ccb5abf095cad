//! The functions of `math.h` keep the bounds in `docs/library.md`, beside Rust's own and those of
//! the `libm` crate.

use crate::arithmetic::{evaluate, pairs};
use fastrand::Rng;
use r16c::Level;
use std::f64::consts::FRAC_PI_2;

#[derive(Clone, Copy)]
struct Function {
    /// An RC expression of `a` and `b`.
    call: &'static str,
    reference: fn(f64, f64) -> f64,
    /// The size of the largest random operand.
    largest: f64,
    /// In units of the last place.
    bound: u64,
}

const fn function(
    call: &'static str,
    reference: fn(f64, f64) -> f64,
    largest: f64,
    bound: u64,
) -> Function {
    Function {
        call,
        reference,
        largest,
        bound,
    }
}

/// The host's own `cos` can be 8 units out on the hardest argument.
const TRIGONOMETRY: [Function; 3] = [
    function("sin(a)", |a, _| libm::sin(a), 1e305, 2),
    function("cos(a)", |a, _| libm::cos(a), 1e305, 2),
    function("tan(a)", |a, _| libm::tan(a), 1e305, 4),
];

const OTHERS: &[Function] = &[
    function("sqrt(a)", |a, _| a.sqrt(), 1e300, 0),
    function("floor(a)", |a, _| a.floor(), 1e17, 0),
    function("ceil(a)", |a, _| a.ceil(), 1e17, 0),
    function("round(a)", |a, _| a.round(), 1e17, 0),
    function("trunc(a)", |a, _| a.trunc(), 1e17, 0),
    function("rint(a)", |a, _| a.round_ties_even(), 1e17, 0),
    function("fmod(a, b)", |a, b| a % b, 1e30, 0),
    function("remainder(a, b)", libm::remainder, 1e30, 0),
    function("fdim(a, b)", libm::fdim, 1e30, 0),
    function("nextafter(a, b)", libm::nextafter, 1e300, 0),
    function(
        "fma(a, b, -(a * b))",
        |a, b| a.mul_add(b, -(a * b)),
        1e150,
        0,
    ),
    function("exp(a)", |a, _| a.exp(), 750.0, 2),
    function("exp2(a)", |a, _| a.exp2(), 1100.0, 2),
    function("expm1(a)", |a, _| a.exp_m1(), 750.0, 2),
    function("log(a)", |a, _| a.ln(), 1e300, 2),
    function("log2(a)", |a, _| a.log2(), 1e300, 2),
    function("log10(a)", |a, _| a.log10(), 1e300, 2),
    function("log1p(a)", |a, _| a.ln_1p(), 1e300, 2),
    function("pow(a, b)", f64::powf, 120.0, 2),
    function("cbrt(a)", |a, _| libm::cbrt(a), 1e300, 2),
    function("hypot(a, b)", f64::hypot, 1e300, 2),
    function("erf(a)", |a, _| libm::erf(a), 7.0, 2),
    function("asin(a)", |a, _| a.asin(), 1.1, 4),
    function("acos(a)", |a, _| a.acos(), 1.1, 4),
    function("atan(a)", |a, _| a.atan(), 1e20, 4),
    function("atan2(a, b)", f64::atan2, 1e20, 4),
    function("sinh(a)", |a, _| a.sinh(), 712.0, 4),
    function("cosh(a)", |a, _| a.cosh(), 712.0, 4),
    function("tanh(a)", |a, _| a.tanh(), 30.0, 4),
    function("asinh(a)", |a, _| libm::asinh(a), 1e300, 4),
    function("acosh(fabs(a))", |a, _| libm::acosh(a.abs()), 1e300, 4),
    function("atanh(a)", |a, _| libm::atanh(a), 1.1, 4),
    function("erfc(a)", |a, _| libm::erfc(a), 28.0, 8),
    function("tgamma(a)", |a, _| libm::tgamma(a), 172.0, 8),
    function("lgamma(fabs(a))", |a, _| libm::lgamma(a.abs()), 1e300, 8),
];

/// Describes the worst result, if it is out of bounds.
fn failure(function: Function, inputs: &[(u64, u64)]) -> Option<String> {
    let results = evaluate(
        "double",
        &format!("bits_of_double({})", function.call),
        inputs,
        Level::O2,
    );
    let errors = inputs.iter().zip(results).map(|(&(a, b), found)| {
        let expected = (function.reference)(f64::from_bits(a), f64::from_bits(b));
        // The program turns every NaN into 1.
        (
            found.abs_diff(if expected.is_nan() {
                1
            } else {
                expected.to_bits()
            }),
            a,
            b,
        )
    });
    let (error, a, b) = errors.max().filter(|&(error, ..)| error > function.bound)?;
    Some(format!(
        "{}: {error} at {:e}, {:e}",
        function.call,
        f64::from_bits(a),
        f64::from_bits(b)
    ))
}

/// Half are small, and half are spread evenly over the exponents.
fn operand(largest: f64, random: &mut Rng) -> u64 {
    let size = match random.bool() {
        true => largest.min(8.0) * random.f64(),
        false => largest * (largest * 1e3).powf(-random.f64()),
    };
    (if random.u8(..4) == 0 { -size } else { size }).to_bits()
}

#[test]
fn functions_are_within_their_bounds() {
    let special = [
        0.0,
        -0.0,
        1.0,
        -1.0,
        0.5,
        2.0,
        -3.0,
        5e-324,
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::NAN,
    ];
    let (mut random, mut failures) = (Rng::with_seed(2), Vec::new());
    for &function in TRIGONOMETRY.iter().chain(OTHERS) {
        let mut inputs = pairs(&special.map(f64::to_bits));
        for _ in 0..400 {
            inputs.push((
                operand(function.largest, &mut random),
                operand(function.largest, &mut random),
            ));
        }
        failures.extend(failure(function, &inputs));
    }
    assert_eq!(failures, [""; 0]);
}

/// Here nearly all of the argument cancels when it is reduced.
#[test]
fn trigonometry_keeps_its_bounds_beside_multiples_of_a_right_angle() {
    let closest_of_all = libm::ldexp(6_381_956_970_095_103.0, 797);
    let multiples = (0..200).map(|power| 1.2_f64.powi(power).round() * FRAC_PI_2);
    let arguments = multiples.chain([closest_of_all, 1e22, f64::MAX, f64::MIN]);
    let inputs: Vec<(u64, u64)> = arguments.map(|argument| (argument.to_bits(), 0)).collect();
    assert_eq!(
        TRIGONOMETRY.map(|function| failure(function, &inputs)),
        [None, None, None]
    );
}
