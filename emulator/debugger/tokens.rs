//! Cuts an expression into tokens, and works out its literals.

use super::integer::IntegerType;
use super::value::Value;

/// Longer ones come first. `++` and `--` are here so that they are refused, and not read as two
/// signs.
const PUNCTUATION: [&str; 31] = [
    "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+", "-", "*", "/", "%", "<",
    ">", "&", "|", "^", "~", "!", "?", ":", "(", ")", "[", "]", ".", "=",
];

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    /// The value of a number or a character.
    pub literal: Option<Value>,
}

impl Token<'_> {
    pub fn is_name(self) -> bool {
        self.literal.is_none() && self.text.starts_with(is_name_part)
    }
}

fn is_name_part(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

pub fn tokenise(text: &str) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    let mut rest = text.trim();
    while !rest.is_empty() {
        let token = first_token(rest).ok_or_else(|| format!("cannot understand `{rest}`"))?;
        rest = rest[token.text.len()..].trim_start();
        tokens.push(token);
    }
    Ok(tokens)
}

fn first_token(text: &str) -> Option<Token<'_>> {
    let (length, literal) = match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            let length = number_length(text.as_bytes());
            (length, Some(number(&text[..length].to_ascii_lowercase())?))
        }
        [b'\'', first, ..] => {
            // The quote in `'\''` does not close it.
            let inside = if *first == b'\\' { 3 } else { 2 };
            let close = inside + text.get(inside..)?.find('\'')?;
            (close + 1, Some(Value::int(character(&text[1..close])?)))
        }
        _ if text.starts_with(is_name_part) => {
            (text.find(|c| !is_name_part(c)).unwrap_or(text.len()), None)
        }
        _ => (
            PUNCTUATION
                .iter()
                .find(|&mark| text.starts_with(mark))?
                .len(),
            None,
        ),
    };
    Some(Token {
        text: &text[..length],
        literal,
    })
}

fn number_length(bytes: &[u8]) -> usize {
    let is_hexadecimal = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let continues = |pair: &&[u8]| match pair {
        [b'e' | b'E', b'+' | b'-'] => !is_hexadecimal,
        _ => pair[1].is_ascii_alphanumeric() || pair[1] == b'.',
    };
    1 + bytes.windows(2).take_while(continues).count()
}

/// `text` is in lower case.
fn number(text: &str) -> Option<Value> {
    if !text.starts_with("0x") && text.contains(['.', 'e']) {
        return match text.strip_suffix('f') {
            Some(single) => single
                .parse::<f32>()
                .ok()
                .map(|number| Value::Float(number.into())),
            None => text
                .strip_suffix('l')
                .unwrap_or(text)
                .parse()
                .ok()
                .map(Value::Float),
        };
    }
    let digits = text.trim_end_matches(['u', 'l']);
    let (bits, is_unsigned) = match &text[digits.len()..] {
        "" => (16, false),
        "u" => (16, true),
        "l" => (32, false),
        "ul" | "lu" => (32, true),
        "ll" => (64, false),
        "ull" | "llu" => (64, true),
        _ => return None,
    };
    let (digits, radix) = match digits.as_bytes() {
        [b'0', b'x', ..] => (&digits[2..], 16),
        [b'0', b'b', ..] => (&digits[2..], 2),
        [b'0', ..] => (digits, 8),
        _ => (digits, 10),
    };
    let number = u64::from_str_radix(digits, radix).ok()?;
    let may_be_unsigned = radix != 10 || i64::try_from(number).is_err();
    let ty = IntegerType { bits, is_unsigned }.widened_for(number.into(), may_be_unsigned)?;
    Some(Value::Integer(number.into(), ty))
}

/// `text` is what lies between the quotes.
fn character(text: &str) -> Option<i16> {
    let word = match text.as_bytes() {
        [plain] | [b'\\', plain @ (b'\\' | b'\'' | b'"' | b'?')] => (*plain).into(),
        [b'\\', b'x', ..] => u16::from_str_radix(&text[2..], 16).ok()?,
        [b'\\', b'0'..=b'7', ..] => u16::from_str_radix(&text[1..], 8).ok()?,
        // These stand for the codes from 7 on.
        [b'\\', letter] => 7 + b"abtnvfr".iter().position(|known| known == letter)? as u16,
        _ => return None,
    };
    Some(word as i16)
}
