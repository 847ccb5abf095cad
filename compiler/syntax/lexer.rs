//! Splits text into preprocessing tokens, taking the longest match each time.

use super::token::{Token, TokenKind};
use crate::compiler::source::{Diagnostic, Name, Span, escape, limits};
use rustc_hash::FxHashSet;

/// `start` is the number of the text's first byte.
pub fn tokenise(source: &str, start: usize) -> Result<Vec<Token>, Diagnostic> {
    let (text, splices) = splice_lines(source);
    let original = |position: usize, is_end: bool| {
        start
            + position
            + 2 * splices
                .partition_point(|&splice| splice < position || (splice == position && !is_end))
    };
    let mut names: FxHashSet<Name> = FxHashSet::default();
    let mut tokens = Vec::new();
    let (mut position, mut starts_line, mut follows_space) = (0, true, false);
    while position < text.len() {
        let rest = &text[position..];
        let span = |length| Span::new(original(position, false), original(position + length, true));
        let blank = match rest.as_bytes() {
            [b' ' | b'\t' | b'\n' | 0x0b | 0x0c, ..] => 1,
            [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
            [b'/', b'*', ..] => {
                4 + rest[2..]
                    .find("*/")
                    .ok_or_else(|| Diagnostic::error(span(2), "this comment has no closing `*/`"))?
            }
            _ => 0,
        };
        if blank > 0 {
            (starts_line, follows_space) = (starts_line || rest.starts_with('\n'), true);
            position += blank;
            continue;
        }
        let (kind, length) = scan(rest);
        if tokens.len() >= limits::TOKENS {
            return Err(Diagnostic::limit(span(length), "token", limits::TOKENS));
        }
        let text = names.get(&rest[..length]).cloned().unwrap_or_else(|| {
            let name = Name::from(&rest[..length]);
            names.insert(name.clone());
            name
        });
        tokens.push(Token {
            kind,
            text,
            span: span(length),
            starts_line,
            follows_space,
            is_painted: false,
        });
        (position, starts_line, follows_space) = (position + length, false, false);
    }
    Ok(tokens)
}

/// Removes each backslash-newline, and lists where in the result they were.
fn splice_lines(source: &str) -> (String, Vec<usize>) {
    let mut text = String::with_capacity(source.len());
    let mut splices = Vec::new();
    for piece in source.split("\\\n") {
        text += piece;
        splices.push(text.len());
    }
    splices.pop();
    (text, splices)
}

/// The kind and length of the token that `text` starts with.
pub fn scan(text: &str) -> (TokenKind, usize) {
    let is_name_part = |c: char| c.is_alphanumeric() || c == '_';
    match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            (TokenKind::Number, number_length(text.as_bytes()))
        }
        [b'"' | b'\'', ..] => literal(text, 0),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => literal(text, 1),
        [b'u', b'8', b'"', ..] => literal(text, 2),
        _ if text.starts_with(is_name_part) => (
            TokenKind::Identifier,
            text.find(|c| !is_name_part(c)).unwrap_or(text.len()),
        ),
        bytes => match punctuation_length(bytes) {
            Some(length) => (TokenKind::Punctuation, length),
            None => (
                TokenKind::Other,
                text.chars().next().map_or(0, char::len_utf8),
            ),
        },
    }
}

fn literal(text: &str, prefix: usize) -> (TokenKind, usize) {
    match escape::quoted_length(&text[prefix..]) {
        Some(length) if text.as_bytes()[prefix] == b'"' => (TokenKind::String, prefix + length),
        Some(length) => (TokenKind::Character, prefix + length),
        None => (TokenKind::Other, text.find('\n').unwrap_or(text.len())),
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let continues = |pair: &&[u8]| {
        pair[1].is_ascii_alphanumeric()
            || matches!(
                pair,
                [_, b'.' | b'_'] | [b'e' | b'E' | b'p' | b'P', b'+' | b'-']
            )
    };
    1 + bytes.windows(2).take_while(continues).count()
}

fn punctuation_length(bytes: &[u8]) -> Option<usize> {
    Some(match bytes {
        [b'%', b':', b'%', b':', ..] => 4,
        [b'.', b'.', b'.', ..] | [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] => 3,
        [a @ (b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'#'), b, ..] if a == b => 2,
        [a, b'=', ..] if b"+-*/%&|^<>=!".contains(a) => 2,
        [b'-' | b':' | b'%', b'>', ..] | [b'<' | b'%', b':', ..] | [b'<', b'%', ..] => 2,
        [a, ..] if b"+-*/%&|^<>=!~?:;,.#()[]{}".contains(a) => 1,
        _ => return None,
    })
}
