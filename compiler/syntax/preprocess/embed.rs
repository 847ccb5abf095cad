//! `#embed`, which turns a file into a list of numbers, one for each 8-bit byte.

use super::{Fallible, OpenFile, Preprocessor};
use crate::compiler::source::{Diagnostic, limits};
use crate::compiler::syntax::token::{Token, TokenKind, split_bracketed};

/// The answers of `__has_embed`, numbered as `__STDC_EMBED_FOUND__` and its kin are.
pub enum Availability {
    NotFound = 0,
    Found = 1,
    Empty = 2,
}

/// What may follow the file's name.
#[derive(Default)]
struct Parameters<'a> {
    limit: Option<&'a [Token]>,
    prefix: Option<&'a [Token]>,
    suffix: Option<&'a [Token]>,
    if_empty: Option<&'a [Token]>,
    unknown: Option<&'a Token>,
}

impl<'a> Parameters<'a> {
    fn parse(mut rest: &'a [Token]) -> Fallible<Self> {
        let mut parameters = Self::default();
        while let Some(name) = rest.split_off_first() {
            let slot = match name.text.trim_matches('_') {
                "limit" => &mut parameters.limit,
                "prefix" => &mut parameters.prefix,
                "suffix" => &mut parameters.suffix,
                "if_empty" => &mut parameters.if_empty,
                _ => {
                    parameters.unknown = Some(name);
                    break;
                }
            };
            let Some((inside, after)) = split_bracketed(rest) else {
                let message = format!("expected `{}(...)`", name.text);
                return Err(Diagnostic::error(name.span, message));
            };
            if slot.replace(inside).is_some() {
                let message = format!("`{}` is given twice", name.text);
                return Err(Diagnostic::error(name.span, message));
            }
            rest = after;
        }
        Ok(parameters)
    }
}

impl Preprocessor<'_> {
    /// The list is read next, as a file of its own.
    pub(super) fn embed(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let (search, after) = self.file_name(directive, rest)?;
        let parameters = Parameters::parse(&after)?;
        if let Some(name) = parameters.unknown {
            let message = format!("`#embed` has no parameter `{}`", name.text);
            return Err(Diagnostic::error(name.span, message)
                .note("it has `limit`, `prefix`, `suffix` and `if_empty`"));
        }
        let Some(bytes) = self.headers.bytes(&search, self.reporter)? else {
            let message = format!("cannot find the file `{}`", search.name);
            return Err(Diagnostic::error(search.span, message));
        };
        let length = bytes.len().min(self.embed_limit(&parameters, directive)?);
        // Each byte becomes a number and a comma.
        if 2 * length > limits::TOKENS {
            return Err(Diagnostic::limit(search.span, "token", limits::TOKENS));
        }
        self.charge(2 * length, search.span)?;

        let mut tokens = Vec::new();
        if length == 0 {
            tokens.extend_from_slice(parameters.if_empty.unwrap_or_default());
        } else {
            let comma = directive.replaced_by(TokenKind::Punctuation, ",");
            tokens.extend_from_slice(parameters.prefix.unwrap_or_default());
            for byte in &bytes[..length] {
                tokens.extend([directive.replaced_by_number(byte), comma.clone()]);
            }
            tokens.pop();
            tokens.extend_from_slice(parameters.suffix.unwrap_or_default());
        }
        self.files.push(OpenFile::new(search.from, tokens.into()));
        Ok(())
    }

    pub(super) fn has_embed(
        &mut self,
        keyword: &Token,
        operand: &[Token],
    ) -> Fallible<Availability> {
        let (search, after) = self.file_name(keyword, operand)?;
        let parameters = Parameters::parse(&after)?;
        let limit = self.embed_limit(&parameters, keyword)?;
        Ok(match self.headers.bytes(&search, self.reporter)? {
            None => Availability::NotFound,
            Some(_) if parameters.unknown.is_some() => Availability::NotFound,
            Some(bytes) if bytes.is_empty() || limit == 0 => Availability::Empty,
            Some(_) => Availability::Found,
        })
    }

    fn embed_limit(&mut self, parameters: &Parameters, keyword: &Token) -> Fallible<usize> {
        let Some(tokens) = parameters.limit else {
            return Ok(usize::MAX);
        };
        let last = tokens.last().unwrap_or(keyword);
        match self.evaluate(tokens, last)? {
            ..0 => Err(Diagnostic::error(last.span, "a `limit` cannot be negative")),
            limit => Ok(usize::try_from(limit).unwrap_or(usize::MAX)),
        }
    }
}
