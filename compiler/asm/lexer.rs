//! Splits one line of assembly into tokens.

use crate::compiler::source::{BinaryOp, Diagnostic, Span, escape, stray_character};

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    /// A mnemonic, directive, register or symbol, with any `.` or `$`.
    Word(&'a str),
    Number(i64),
    Text(Vec<u16>),
    Punctuation(&'a str),
}

/// `span_of` turns a range of the line into a span.
pub fn tokenise<'a>(
    line: &'a str,
    span_of: &dyn Fn(usize, usize) -> Span,
) -> Result<Vec<(Token<'a>, Span)>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut rest = line;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace());
        let Some(first) = rest.chars().next().filter(|&first| first != ';') else {
            return Ok(tokens);
        };
        let start = line.len() - rest.len();
        let is_word_part = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '$');
        let length = match first {
            '"' | '\'' => escape::quoted_length(rest).ok_or_else(|| {
                Diagnostic::error(
                    span_of(start, line.len()),
                    format!("missing the closing `{first}`"),
                )
            })?,
            _ if is_word_part(first) => rest.find(|c| !is_word_part(c)).unwrap_or(rest.len()),
            _ if rest.get(..2).and_then(BinaryOp::from_text).is_some() => 2,
            _ if "+-*/%&|^~!<>()[],:?".contains(first) => 1,
            _ => {
                return Err(stray_character(
                    first,
                    span_of(start, start + first.len_utf8()),
                ));
            }
        };
        let (text, span) = (&rest[..length], span_of(start, start + length));
        let error = |message: String| Diagnostic::error(span, message);
        let token = match first {
            '"' => Token::Text(escape::unescape(&text[1..length - 1]).map_err(error)?),
            '\'' => match escape::unescape(&text[1..length - 1]).map_err(error)?[..] {
                [word] => Token::Number(word.into()),
                _ => return Err(error("a character literal holds exactly one byte".into())),
            },
            '0'..='9' => Token::Number(
                number(text).ok_or_else(|| error(format!("`{text}` is not a number")))?,
            ),
            _ if is_word_part(first) => Token::Word(text),
            _ => Token::Punctuation(text),
        };
        tokens.push((token, span));
        rest = &rest[length..];
    }
}

/// Decimal, `0x` hexadecimal, `0b` binary or, as in C, octal after a zero.
fn number(text: &str) -> Option<i64> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'b' | b'B', ..] => (&text[2..], 2),
        [b'0', ..] => (text, 8),
        _ => (text, 10),
    };
    i64::from_str_radix(digits, radix).ok()
}
