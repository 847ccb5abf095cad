//! Takes every input as far as one IR module, and the assembly that goes with it.

use super::asm::{self, Statement};
use super::link::{self, Linkable, Lowered};
use super::request::{Language, Options, Source, Stage};
use super::sema::{self, format_needs::FormatNeeds, tree::Unit};
use super::source::{Diagnostic, FileId, Reporter};
use super::syntax::{self, Headers, Input, Token};
use super::target::Target;
use super::{backend::startup::START_LABEL, ir};
use crate::runtime;

pub struct FrontEnd<'a> {
    pub target: &'a Target,
    pub headers: &'a mut Headers,
    pub reporter: &'a mut Reporter,
}

impl FrontEnd<'_> {
    fn add(&mut self, name: &str, bytes: &[u8], is_library: bool) -> Option<FileId> {
        let added = self.reporter.sources.add(name, bytes, is_library);
        self.reporter.accept(
            added.map_err(|problem| Diagnostic::general(format!("cannot read {name}: {problem}"))),
        )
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
        syntax::preprocess(
            &Input {
                predefined,
                command_line,
                source,
            },
            self.headers,
            self.reporter,
        )
    }

    fn check(&mut self, file: FileId, predefined: &str, directives: &[String]) -> Option<Unit> {
        let tree = syntax::parse(
            &self.preprocess(file, predefined, directives)?,
            self.reporter,
        )?;
        Some(sema::check(&tree, self.target.library, self.reporter))
    }

    /// The text of a stage that comes before type checking.
    pub fn show(&mut self, sources: &[Source], options: &Options, stage: Stage) -> Option<String> {
        let mut text = String::new();
        for source in sources {
            if source.language() != Language::Rc {
                return self.reporter.accept(Err(Diagnostic::general(format!(
                    "{} is not RC, so it has no such stage",
                    source.name
                ))));
            }
            let file = self.add(&source.name, &source.bytes, false)?;
            let tokens = self.preprocess(
                file,
                &self.target.library.predefined(),
                &directives(options),
            )?;
            text += &match stage {
                Stage::Preprocessed => syntax::print::preprocessed(&tokens, &self.reporter.sources),
                Stage::Tokens => syntax::print::tokens(&tokens, &self.reporter.sources),
                _ => syntax::print::tree(
                    &syntax::parse(&tokens, self.reporter)?,
                    &self.reporter.sources,
                ),
            };
        }
        self.reporter.checkpoint().map(|()| text)
    }

    /// Also gives the statements of the user's assembly files.
    pub fn lower(
        &mut self,
        sources: &[Source],
        options: &Options,
    ) -> Option<(Lowered, Vec<Statement>)> {
        let (mut input, mut assembly) = (Linkable::default(), Vec::new());
        for source in sources {
            let Some(file) = self.add(&source.name, &source.bytes, false) else {
                continue;
            };
            match source.language() {
                Language::Rc => input.units.extend(self.check(
                    file,
                    &self.target.library.predefined(),
                    &directives(options),
                )),
                Language::Assembly => assembly.extend(asm::parse(file, self.reporter)),
                Language::Ir => {
                    _ = self.reporter.accept(ir::parse::parse(
                        file,
                        &self.reporter.sources,
                        &mut input.module,
                    ))
                }
            }
        }
        self.reporter.checkpoint()?;
        self.reporter
            .accept(ir::verify::accept_text(&mut input.module))?;
        input.assembly_defines = assembly
            .iter()
            .filter_map(|it| Some((it.item.defines()?.clone(), it.origin.span)))
            .collect();
        // Assembly alone, with no `main` or with its own start, is exactly what was written.
        let is_bare = !input.assembly_defines.contains_key("main")
            || input.assembly_defines.contains_key(START_LABEL);
        if !is_bare
            || sources
                .iter()
                .any(|source| source.language() != Language::Assembly)
        {
            let mentions = assembly.iter().flat_map(|it| {
                it.item
                    .mentions()
                    .into_iter()
                    .map(|name| (name.clone(), it.origin.span))
            });
            input.assembly_mentions = mentions.collect();
        }
        let mut compile_library =
            |file: &runtime::File, needs: &FormatNeeds, reporter: &mut Reporter| {
                let mut front_end = FrontEnd {
                    target: self.target,
                    headers: self.headers,
                    reporter,
                };
                let id = front_end.add(file.path, file.text.as_bytes(), true)?;
                front_end.check(id, &needs.macros(), &[])
            };
        let lowered = link::link(
            input,
            self.target.library,
            self.target.abi,
            &mut compile_library,
            self.reporter,
        )?;
        Some((lowered, assembly))
    }

    pub fn library_assembly(&mut self, lowered: &Lowered) -> Option<Vec<Statement>> {
        let files: Option<Vec<FileId>> = lowered
            .library_assembly
            .iter()
            .map(|file| self.add(file.path, file.text.as_bytes(), true))
            .collect();
        Some(
            files?
                .into_iter()
                .flat_map(|file| asm::parse(file, self.reporter))
                .collect(),
        )
    }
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
