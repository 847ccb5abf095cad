//! Carries out the lines that start with `#`.

use super::definition::{Macro, Owner, macro_name};
use super::{Conditional, Fallible, Preprocessor, spelling};
use crate::compiler::source::{Diagnostic, Standard, Warning};
use crate::compiler::syntax::token::{Token, TokenKind, spell};

/// What a misspelt directive is compared with.
const DIRECTIVES: [&str; 16] = [
    "define", "elif", "elifdef", "elifndef", "else", "embed", "endif", "error", "if", "ifdef",
    "ifndef", "include", "line", "pragma", "undef", "warning",
];

impl Preprocessor<'_> {
    /// `line` is what follows the `#`.
    pub(super) fn directive(&mut self, line: &[Token]) -> Fallible<()> {
        let Some((name, rest)) = line.split_first() else {
            return Ok(());
        };
        let whole = name.span.to(line[line.len() - 1].span);
        if self.file().is_live() {
            self.check_standard(name);
        }
        let outcome = match &*name.text {
            "if" | "ifdef" | "ifndef" | "elif" | "elifdef" | "elifndef" | "else" | "endif" => {
                return self.conditional(name, rest);
            }
            _ if !self.file().is_live() => Ok(()),
            "include" | "include_next" => return self.include(name, rest),
            "embed" => return self.embed(name, rest),
            "define" => self.define(name, rest),
            "undef" => self.undefine(name, rest),
            "line" => self.line(name, rest),
            // A line marker, as other preprocessors write them. Its flags mean nothing here.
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
            "pragma" => self.pragma(rest, whole),
            // An image has no place for a version string.
            "ident" | "sccs" => Ok(()),
            other => Err(
                Diagnostic::error(name.span, format!("unknown directive `#{other}`"))
                    .suggest(other, DIRECTIVES),
            ),
        };
        self.reporter.accept(outcome);
        Ok(())
    }

    /// Notes a directive that the chosen standard lacks.
    fn check_standard(&mut self, name: &Token) {
        let feature = || format!("`#{}`", name.text);
        match &*name.text {
            "embed" | "warning" => {
                self.reporter
                    .newer_feature(name.span, &feature(), Standard::C23);
            }
            "include_next" | "ident" | "sccs" => self.reporter.extension(name.span, &feature()),
            _ if name.kind == TokenKind::Number => {
                self.reporter.extension(name.span, "line markers")
            }
            _ => {}
        }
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
        let definition =
            Macro::parse(name, &rest[1..], Owner::LibraryForConditions, self.reporter)?;
        self.macros
            .entry(name.text.clone())
            .or_insert(definition.into());
        Ok(())
    }

    fn define(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let name = macro_name(directive, rest)?;
        for token in rest {
            spelling::check_extensions(token, self.reporter);
            spelling::check_quote(token, self.reporter);
        }
        self.check_not_built_in(name);
        let definition = Macro::parse(name, &rest[1..], self.owner(), self.reporter)?;
        // A portable program cannot know how the library spells its macros, so it may replace them.
        if let Some(old) = self.macros.get(&name.text)
            && old.built_in.is_none()
            && !self.reporter.sources.is_library(old.span)
            && !old.is_same_as(&definition)
        {
            let message = format!("the macro `{}` is redefined differently", name.text);
            let warning = Diagnostic::warning(Warning::MacroRedefined, name.span, message)
                .secondary(old.span, "first defined here")
                .help(format!("put `#undef {}` before this line", name.text));
            self.reporter.report(warning);
        }
        self.macros.insert(name.text.clone(), definition.into());
        Ok(())
    }

    fn undefine(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let name = macro_name(directive, rest)?;
        self.check_not_built_in(name);
        self.expect_end(directive, &rest[1..]);
        self.macros.remove(&name.text);
        Ok(())
    }

    /// Only ISO C's two count. A program may well supply its own `__has_builtin`, for compilers
    /// without one.
    fn check_not_built_in(&mut self, name: &Token) {
        if name.is("__FILE__") || name.is("__LINE__") {
            let message = format!("this changes `{}`, which is built in", name.text);
            let warning = Diagnostic::warning(Warning::MacroRedefined, name.span, message);
            self.reporter.report(warning);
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
        // With this conditional off the stack, the file is live if the text around it is.
        if self.file().is_live() {
            match word {
                "else" | "endif" => self.expect_end(directive, rest),
                "elifdef" | "elifndef" => {
                    self.reporter
                        .newer_feature(span, &format!("`#{word}`"), Standard::C23);
                }
                _ => {}
            }
        }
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
        match &*directive.text {
            "else" => Ok(true),
            "ifdef" | "elifdef" => self.names_macro(directive, rest),
            "ifndef" | "elifndef" => Ok(!self.names_macro(directive, rest)?),
            _ => Ok(self.evaluate(rest, rest.last().unwrap_or(directive))? != 0),
        }
    }

    fn names_macro(&mut self, directive: &Token, rest: &[Token]) -> Fallible<bool> {
        let Some(name) = rest.first().filter(|name| name.is_identifier()) else {
            let span = directive.span.after();
            return Err(Diagnostic::error(span, "expected a macro name"));
        };
        self.expect_end(directive, &rest[1..]);
        Ok(self.macros.contains_key(&name.text))
    }

    fn line(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let tokens = self.expand_apart(rest)?.tokens;
        let number = tokens
            .first()
            .and_then(|token| token.text.replace('\'', "").parse::<u32>().ok());
        let name = tokens.get(1);
        let has_bad_name = name.is_some_and(|name| name.kind != TokenKind::String);
        let Some(number) = number.filter(|_| !has_bad_name) else {
            return Err(Diagnostic::error(
                directive.span,
                "`#line` takes a line number, and may take a file name",
            ));
        };
        if number == 0 || i32::try_from(number).is_err() {
            self.reporter
                .extension(tokens[0].span, "line numbers outside 1 to 2147483647");
        }
        self.expect_end(directive, tokens.get(2..).unwrap_or(&[]));
        let last = rest.last().unwrap_or(directive).span;
        let line = self.reporter.sources.line(last).map_or(0, |(_, line)| line);
        self.file().line_shift = i64::from(number) - line as i64 - 1;
        if let Some(name) = name {
            self.file().presumed_name = Some(name.text.clone());
        }
        Ok(())
    }
}
