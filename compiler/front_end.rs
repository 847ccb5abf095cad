//! Takes every input as far as one IR module, and the assembly that goes with it.

use super::asm::{self, Statement};
use super::ir;
use super::job::Job;
use super::library_variant::Variant;
use super::link::{self, Linkable, Lowered};
use super::lint;
use super::request::{Language, Options, Source, Stage};
use super::sema::{self, format_needs::FormatNeeds, tree::Unit};
use super::source::{Diagnostic, Dialect, FileId, Reporter};
use super::syntax::{self, Headers, Input, Token};
use super::target::START_LABEL;
use crate::runtime::{self, Library};

/// A whole program, before any optimisation.
pub struct Program {
    pub lowered: Lowered,
    /// The user's assembly files, and then the library's.
    pub assembly: Vec<Statement>,
    pub has_own_assembly: bool,
    /// Some input is RC or IR.
    pub has_compiled_source: bool,
}

pub fn run(sources: &[Source], job: &mut Job) -> Option<Program> {
    let (request, target) = (job.request, &job.request.target);
    let has_compiled_source = sources
        .iter()
        .any(|source| source.language() != Language::Assembly);
    let (mut input, mut assembly) = Reader::of(job).read_all(sources, &request.options)?;
    note_assembly_names(&mut input, &assembly, has_compiled_source);

    let variant = Variant::for_program(&input, &job.reporter.sources, target.library);
    let headers = &mut job.headers;
    let mut compile_library =
        |file: &'static runtime::File, needs: &FormatNeeds, reporter: &mut Reporter| {
            let mut reader = Reader {
                library: target.library,
                dialect: Dialect::default(),
                headers,
                reporter,
            };
            let file = variant.version_of(file, target.library);
            let id = reader.add(file.path, file.text.as_bytes(), true)?;
            reader.check(id, &(needs.macros() + &variant.macros()), &[])
        };
    let lowered = link::link(
        input,
        target.library,
        target.abi,
        &mut compile_library,
        &mut job.reporter,
    )?;
    job.pick_function(&lowered.module)?;

    let has_own_assembly = !assembly.is_empty();
    for file in &lowered.library_assembly {
        let id = Reader::of(job).add(file.path, file.text.as_bytes(), true)?;
        assembly.extend(asm::parse(id, request.options.target, &mut job.reporter));
    }
    Some(Program {
        lowered,
        assembly,
        has_own_assembly,
        has_compiled_source,
    })
}

fn note_assembly_names(input: &mut Linkable, assembly: &[Statement], has_compiled_source: bool) {
    for statement in assembly {
        if let Some(name) = statement.item.defines() {
            input
                .assembly_defines
                .insert(name.clone(), statement.origin.span);
        }
    }
    // Assembly alone, with no `main` or with its own start, is exactly what was written. It takes
    // nothing from the library.
    let is_bare = !input.assembly_defines.contains_key("main")
        || input.assembly_defines.contains_key(START_LABEL);
    if is_bare && !has_compiled_source {
        return;
    }
    for statement in assembly {
        for name in statement.item.mentions() {
            input
                .assembly_mentions
                .insert(name.clone(), statement.origin.span);
        }
    }
}

/// The text of a stage that comes before type checking.
pub fn show(sources: &[Source], job: &mut Job) -> Option<String> {
    let request = job.request;
    let mut text = String::new();
    for source in sources {
        if source.language() != Language::Rc {
            return job.fail(Diagnostic::general(format!(
                "{} is not RC, so it has no such stage",
                source.name
            )));
        }
        let mut reader = Reader::of(job);
        let file = reader.add(&source.name, &source.bytes, false)?;
        let tokens = reader.preprocess(
            file,
            &predefined_for_users(reader.library),
            &directives(&request.options),
        )?;
        let reporter = &mut job.reporter;
        text += &match request.stage {
            Stage::Preprocessed => syntax::print::preprocessed(&tokens, &reporter.sources),
            Stage::Tokens => syntax::print::tokens(&tokens, &reporter.sources),
            _ => syntax::print::tree(
                &syntax::parse(&tokens, request.dialect, reporter)?,
                &reporter.sources,
            ),
        };
    }
    job.reporter.checkpoint()?;
    Some(text)
}

struct Reader<'a> {
    library: Library,
    dialect: Dialect,
    headers: &'a mut Headers,
    reporter: &'a mut Reporter,
}

impl<'a> Reader<'a> {
    fn of(job: &'a mut Job) -> Self {
        Self {
            library: job.request.target.library,
            dialect: job.request.dialect,
            headers: &mut job.headers,
            reporter: &mut job.reporter,
        }
    }

    /// Goes on after a file with errors, so that those of the others are reported too.
    fn read_all(
        &mut self,
        sources: &[Source],
        options: &Options,
    ) -> Option<(Linkable, Vec<Statement>)> {
        let (predefined, directives) = (predefined_for_users(self.library), directives(options));
        let (mut input, mut assembly) = (Linkable::default(), Vec::new());
        for source in sources {
            let Some(file) = self.add(&source.name, &source.bytes, false) else {
                continue;
            };
            match source.language() {
                Language::Rc => input
                    .units
                    .extend(self.check(file, &predefined, &directives)),
                Language::Assembly => {
                    assembly.extend(asm::parse(file, options.target, self.reporter))
                }
                Language::Ir => {
                    let parsed = ir::parse::parse(file, &self.reporter.sources, &mut input.module);
                    self.reporter.accept(parsed);
                }
            }
        }
        self.reporter.checkpoint()?;
        self.reporter
            .accept(ir::verify::accept_text(&mut input.module))?;
        Some((input, assembly))
    }

    fn add(&mut self, name: &str, bytes: &[u8], is_library: bool) -> Option<FileId> {
        let added = self.reporter.sources.add(name, bytes, is_library);
        let unreadable = |problem| Diagnostic::general(format!("cannot read {name}: {problem}"));
        self.reporter.accept(added.map_err(unreadable))
    }

    /// Each of the `directives` stands for a `-D` or a `-U`.
    fn preprocess(
        &mut self,
        source: FileId,
        predefined: &str,
        directives: &[String],
    ) -> Option<Vec<Token>> {
        let predefined = self.add("<predefined>", predefined.as_bytes(), true)?;
        let mut command_line = Vec::new();
        for directive in directives {
            command_line.push(self.add("<command line>", directive.as_bytes(), true)?);
        }
        let input = Input {
            predefined,
            command_line,
            source,
            dialect: self.dialect,
        };
        syntax::preprocess(&input, self.headers, self.reporter)
    }

    fn check(&mut self, file: FileId, predefined: &str, directives: &[String]) -> Option<Unit> {
        let tokens = self.preprocess(file, predefined, directives)?;
        let tree = syntax::parse(&tokens, self.dialect, self.reporter)?;
        let (library, headers) = (self.library, &mut *self.headers);
        let mut read_header = |name: &str, reporter: &mut Reporter| {
            let mut reader = Reader {
                library,
                dialect: Dialect::default(),
                headers,
                reporter,
            };
            let id = reader.add("<built-in>", format!("#include <{name}>").as_bytes(), true)?;
            reader.check(id, &library.predefined(), &[])
        };
        let errors_before = self.reporter.error_count();
        let unit = sema::check(
            &tree,
            self.dialect,
            library,
            &mut read_header,
            self.reporter,
        );
        let is_whole = self.reporter.error_count() == errors_before;
        if is_whole && !self.reporter.sources.files[file].is_library {
            lint::check(&tree, &unit, self.reporter);
        }
        Some(unit)
    }
}

/// The library itself has no use for the built-in functions that are macros.
fn predefined_for_users(library: Library) -> String {
    let builtins = library.header("builtin_macros.h", true);
    library.predefined() + builtins.map_or("", |file| file.text)
}

/// Each is one line with no line end, so a backslash at its end splices nothing.
fn directives(options: &Options) -> Vec<String> {
    let directive = |(name, value): &(String, Option<String>)| match value {
        Some(value) => format!("#define {name} {value}"),
        None => format!("#undef {name}"),
    };
    options
        .macros
        .iter()
        .map(|option| directive(option).replace(['\n', '\r'], " "))
        .collect()
}
