//! Writes the header of constants, tables and polynomials for one floating-point type. The headers
//! beside it in `runtime/internal/math/` say how each is used.

use crate::coefficients::remez::{sample, shortest_fit};
use crate::coefficients::wide::{
    Wide, atan, evaluate, exp, factorial, ln, pi, pi_in_units, ratio, series, whole, zeta,
};
use num_bigint::BigInt;

pub struct Format {
    pub name: &'static str,
    /// The bits in the type, and in the fixed-point numbers that its functions work with.
    width: i32,
    /// How many more those are than a significand has.
    guard_bits: i32,
    /// Every finite number is below 2 to this power.
    top_exponent: i32,
}

pub const FLOAT: Format = Format {
    name: "float",
    width: 32,
    guard_bits: 8,
    top_exponent: 128,
};
pub const DOUBLE: Format = Format {
    name: "double",
    width: 64,
    guard_bits: 11,
    top_exponent: 1024,
};

const LINE_LENGTH: usize = 120;

/// A power series in v, and the range over which a polynomial has to stand in for it.
struct Curve {
    name: &'static str,
    meaning: &'static str,
    series: Vec<Wide>,
    /// Whether v is the negative of the argument that the library passes.
    alternates: bool,
    low: Wide,
    high: Wide,
}

fn curves() -> [Curve; 7] {
    let (ln_2, right_angle, root_pi) = (ln(whole(2)), pi().scaled(-1), pi().sqrt());
    [
        Curve {
            name: "sine_curve",
            meaning: "sin(q pi / 2) / q, in powers of q^2",
            series: series(|k| right_angle.power(2 * k + 1) / factorial(2 * k + 1)),
            alternates: true,
            low: ratio(-1, 4),
            high: whole(0),
        },
        Curve {
            name: "cosine_curve",
            meaning: "cos(q pi / 2), in powers of q^2",
            series: series(|k| right_angle.power(2 * k) / factorial(2 * k)),
            alternates: true,
            low: ratio(-1, 4),
            high: whole(0),
        },
        Curve {
            name: "arctangent_curve",
            meaning: "atan(t) / t, in powers of t^2",
            series: series(|k| ratio(1, 2 * k + 1)),
            alternates: true,
            low: ratio(-1, 250),
            high: whole(0),
        },
        Curve {
            name: "power_curve",
            meaning: "(2^x - 1) / x",
            series: series(|k| ln_2.power(k + 1) / factorial(k + 1)),
            alternates: false,
            low: ratio(-1, 2),
            high: ratio(1, 2),
        },
        Curve {
            name: "logarithm_curve",
            meaning: "(log2 e - log2(1 + r) / r) / r",
            series: series(|k| ratio(1, k + 2) / ln_2.clone()),
            alternates: true,
            low: -widest_logarithm_rest(),
            high: widest_logarithm_rest(),
        },
        Curve {
            name: "error_curve",
            meaning: "erf(x) / x, in powers of x^2",
            series: series(|k| ratio(2, 2 * k + 1) / factorial(k) / root_pi.clone()),
            alternates: true,
            low: whole(-1),
            high: whole(0),
        },
        Curve {
            name: "gamma_curve",
            meaning: "(ln gamma(2 + z) / z - gamma_slope) / z",
            series: gamma_series(),
            alternates: true,
            low: ratio(-1, 2),
            high: ratio(1, 2),
        },
    ]
}

fn gamma_series() -> Vec<Wide> {
    series(|k| (zeta(k + 2) - whole(1)) / whole(k + 2))
}

/// The logarithm's table has a row for each of these numbers of 32nds.
const LOGARITHM_ROWS: std::ops::RangeInclusive<i32> = 24..=48;

/// The inverse of a row's number, to the nearest 128th.
fn short_inverse(row: i32) -> Wide {
    whole(ratio(32 * 128, row).round()).scaled(-7)
}

/// How far from 1 a number can be, once it is multiplied by the inverse in the nearest row.
fn widest_logarithm_rest() -> Wide {
    let mut widest = whole(0);
    for row in LOGARITHM_ROWS {
        for edge in [ratio(2 * row - 1, 64), ratio(2 * row + 1, 64)] {
            let edge = edge.clamp(ratio(3, 4), ratio(3, 2));
            widest = widest.max((edge * short_inverse(row) - whole(1)).abs());
        }
    }
    widest
}

/// An array's definition, with as many items to a line as fit.
fn array(declaration: &str, items: impl IntoIterator<Item = String>) -> String {
    let mut text = format!("static const {declaration}[] = {{\n");
    let mut line = String::from("   ");
    for item in items {
        if line.len() + item.len() + 2 > LINE_LENGTH {
            text += &format!("{line}\n");
            line = String::from("   ");
        }
        line += &format!(" {item},");
    }
    text + &line + "\n};\n"
}

impl Format {
    pub fn header(&self) -> String {
        let mut parts = vec![
            format!(
                "/* The numbers that the functions of {} need. tests/suite/coefficients/ derives \
                 them and writes this file. */\n",
                self.name
            ),
            self.constants(),
        ];
        parts.extend(curves().iter().map(|curve| self.polynomial(curve)));
        parts.extend([
            self.logarithms(),
            self.arctangents(),
            self.heights(),
            self.two_over_pi(),
        ]);
        parts.join("\n")
    }

    /// A number from 0 to 1, in fixed point.
    fn fixed(&self, number: &Wide) -> String {
        let units = number.scaled(self.width).round();
        assert!(!number.is_negative() && units.bits() <= self.width as u64);
        format!("0x{units:0digits$X}", digits = self.width as usize / 4)
    }

    /// A `real`: the significand, the exponent and the sign.
    fn real(&self, number: &Wide) -> String {
        let exponent = number.exponent();
        let significand = self.fixed(&number.abs().scaled(-exponent));
        format!(
            "{{{significand}, {exponent}, {}}}",
            u8::from(number.is_negative())
        )
    }

    /// A `struct long_real`, whose head has few enough bits to be multiplied exactly.
    fn long_real(&self, number: &Wide, head_bits: i32) -> String {
        let places = head_bits - number.exponent();
        let head = whole(number.scaled(places).round()).scaled(-places);
        let tail = number.clone() - head.clone();
        format!("{{{}, {}}}", self.real(&head), self.real(&tail))
    }

    fn constants(&self) -> String {
        let ln_2 = ln(whole(2));
        let ln_10 = ln(ratio(10, 8)) + whole(3) * ln_2.clone();
        let log2_e = whole(1) / ln_2.clone();
        let ln_pi = ln(pi().scaled(-1)) + ln_2.clone();
        // At z = 1 the whole series is ln gamma(3), which is ln 2.
        let gamma_slope = ln_2.clone() - evaluate(&gamma_series(), &whole(-1));
        let reals = [
            ("pi", pi()),
            ("right_angle", pi().scaled(-1)),
            ("ln_2", ln_2.clone()),
            ("log2_e", log2_e.clone()),
            ("log10_2", ln_2.clone() / ln_10),
            ("ln_root_two_pi", (ln_2 + ln_pi).scaled(-1)),
            ("gamma_slope", gamma_slope),
        ];
        let long_reals = [
            ("long_two_over_pi", whole(2) / pi(), self.guard_bits),
            ("long_log2_e", log2_e.clone(), self.guard_bits),
            ("five_bit_log2_e", log2_e, 5),
        ];
        let mut text = String::new();
        for (name, number) in reals {
            text += &format!("static const real {name} = {};\n", self.real(&number));
        }
        for (name, number, head_bits) in long_reals {
            let value = self.long_real(&number, head_bits);
            text += &format!("static const struct long_real {name} = {value};\n");
        }
        text
    }

    /// The argument is scaled up to fill the range from -1 to 1, and the result down to below 1.
    fn polynomial(&self, curve: &Curve) -> String {
        // A 32nd of a unit in the last place, for a result between 1/2 and 1.
        let tolerance = whole(1).scaled(self.guard_bits - self.width - 5);
        let reach = curve.low.abs().max(curve.high.abs());
        let scale = -(reach - tolerance.clone()).exponent();
        let exponent = evaluate(&curve.series, &curve.high).exponent().max(0);
        let samples = sample(
            |x| evaluate(&curve.series, &x.scaled(-scale)),
            curve.low.scaled(scale),
            curve.high.scaled(scale),
        );
        let fit = shortest_fit(&samples, &tolerance);
        let terms = fit.iter().rev().map(|it| self.fixed(&it.scaled(-exponent)));
        let Curve { name, meaning, .. } = curve;
        format!(
            "/* {meaning}. */\n{}static const struct polynomial {name} = \
             {{{name}_terms, {}, {scale}, {exponent}, {}}};\n",
            array(&format!("fixed {name}_terms"), terms),
            fit.len(),
            u8::from(curve.alternates)
        )
    }

    fn logarithms(&self) -> String {
        let rows = LOGARITHM_ROWS.map(|row| {
            let inverse = short_inverse(row);
            let in_128ths = (-ln(inverse.clone()) / ln(whole(2))).scaled(7);
            let head = in_128ths.floor();
            let tail = self.fixed(&(in_128ths - whole(head.clone())));
            format!("{{{}, {head}, {tail}}}", inverse.scaled(7).round())
        });
        let table = array("struct logarithm_row logarithm_rows", rows);
        format!("/* For 24/32, 25/32 and so on, up to 48/32. */\n{table}")
    }

    fn arctangents(&self) -> String {
        let angles = (1..=8).map(|eighths| self.real(&atan(ratio(eighths, 8))));
        let table = array("real arctangents", angles);
        format!("/* Of 1/8, 2/8 and so on, up to 1. */\n{table}")
    }

    fn heights(&self) -> String {
        let heights = (1..).map(|step| exp(-ratio(15 * step, 32).power(2)));
        let that_matter = heights.take_while(|height| height.exponent() > -self.width);
        let table = array("real bell_heights", that_matter.map(|it| self.real(&it)));
        format!("/* e^(-t^2), for t of 15/32, 30/32 and so on. */\n{table}")
    }

    fn two_over_pi(&self) -> String {
        // The largest angle's window starts within `top_exponent` bits, and is three widths long.
        let words = (self.top_exponent + 3 * self.width) / 16 + 2;
        let (bits, spare) = (16 * (words - 1) - self.width, 64);
        let digits: BigInt = (BigInt::from(2) << (2 * bits + spare)) / pi_in_units(bits + spare);
        let word = |index: i32| format!("0x{:04X}", (&digits >> (16 * index)) % 0x10000);
        let table = array("uint16_t two_over_pi_words", (0..words).rev().map(word));
        format!("/* WIDTH + 16 zeros, and then the bits after the point. */\n{table}")
    }
}
