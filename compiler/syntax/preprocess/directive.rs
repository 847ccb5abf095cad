//! Carries out the lines that start with `#`.

use super::definition::{Macro, Owner, macro_name};
use super::{Conditional, Fallible, OpenFile, Preprocessor, condition};
use crate::compiler::source::{Diagnostic, Warning, limits};
use crate::compiler::syntax::token::{Token, TokenKind, spell};

const DIRECTIVES: [&str; 13] = [
    "define", "elif", "else", "endif", "error", "if", "ifdef", "ifndef", "include", "line",
    "pragma", "undef", "warning",
];

impl Preprocessor<'_> {
    fn file(&mut self) -> &mut OpenFile {
        self.files
            .last_mut()
            .expect("a directive is read from an open file")
    }

    /// `line` is what follows the `#`.
    pub(super) fn directive(&mut self, line: &[Token]) -> Fallible<()> {
        let Some((name, rest)) = line.split_first() else {
            return Ok(());
        };
        let whole = name.span.to(line[line.len() - 1].span);
        let outcome = match &*name.text {
            "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif" => {
                return self.conditional(name, rest);
            }
            _ if !self.file().is_live() => Ok(()),
            "include" => return self.include(name, rest),
            "define" => self.define(name, rest),
            "undef" => macro_name(name, rest).map(|name| drop(self.macros.remove(&name.text))),
            "line" => self.line(name, rest),
            _ if name.kind == TokenKind::Number => self.line(name, &line[..line.len().min(2)]),
            "error" => Err(Diagnostic::error(whole, format!("#error {}", spell(rest)))),
            "warning" => Err(Diagnostic::warning(
                Warning::Cpp,
                whole,
                format!("#warning {}", spell(rest)),
            )),
            "pragma"
                if self.owner() == Owner::Library
                    && rest.first().is_some_and(|word| word.is("also_macro")) =>
            {
                self.also_macro(name, &rest[1..])
            }
            "pragma" => {
                self.pragma(&spell(rest));
                Ok(())
            }
            other => Err(
                Diagnostic::error(name.span, format!("unknown directive `#{other}`"))
                    .suggest(other, DIRECTIVES),
            ),
        };
        self.reporter.accept(outcome);
        Ok(())
    }

    /// As C says, an unknown pragma is ignored.
    pub(super) fn pragma(&mut self, text: &str) {
        self.included_once.extend(
            self.files
                .last()
                .filter(|_| text == "once")
                .map(|file| file.id),
        );
    }

    /// Whose macros the current file defines.
    fn owner(&mut self) -> Owner {
        let file = self.file().id;
        let is_library = self.reporter.sources.files[file].is_library
            && !self.input.command_line.contains(&file);
        if is_library {
            Owner::Library
        } else {
            Owner::Program
        }
    }

    /// The library's `#pragma also_macro NAME VALUE`, for a name that it has declared and that C
    /// wants to be a macro.
    fn also_macro(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let name = macro_name(directive, rest)?;
        let definition = Macro::parse(name, &rest[1..], Owner::LibraryForConditions)?;
        self.macros
            .entry(name.text.clone())
            .or_insert(definition.into());
        Ok(())
    }

    fn define(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let name = macro_name(directive, rest)?;
        let definition = Macro::parse(name, &rest[1..], self.owner())?;
        let clash = self
            .macros
            .get(&name.text)
            .filter(|old| !old.is_same_as(&definition))
            .map(|old| old.span);
        self.macros.insert(name.text.clone(), definition.into());
        // A portable program cannot know how the library spells its macros, so it may replace them.
        match clash.filter(|&old| {
            !self.reporter.sources.is_library(old) && !self.reporter.sources.is_library(name.span)
        }) {
            Some(old) => Err(Diagnostic::error(
                name.span,
                format!("the macro `{}` is redefined differently", name.text),
            )
            .secondary(old, "first defined here")
            .help(format!("put `#undef {}` before this line", name.text))),
            None => Ok(()),
        }
    }

    fn conditional(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let (word, span) = (&*directive.text, directive.span);
        let mut conditional = if word.starts_with("if") {
            Conditional {
                span,
                is_live: false,
                is_settled: !self.file().is_live(),
                has_else: false,
            }
        } else {
            self.file()
                .conditionals
                .pop()
                .ok_or_else(|| Diagnostic::error(span, format!("`#{word}` without `#if`")))?
        };
        if word == "endif" {
            return Ok(());
        }
        if conditional.has_else {
            return Err(Diagnostic::error(span, format!("`#{word}` after `#else`")));
        }
        conditional.is_live = !conditional.is_settled && self.holds(directive, rest)?;
        conditional.is_settled |= conditional.is_live;
        conditional.has_else = word == "else";
        self.file().conditionals.push(conditional);
        Ok(())
    }

    fn holds(&mut self, directive: &Token, rest: &[Token]) -> Fallible<bool> {
        match (
            &*directive.text,
            rest.first().filter(|name| name.is_identifier()),
        ) {
            ("else", _) => Ok(true),
            ("ifdef", Some(name)) => Ok(self.is_defined(&name.text)),
            ("ifndef", Some(name)) => Ok(!self.is_defined(&name.text)),
            ("ifdef" | "ifndef", None) => Err(Diagnostic::error(
                directive.span.after(),
                "expected a macro name",
            )),
            _ => {
                self.in_condition = true;
                let tokens = self.expand_apart(rest).map(|expanded| expanded.tokens);
                self.in_condition = false;
                condition::evaluate(&tokens?, rest.last().unwrap_or(directive).span.after())
            }
        }
    }

    fn include(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let span = rest
            .first()
            .unwrap_or(directive)
            .span
            .to(rest.last().unwrap_or(directive).span);
        let is_computed = rest.first().is_some_and(Token::is_identifier);
        let text = if is_computed {
            spell(&self.expand_apart(rest)?.tokens)
        } else {
            spell(rest)
        };
        let between = |open, close| {
            text.strip_prefix(open)?
                .split_once(close)
                .map(|(name, _)| name)
        };
        let Some(name) = between('"', '"').or(between('<', '>')) else {
            if let Some(stray) = text.chars().next().filter(|first| !first.is_ascii()) {
                return Err(crate::compiler::source::stray_character(stray, span));
            }
            return Err(Diagnostic::error(
                span,
                "expected `<header.h>` or `\"header.h\"`",
            ));
        };
        if self.files.len() > limits::INCLUDE_DEPTH {
            let error = Diagnostic::limit(span, "include depth", limits::INCLUDE_DEPTH);
            return Err(error.help("a header that includes itself needs a guard or `#pragma once`"));
        }
        let from = self.file().id;
        let file = self
            .headers
            .find(name, text.starts_with('"'), from, span, self.reporter)?;
        if self.included_once.contains(&file) {
            return Ok(());
        }
        self.open(file)?;
        // A long file counts many times, since even skipping it takes time.
        self.includes += 1 + self.file().tokens.len() / 2000;
        if self.includes > limits::INCLUDES {
            return Err(Diagnostic::limit(span, "include count", limits::INCLUDES));
        }
        Ok(())
    }

    fn line(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let tokens = self.expand_apart(rest)?.tokens;
        let number = tokens
            .first()
            .and_then(|token| token.text.parse::<i32>().ok());
        let (
            Some(number),
            []
            | [
                Token {
                    kind: TokenKind::String,
                    ..
                },
            ],
        ) = (number, tokens.get(1..).unwrap_or(&[]))
        else {
            return Err(Diagnostic::error(
                directive.span,
                "`#line` takes a line number, and may take a file name",
            ));
        };
        let last = rest.last().unwrap_or(directive).span;
        let line = self.reporter.sources.line(last).map_or(0, |(_, line)| line);
        self.file().line_shift = i64::from(number) - line as i64 - 1;
        if let Some(name) = tokens.get(1) {
            self.file().presumed_name = Some(name.text.clone());
        }
        Ok(())
    }
}
