//! Macro expansion.
//!
//! A replacement is pushed back onto the input, followed by a marker. Until the marker is read the
//! macro is active, and its name, if met, is painted so that it never expands. That is why
//! expansion always ends.

use super::definition::{Macro, Owner};
use super::{Fallible, Pending, Preprocessor};
use crate::compiler::source::{Diagnostic, Expansion, Span, Standard, count, limits};
use crate::compiler::syntax::keywords;
use crate::compiler::syntax::token::Token;
use std::rc::Rc;

/// Tokens, and whether white space comes after them. Only `#` can tell, as in `left +right` from
/// `left EMPTY+right`.
#[derive(Clone, Default)]
pub struct Expanded {
    pub tokens: Vec<Token>,
    pub ends_in_space: bool,
}

impl Preprocessor<'_> {
    pub(super) fn next_unexpanded(&mut self) -> Fallible<Option<Token>> {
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
    /// `my_malloc`. But `#define index int` and `#define random rand` must leave it alone.
    fn renames_function(&self, definition: &Macro) -> bool {
        let next = self
            .files
            .last()
            .and_then(|file| file.tokens.get(file.position));
        let is_one_name = matches!(&definition.body[..], [name] if self.is_free_name(name));
        is_one_name && definition.parameters.is_none() && next.is_some_and(|next| next.is("("))
    }

    fn is_free_name(&self, name: &Token) -> bool {
        name.is_identifier()
            && keywords::fixed(&name.text).is_none()
            && !self.headers.library_declares(&name.text)
    }

    pub(super) fn next_expanded(&mut self) -> Fallible<Option<Token>> {
        while let Some(token) = self.next_unexpanded()? {
            if !token.is_identifier() || token.is_painted {
                return Ok(Some(token));
            }
            if self.in_condition && token.is("defined") {
                return self.defined(&token).map(Some);
            }
            if self.isolation == 0 && token.is("_Pragma") {
                self.pragma_operator(&token)?;
                continue;
            }
            let Some(definition) = self.macro_for(&token) else {
                return Ok(Some(token));
            };
            if let Some(built_in) = definition.built_in {
                return self.built_in(built_in, &token).map(Some);
            }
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

    pub(super) fn charge(&mut self, tokens: usize, span: Span) -> Fallible<()> {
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

    pub(super) fn eat(&mut self, text: &str) -> Fallible<bool> {
        let next = self.next_unexpanded()?;
        let found = next.as_ref().is_some_and(|token| token.is(text));
        self.pending
            .extend(next.filter(|_| !found).map(Pending::Token));
        Ok(found)
    }

    /// The tokens in the brackets after `_Pragma` or a built-in macro, unexpanded.
    pub(super) fn operand(&mut self, keyword: &Token) -> Fallible<Vec<Token>> {
        let missing =
            || Diagnostic::error(keyword.span, format!("expected `{}(...)`", keyword.text));
        if !self.eat("(")? {
            return Err(missing());
        }
        let (mut tokens, mut depth) = (Vec::new(), 1);
        loop {
            let token = self.next_unexpanded()?.ok_or_else(missing)?;
            depth += i32::from(token.is("(")) - i32::from(token.is(")"));
            if depth == 0 {
                return Ok(tokens);
            }
            tokens.push(token);
        }
    }

    /// Reads up to the `)` of a call, and gives the span of the whole call too. A call that has
    /// nothing for the `...` is one argument short.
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
            let takes_commas = definition.is_variadic && arguments.len() + 1 == wanted;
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
        // `F()` has one empty argument, unless `F` takes none. GNU C says that `F(...)` takes none.
        let takes_none =
            wanted == 0 || (wanted == 1 && definition.is_variadic && !self.input.dialect.is_iso);
        if !takes_none || !arguments.is_empty() || !current.is_empty() {
            arguments.push(current);
        }
        if definition.is_variadic && arguments.len() + 1 == wanted {
            if definition.owner == Owner::Program && wanted > 1 {
                let feature = "macro calls with nothing for the `...`";
                self.reporter.newer_feature(span, feature, Standard::C23);
            }
        } else if arguments.len() != wanted {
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
}
