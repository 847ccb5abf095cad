//! The macros whose values are worked out at each use, such as `__LINE__` and `__has_include`.
//!
//! They are in the table of macros with the others, so `#ifdef`, `#undef` and `#define` need not
//! know of them.

use super::definition::{BuiltIn, Macro, Owner};
use super::{Fallible, Preprocessor};
use crate::compiler::source::{Diagnostic, escape};
use crate::compiler::syntax::token::{Token, TokenKind};
use crate::compiler::syntax::{attributes, builtins};

const NAMES: [(&str, BuiltIn); 14] = [
    ("__LINE__", BuiltIn::Line),
    ("__FILE__", BuiltIn::File),
    ("__FILE_NAME__", BuiltIn::FileName),
    ("__BASE_FILE__", BuiltIn::BaseFile),
    ("__INCLUDE_LEVEL__", BuiltIn::IncludeLevel),
    ("__COUNTER__", BuiltIn::Counter),
    ("__STDC_VERSION__", BuiltIn::Version),
    ("__STRICT_ANSI__", BuiltIn::StrictAnsi),
    ("__has_include", BuiltIn::HasInclude),
    ("__has_include_next", BuiltIn::HasInclude),
    ("__has_embed", BuiltIn::HasEmbed),
    ("__has_attribute", BuiltIn::HasAttribute),
    ("__has_c_attribute", BuiltIn::HasCAttribute),
    ("__has_builtin", BuiltIn::HasBuiltin),
];

/// C23's own attributes. `__has_c_attribute` gives the date of that standard for them.
const STANDARD_ATTRIBUTES: [&str; 8] = [
    "deprecated",
    "fallthrough",
    "maybe_unused",
    "nodiscard",
    "noreturn",
    "Noreturn",
    "reproducible",
    "unsequenced",
];

impl Preprocessor<'_> {
    pub(super) fn define_built_ins(&mut self) {
        let dialect = self.input.dialect;
        for (name, built_in) in NAMES {
            let exists = match built_in {
                BuiltIn::Version | BuiltIn::StrictAnsi => built_in.fixed_value(dialect).is_some(),
                _ => true,
            };
            if exists {
                self.macros
                    .insert(name.into(), Macro::built_in(built_in).into());
            }
        }
    }

    /// The token that takes the place of `name`, and of its operand if it has one.
    pub(super) fn built_in(&mut self, built_in: BuiltIn, name: &Token) -> Fallible<Token> {
        let string = |text: &str| name.replaced_by(TokenKind::String, text);
        let sources = &self.reporter.sources;
        Ok(match built_in {
            BuiltIn::Line => {
                let line = sources.line(name.span).map_or(0, |(_, line)| line);
                let shift = self.files.last().map_or(0, |file| file.line_shift);
                name.replaced_by_number(line as i64 + shift)
            }
            BuiltIn::File => string(&self.quoted_path(name)),
            BuiltIn::FileName => match self.quoted_path(name).rsplit_once('/') {
                Some((_, last)) => string(&format!("\"{last}")),
                None => string(&self.quoted_path(name)),
            },
            BuiltIn::BaseFile => string(&escape::quote(
                sources.files[self.input.source].name.bytes(),
            )),
            BuiltIn::IncludeLevel => name.replaced_by_number(self.files.len().saturating_sub(1)),
            BuiltIn::Counter => {
                self.counter += 1;
                name.replaced_by_number(self.counter - 1)
            }
            BuiltIn::Version | BuiltIn::StrictAnsi => {
                name.replaced_by_number(built_in.fixed_value(self.input.dialect).unwrap_or("0"))
            }
            BuiltIn::HasInclude | BuiltIn::HasEmbed if !self.in_condition => {
                let message = format!("`{}` works only in `#if` and `#elif`", name.text);
                return Err(Diagnostic::error(name.span, message));
            }
            BuiltIn::HasInclude => {
                let operand = self.operand(name)?;
                let (search, _) = self.file_name(name, &operand)?;
                name.replaced_by_number(u8::from(self.headers.exists(&search, self.reporter)))
            }
            BuiltIn::HasEmbed => {
                let operand = self.operand(name)?;
                name.replaced_by_number(self.has_embed(name, &operand)? as u8)
            }
            BuiltIn::HasAttribute | BuiltIn::HasCAttribute | BuiltIn::HasBuiltin => {
                let operand = self.operand(name)?;
                let operand = self.expand_apart(&operand)?.tokens;
                name.replaced_by_number(self.has_feature(built_in, name, &operand)?)
            }
        })
    }

    /// The string that `__FILE__` stands for at this token.
    fn quoted_path(&self, token: &Token) -> String {
        if let Some(presumed) = self
            .files
            .last()
            .and_then(|file| file.presumed_name.as_ref())
        {
            return presumed.to_string();
        }
        let sources = &self.reporter.sources;
        let file = sources
            .locate(token.span)
            .map(|(file, _)| &sources.files[file]);
        escape::quote(file.map_or("", |file| &file.name).bytes())
    }

    /// `operand` is a name, with a prefix such as `gnu::` if it is an attribute's.
    fn has_feature(&self, question: BuiltIn, keyword: &Token, operand: &[Token]) -> Fallible<&str> {
        let (prefix, name) = match operand {
            [name] if name.is_identifier() => (None, &*name.text),
            [prefix, first, second, name] if first.is(":") && second.is(":") => {
                (Some(prefix.text.trim_matches('_')), &*name.text)
            }
            _ => {
                let message = format!("expected `{}(NAME)`", keyword.text);
                return Err(Diagnostic::error(keyword.span, message));
            }
        };
        let attribute = name.trim_matches('_');
        let is_there = match (question, prefix) {
            (BuiltIn::HasBuiltin, _) => self.has_builtin(name),
            (_, None) if STANDARD_ATTRIBUTES.contains(&attribute) => return Ok("202311L"),
            (BuiltIn::HasAttribute, None) | (_, Some("gnu")) => attributes::is_known(name),
            _ => false,
        };
        Ok(if is_there { "1" } else { "0" })
    }

    /// A built-in function is the type checker's, a macro, or a function of the library.
    fn has_builtin(&self, name: &str) -> bool {
        let Some(plain) = name.strip_prefix(builtins::PREFIX) else {
            return false;
        };
        builtins::is_builtin(name)
            || self
                .macros
                .get(name)
                .is_some_and(|it| it.owner == Owner::Library)
            || self.headers.library_defines(name)
            || self.headers.library_defines(plain)
    }

    /// The value of the `defined` operator, whose operand comes next.
    pub(super) fn defined(&mut self, keyword: &Token) -> Fallible<Token> {
        let is_bracketed = self.eat("(")?;
        match self.next_unexpanded()?.filter(Token::is_identifier) {
            Some(name) if !is_bracketed || self.eat(")")? => {
                Ok(keyword.replaced_by_number(u8::from(self.macros.contains_key(&name.text))))
            }
            _ => Err(Diagnostic::error(
                keyword.span,
                "expected `defined NAME` or `defined(NAME)`",
            )),
        }
    }
}
