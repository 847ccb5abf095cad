//! Numbers with far more precision than a `double`, and the constants and functions that the
//! tables need. Each is a big integer that counts units of 2^-256.

use num_bigint::BigInt;
use std::ops::{Add, Div, Mul, Neg, Sub};

const FRACTION_BITS: i32 = 256;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wide(BigInt);

pub fn whole(number: impl Into<BigInt>) -> Wide {
    Wide(number.into() << FRACTION_BITS)
}

pub fn ratio(above: i32, below: i32) -> Wide {
    whole(above) / whole(below)
}

impl Wide {
    pub fn is_negative(&self) -> bool {
        self.0 < BigInt::ZERO
    }

    pub fn abs(&self) -> Wide {
        Wide(self.0.magnitude().clone().into())
    }

    /// Multiplies by 2 to the power `places`.
    pub fn scaled(&self, places: i32) -> Wide {
        match places {
            0.. => Wide(&self.0 << places),
            _ => Wide(&self.0 >> -places),
        }
    }

    pub fn floor(&self) -> BigInt {
        &self.0 >> FRACTION_BITS
    }

    pub fn round(&self) -> BigInt {
        (self.clone() + ratio(1, 2)).floor()
    }

    /// The least power of 2 that is above the number's size.
    pub fn exponent(&self) -> i32 {
        self.0.bits() as i32 - FRACTION_BITS
    }

    pub fn power(&self, exponent: i32) -> Wide {
        (0..exponent).fold(whole(1), |product, _| product * self.clone())
    }

    pub fn sqrt(&self) -> Wide {
        Wide((&self.0 << FRACTION_BITS).sqrt())
    }
}

impl Add for Wide {
    type Output = Wide;
    fn add(self, other: Wide) -> Wide {
        Wide(self.0 + other.0)
    }
}

impl Sub for Wide {
    type Output = Wide;
    fn sub(self, other: Wide) -> Wide {
        Wide(self.0 - other.0)
    }
}

impl Neg for Wide {
    type Output = Wide;
    fn neg(self) -> Wide {
        Wide(-self.0)
    }
}

impl Mul for Wide {
    type Output = Wide;
    fn mul(self, other: Wide) -> Wide {
        Wide(self.0 * other.0).scaled(-FRACTION_BITS)
    }
}

impl Div for Wide {
    type Output = Wide;
    fn div(self, other: Wide) -> Wide {
        Wide(self.scaled(FRACTION_BITS).0 / other.0)
    }
}

/// c[0] + c[1] x + c[2] x^2 + ..., by Horner's rule.
pub fn evaluate(coefficients: &[Wide], x: &Wide) -> Wide {
    let mut sum = whole(0);
    for coefficient in coefficients.iter().rev() {
        sum = sum * x.clone() + coefficient.clone();
    }
    sum
}

/// The start of a power series. The slowest that is summed gains one bit with each term.
pub fn series(coefficient: impl Fn(i32) -> Wide) -> Vec<Wide> {
    (0..100).map(coefficient).collect()
}

pub fn factorial(n: i32) -> Wide {
    whole((1..=n).map(BigInt::from).product::<BigInt>())
}

/// Pi, in units of 2 to the power `-bits`. It is 16 atan(1/5) - 4 atan(1/239) (Machin).
pub fn pi_in_units(bits: i32) -> BigInt {
    let arctangent_of_inverse = |n: i32| {
        let mut sum = BigInt::ZERO;
        let mut power = (BigInt::from(1) << bits) / n;
        let mut odd = 1;
        while power != BigInt::ZERO {
            sum += &power / odd;
            power /= -n * n;
            odd += 2;
        }
        sum
    };
    16 * arctangent_of_inverse(5) - 4 * arctangent_of_inverse(239)
}

pub fn pi() -> Wide {
    Wide(pi_in_units(FRACTION_BITS))
}

/// Twice the inverse hyperbolic tangent of (x - 1) / (x + 1). For x from 1/2 to 2.
pub fn ln(x: Wide) -> Wide {
    let s = (x.clone() - whole(1)) / (x + whole(1));
    evaluate(&series(|k| ratio(2, 2 * k + 1)), &s.power(2)) * s
}

/// For x up to 64 in size. The series is summed for x / 64.
pub fn exp(x: Wide) -> Wide {
    evaluate(&series(|k| whole(1) / factorial(k)), &x.scaled(-6)).power(64)
}

/// Euler's series, which converges quickly for any x from 0 to 1.
pub fn atan(x: Wide) -> Wide {
    let divisor = whole(1) + x.power(2);
    let shrink = x.power(2) / divisor.clone();
    let mut term = x / divisor;
    let mut sum = whole(0);
    for k in 1..=FRACTION_BITS {
        sum = sum + term.clone();
        term = term * shrink.clone() * ratio(2 * k, 2 * k + 1);
    }
    sum
}

/// Riemann's function is 1 - 1/2^s + 1/3^s - ... over 1 - 2^(1-s). Averaging neighbouring partial
/// sums of that, over and over, gains a bit each time (Euler).
pub fn zeta(s: i32) -> Wide {
    let mut sums = vec![whole(0)];
    for n in 1..=100_i32 {
        let term = whole(if n % 2 == 1 { 1 } else { -1 }) / whole(BigInt::from(n).pow(s as u32));
        sums.push(sums[sums.len() - 1].clone() + term);
    }
    while sums.len() > 1 {
        let average = |pair: &[Wide]| (pair[0].clone() + pair[1].clone()).scaled(-1);
        sums = sums.windows(2).map(average).collect();
    }
    sums[0].clone() / (whole(1) - whole(1).scaled(1 - s))
}
