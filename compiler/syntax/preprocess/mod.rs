//! The C preprocessor: reads a file's tokens, obeys its directives and expands its macros.
//!
//! Tokens come from a stack of open files, and `expand` pushes each macro's replacement back in
//! front of them to be read again.

mod built_in;
mod condition;
mod definition;
mod directive;
mod embed;
mod expand;
mod headers;
mod include;
mod pragma;
mod spelling;
mod substitute;

pub use headers::{Dependency, HeaderPaths, Headers};

use super::token::Token;
use crate::compiler::source::{Diagnostic, Dialect, FileId, Name, Reporter, Span, Warning, limits};
use definition::Macro;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The files that are read one after another, as a single text.
pub struct Input {
    pub predefined: FileId,
    /// A file for each `-D` and `-U`, so that nothing in one can run on into the next.
    pub command_line: Vec<FileId>,
    /// The names that `-include` gives.
    pub forced: Vec<String>,
    pub source: FileId,
    pub dialect: Dialect,
}

pub struct Preprocessed {
    pub tokens: Vec<Token>,
    /// Those that are defined at the end.
    macros: FxHashMap<Name, Rc<Macro>>,
    dialect: Dialect,
}

impl Preprocessed {
    /// A `#define` line for each macro, in order of name, as `-dM` prints them.
    pub fn definitions(&self) -> String {
        let mut names: Vec<&Name> = self.macros.keys().collect();
        names.sort();
        let mut text = String::new();
        for name in names {
            let definition = &self.macros[name];
            let rest = match definition.built_in {
                Some(built_in) => built_in
                    .fixed_value(self.dialect)
                    .map(|it| format!(" {it}")),
                None => Some(definition.after_name()),
            };
            text.extend(rest.map(|rest| format!("#define {name}{rest}\n")));
        }
        text
    }
}

pub fn preprocess(
    input: &Input,
    headers: &mut Headers,
    reporter: &mut Reporter,
) -> Option<Preprocessed> {
    let errors_before = reporter.error_count();
    let mut preprocessor = Preprocessor {
        reporter,
        headers,
        input,
        files: Vec::new(),
        macros: FxHashMap::default(),
        saved_macros: FxHashMap::default(),
        active: FxHashSet::default(),
        included_once: FxHashSet::default(),
        pending: Vec::new(),
        is_space_owed: false,
        isolation: 0,
        in_condition: false,
        includes: 0,
        copied: 0,
        counter: 0,
    };
    let result = preprocessor.run().map(|tokens| Preprocessed {
        tokens,
        macros: preprocessor.macros,
        dialect: input.dialect,
    });
    reporter
        .accept(result)
        .filter(|_| reporter.error_count() == errors_before)
}

/// An `Err` ends preprocessing. Lesser errors are reported on the spot.
type Fallible<T> = Result<T, Diagnostic>;

struct Preprocessor<'a> {
    reporter: &'a mut Reporter,
    headers: &'a mut Headers,
    input: &'a Input,
    files: Vec<OpenFile>,
    macros: FxHashMap<Name, Rc<Macro>>,
    /// A stack for each name that `#pragma push_macro` was given. `None` saves "not defined".
    saved_macros: FxHashMap<Name, Vec<Option<Rc<Macro>>>>,
    /// The macros whose replacements are being read.
    active: FxHashSet<Name>,
    included_once: FxHashSet<FileId>,
    /// What to read before going on with the file, the next item last.
    pending: Vec<Pending>,
    /// White space stood before something that expanded to nothing, so it passes to the next token.
    is_space_owed: bool,
    /// How many token lists are being expanded apart from the file, one inside another.
    isolation: usize,
    /// Whether `defined` is an operator.
    in_condition: bool,
    includes: usize,
    copied: usize,
    /// The next value of `__COUNTER__`.
    counter: usize,
}

enum Pending {
    Token(Token),
    /// White space at the end of a replacement.
    Space,
    EndOfMacro(Name),
}

struct OpenFile {
    id: FileId,
    tokens: Rc<[Token]>,
    position: usize,
    conditionals: Vec<Conditional>,
    /// The folder at which `#include_next` starts to look.
    next_folder: usize,
    /// What `#line` adds to the true line number, and the name that it gave.
    line_shift: i64,
    presumed_name: Option<Name>,
}

/// An `#if` whose `#endif` has not come yet.
struct Conditional {
    span: Span,
    is_live: bool,
    /// Whether no later branch can be live.
    is_settled: bool,
    has_else: bool,
}

impl OpenFile {
    fn new(id: FileId, tokens: Rc<[Token]>) -> Self {
        Self {
            id,
            tokens,
            position: 0,
            conditionals: vec![],
            next_folder: 0,
            line_shift: 0,
            presumed_name: None,
        }
    }

    fn is_live(&self) -> bool {
        self.conditionals
            .last()
            .is_none_or(|conditional| conditional.is_live)
    }
}

impl Preprocessor<'_> {
    fn run(&mut self) -> Fallible<Vec<Token>> {
        let input = self.input;
        self.define_built_ins();
        let mut files = vec![input.predefined];
        // This long list would be read again for each file of the library, which has no use for it.
        if !self.reporter.sources.files[input.source].is_library {
            files.push(self.headers.internal("data_model.h", self.reporter)?);
        }
        files.extend(&input.command_line);
        let mut output = Vec::new();
        for file in files {
            self.read(file, &mut output)?;
        }
        for name in &input.forced {
            let file = self.find_forced(name)?;
            if !self.included_once.contains(&file) {
                self.read(file, &mut output)?;
            }
        }
        self.read(input.source, &mut output)?;
        Ok(output)
    }

    fn read(&mut self, file: FileId, output: &mut Vec<Token>) -> Fallible<()> {
        self.open(file)?;
        while let Some(token) = self.next_expanded()? {
            if output.len() >= limits::TOKENS {
                return Err(Diagnostic::limit(token.span, "token", limits::TOKENS));
            }
            output.push(token);
        }
        Ok(())
    }

    fn open(&mut self, id: FileId) -> Fallible<()> {
        let dialect = if self.input.command_line.contains(&id) {
            Dialect {
                has_trigraphs: false,
                ..self.input.dialect
            }
        } else if self.reporter.sources.files[id].is_library {
            Dialect::default()
        } else {
            self.input.dialect
        };
        let tokens = self.headers.tokens(id, dialect, self.reporter)?;
        self.files.push(OpenFile::new(id, tokens));
        Ok(())
    }

    /// The file that the directive in hand is from.
    fn file(&mut self) -> &mut OpenFile {
        self.files
            .last_mut()
            .expect("a directive is read from an open file")
    }

    /// Warns of any `extra` tokens at the end of a directive.
    fn expect_end(&mut self, directive: &Token, extra: &[Token]) {
        let (Some(first), Some(last)) = (extra.first(), extra.last()) else {
            return;
        };
        let (warning, help) = match &*directive.text {
            "else" if first.is("if") => (Warning::EndifLabels, "`#elif` takes a condition"),
            "else" | "endif" => (Warning::EndifLabels, "make them a comment"),
            "ifdef" | "ifndef" | "elifdef" | "elifndef" => (
                Warning::ExtraTokens,
                "a test of several names is written `#if defined A || defined B`",
            ),
            _ => (Warning::ExtraTokens, "remove them, or make them a comment"),
        };
        let message = format!(
            "the tokens at the end of this `#{}` are ignored",
            directive.text
        );
        let warning = Diagnostic::warning(warning, first.span.to(last.span), message);
        self.reporter.report(warning.help(help));
    }

    /// The next token of the files that is neither in a directive nor skipped by one.
    fn next_in_file(&mut self) -> Fallible<Option<Token>> {
        while let Some(file) = self.files.last_mut().filter(|_| !self.reporter.is_full()) {
            let Some(token) = file.tokens.get(file.position) else {
                if let Some(open) = file.conditionals.last() {
                    return Err(Diagnostic::error(
                        open.span,
                        "this conditional has no `#endif`",
                    ));
                }
                self.files.pop();
                continue;
            };
            file.position += 1;
            if token.starts_line && token.is("#") {
                let tokens = file.tokens.clone();
                let rest = &tokens[file.position..];
                let line = &rest[..rest.iter().take_while(|token| !token.starts_line).count()];
                file.position += line.len();
                self.directive(line)?;
            } else if file.is_live() {
                spelling::check_extensions(token, self.reporter);
                return Ok(Some(token.clone()));
            } else {
                spelling::check_quote(token, self.reporter);
            }
        }
        Ok(None)
    }
}
