//! `#pragma` and `_Pragma`. As C says, an unknown pragma is ignored.

use super::{Fallible, Preprocessor};
use crate::compiler::source::{Diagnostic, Dialect, Name, Reporter, Span, Warning};
use crate::compiler::syntax::lexer;
use crate::compiler::syntax::token::{Token, TokenKind, split_bracketed};

impl Preprocessor<'_> {
    /// `words` is what follows `#pragma`.
    pub(super) fn pragma(&mut self, words: &[Token], span: Span) -> Fallible<()> {
        let Some((first, rest)) = words.split_first() else {
            return Ok(());
        };
        match &*first.text {
            "once" => self
                .included_once
                .extend(self.files.last().map(|file| file.id)),
            "push_macro" => {
                let name = quoted_name(first, rest, span)?;
                let definition = self.macros.get(&name).cloned();
                self.saved_macros.entry(name).or_default().push(definition);
            }
            "pop_macro" => {
                let name = quoted_name(first, rest, span)?;
                match self.saved_macros.get_mut(&name).and_then(Vec::pop) {
                    Some(Some(definition)) => drop(self.macros.insert(name, definition)),
                    Some(None) => drop(self.macros.remove(&name)),
                    None => {}
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn pragma_operator(&mut self, keyword: &Token) -> Fallible<()> {
        let span = keyword.span;
        let operand = self.operand(keyword)?;
        let operand = self.expand_apart(&operand)?.tokens;
        let Some(text) = inside_string(&operand) else {
            return Err(Diagnostic::error(
                span,
                "`_Pragma` takes one string in brackets",
            ));
        };
        // These words are in no file, so nothing can be said about how they are written.
        let text = text.replace("\\\"", "\"").replace("\\\\", "\\");
        let words = lexer::tokenise(&text, 0, Dialect::default(), &mut Reporter::default());
        let outcome = self.pragma(&words.unwrap_or_default(), span);
        self.reporter.accept(outcome);
        Ok(())
    }
}

/// What is between the quotes, if the tokens are just one string.
fn inside_string(tokens: &[Token]) -> Option<&str> {
    match tokens {
        [string] if string.kind == TokenKind::String => {
            string.text.split_once('"')?.1.strip_suffix('"')
        }
        _ => None,
    }
}

/// The `("NAME")` after `push_macro` or `pop_macro`.
fn quoted_name(pragma: &Token, rest: &[Token], span: Span) -> Fallible<Name> {
    match split_bracketed(rest).and_then(|(inside, _)| inside_string(inside)) {
        Some(name) => Ok(name.into()),
        None => {
            let message = format!("expected `{}(\"NAME\")`", pragma.text);
            Err(Diagnostic::warning(Warning::Constraint, span, message))
        }
    }
}
