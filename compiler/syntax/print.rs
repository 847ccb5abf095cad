//! Shows the front end's results as text: `-E`, `--emit tokens` and `--emit ast`.

use super::ast::{External, Spanned};
use super::lexer;
use super::token::Token;
use crate::compiler::source::{SourceMap, escape};
use crate::printable;

const WIDTH: usize = 100;

/// Source text that reads back as the same tokens, with the original line breaks.
pub fn preprocessed(tokens: &[Token], sources: &SourceMap) -> String {
    let mut text = String::new();
    let mut last: Option<&Token> = None;
    for token in tokens {
        if let Some(last) = last {
            if sources.line(token.span) != sources.line(last.span)
                && token.span.start >= last.span.end
                || sources.is_library(token.span) != sources.is_library(last.span)
            {
                text.push('\n');
            } else if token.follows_space || would_join(last, token) {
                text.push(' ');
            }
        }
        text += &token.text;
        last = Some(token);
    }
    text + "\n"
}

/// Whether two tokens need a space between them to be read as themselves again.
fn would_join(left: &Token, right: &Token) -> bool {
    // These start a comment, or are two thirds of `...` or of `%:%:`, which the next token might
    // finish.
    let starts_something = matches!(
        (&*left.text, &*right.text),
        ("/", _) | (".", ".") | ("%:", "%")
    );
    starts_something || lexer::scan(&format!("{}{}", left.text, right.text)).1 != left.text.len()
}

/// One line for each token that does not come from a library header.
pub fn tokens(tokens: &[Token], sources: &SourceMap) -> String {
    let describe = |token: &Token| {
        let (file, bytes) = sources
            .locate(token.span)
            .filter(|_| !sources.is_library(token.span))?;
        let file = &sources.files[file];
        let line = file.line_of(bytes.start);
        let place = format!("{line}:{}", bytes.start - file.line_starts()[line - 1] + 1);
        Some(format!(
            "{place:<8}{:<12}{}\n",
            format!("{:?}", token.kind).to_lowercase(),
            token.text
        ))
    };
    printable::without_controls(&tokens.iter().filter_map(describe).collect::<String>())
}

/// The tree of each declaration that does not come from a library header.
pub fn tree(unit: &[Spanned<External>], sources: &SourceMap) -> String {
    unit.iter()
        .filter(|external| !sources.is_library(external.span))
        .map(|external| fold(&format!("{external:?}")))
        .collect()
}

/// Breaks `Debug` text over indented lines, wherever a bracketed group does not fit on one.
fn fold(flat: &str) -> String {
    let mut text = String::new();
    let mut broken: Vec<bool> = Vec::new();
    let (mut rest, mut line_start) = (flat, 0);
    while let Some(first) = rest.chars().next() {
        let length = if first == '"' {
            escape::quoted_length(rest).unwrap_or(1)
        } else {
            first.len_utf8()
        };
        text += &rest[..length];
        let breaks_here = match first {
            '(' | '[' | '{' => {
                broken.push(!closes_within(
                    rest,
                    WIDTH.saturating_sub(text.len() - line_start).max(WIDTH / 4),
                ));
                broken.last() == Some(&true)
            }
            ')' | ']' | '}' => broken.pop().is_none(),
            _ => first == ',' && broken.last() == Some(&true),
        };
        rest = &rest[length..];
        if breaks_here {
            line_start = text.len() + 1;
            text += &format!("\n{:1$}", "", (2 * broken.len()).min(WIDTH));
            rest = rest.trim_start();
        }
    }
    text + "\n"
}

fn closes_within(group: &str, room: usize) -> bool {
    let mut depth = 0;
    group.bytes().take(room).any(|byte| {
        depth += i32::from(b"([{".contains(&byte)) - i32::from(b")]}".contains(&byte));
        depth == 0
    })
}
