//! Macro expansion.
//!
//! A replacement is pushed back onto the input, followed by a marker. Until the marker is read the
//! macro is active, and its name, if met, is painted so that it never expands. That is why
//! expansion always ends.

use super::definition::{Macro, Owner};
use super::{Fallible, Pending, Preprocessor};
use crate::compiler::source::{Diagnostic, Expansion, Span, count, escape, limits};
use crate::compiler::syntax::lexer;
use crate::compiler::syntax::token::{Token, TokenKind, spell};
use std::rc::Rc;

/// Tokens, and whether white space comes after them. Only `#` can tell, as in `left +right` from
/// `left EMPTY+right`.
#[derive(Clone, Default)]
pub struct Expanded {
    pub tokens: Vec<Token>,
    ends_in_space: bool,
}

impl From<Vec<Token>> for Expanded {
    fn from(tokens: Vec<Token>) -> Self {
        Self {
            tokens,
            ends_in_space: false,
        }
    }
}

impl Expanded {
    fn append(&mut self, follows_space: bool, mut more: Expanded) {
        self.ends_in_space |= follows_space;
        if let Some(first) = more.tokens.first_mut() {
            first.follows_space |= std::mem::take(&mut self.ends_in_space);
        }
        self.tokens.append(&mut more.tokens);
        self.ends_in_space |= more.ends_in_space;
    }
}

impl Preprocessor<'_> {
    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.macros.contains_key(name) || matches!(name, "__FILE__" | "__LINE__")
    }

    fn next_unexpanded(&mut self) -> Fallible<Option<Token>> {
        let mut next = loop {
            match self.pending.pop() {
                Some(Pending::EndOfMacro(name)) => drop(self.active.remove(&name)),
                Some(Pending::Space) => self.is_space_owed = true,
                Some(Pending::Token(mut token)) => {
                    token.is_painted |= token.is_identifier() && self.active.contains(&token.text);
                    break Some(token);
                }
                None if self.isolation > 0 => break None,
                None => break self.next_in_file()?,
            }
        };
        if let Some(token) = &mut next {
            token.follows_space |= std::mem::take(&mut self.is_space_owed);
        }
        Ok(next)
    }

    /// The macro that a name stands for at this point, if any.
    fn macro_for(&self, name: &Token) -> Option<Rc<Macro>> {
        let definition = self.macros.get(&name.text)?;
        let applies = match definition.owner {
            Owner::Library => true,
            Owner::LibraryForConditions => self.in_condition,
            // The program cannot know what names the library's headers use, so its macros leave
            // those headers alone.
            Owner::Program => {
                !self.reporter.sources.is_library(name.span) || self.renames_function(definition)
            }
        };
        applies.then(|| definition.clone())
    }

    /// `#define malloc my_malloc` before a header is the exception: it makes the header declare
    /// `my_malloc`.
    fn renames_function(&self, definition: &Macro) -> bool {
        let next = self
            .files
            .last()
            .and_then(|file| file.tokens.get(file.position));
        let is_one_name = matches!(&definition.body[..], [name] if name.is_identifier());
        is_one_name && definition.parameters.is_none() && next.is_some_and(|next| next.is("("))
    }

    pub(super) fn next_expanded(&mut self) -> Fallible<Option<Token>> {
        while let Some(token) = self.next_unexpanded()? {
            if !token.is_identifier() || token.is_painted {
                return Ok(Some(token));
            }
            if token.is("_Pragma") && self.isolation == 0 {
                self.pragma_operator(&token)?;
                continue;
            }
            let Some(definition) = self.macro_for(&token) else {
                return self.built_in(token).map(Some);
            };
            let (arguments, span) = match definition.parameters {
                None => (Vec::new(), token.span),
                Some(_) if self.eat("(")? => self.arguments(&token, &definition)?,
                Some(_) => return Ok(Some(token)),
            };
            let parent = token.span.expansion.expand();
            let expansion = Expansion {
                name: token.text.clone(),
                definition: definition.span,
                parent,
            };
            let span = Span {
                expansion: self.reporter.sources.expansions.push(expansion).into(),
                ..span
            };
            let replacement = self.substitute(&definition, &arguments, span)?;
            self.is_space_owed = token.follows_space;
            self.active.insert(token.text.clone());
            self.pending.push(Pending::EndOfMacro(token.text));
            if replacement.ends_in_space {
                self.pending.push(Pending::Space);
            }
            self.pending
                .extend(replacement.tokens.into_iter().rev().map(Pending::Token));
        }
        Ok(None)
    }

    /// Expands a list completely, as though nothing came after it.
    pub(super) fn expand_apart(&mut self, tokens: &[Token]) -> Fallible<Expanded> {
        let Some(first) = tokens.first() else {
            return Ok(Expanded::default());
        };
        if self.isolation >= limits::NESTING {
            return Err(Diagnostic::limit(
                first.span,
                "macro nesting",
                limits::NESTING,
            ));
        }
        self.charge(tokens.len(), first.span)?;
        let outer = std::mem::replace(
            &mut self.pending,
            tokens.iter().rev().cloned().map(Pending::Token).collect(),
        );
        let outer_is_space_owed = std::mem::take(&mut self.is_space_owed);
        self.isolation += 1;
        let tokens: Fallible<_> = std::iter::from_fn(|| self.next_expanded().transpose()).collect();
        self.isolation -= 1;
        self.pending = outer;
        let ends_in_space = std::mem::replace(&mut self.is_space_owed, outer_is_space_owed);
        Ok(Expanded {
            tokens: tokens?,
            ends_in_space,
        })
    }

    fn charge(&mut self, tokens: usize, span: Span) -> Fallible<()> {
        self.copied += tokens;
        match self.copied > limits::MACRO_TOKENS {
            true => Err(Diagnostic::limit(
                span,
                "macro expansion",
                format!("{} tokens", limits::MACRO_TOKENS),
            )),
            false => Ok(()),
        }
    }

    fn eat(&mut self, text: &str) -> Fallible<bool> {
        let next = self.next_unexpanded()?;
        let found = next.as_ref().is_some_and(|token| token.is(text));
        self.pending
            .extend(next.filter(|_| !found).map(Pending::Token));
        Ok(found)
    }

    fn built_in(&mut self, token: Token) -> Fallible<Token> {
        let sources = &self.reporter.sources;
        let file = self.files.last();
        Ok(match &*token.text {
            "__LINE__" => {
                let line = sources.line(token.span).map_or(0, |(_, line)| line) as i64;
                token.replaced_by(
                    TokenKind::Number,
                    &(line + file.map_or(0, |file| file.line_shift)).to_string(),
                )
            }
            "__FILE__" => {
                let true_name = sources
                    .locate(token.span)
                    .map_or("", |(file, _)| &sources.files[file].name);
                let presumed = file.and_then(|file| file.presumed_name.as_deref());
                token.replaced_by(
                    TokenKind::String,
                    presumed.unwrap_or(&escape::quote(true_name.bytes())),
                )
            }
            "defined" if self.in_condition => {
                let is_bracketed = self.eat("(")?;
                match self.next_unexpanded()?.filter(Token::is_identifier) {
                    Some(name) if !is_bracketed || self.eat(")")? => token.replaced_by(
                        TokenKind::Number,
                        if self.is_defined(&name.text) {
                            "1"
                        } else {
                            "0"
                        },
                    ),
                    _ => {
                        return Err(Diagnostic::error(
                            token.span,
                            "expected `defined NAME` or `defined(NAME)`",
                        ));
                    }
                }
            }
            _ => token,
        })
    }

    fn pragma_operator(&mut self, token: &Token) -> Fallible<()> {
        let operand = if self.eat("(")? {
            self.next_unexpanded()?
        } else {
            None
        };
        match operand.filter(|operand| operand.kind == TokenKind::String) {
            Some(operand) if self.eat(")")? => self.pragma(operand.text.trim_matches('"')),
            _ => {
                return Err(Diagnostic::error(
                    token.span,
                    "`_Pragma` takes one string in brackets",
                ));
            }
        }
        Ok(())
    }

    /// Reads up to the `)` of a call, and gives the span of the whole call too.
    fn arguments(&mut self, name: &Token, definition: &Macro) -> Fallible<(Vec<Vec<Token>>, Span)> {
        let wanted = definition.parameters.as_ref().map_or(0, Vec::len);
        let unclosed = || {
            Diagnostic::error(
                name.span,
                format!("this call of the macro `{}` has no `)`", name.text),
            )
        };
        let (mut arguments, mut current, mut depth) = (Vec::new(), Vec::new(), 0);
        let span = loop {
            let token = self.next_unexpanded()?.ok_or_else(unclosed)?;
            let takes_commas = definition.is_variadic() && arguments.len() + 1 == wanted;
            match token.meaning() {
                ")" if depth == 0 => break name.span.to(token.span),
                "," if depth == 0 && !takes_commas => arguments.push(std::mem::take(&mut current)),
                text => {
                    depth += i32::from(text == "(") - i32::from(text == ")");
                    // White space before an argument is no part of it.
                    let follows_space = token.follows_space && !current.is_empty();
                    current.push(Token {
                        follows_space,
                        ..token
                    });
                }
            }
        };
        if wanted > 0 || !arguments.is_empty() || !current.is_empty() {
            arguments.push(current);
        }
        if definition.is_variadic() && arguments.len() + 1 == wanted {
            arguments.push(Vec::new());
        }
        if arguments.len() != wanted {
            let message = format!(
                "the macro `{}` takes {}, not {}",
                name.text,
                count(wanted, "argument"),
                arguments.len()
            );
            self.reporter.report(
                Diagnostic::error(span, message).secondary(definition.span, "defined here"),
            );
            arguments.resize(wanted, Vec::new());
        }
        Ok((arguments, span))
    }

    /// The body with its parameters replaced and `#` and `##` applied. Its own tokens move to
    /// `span`.
    fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        span: Span,
    ) -> Fallible<Expanded> {
        let mut expanded: Vec<Option<Expanded>> = vec![None; arguments.len()];
        let mut result = Expanded::default();
        let mut body = definition.body.iter().peekable();
        let (mut is_first, mut is_pasted, mut left_is_empty) = (true, false, false);
        self.charge(1, span)?;
        while let Some(written) = body.next() {
            let token = Token {
                span,
                follows_space: false,
                ..written.clone()
            };
            let is_pasting = body.next_if(|next| next.is("##")).is_some();
            let stringified = body.next_if(|_| token.is("#") && definition.parameters.is_some());
            let is_pasting = is_pasting
                || (stringified.is_some() && body.next_if(|next| next.is("##")).is_some());
            let mut piece: Expanded = match definition.parameter(stringified.unwrap_or(written)) {
                Some(index) if stringified.is_some() => {
                    vec![stringify(&token, &arguments[index])].into()
                }
                Some(index) if is_pasted || is_pasting => arguments[index].clone().into(),
                Some(index) => match &mut expanded[index] {
                    Some(tokens) => tokens.clone(),
                    unexpanded => unexpanded
                        .insert(self.expand_apart(&arguments[index])?)
                        .clone(),
                },
                None => vec![token].into(),
            };
            // Long tokens count for more, or `#` and `##` could double one without end.
            self.charge(
                piece
                    .tokens
                    .iter()
                    .map(|token| 1 + token.text.len() / 16)
                    .sum(),
                span,
            )?;
            let is_empty = piece.tokens.is_empty() && (left_is_empty || !is_pasted);
            if let Some(first) = piece.tokens.first_mut()
                && let Some(left) = result.tokens.pop_if(|_| is_pasted && !left_is_empty)
            {
                *first = paste(&left, first, span)?;
            }
            result.append(written.follows_space && !is_first && !is_pasted, piece);
            (is_first, is_pasted, left_is_empty) = (false, is_pasting, is_empty);
        }
        Ok(result)
    }
}

fn stringify(hash: &Token, argument: &[Token]) -> Token {
    let escape = |token: &Token| match token.kind {
        TokenKind::String | TokenKind::Character => token.replaced_by(
            token.kind,
            &token.text.replace('\\', "\\\\").replace('"', "\\\""),
        ),
        _ => token.clone(),
    };
    hash.replaced_by(
        TokenKind::String,
        &format!(
            "\"{}\"",
            spell(&argument.iter().map(escape).collect::<Vec<_>>())
        ),
    )
}

fn paste(left: &Token, right: &Token, span: Span) -> Fallible<Token> {
    let text = format!("{}{}", left.text, right.text);
    match lexer::scan(&text) {
        (kind, length) if length == text.len() => Ok(Token {
            span,
            ..left.replaced_by(kind, &text)
        }),
        _ if left.is(",") => Err(Diagnostic::unsupported(span, "GNU's `, ## __VA_ARGS__`")),
        _ => Err(Diagnostic::error(
            span,
            format!(
                "pasting `{}` and `{}` does not make one token",
                left.text, right.text
            ),
        )),
    }
}
