//! Splits text into preprocessing tokens, taking the longest match each time.

use super::token::{Token, TokenKind};
use crate::compiler::source::escape::{self, Piece};
use crate::compiler::source::{
    Diagnostic, Dialect, Name, Reporter, Span, Standard, Warning, limits,
};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// `start` is the number of the text's first byte.
pub fn tokenise(
    source: &str,
    start: usize,
    dialect: Dialect,
    reporter: &mut Reporter,
) -> Result<Vec<Token>, Diagnostic> {
    let clean = CleanText::new(source, dialect.has_trigraphs);
    let mut names: FxHashSet<Name> = FxHashSet::default();
    let mut tokens = Vec::new();
    let (mut position, mut starts_line, mut follows_space) = (0, true, false);
    let mut has_line_comment = false;
    while position < clean.text.len() {
        let rest = &clean.text[position..];
        let span = |length| clean.span(start, position, position + length);
        let blank = match rest.as_bytes() {
            [b' ' | b'\t' | b'\n' | 0x0b | 0x0c, ..] => 1,
            // In strict C89, this is a division and then a comment.
            [b'/', b'/', b'*', ..] if dialect.refuses(Standard::C99) => 0,
            [b'/', b'/', ..] => {
                if !std::mem::replace(&mut has_line_comment, true) {
                    reporter.newer_feature(span(2), "`//` comments", Standard::C99);
                }
                rest.find('\n').unwrap_or(rest.len())
            }
            [b'/', b'*', ..] => {
                4 + rest[2..]
                    .find("*/")
                    .ok_or_else(|| Diagnostic::error(span(2), "this comment has no closing `*/`"))?
            }
            [b'\\', ..] if rest[1..].trim_start_matches([' ', '\t']).starts_with('\n') => {
                let message = "white space comes between this `\\` and the end of its line";
                reporter.report(Diagnostic::warning(Warning::Constraint, span(1), message));
                rest.find('\n').map_or(0, |end| end + 1)
            }
            _ => 0,
        };
        if blank > 0 {
            (starts_line, follows_space) = (starts_line || rest.starts_with('\n'), true);
            position += blank;
            continue;
        }
        let (kind, length) = scan_as(rest, dialect.standard);
        if tokens.len() >= limits::TOKENS {
            return Err(Diagnostic::limit(span(length), "token", limits::TOKENS));
        }
        let spelling = match kind {
            TokenKind::Identifier => without_escapes(&rest[..length]),
            _ => Cow::from(&rest[..length]),
        };
        let text = names.get(&*spelling).cloned().unwrap_or_else(|| {
            let name = Name::from(spelling);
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

/// A source with its trigraphs replaced and then each backslash-newline removed. Each such change
/// takes out two bytes, so a list of where they were is enough to find the way back.
struct CleanText {
    text: String,
    /// Positions in the text as it was between the two steps.
    trigraphs: Vec<usize>,
    /// Positions in `text`.
    splices: Vec<usize>,
}

impl CleanText {
    fn new(source: &str, has_trigraphs: bool) -> Self {
        let (source, trigraphs) = match has_trigraphs {
            true => replace_trigraphs(source),
            false => (source.into(), Vec::new()),
        };
        let mut text = String::with_capacity(source.len());
        let mut splices = Vec::new();
        for piece in source.split("\\\n") {
            text += piece;
            splices.push(text.len());
        }
        splices.pop();
        Self {
            text,
            trigraphs,
            splices,
        }
    }

    /// The place in the source of the bytes `from..to`, without any splice at either end.
    fn span(&self, start: usize, from: usize, to: usize) -> Span {
        let from = from + 2 * self.splices.partition_point(|&splice| splice <= from);
        let to = to + 2 * self.splices.partition_point(|&splice| splice < to);
        let in_source =
            |position| start + position + 2 * self.trigraphs.partition_point(|&at| at < position);
        Span::new(in_source(from), in_source(to))
    }
}

/// Also lists where in the result they were.
fn replace_trigraphs(source: &str) -> (Cow<'_, str>, Vec<usize>) {
    const ENDINGS: &str = "=/'()!<>-";
    const MEANINGS: &str = "#\\^[]|{}~";
    let (mut text, mut places) = (String::with_capacity(source.len()), Vec::new());
    let mut rest = source;
    while let Some(first) = rest.chars().next() {
        let ending = rest.strip_prefix("??").and_then(|it| it.chars().next());
        if let Some(index) = ending.and_then(|ending| ENDINGS.find(ending)) {
            places.push(text.len());
            text += &MEANINGS[index..=index];
            rest = &rest[3..];
        } else {
            text.push(first);
            rest = &rest[first.len_utf8()..];
        }
    }
    (text.into(), places)
}

/// The kind and length of the token that `text` starts with, in the standard with the longest ones.
pub fn scan(text: &str) -> (TokenKind, usize) {
    scan_as(text, Standard::C23)
}

/// The token that has this text, unless the text is not exactly one.
pub fn whole_token(text: Name, span: Span) -> Option<Token> {
    let (kind, length) = scan(&text);
    (length == text.len() && kind != TokenKind::Other).then_some(Token {
        kind,
        text,
        span,
        starts_line: false,
        follows_space: true,
        is_painted: false,
    })
}

fn scan_as(text: &str, standard: Standard) -> (TokenKind, usize) {
    let is_c23 = standard >= Standard::C23;
    match text.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            (TokenKind::Number, number_length(text.as_bytes(), is_c23))
        }
        [b'"' | b'\'', ..] => literal(text, 0),
        [b'L' | b'u' | b'U', b'"' | b'\'', ..] => literal(text, 1),
        [b'u', b'8', b'"', ..] => literal(text, 2),
        [b'u', b'8', b'\'', ..] if is_c23 => literal(text, 2),
        _ if name_character(text).is_some() => (TokenKind::Identifier, name_length(text)),
        bytes => match punctuation_length(bytes) {
            Some(length) => (TokenKind::Punctuation, length),
            None => (
                TokenKind::Other,
                text.chars().next().map_or(0, char::len_utf8),
            ),
        },
    }
}

/// The character that `text` starts with, as itself or as a `\u` escape, if a name can have it.
/// Gives the rest of the text too.
fn name_character(text: &str) -> Option<(char, &str)> {
    let first = text.chars().next()?;
    let rest = &text[first.len_utf8()..];
    if first.is_alphanumeric() || first == '_' || first == '$' {
        return Some((first, rest));
    }
    if first != '\\' {
        return None;
    }
    match escape::read_escape(rest) {
        Ok((Piece::Character(letter), rest)) if !letter.is_ascii() && letter.is_alphanumeric() => {
            Some((letter, rest))
        }
        _ => None,
    }
}

fn name_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
    while let Some((_, after)) = name_character(rest) {
        rest = after;
    }
    text.len() - rest.len()
}

/// `caf\u00e9` and `café` are one name.
fn without_escapes(name: &str) -> Cow<'_, str> {
    if !name.contains('\\') {
        return name.into();
    }
    let (mut plain, mut rest) = (String::new(), name);
    while let Some((character, after)) = name_character(rest) {
        plain.push(character);
        rest = after;
    }
    plain.into()
}

fn literal(text: &str, prefix: usize) -> (TokenKind, usize) {
    match escape::quoted_length(&text[prefix..]) {
        Some(length) if text.as_bytes()[prefix] == b'"' => (TokenKind::String, prefix + length),
        Some(length) => (TokenKind::Character, prefix + length),
        None => (TokenKind::Other, text.find('\n').unwrap_or(text.len())),
    }
}

fn number_length(bytes: &[u8], has_separators: bool) -> usize {
    let mut length = 1;
    loop {
        length += match &bytes[length..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'\'', next, ..] if has_separators && next.is_ascii_alphanumeric() => 2,
            [next, ..] if next.is_ascii_alphanumeric() || matches!(next, b'.' | b'_') => 1,
            _ => return length,
        };
    }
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
