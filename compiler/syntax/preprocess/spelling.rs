//! Warnings about how a single token is written.

use crate::compiler::source::escape::{self, Piece};
use crate::compiler::source::{Diagnostic, Reporter, Standard, Warning};
use crate::compiler::syntax::token::{Token, TokenKind};

/// Notes what `-pedantic` objects to.
pub fn check_extensions(token: &Token, reporter: &mut Reporter) {
    let (text, span) = (&*token.text, token.span);
    match token.kind {
        TokenKind::Identifier if text.contains('$') => reporter.extension(span, "`$` in names"),
        TokenKind::Identifier if !text.is_ascii() => {
            reporter.newer_feature(span, "names with letters outside ASCII", Standard::C99);
        }
        TokenKind::String | TokenKind::Character if text.contains('\\') => {
            let pieces = escape::iso_pieces(text).unwrap_or_default();
            if pieces
                .iter()
                .any(|piece| matches!(piece, Piece::UnknownEscape('e' | 'E')))
            {
                reporter.extension(span, "the escape `\\e`");
            }
        }
        _ => {}
    }
}

/// An unclosed quote is an error in code. This is for skipped text and for macros' bodies.
pub fn check_quote(token: &Token, reporter: &mut Reporter) {
    if token.kind == TokenKind::Other
        && let Some(quote) = token.text.chars().find(|c| matches!(c, '"' | '\''))
    {
        let message = format!("missing the closing `{quote}`");
        let warning = Diagnostic::warning(Warning::Constraint, token.span, message);
        reporter.report(warning.note("even unused text is split into tokens, but for comments"));
    }
}
