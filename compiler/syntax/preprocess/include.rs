//! `#include`, `#include_next`, and the way that they and `#embed` name a file.

use super::headers::Search;
use super::{Fallible, Preprocessor};
use crate::compiler::source::{Diagnostic, FileId, Span, limits, stray_character};
use crate::compiler::syntax::token::{Token, spell};
use std::path::Path;

impl Preprocessor<'_> {
    pub(super) fn include(&mut self, directive: &Token, rest: &[Token]) -> Fallible<()> {
        let (search, extra) = self.file_name(directive, rest)?;
        self.expect_end(directive, &extra);
        if self.files.len() > limits::INCLUDE_DEPTH {
            let error = Diagnostic::limit(search.span, "include depth", limits::INCLUDE_DEPTH);
            return Err(error.help("a header that includes itself needs a guard or `#pragma once`"));
        }
        let (file, next_folder) = self.headers.find(&search, self.reporter)?;
        if self.included_once.contains(&file) {
            return Ok(());
        }
        self.open(file)?;
        self.file().next_folder = next_folder;
        // A long file counts many times, since even skipping it takes time.
        self.includes += 1 + self.file().tokens.len() / 2000;
        if self.includes > limits::INCLUDES {
            return Err(Diagnostic::limit(
                search.span,
                "include count",
                limits::INCLUDES,
            ));
        }
        Ok(())
    }

    /// Finds a file of `-include`, first in the working folder.
    pub(super) fn find_forced(&mut self, name: &str) -> Fallible<FileId> {
        let search = Search {
            name: name.into(),
            span: Span::default(),
            from: self.input.source,
            beside: Some("".into()),
            is_quoted: true,
            first_folder: 0,
        };
        let found = self.headers.find(&search, self.reporter);
        let (file, _) = found.map_err(|error| error.note("`-include` asks for it"))?;
        Ok(file)
    }

    /// Reads the `"name"` or `<name>` after `keyword`, which may come from a macro. Gives the
    /// tokens after it too.
    pub(super) fn file_name(
        &mut self,
        keyword: &Token,
        written: &[Token],
    ) -> Fallible<(Search, Vec<Token>)> {
        let mut tokens = match written.first() {
            Some(first) if first.is_identifier() => self.expand_apart(written)?.tokens,
            _ => written.to_vec(),
        };
        let is_quoted = tokens
            .first()
            .is_some_and(|first| first.text.starts_with('"'));
        let (open, close) = if is_quoted { ('"', '"') } else { ('<', '>') };
        let last = tokens.iter().position(|token| token.text.contains(close));
        let extra = tokens.split_off(last.map_or(tokens.len(), |last| last + 1));
        let first = tokens.first().unwrap_or(keyword);
        let span = first.span.to(tokens.last().unwrap_or(keyword).span);

        let text = spell(&tokens);
        let Some((name, _)) = text.strip_prefix(open).and_then(|it| it.split_once(close)) else {
            return Err(match text.chars().next() {
                Some(stray) if !stray.is_ascii() => stray_character(stray, span),
                _ => Diagnostic::error(span, "expected `<header.h>` or `\"header.h\"`"),
            });
        };
        let is_next = keyword.text.ends_with("_next");
        let (from, next_folder) = (self.file().id, self.file().next_folder);
        let beside = Path::new(&self.reporter.sources.files[from].name).parent();
        let search = Search {
            name: name.into(),
            span,
            from,
            beside: beside.filter(|_| is_quoted && !is_next).map(Path::to_owned),
            is_quoted,
            first_folder: if is_next { next_folder } else { 0 },
        };
        Ok((search, extra))
    }
}
