//! The stages that take each file by itself, and link nothing: `-E` and its kin, and `-c`.

use super::gather::Gathered;
use super::input::{InputKind, Language, Source, kind_of};
use super::ir;
use super::job::Job;
use super::object::{self, Code, Object, Settings, StoredFile};
use super::reader::Reader;
use super::request::Stage;
use super::source::Diagnostic;
use super::syntax;

/// The text of a stage that comes before type checking.
pub fn show(sources: &[Source], job: &mut Job) -> Option<String> {
    let request = job.request;
    let mut text = String::new();
    for source in sources {
        if kind_of(source) != InputKind::Text(Language::Rc) {
            let message = format!("{} is not RC, so it has no such stage", source.name);
            return job.fail(Diagnostic::general(message));
        }
        let mut reader = Reader::of(job);
        let file = reader.add(&source.name, &source.bytes, false)?;
        let preprocessed = reader.preprocess(file, request)?;
        let (tokens, reporter) = (&preprocessed.tokens, &mut job.reporter);
        text += &match request.stage {
            Stage::Preprocessed => syntax::print::preprocessed(tokens, &reporter.sources),
            Stage::Macros => preprocessed.definitions(),
            Stage::Tokens => syntax::print::tokens(tokens, &reporter.sources),
            _ => syntax::print::tree(
                &syntax::parse(tokens, request.dialect, reporter)?,
                &reporter.sources,
            ),
        };
    }
    job.reporter.checkpoint()?;
    Some(text)
}

/// Checks one source, and gives its object.
pub fn object(sources: &[Source], job: &mut Job) -> Option<Object> {
    let [source] = sources else {
        return job.fail(Diagnostic::general("an object is made of one source"));
    };
    let InputKind::Text(language) = kind_of(source) else {
        let error = Diagnostic::general(format!(
            "{} is not a source, so it cannot be compiled",
            source.name
        ));
        return job.fail(error.help("to link objects and archives, leave out `-c`"));
    };
    let request = job.request;
    let file = Reader::of(job).add(&source.name, &source.bytes, false)?;
    let mut checked = Gathered::default();
    let code = if language == Language::Rc {
        let tokens = Reader::of(job).preprocess(file, request)?.tokens;
        // Checking may read more headers, which the link can read for itself.
        let packed = object::pack(&tokens, &job.reporter.sources);
        checked.linkable.units.push(Reader::of(job).check(&tokens)?);
        Code::C(packed)
    } else {
        checked.add_text(file, language, job);
        job.reporter.checkpoint()?;
        job.reporter
            .accept(ir::verify::accept_text(&mut checked.linkable.module))?;
        let stored = StoredFile::of(&job.reporter.sources.files[file]);
        if language == Language::Ir {
            Code::Ir(stored)
        } else {
            Code::Assembly(stored)
        }
    };
    let machine = request.options.target;
    let names = checked.names(machine, &mut job.reporter);
    job.reporter.checkpoint()?;
    let level = request.names_level.then_some(job.level);
    Some(Object {
        settings: Settings::new(
            machine,
            level,
            job.has_debug_info,
            job.sanitize,
            request.dialect,
        ),
        needs: names.undefined(),
        defines: names.defined,
        code,
    })
}
