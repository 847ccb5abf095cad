//! Turns preprocessed tokens into the grammar's terminals.
//!
//! An LR parser reads one token ahead, which is too early to know whether a name has just become a
//! typedef. So each identifier is fed as two terminals, the name and then its class, and the class
//! is looked up only when the parser asks for it (Jourdan and Pottier, "A simple, possibly correct
//! LR parser for C11").

use super::ast::{Inlining, Spanned};
use super::literal::{self, Number};
use super::scopes::Scopes;
use super::token::{Token, TokenKind};
use crate::compiler::source::{Diagnostic, Name, Reporter, Span, Warning, limits, stray_character};

#[derive(Clone, Debug)]
pub enum Terminal {
    /// A keyword or punctuation.
    Fixed(&'static str),
    Name(Name),
    IsType,
    IsNotType,
    Number(Number),
    Character(i16),
    String(Vec<u16>),
}

#[derive(Clone, Debug)]
pub struct Word {
    pub terminal: Terminal,
    pub span: Span,
    /// From an `__attribute__` just before this word, or just after it.
    pub inlining: Inlining,
}

impl Word {
    pub fn is(&self, text: &str) -> bool {
        matches!(self.terminal, Terminal::Fixed(fixed) if fixed == text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }
}

/// Declares `fixed`, which finds the grammar's spelling of a keyword or punctuation.
macro_rules! fixed_terminals {
    ($($text:literal $(| $alias:literal)*)*) => {
        fn fixed(text: &str) -> Option<&'static str> {
            match text { $($text $(| $alias)* => Some($text),)* _ => None }
        }
    };
}

fixed_terminals! {
    "auto" "break" "case" "char" "const" "continue" "default" "do" "double" "else" "enum"
    "extern" "float" "for" "goto" "if" "inline" | "__inline" | "__inline__" "int" "long"
    "register" "restrict" | "__restrict" | "__restrict__" "return" "short" "signed" "sizeof"
    "static" "struct" "switch" "typedef" "union" "unsigned" "void" "volatile" | "__volatile__"
    "while" "_Alignas" "_Alignof" "_Bool" "_Generic" "_Noreturn" "_Static_assert"
    "__asm__" | "__asm" "__int8" "__type"
    "(" ")" "[" "]" "{" "}" "." "->" "++" "--" "&" "*" "+" "-" "~" "!" "/" "%" "<<" ">>" "<" ">"
    "<=" ">=" "==" "!=" "^" "|" "&&" "||" "?" ":" ";" "..." "=" "*=" "/=" "%=" "+=" "-=" "<<="
    ">>=" "&=" "^=" "|=" ","
}

/// Finds keywords, reads literals, joins neighbouring strings and takes out attributes.
pub fn words(tokens: &[Token], reporter: &mut Reporter) -> Option<Vec<Word>> {
    let errors_before = reporter.error_count();
    let mut words: Vec<Word> = Vec::with_capacity(tokens.len());
    let (mut rest, mut depth, mut inlining) = (tokens, 0, Inlining::Allowed);
    let mut last_bad_line = None;
    while let Some(token) = rest.split_off_first().filter(|_| !reporter.is_full()) {
        depth += token.nesting();
        if depth > limits::NESTING as isize {
            reporter.report(Diagnostic::limit(token.span, "nesting", limits::NESTING));
            break;
        }
        if token.is("__attribute__") {
            inlining = attributes(token, &mut rest, reporter).unwrap_or(inlining);
            continue;
        }
        match (terminal(token, rest, reporter), words.last_mut()) {
            (
                Ok(Terminal::String(more)),
                Some(Word {
                    terminal: Terminal::String(text),
                    span,
                    ..
                }),
            ) => {
                text.extend(more);
                *span = span.to(token.span);
            }
            (Ok(terminal), _) => words.push(Word {
                terminal,
                span: token.span,
                inlining: std::mem::take(&mut inlining),
            }),
            (Err(error), _) => {
                // One bad character tends to spoil the rest of its line.
                let line = reporter.sources.line(token.span);
                if last_bad_line.replace(line) != Some(line) {
                    reporter.report(error);
                }
            }
        }
    }
    (reporter.error_count() == errors_before).then_some(words)
}

fn terminal(
    token: &Token,
    rest: &[Token],
    reporter: &mut Reporter,
) -> Result<Terminal, Diagnostic> {
    let unsupported = |feature| Err(Diagnostic::unsupported(token.span, feature));
    let precedes = |texts: &[&str]| {
        rest.first()
            .is_some_and(|next| texts.iter().any(|text| next.is(text)))
    };
    Ok(match (token.kind, token.meaning()) {
        (TokenKind::Number, _) => Terminal::Number(literal::number(token)?),
        (TokenKind::String, text) => {
            if text.match_indices("??").any(|(at, _)| {
                text[at + 2..].starts_with(['=', '/', '\'', '(', ')', '!', '<', '>', '-'])
            }) {
                let message = "RC does not have trigraphs, so this `??` stays as it is";
                reporter.report(Diagnostic::warning(Warning::Trigraphs, token.span, message));
            }
            Terminal::String(literal::quoted(token)?)
        }
        (TokenKind::Character, _) => {
            if literal::quoted(token)?.len() == 2 {
                let warning = Diagnostic::warning(
                    Warning::Multichar,
                    token.span,
                    "this character constant holds two bytes",
                );
                reporter.report(warning.help("a string is written in double quotes"));
            }
            Terminal::Character(literal::character(token)?)
        }
        (_, "?") if precedes(&["?"]) => return unsupported("trigraphs"),
        (_, "_Complex" | "_Imaginary") => return unsupported("`_Complex` numbers"),
        (_, "_Atomic") => return unsupported("`_Atomic` types"),
        (_, "_Thread_local" | "__thread") => return unsupported("threads or `_Thread_local`"),
        (_, "__typeof__" | "__typeof") => return unsupported("GNU's `typeof`"),
        (_, "__extension__" | "__int128" | "__label__" | "__auto_type") => {
            return Err(Diagnostic::unsupported(
                token.span,
                &format!("the GNU extension `{}`", token.text),
            ));
        }
        (_, "asm") if precedes(&["(", "volatile", "__volatile__"]) => Terminal::Fixed("__asm__"),
        (_, text) if fixed(text).is_some() => Terminal::Fixed(fixed(text).unwrap_or_default()),
        (TokenKind::Identifier, _) => Terminal::Name(token.text.clone()),
        (_, text) => {
            return Err(match text.chars().find(|c| matches!(c, '"' | '\'')) {
                Some(quote) => match text.chars().find(|c| "“”‘’".contains(*c)) {
                    Some(curly) => stray_character(curly, token.span),
                    None => Diagnostic::error(token.span, format!("missing the closing `{quote}`")),
                },
                None => stray_character(text.chars().next().unwrap_or(' '), token.span),
            });
        }
    })
}

/// Consumes the `((...))` after `__attribute__`.
fn attributes(keyword: &Token, rest: &mut &[Token], reporter: &mut Reporter) -> Option<Inlining> {
    let (mut depth, mut inlining) = (0, None);
    while let Some(token) = rest.split_off_first() {
        depth += token.nesting();
        match token.text.trim_matches('_') {
            ")" if depth == 0 => return inlining,
            _ if depth <= 0 => break,
            _ if depth != 2 || !token.is_identifier() => {}
            "noinline" => inlining = Some(Inlining::Never),
            "always_inline" => inlining = Some(Inlining::Always),
            name => {
                let message = format!("the attribute `{name}` is ignored");
                reporter.report(Diagnostic::warning(
                    Warning::Attributes,
                    token.span,
                    message,
                ));
            }
        }
    }
    reporter.report(Diagnostic::error(
        keyword.span,
        "expected `__attribute__((...))`",
    ));
    None
}

/// What the grammar's actions work with. A location is an index into `words`.
pub struct Feed<'a> {
    pub words: &'a [Word],
    pub scopes: Scopes<'a>,
}

impl Feed<'_> {
    pub fn terminals(&self) -> impl Iterator<Item = (usize, Terminal, usize)> {
        self.words
            .iter()
            .enumerate()
            .flat_map(move |(index, word)| {
                let name = if let Terminal::Name(name) = &word.terminal {
                    Some(name)
                } else {
                    None
                };
                let class = name.into_iter().map(move |name| self.class(name, index));
                std::iter::once(word.terminal.clone())
                    .chain(class)
                    .map(move |terminal| (index, terminal, index + 1))
            })
    }

    /// An undeclared name that stands where only a type could counts as one, so that the error is
    /// "unknown type".
    fn class(&self, name: &str, index: usize) -> Terminal {
        let looks_like_type = || {
            let before = index.checked_sub(1).map(|index| &self.words[index]);
            let starts_declaration = before.is_none_or(|word| {
                word.is_any(&[";", "{", "}", "const", "static", "extern", "typedef"])
                    || (word.is_any(&["(", ","]) && self.scopes.is_file_scope())
            });
            let after = self.words.get(index + 1);
            after.is_some_and(|word| {
                matches!(word.terminal, Terminal::Name(_)) || (word.is("*") && starts_declaration)
            })
        };
        if self.scopes.is_type(name).unwrap_or_else(looks_like_type) {
            Terminal::IsType
        } else {
            Terminal::IsNotType
        }
    }

    pub fn spanned<T>(&self, start: usize, node: T, end: usize) -> Spanned<T> {
        Spanned {
            node,
            span: self.words[start].span.to(self.words[end - 1].span),
        }
    }

    pub fn boxed<T>(&self, start: usize, node: T, end: usize) -> Spanned<Box<T>> {
        self.spanned(start, Box::new(node), end)
    }

    /// What attributes ask for, from word `start` to word `last`.
    pub fn inlining(&self, start: usize, last: usize) -> Inlining {
        let mut wishes = self.words[start..]
            .iter()
            .take(last + 1 - start)
            .map(|word| word.inlining);
        wishes
            .find(|&inlining| inlining != Inlining::Allowed)
            .unwrap_or_default()
    }
}
