//! The values of numbers, character constants and string literals.

use super::token::Token;
use crate::compiler::source::Diagnostic;
use crate::compiler::source::escape::{self, Piece};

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
    let text = without_separators(&token.text.to_ascii_lowercase());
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

/// Takes out each of C23's `'`s that stands between two digits.
fn without_separators(text: &str) -> String {
    let radix = if text.starts_with("0x") { 16 } else { 10 };
    let is_digit = |c: char| c.is_digit(radix);
    let mut plain = String::new();
    for (at, c) in text.char_indices() {
        if c != '\'' || !text[..at].ends_with(is_digit) || !text[at + 1..].starts_with(is_digit) {
            plain.push(c);
        }
    }
    plain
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

/// What a literal's prefix asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Encoding {
    /// No prefix: UTF-8.
    Plain,
    /// `u8`.
    Utf8,
    /// `L`: UTF-16, since `wchar_t` has 16 bits.
    Wide,
    /// `u`.
    Utf16,
    /// `U`.
    Utf32,
}

impl Encoding {
    pub fn of(token: &Token) -> Self {
        match token.text.as_bytes() {
            [b'u', b'8', ..] => Self::Utf8,
            [b'u', ..] => Self::Utf16,
            [b'U', ..] => Self::Utf32,
            [b'L', ..] => Self::Wide,
            _ => Self::Plain,
        }
    }

    fn encode(self, character: char, units: &mut Vec<u32>) {
        match self {
            Self::Plain | Self::Utf8 => {
                units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from));
            }
            Self::Wide | Self::Utf16 => {
                let mut pair = [0; 2];
                units.extend(
                    character
                        .encode_utf16(&mut pair)
                        .iter()
                        .map(|&it| u32::from(it)),
                );
            }
            Self::Utf32 => units.push(character.into()),
        }
    }
}

/// A string literal's elements, without the terminating zero.
#[derive(Clone, Debug)]
pub struct Text {
    pub encoding: Encoding,
    pub units: Vec<u32>,
}

impl Text {
    pub fn plain(text: &str) -> Self {
        Self {
            encoding: Encoding::Plain,
            units: text.bytes().map(u32::from).collect(),
        }
    }

    /// As it is shown in a message, or given to the assembler.
    pub fn to_utf8(&self) -> String {
        if matches!(self.encoding, Encoding::Plain | Encoding::Utf8) {
            let bytes: Vec<u8> = self.units.iter().map(|&unit| unit as u8).collect();
            return String::from_utf8_lossy(&bytes).into();
        }
        let character = |&unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.units.iter().map(character).collect()
    }
}

/// What is between the quotes of a string or character token.
pub fn inside(token: &Token) -> &str {
    let start = token.text.find(['"', '\'']).unwrap_or(0);
    &token.text[start + 1..token.text.len() - 1]
}

pub fn units(token: &Token, encoding: Encoding) -> Result<Vec<u32>, Diagnostic> {
    let error = |problem: &str| Diagnostic::error(token.span, problem);
    let mut units = Vec::new();
    for piece in escape::pieces(inside(token)).map_err(|problem| error(&problem))? {
        match piece {
            Piece::Character(it) | Piece::UnknownEscape(it) => encoding.encode(it, &mut units),
            Piece::Number(value) if value > u16::MAX.into() && encoding != Encoding::Utf32 => {
                return Err(error("this escape does not fit in a 16-bit character"));
            }
            Piece::Number(value) => units.push(value),
        }
    }
    Ok(units)
}

/// Joins neighbouring string tokens. A prefix on one of them holds for all.
pub fn string(tokens: &[Token]) -> Result<Text, Diagnostic> {
    let mut encoding = Encoding::Plain;
    for token in tokens {
        match Encoding::of(token) {
            Encoding::Plain => {}
            own if encoding == Encoding::Plain || encoding == own => encoding = own,
            _ => {
                let message = "strings with different prefixes cannot be joined";
                return Err(Diagnostic::error(token.span, message));
            }
        }
    }
    let mut all = Vec::new();
    for token in tokens {
        all.extend(units(token, encoding)?);
    }
    Ok(Text {
        encoding,
        units: all,
    })
}

/// The value of a character constant. In one with no prefix, the last two bytes pack into a word,
/// the first above the second, as in gcc.
pub fn character(token: &Token) -> Result<i64, Diagnostic> {
    let encoding = Encoding::of(token);
    let error = |message| Err(Diagnostic::error(token.span, message));
    Ok(match (encoding, &units(token, encoding)?[..]) {
        (_, []) => return error("this character constant is empty"),
        (Encoding::Plain | Encoding::Wide, &[unit]) => (unit as i16).into(),
        (_, &[unit]) => unit.into(),
        (Encoding::Plain, &[.., high, low]) => ((high << 8 | low) as i16).into(),
        _ => return error("this character constant needs more than one element of its type"),
    })
}
