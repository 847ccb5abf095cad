//! Reads all the inputs of a link: sources, objects, and those members of archives that are needed.

use super::asm::{self, Statement};
use super::input::{InputKind, Language, Source, kind_of};
use super::ir;
use super::job::Job;
use super::link::Linkable;
use super::object::{Code, Names, Object, Settings, Unpacker, archive};
use super::reader::Reader;
use super::sema::tree::Unit;
use super::source::{Diagnostic, Dialect, FileId, Reporter};
use super::syntax::ast::{External, Spanned};
use super::syntax::{self, Token};
use crate::isa::Architecture;

#[derive(Default)]
pub struct Gathered {
    pub linkable: Linkable,
    pub assembly: Vec<Statement>,
    /// Some input is RC or IR.
    pub has_compiled_source: bool,
    /// For `--explain`: the declarations and functions of every file of C.
    pub syntax_trees: Vec<Spanned<External>>,
    /// Those of each object that has been taken.
    settings: Vec<Settings>,
    unpacker: Unpacker,
}

/// Goes on after a file with errors, so that those of the others are reported too.
pub fn run(sources: &[Source], job: &mut Job) -> Option<Gathered> {
    let mut gathered = Gathered::default();
    let mut members = Vec::new();
    for source in sources {
        match kind_of(source) {
            InputKind::Text(language) => {
                if let Some(file) = Reader::of(job).add(&source.name, &source.bytes, false) {
                    gathered.add_text(file, language, job);
                }
            }
            InputKind::Object => {
                if let Some(object) = open(&source.name, &source.bytes, job) {
                    gathered.add_object(&source.name, object, job);
                }
            }
            InputKind::Archive => {
                let found = archive::members(&source.name, &source.bytes);
                for member in accept(&source.name, found, job).unwrap_or_default() {
                    let object = open(&member.name, &member.bytes, job);
                    members.extend(object.map(|object| (member.name, object)));
                }
            }
        }
    }
    job.reporter.checkpoint()?;
    gathered.add_needed(members, job);
    job.reporter.checkpoint()?;
    job.reporter
        .accept(ir::verify::accept_text(&mut gathered.linkable.module))?;
    gathered.settle_options(job);
    Some(gathered)
}

fn open(name: &str, bytes: &[u8], job: &mut Job) -> Option<Object> {
    accept(
        name,
        Object::from_bytes(bytes, job.request.options.target),
        job,
    )
}

fn accept<T>(name: &str, result: Result<T, String>, job: &mut Job) -> Option<T> {
    let refusal = |problem| Diagnostic::general(format!("cannot link {name}: {problem}"));
    job.reporter.accept(result.map_err(refusal))
}

impl Gathered {
    pub fn add_text(&mut self, file: FileId, language: Language, job: &mut Job) {
        let request = job.request;
        self.has_compiled_source |= language != Language::Assembly;
        match language {
            Language::Rc => {
                let mut reader = Reader::of(job);
                if let Some(preprocessed) = reader.preprocess(file, request) {
                    self.linkable
                        .units
                        .extend(reader.check(&preprocessed.tokens));
                    self.keep_tree(&preprocessed.tokens, request.dialect, job);
                }
            }
            Language::Assembly => {
                self.assembly
                    .extend(asm::parse(file, request.options.target, &mut job.reporter))
            }
            Language::Ir => {
                let parsed =
                    ir::parse::parse(file, &job.reporter.sources, &mut self.linkable.module);
                job.reporter.accept(parsed);
            }
        }
    }

    fn add_object(&mut self, name: &str, object: Object, job: &mut Job) {
        let sources = &mut job.reporter.sources;
        match &object.code {
            Code::C(stored) => {
                self.has_compiled_source = true;
                if let Some(tokens) = accept(name, self.unpacker.tokens(stored, sources), job) {
                    let unit = Reader::of(job).check_again(&tokens, object.settings.dialect());
                    self.linkable.units.extend(unit);
                    self.keep_tree(&tokens, object.settings.dialect(), job);
                }
            }
            Code::Assembly(stored) | Code::Ir(stored) => {
                let is_ir = matches!(object.code, Code::Ir(_));
                if let Some(file) = accept(name, self.unpacker.file(stored, sources), job) {
                    self.add_text(
                        file,
                        if is_ir {
                            Language::Ir
                        } else {
                            Language::Assembly
                        },
                        job,
                    );
                }
            }
        }
        self.settings.push(object.settings);
    }

    /// Checking a file uses its tree up, so the page gets a second one.
    fn keep_tree(&mut self, tokens: &[Token], dialect: Dialect, job: &mut Job) {
        if job.request.explain.is_some() && job.reporter.error_count() == 0 {
            job.reporter.is_rereading = true;
            let tree = syntax::parse(tokens, dialect, &mut job.reporter);
            job.reporter.is_rereading = false;
            self.syntax_trees.extend(tree.into_iter().flatten());
        }
    }

    fn add_needed(&mut self, members: Vec<(String, Object)>, job: &mut Job) {
        if members.is_empty() {
            return;
        }
        let objects: Vec<&Object> = members.iter().map(|(_, object)| object).collect();
        // A mistake in inline assembly is reported if its function is compiled.
        let names = self.names(job.request.options.target, &mut Reporter::default());
        let choices = archive::choose(&objects, names);
        for ((name, object), is_needed) in members.into_iter().zip(choices) {
            if is_needed {
                self.add_object(&name, object, job);
            }
        }
    }

    /// What has been defined and used so far. `reporter` hears of mistakes in inline assembly.
    pub fn names(&self, machine: Architecture, reporter: &mut Reporter) -> Names {
        let mut names = Names::default();
        names.add_assembly(&self.assembly);
        names.add_ir(&self.linkable.module);
        for unit in &self.linkable.units {
            names.add_c(unit);
            names.add_assembly(&inline_assembly(unit, machine, reporter));
        }
        names
    }

    /// `-O` and `-g` come from the objects, unless the link names its own. One object that asks for
    /// `--sanitize` gets it for the whole program.
    fn settle_options(&self, job: &mut Job) {
        for settings in &self.settings {
            job.sanitize = job.sanitize.max(settings.sanitize);
        }
        if !job.request.names_level {
            job.level = Settings::highest_level(&self.settings).unwrap_or(job.level);
        }
        if !job.request.names_debug_info {
            job.has_debug_info |= self.settings.iter().any(|it| it.has_debug_info);
        }
    }
}

fn inline_assembly(unit: &Unit, machine: Architecture, reporter: &mut Reporter) -> Vec<Statement> {
    let mut statements = Vec::new();
    for (text, span) in &unit.inline_assembly {
        statements.extend(asm::parse_inline(
            text,
            "asm".into(),
            *span,
            machine,
            reporter,
        ));
    }
    statements
}
