//! Turns preprocessed tokens into words: finds keywords, reads literals, joins neighbouring strings
//! and takes out attributes.

use super::attributes::{self, Attributes};
use super::keywords;
use super::literal::{self, Encoding, Number, Text};
use super::token::{Token, TokenKind};
use crate::compiler::source::escape::{self, Piece};
use crate::compiler::source::{
    Diagnostic, Dialect, Name, Reporter, Span, Standard, Warning, limits, stray_character,
};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug)]
pub enum Terminal {
    /// A keyword or punctuation.
    Fixed(&'static str),
    Name(Name),
    Number(Number),
    Character(Encoding, i64),
    String(Text),
    // `feed.rs` makes these three.
    IsType,
    IsNotType,
    EnumColon,
}

#[derive(Clone, Debug)]
pub struct Word {
    pub terminal: Terminal,
    pub span: Span,
    /// Those that stand just before this word.
    pub attributes: Attributes,
}

impl Word {
    pub fn is(&self, text: &str) -> bool {
        matches!(self.terminal, Terminal::Fixed(fixed) if fixed == text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn name(&self) -> Option<&Name> {
        match &self.terminal {
            Terminal::Name(name) => Some(name),
            _ => None,
        }
    }

    /// How this word changes the number of open brackets.
    pub fn nesting(&self) -> isize {
        isize::from(self.is_any(&["(", "[", "{"])) - isize::from(self.is_any(&[")", "]", "}"]))
    }
}

pub fn words(tokens: &[Token], dialect: Dialect, reporter: &mut Reporter) -> Option<Vec<Word>> {
    let errors_before = reporter.error_count();
    let mut reader = Reader {
        rest: tokens,
        soft_keywords: keywords::soft(tokens, dialect.standard),
        dialect,
        reporter,
    };
    let words = reader.read_all();
    (reporter.error_count() == errors_before).then_some(words)
}

struct Reader<'a> {
    rest: &'a [Token],
    soft_keywords: FxHashMap<&'static str, &'static str>,
    dialect: Dialect,
    reporter: &'a mut Reporter,
}

impl Reader<'_> {
    fn read_all(&mut self) -> Vec<Word> {
        let mut words = Vec::with_capacity(self.rest.len());
        let (mut depth, mut attributes, mut last_bad_line) = (0, Attributes::default(), None);
        while let Some(first) = self.rest.first().filter(|_| !self.reporter.is_full()) {
            if let Some(more) = attributes::take(&mut self.rest, self.reporter) {
                attributes = attributes.with(more);
                continue;
            }
            depth += first.nesting();
            if depth > limits::NESTING as isize {
                let error = Diagnostic::limit(first.span, "nesting", limits::NESTING);
                self.reporter.report(error);
                break;
            }
            let is_string = |token: &&Token| token.kind == TokenKind::String;
            let length = self.rest.iter().take_while(is_string).count().max(1);
            let tokens;
            (tokens, self.rest) = self.rest.split_at(length);
            if first.is("__extension__") {
                self.excuse_extension(first);
                continue;
            }
            match self.terminal(tokens) {
                Ok(terminal) => words.push(Word {
                    terminal,
                    span: first.span.to(tokens[length - 1].span),
                    attributes: std::mem::take(&mut attributes),
                }),
                Err(error) => {
                    // One bad character tends to spoil the rest of its line.
                    let line = self.reporter.sources.line(first.span);
                    if last_bad_line.replace(line) != Some(line) {
                        self.reporter.report(error);
                    }
                }
            }
        }
        words
    }

    /// `__extension__` keeps `-pedantic` quiet up to the end of its statement or its brackets.
    fn excuse_extension(&mut self, keyword: &Token) {
        if self.reporter.is_excused(keyword.span) {
            return;
        }
        let (mut depth, mut span) = (0, keyword.span);
        for token in self.rest {
            depth += token.nesting();
            if depth < 0 || (depth == 0 && token.is(";")) {
                break;
            }
            span = span.to(token.span);
        }
        self.reporter.excuse(span);
    }

    fn precedes(&self, texts: &[&str]) -> bool {
        let next = self.rest.first();
        next.is_some_and(|next| texts.iter().any(|text| next.is(text)))
    }

    /// There are several `tokens` only if they are strings.
    fn terminal(&mut self, tokens: &[Token]) -> Result<Terminal, Diagnostic> {
        let token = &tokens[0];
        match token.kind {
            TokenKind::Number => self.number(token),
            TokenKind::Character => self.character(token),
            TokenKind::String => {
                for token in tokens {
                    self.check_quoted(token);
                }
                Ok(Terminal::String(literal::string(tokens)?))
            }
            TokenKind::Identifier => self.identifier(token),
            _ if token.is("?") && self.precedes(&["?"]) => {
                let error = Diagnostic::error(token.span, "`??` is no operator");
                Err(error.help("if this is a trigraph, compile with `-trigraphs`"))
            }
            _ => match keywords::fixed(token.meaning()) {
                Some(text) => Ok(Terminal::Fixed(text)),
                None => Err(stray(token)),
            },
        }
    }

    fn identifier(&mut self, token: &Token) -> Result<Terminal, Diagnostic> {
        let (text, span) = (&*token.text, token.span);
        let unsupported = |feature| Err(Diagnostic::unsupported(span, feature));
        let keyword = match text {
            "_Complex" | "_Imaginary" | "__complex__" => return unsupported("`_Complex` numbers"),
            "_Atomic" => return unsupported("`_Atomic` types"),
            "_Thread_local" | "__thread" => return unsupported("threads or `_Thread_local`"),
            "__int128" => return unsupported("`__int128`"),
            "asm" if self.precedes(&["(", "volatile", "__volatile__"]) => Some("__asm__"),
            _ => keywords::fixed(text).or_else(|| self.soft_keywords.get(text).copied()),
        };
        let Some(keyword) = keyword else {
            return Ok(Terminal::Name(token.text.clone()));
        };
        if let Some(since) =
            keywords::since(text).filter(|_| self.dialect.is_iso || text != "typeof")
        {
            self.reporter
                .newer_feature(span, &format!("`{text}`"), since);
        } else if text == "long" && self.precedes(&["long"]) {
            self.reporter
                .newer_feature(span, "`long long`", Standard::C99);
        }
        Ok(Terminal::Fixed(keyword))
    }

    fn number(&mut self, token: &Token) -> Result<Terminal, Diagnostic> {
        let number = literal::number(token)?;
        let newer = match (number, token.text.as_bytes()) {
            (_, [b'0', b'b' | b'B', ..]) => Some(("binary constants", Standard::C23)),
            (Number::Integer { longs: 2, .. }, _) => Some(("`long long`", Standard::C99)),
            (Number::Integer { .. }, _) => None,
            (_, [b'0', b'x' | b'X', ..]) => Some(("hexadecimal floats", Standard::C99)),
            _ => None,
        };
        if let Some((feature, since)) = newer {
            self.reporter.newer_feature(token.span, feature, since);
        }
        Ok(Terminal::Number(number))
    }

    fn character(&mut self, token: &Token) -> Result<Terminal, Diagnostic> {
        let (value, encoding) = (literal::character(token)?, Encoding::of(token));
        self.check_quoted(token);
        let message = match literal::units(token, encoding)?.len() {
            1 => return Ok(Terminal::Character(encoding, value)),
            2 => "this character constant holds two bytes",
            _ => "this character constant is too long, so only its last two bytes count",
        };
        let warning = Diagnostic::warning(Warning::Multichar, token.span, message);
        self.reporter
            .report(warning.help("a string is written in double quotes"));
        Ok(Terminal::Character(encoding, value))
    }

    fn check_quoted(&mut self, token: &Token) {
        let (text, span) = (literal::inside(token), token.span);
        let is_trigraph =
            |three: &[u8]| three.starts_with(b"??") && b"=/'()!<>-".contains(&three[2]);
        if !self.dialect.has_trigraphs && text.as_bytes().windows(3).any(is_trigraph) {
            let message = "without `-trigraphs`, this `??` stays as it is";
            self.reporter
                .report(Diagnostic::warning(Warning::Trigraphs, span, message));
        }
        if !matches!(Encoding::of(token), Encoding::Plain | Encoding::Wide) {
            self.reporter
                .newer_feature(span, "Unicode literals", Standard::C11);
        }
        for piece in escape::iso_pieces(text).unwrap_or_default() {
            match piece {
                Piece::UnknownEscape('e' | 'E') => {
                    self.reporter.extension(span, "the escape `\\e`")
                }
                Piece::UnknownEscape(letter) => {
                    let message = format!("unknown escape `\\{letter}`");
                    let warning = Diagnostic::warning(Warning::Constraint, span, message);
                    self.reporter
                        .report(warning.help("a backslash is written `\\\\`"));
                }
                _ => {}
            }
        }
    }
}

/// The error for an unclosed quote, or a character that C has no use for.
fn stray(token: &Token) -> Diagnostic {
    let text = &token.text;
    match text.chars().find(|c| matches!(c, '"' | '\'')) {
        Some(quote) => match text.chars().find(|c| "“”‘’".contains(*c)) {
            Some(curly) => stray_character(curly, token.span),
            None => Diagnostic::error(token.span, format!("missing the closing `{quote}`")),
        },
        None => stray_character(text.chars().next().unwrap_or(' '), token.span),
    }
}
