//! Takes one file of C through the preprocessor, the parser and the checker.

use super::job::Job;
use super::lint;
use super::request::Request;
use super::sema::{self, tree::Unit};
use super::source::{Diagnostic, Dialect, FileId, Reporter};
use super::syntax::ast::{External, Spanned};
use super::syntax::{self, Headers, Input, Preprocessed, Token};
use crate::runtime::Library;

pub struct Reader<'a> {
    library: Library,
    dialect: Dialect,
    headers: &'a mut Headers,
    reporter: &'a mut Reporter,
}

impl<'a> Reader<'a> {
    pub fn of(job: &'a mut Job) -> Self {
        Self {
            library: job.request.target.library,
            dialect: job.request.dialect,
            headers: &mut job.headers,
            reporter: &mut job.reporter,
        }
    }

    /// The library is always read in the default dialect.
    pub fn for_library(
        library: Library,
        headers: &'a mut Headers,
        reporter: &'a mut Reporter,
    ) -> Self {
        Self {
            library,
            dialect: Dialect::default(),
            headers,
            reporter,
        }
    }

    pub fn add(&mut self, name: &str, bytes: &[u8], is_library: bool) -> Option<FileId> {
        let added = self.reporter.sources.add(name, bytes, is_library);
        let unreadable = |problem| Diagnostic::general(format!("cannot read {name}: {problem}"));
        self.reporter.accept(added.map_err(unreadable))
    }

    /// For one of the user's files, which the command line has a say in.
    pub fn preprocess(&mut self, source: FileId, request: &Request) -> Option<Preprocessed> {
        // The library itself has no use for the built-in functions that are macros.
        let builtins = self.library.header("builtin_macros.h", true);
        let predefined = self.library.predefined() + builtins.map_or("", |file| file.text);
        let mut input = self.input(source, &predefined)?;
        for (name, value) in &request.options.macros {
            let directive = match value {
                Some(value) => format!("#define {name} {value}"),
                None => format!("#undef {name}"),
            };
            // It is one line with no line end, so a backslash at its end splices nothing.
            let line = directive.replace(['\n', '\r'], " ");
            input
                .command_line
                .push(self.add("<command line>", line.as_bytes(), true)?);
        }
        input.forced.clone_from(&request.header_paths.forced);
        syntax::preprocess(&input, self.headers, self.reporter)
    }

    fn input(&mut self, source: FileId, predefined: &str) -> Option<Input> {
        Some(Input {
            predefined: self.add("<predefined>", predefined.as_bytes(), true)?,
            command_line: Vec::new(),
            forced: Vec::new(),
            source,
            dialect: self.dialect,
        })
    }

    /// Parses and checks the user's tokens, and then looks for likely mistakes.
    pub fn check(&mut self, tokens: &[Token]) -> Option<Unit> {
        let tree = syntax::parse(tokens, self.dialect, self.reporter)?;
        let errors_before = self.reporter.error_count();
        let unit = self.check_tree(&tree);
        if self.reporter.error_count() == errors_before {
            lint::check(&tree, &unit, self.reporter);
        }
        Some(unit)
    }

    /// The same for an object's tokens, in the object's own dialect and with no warnings.
    pub fn check_again(mut self, tokens: &[Token], dialect: Dialect) -> Option<Unit> {
        self.dialect = dialect;
        self.reporter.is_rereading = true;
        let unit = syntax::parse(tokens, dialect, self.reporter).map(|tree| self.check_tree(&tree));
        self.reporter.is_rereading = false;
        unit
    }

    pub fn check_library(&mut self, name: &str, text: &str, predefined: &str) -> Option<Unit> {
        let file = self.add(name, text.as_bytes(), true)?;
        let input = self.input(file, predefined)?;
        let tokens = syntax::preprocess(&input, self.headers, self.reporter)?.tokens;
        let tree = syntax::parse(&tokens, self.dialect, self.reporter)?;
        Some(self.check_tree(&tree))
    }

    fn check_tree(&mut self, tree: &[Spanned<External>]) -> Unit {
        let (library, headers) = (self.library, &mut *self.headers);
        let mut read_header = |name: &str, reporter: &mut Reporter| {
            let mut reader = Reader::for_library(library, headers, reporter);
            reader.check_library(
                "<built-in>",
                &format!("#include <{name}>"),
                &library.predefined(),
            )
        };
        sema::check(tree, self.dialect, library, &mut read_header, self.reporter)
    }
}
