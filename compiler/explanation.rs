//! Gathers what the `--explain` page shows: the compilation that was asked for, and the same
//! sources compiled again for each of the other machines.

use super::asm::Linked;
use super::back_end::Code;
use super::explain::{Compilation, Making, Page};
use super::front_end::{self, Program};
use super::input::Source;
use super::ir::Function;
use super::job::Job;
use super::level::Level;
use super::request::Request;
use super::{assemble, retry, target};
use crate::isa::Architecture;

/// Of unoptimised IR, the library's included. A page should take under two seconds to make, and
/// five compilations of a bigger program may not.
const MOST_INSTRUCTIONS_COMPARED: usize = 10_000;

type Translate = fn(&Program, Level, &mut Job) -> Option<Code>;

/// `None` if no page was asked for.
pub fn page(
    sources: &[Source],
    program: &Program,
    code: &Code,
    linked: &Linked,
    job: &Job,
    translate: Translate,
) -> Option<Page> {
    let making = Making {
        syntax_trees: &program.syntax_trees,
        history: code.history.as_ref()?,
        remarks: &code.remarks,
    };
    let mut page = Page::new(&compilation(code, linked, job), &making);

    let functions = program.lowered.module.functions();
    let size: usize = functions.map(Function::size).sum();
    for &machine in Architecture::ALL {
        if machine == job.request.options.target {
            continue;
        }
        if size > MOST_INSTRUCTIONS_COMPARED {
            let reason = format!(
                "The program is too big to compile five times for one page. `--target {machine}` \
                 makes a page for this machine."
            );
            page.leave_out(machine, reason);
            continue;
        }
        let request = request_for(machine, job.request);
        let mut job = Job::new(&request);
        match compile(sources, &mut job, translate) {
            Some((code, linked)) => page.add_machine(&compilation(&code, &linked, &job)),
            None => page.leave_out(machine, refusal(&job)),
        }
    }
    Some(page)
}

fn compilation<'a>(code: &'a Code, linked: &'a Linked, job: &'a Job) -> Compilation<'a> {
    Compilation {
        level: code.level,
        module: &code.module,
        generated: &code.generated,
        statements: &code.statements,
        linked,
        sources: &job.reporter.sources,
    }
}

/// It keeps all that decides the code, and drops all that only watches.
fn request_for(machine: Architecture, original: &Request) -> Request {
    let mut request = original.clone();
    request.options.target = machine;
    request.target = target::of(machine);
    // Having all of one machine's registers is no limit on a machine that has more.
    if original.registers >= original.target.registers {
        request.registers = request.target.registers;
    }
    request.registers = request.registers.min(request.target.registers);

    request.explain = None;
    request.function = None;
    request.print_after.clear();
    request.check_passes = None;
    request.options.debug_info = false;
    request.warnings.silent = true;
    request
}

fn compile(sources: &[Source], job: &mut Job, translate: Translate) -> Option<(Code, Linked)> {
    let program = front_end::run(sources, job)?;
    let code = retry::for_size_if_too_big(&program, job, translate)?;
    let linked = assemble::run(&program, &code, job)?;
    Some((code, linked))
}

/// The first error is enough to say why, with the first of its notes.
fn refusal(job: &Job) -> String {
    let diagnostics = job.reporter.render();
    let first = diagnostics.messages().first();
    let error = first.map(|it| it.short(false)).unwrap_or_default();
    let lines: Vec<&str> = error.lines().take(2).collect();
    format!("The program does not compile for it.\n{}", lines.join("\n"))
}
