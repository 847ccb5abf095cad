//! Takes every input as far as one IR module, and the assembly that goes with it.

use super::asm::{self, Statement};
use super::gather::{self, Gathered};
use super::input::Source;
use super::job::Job;
use super::level::Sanitize;
use super::library_variant::Variant;
use super::link::{self, Linkable, Lowered};
use super::reader::Reader;
use super::sema::format_needs::FormatNeeds;
use super::source::Reporter;
use super::syntax::ast::{External, Spanned};
use super::target::START_LABEL;
use crate::runtime;

/// A whole program, before any optimisation.
pub struct Program {
    pub lowered: Lowered,
    /// The user's assembly files, and then the library's.
    pub assembly: Vec<Statement>,
    pub has_own_assembly: bool,
    /// Some input is RC or IR.
    pub has_compiled_source: bool,
    /// Empty unless `--explain` is to show them.
    pub syntax_trees: Vec<Spanned<External>>,
}

pub fn run(sources: &[Source], job: &mut Job) -> Option<Program> {
    let (request, target) = (job.request, &job.request.target);
    let Gathered {
        linkable: mut input,
        mut assembly,
        has_compiled_source,
        syntax_trees,
        ..
    } = gather::run(sources, job)?;
    note_assembly_names(&mut input, &assembly, has_compiled_source);
    input.needs_marks = job.sanitize != Sanitize::Off;

    let variant = Variant::for_program(&input, &job.reporter.sources, target.library);
    let headers = &mut job.headers;
    let mut compile_library =
        |file: &'static runtime::File, needs: &FormatNeeds, reporter: &mut Reporter| {
            let file = variant.version_of(file, target.library);
            let predefined = needs.macros() + &variant.macros();
            Reader::for_library(target.library, headers, reporter).check_library(
                file.path,
                file.text,
                &predefined,
            )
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
        syntax_trees,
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
