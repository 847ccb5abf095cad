//! The values of number and character tokens.

use super::token::Token;
use crate::compiler::source::{Diagnostic, escape};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// `longs` counts the `L`s in the suffix.
    Integer {
        value: u64,
        is_decimal: bool,
        is_unsigned: bool,
        longs: u8,
    },
    Float(f32),
    Double(f64),
    LongDouble(f64),
}

pub fn number(token: &Token) -> Result<Number, Diagnostic> {
    let text = token.text.to_ascii_lowercase();
    let is_float = if text.starts_with("0x") {
        text.contains(['.', 'p'])
    } else {
        text.contains(['.', 'e'])
    };
    let mixes_cases = token.text.contains("lL") || token.text.contains("Ll");
    let parsed = if is_float {
        float(&text).ok_or("is not a valid number")
    } else {
        integer(&text)
    };
    let parsed = parsed.and_then(|number| {
        if mixes_cases {
            Err("is not a valid number")
        } else {
            Ok(number)
        }
    });
    parsed.map_err(|problem| Diagnostic::error(token.span, format!("`{}` {problem}", token.text)))
}

fn integer(text: &str) -> Result<Number, &'static str> {
    let body = text.trim_end_matches(['u', 'l']);
    let (is_unsigned, longs) = match &text[body.len()..] {
        suffix @ ("" | "l" | "ll") => (false, suffix.len() as u8),
        suffix @ ("u" | "ul" | "lu" | "ull" | "llu") => (true, suffix.len() as u8 - 1),
        _ => return Err("has an unknown suffix"),
    };
    let (digits, radix) = match body.as_bytes() {
        [b'0', b'x', ..] => (&body[2..], 16),
        [b'0', b'b', ..] => (&body[2..], 2),
        [b'0', ..] => (body, 8),
        _ => (body, 10),
    };
    match u64::from_str_radix(digits, radix) {
        Ok(value) => Ok(Number::Integer {
            value,
            is_decimal: radix == 10,
            is_unsigned,
            longs,
        }),
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            Err("does not fit in any integer type")
        }
        Err(_) if radix == 8 && digits.parse::<u64>().is_ok() => {
            Err("starts with 0, so it is octal and has no 8 or 9")
        }
        Err(_) => Err("is not a valid number"),
    }
}

fn float(text: &str) -> Option<Number> {
    let body = text.strip_suffix(['f', 'l']).unwrap_or(text);
    let decimal = match body.strip_prefix("0x") {
        Some(hexadecimal) => &hexadecimal_as_decimal(hexadecimal)?,
        None => body,
    };
    Some(match &text[body.len()..] {
        "f" => Number::Float(decimal.parse().ok()?),
        "l" => Number::LongDouble(decimal.parse().ok()?),
        _ => Number::Double(decimal.parse().ok()?),
    })
}

/// Writes `1.8p3` out exactly in decimal, so that Rust's parser does the one rounding. Halving is
/// exact as multiplying by 5 and moving the point.
fn hexadecimal_as_decimal(text: &str) -> Option<String> {
    const BEYOND_ANY_FLOAT: i64 = 3000;
    let (mantissa, exponent) = text
        .split_once('p')
        .filter(|(mantissa, _)| mantissa.len() < 400)?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = i64::from(exponent.parse::<i32>().ok()?) - 4 * fraction.len() as i64;
    let exponent = exponent.clamp(-BEYOND_ANY_FLOAT, BEYOND_ANY_FLOAT);
    let mut digits: Vec<u32> = Vec::new();
    let mut multiply_add = |factor: u32, mut carry: u32| {
        for digit in &mut digits {
            (*digit, carry) = (
                (*digit * factor + carry) % 10,
                (*digit * factor + carry) / 10,
            );
        }
        while carry > 0 || digits.is_empty() {
            digits.push(carry % 10);
            carry /= 10;
        }
    };
    mantissa.chars().find(char::is_ascii_hexdigit)?;
    for digit in whole.chars().chain(fraction.chars()) {
        multiply_add(16, digit.to_digit(16)?);
    }
    (0..exponent.abs()).for_each(|_| multiply_add(if exponent < 0 { 5 } else { 2 }, 0));
    Some(format!(
        "{}e{}",
        digits.iter().rev().map(u32::to_string).collect::<String>(),
        exponent.min(0)
    ))
}

/// The words of a string or character token, without a terminating zero.
pub fn quoted(token: &Token) -> Result<Vec<u16>, Diagnostic> {
    if !token.text.starts_with(['"', '\'']) {
        let error = Diagnostic::unsupported(token.span, "wide and Unicode literals");
        return Err(error.help("drop the prefix: an ordinary literal holds UTF-8"));
    }
    escape::unescape(&token.text[1..token.text.len() - 1])
        .map_err(|problem| Diagnostic::error(token.span, problem))
}

/// The `int` that a character constant stands for. Two bytes pack into one word, the first above
/// the second.
pub fn character(token: &Token) -> Result<i16, Diagnostic> {
    match quoted(token)?[..] {
        [] => Err(Diagnostic::error(
            token.span,
            "this character constant is empty",
        )),
        [word] => Ok(word as i16),
        [high, low] => Ok((high << 8 | low) as i16),
        _ => Err(Diagnostic::error(
            token.span,
            "this character constant holds more than one character",
        )
        .help("a string is written in double quotes")),
    }
}
