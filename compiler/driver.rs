//! The pipeline, from source text to an image. Each line leads into the file or folder for its
//! step.

use super::back_end::{self, Code};
use super::front_end::{self, Program};
use super::input::Source;
use super::job::Job;
use super::level::Level;
use super::middle_end::MiddleEnd;
use super::request::Product;
use super::{asm, assemble, debug_info, explanation, retry};

/// `None` once an error has been reported.
pub fn compile(sources: &[Source], job: &mut Job) -> Option<Product> {
    // Preprocess, parse and check each file; lower each function that is reached; link them.
    let program = front_end::run(sources, job)?;
    // IR to assembly, by `translate` below.
    let code = retry::for_size_if_too_big(&program, job, translate)?;
    // Assembly to words.
    let mut linked = assemble::run(&program, &code, job)?;

    // The rest only describes that image.
    let (request, files) = (job.request, &job.reporter.sources);
    if job.has_debug_info || code.shadow.is_some() {
        let info = debug_info::collect(&program.lowered, &code, &linked, request.target.abi, files);
        linked.image.set_debug_info(info);
    }
    Some(Product::Image {
        page: explanation::page(sources, &program, &code, &linked, job, translate).map(Box::new),
        assembly: request
            .keep_assembly
            .then(|| asm::print(&code.statements, request.options.target, files)),
        image: linked.image,
    })
}

pub fn translate(program: &Program, level: Level, job: &mut Job) -> Option<Code> {
    let mut middle_end = MiddleEnd::new(program, level, job)?;
    // The passes of `opt/table.rs`.
    middle_end.optimise(job)?;
    // Leave only the operations that the machine has.
    middle_end.legalise(job)?;
    // The target's table of steps, such as `target/r16/steps.rs`, and then its start-up code.
    back_end::run(program, middle_end, job)
}
