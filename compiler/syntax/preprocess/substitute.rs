//! Puts a call's arguments into a macro's body, and applies `#`, `##` and `__VA_OPT__`.
//!
//! As in the standard, an empty argument is a placemarker, a token with no text, until the end. So
//! `##` always has a token on each side.

use super::definition::Macro;
use super::expand::Expanded;
use super::{Fallible, Preprocessor};
use crate::compiler::source::{Diagnostic, Span};
use crate::compiler::syntax::lexer;
use crate::compiler::syntax::token::{Token, TokenKind, spell, split_bracketed};

/// One use of a macro.
struct Call<'a> {
    definition: &'a Macro,
    arguments: &'a [Vec<Token>],
    /// Each argument is expanded when that is first needed, and only once.
    expanded: Vec<Option<Expanded>>,
    /// Where the body's own tokens move to.
    span: Span,
}

impl Call<'_> {
    fn argument(&self, index: usize) -> &[Token] {
        self.arguments.get(index).map_or(&[], Vec::as_slice)
    }

    /// The number of the parameter that stands for the `...`.
    fn dots(&self) -> Option<usize> {
        self.definition.is_variadic.then(|| self.expanded.len() - 1)
    }

    fn token(&self, kind: TokenKind, text: &str) -> Token {
        Token {
            kind,
            text: text.into(),
            span: self.span,
            starts_line: false,
            follows_space: false,
            is_painted: false,
        }
    }

    fn placemarker(&self, follows_space: bool) -> Token {
        Token {
            follows_space,
            ..self.token(TokenKind::Other, "")
        }
    }
}

impl Preprocessor<'_> {
    pub(super) fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        span: Span,
    ) -> Fallible<Expanded> {
        self.charge(1, span)?;
        let mut call = Call {
            definition,
            arguments,
            expanded: vec![None; definition.parameters.as_ref().map_or(0, Vec::len)],
            span,
        };
        let tokens = self.replace_all(&definition.body, &mut call)?;
        Ok(without_placemarkers(tokens))
    }

    /// `body` is the macro's, or the inside of a `__VA_OPT__`.
    fn replace_all(&mut self, mut body: &[Token], call: &mut Call) -> Fallible<Vec<Token>> {
        let mut result: Vec<Token> = Vec::with_capacity(body.len());
        let mut is_pasted = false;
        while let Some(written) = body.first() {
            if written.is("##") {
                (body, is_pasted) = (&body[1..], true);
                continue;
            }
            let mut piece = self.replace_next(&mut body, is_pasted, call)?;
            // Long tokens count for more, or `#` and `##` could double one without end.
            let cost = piece.iter().map(|token| 1 + token.text.len() / 16).sum();
            self.charge(cost, call.span)?;
            if piece.is_empty() {
                piece.push(call.placemarker(false));
            }
            let is_dots =
                call.dots().is_some() && call.definition.parameter(written) == call.dots();
            match result.pop_if(|_| is_pasted) {
                // GNU's `, ## __VA_ARGS__` pastes nothing, and drops a comma that nothing follows.
                Some(comma) if comma.is(",") && is_dots => {
                    if call.arguments.len() == call.expanded.len() {
                        result.push(comma);
                    }
                }
                Some(left) => piece[0] = paste(left, &piece[0], call.span)?,
                None => piece[0].follows_space |= written.follows_space && !result.is_empty(),
            }
            result.append(&mut piece);
            is_pasted = false;
        }
        Ok(result)
    }

    /// Takes a token, a parameter or a `__VA_OPT__(...)` from `body`, with any `#` before it.
    fn replace_next(
        &mut self,
        body: &mut &[Token],
        is_pasted: bool,
        call: &mut Call,
    ) -> Fallible<Vec<Token>> {
        let Some(written) = body.split_off_first() else {
            return Ok(Vec::new());
        };
        if written.is("#") && call.definition.parameters.is_some() {
            let operand = without_placemarkers(self.replace_next(body, true, call)?).tokens;
            return Ok(vec![call.token(TokenKind::String, &stringify(&operand))]);
        }
        if call.definition.is_optional(written)
            && let Some(dots) = call.dots()
            && let Some((inside, after)) = split_bracketed(body)
        {
            *body = after;
            return match self.expanded_argument(dots, call)?.tokens.is_empty() {
                true => Ok(Vec::new()),
                false => self.replace_all(inside, call),
            };
        }
        let Some(index) = call.definition.parameter(written) else {
            return Ok(vec![Token {
                span: call.span,
                follows_space: false,
                ..written.clone()
            }]);
        };
        if is_pasted || body.first().is_some_and(|next| next.is("##")) {
            return Ok(call.argument(index).to_vec());
        }
        let mut expanded = self.expanded_argument(index, call)?.clone();
        if expanded.ends_in_space {
            expanded.tokens.push(call.placemarker(true));
        }
        Ok(expanded.tokens)
    }

    fn expanded_argument<'a>(
        &mut self,
        index: usize,
        call: &'a mut Call,
    ) -> Fallible<&'a Expanded> {
        if call.expanded[index].is_none() {
            call.expanded[index] = Some(self.expand_apart(call.argument(index))?);
        }
        Ok(call.expanded[index].get_or_insert_default())
    }
}

/// The white space before a placemarker passes to the token after it.
fn without_placemarkers(mut tokens: Vec<Token>) -> Expanded {
    let mut is_space_owed = false;
    tokens.retain_mut(|token| {
        token.follows_space |= is_space_owed;
        is_space_owed = token.text.is_empty() && token.follows_space;
        !token.text.is_empty()
    });
    Expanded {
        tokens,
        ends_in_space: is_space_owed,
    }
}

fn stringify(argument: &[Token]) -> String {
    let escape = |token: &Token| match token.kind {
        TokenKind::String | TokenKind::Character => token.replaced_by(
            token.kind,
            &token.text.replace('\\', "\\\\").replace('"', "\\\""),
        ),
        _ => token.clone(),
    };
    let escaped: Vec<Token> = argument.iter().map(escape).collect();
    format!("\"{}\"", spell(&escaped))
}

fn paste(left: Token, right: &Token, span: Span) -> Fallible<Token> {
    if right.text.is_empty() {
        return Ok(left);
    }
    if left.text.is_empty() {
        return Ok(Token {
            follows_space: left.follows_space,
            ..right.clone()
        });
    }
    let text = format!("{}{}", left.text, right.text);
    match lexer::scan(&text) {
        (kind, length) if length == text.len() => Ok(Token {
            span,
            ..left.replaced_by(kind, &text)
        }),
        _ => Err(Diagnostic::error(
            span,
            format!(
                "pasting `{}` and `{}` does not make one token",
                left.text, right.text
            ),
        )),
    }
}
