//! Preprocessing tokens. Keywords are still identifiers here, and numbers are still text.

use crate::compiler::source::{Name, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Identifier,
    Number,
    Character,
    String,
    Punctuation,
    /// A stray character or an unclosed quote, which is an error only if it survives preprocessing.
    Other,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: Name,
    pub span: Span,
    pub starts_line: bool,
    pub follows_space: bool,
    /// A macro's name that was met inside its own expansion, and so is never expanded.
    pub is_painted: bool,
}

impl Token {
    /// A new token in this one's place.
    pub fn replaced_by(&self, kind: TokenKind, text: &str) -> Token {
        Token {
            kind,
            text: text.into(),
            is_painted: false,
            ..*self
        }
    }

    /// A number in this token's place.
    pub fn replaced_by_number(&self, value: impl ToString) -> Token {
        self.replaced_by(TokenKind::Number, &value.to_string())
    }

    /// Compares the text, reading a digraph as the punctuation that it stands for.
    pub fn is(&self, text: &str) -> bool {
        self.meaning() == text
    }

    pub fn meaning(&self) -> &str {
        match &*self.text {
            "<:" => "[",
            ":>" => "]",
            "<%" => "{",
            "%>" => "}",
            "%:" => "#",
            "%:%:" => "##",
            text => text,
        }
    }

    pub fn is_identifier(&self) -> bool {
        self.kind == TokenKind::Identifier
    }

    /// How this token changes the number of open brackets.
    pub fn nesting(&self) -> isize {
        match self.meaning() {
            "(" | "[" | "{" => 1,
            ")" | "]" | "}" => -1,
            _ => 0,
        }
    }
}

/// Splits tokens that start with `(` into those inside the brackets and those after them.
pub fn split_bracketed(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    tokens.first().filter(|open| open.is("("))?;
    let mut depth = 0;
    for (index, token) in tokens.iter().enumerate() {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        if depth == 0 {
            return Some((&tokens[1..index], &tokens[index + 1..]));
        }
    }
    None
}

/// The tokens as they were written, with one space wherever there was any.
pub fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        text += if token.follows_space && !text.is_empty() {
            " "
        } else {
            ""
        };
        text += &token.text;
    }
    text
}
