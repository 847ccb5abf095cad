//! Gives what a request asks for. An image is `driver.rs`'s business; the stages here go only part
//! of that way, and show what they find.

use super::graphviz::{self, AllocationView};
use super::input::Source;
use super::ir::json::{self, SourceLines};
use super::ir::{Module, SymbolId, print};
use super::job::Job;
use super::middle_end::MiddleEnd;
use super::request::{Outcome, Product, Request, Stage};
use super::source::{Diagnostic, Diagnostics, limits};
use super::{asm, assemble, driver, front_end, map, one_file, retry};

/// Compiles on a thread of its own, whose stack is deep enough for any input within the limits.
pub fn build(sources: &[Source], request: &Request) -> Outcome {
    let work = || {
        let mut job = Job::new(request);
        Outcome {
            product: produce(sources, &mut job),
            diagnostics: job.reporter.render(),
            printed: job.printed,
            headers: job.headers.dependencies,
        }
    };
    // A browser has no threads. There, the size of the one stack is set when the program is linked.
    if cfg!(target_family = "wasm") {
        return work();
    }
    let builder = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
    std::thread::scope(|scope| match builder.spawn_scoped(scope, work) {
        Ok(thread) => thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => {
            let problem = format!("cannot reserve the compiler's stack: {error}");
            Outcome {
                diagnostics: Diagnostics::of_one(Diagnostic::general(problem)),
                ..Outcome::default()
            }
        }
    })
}

fn produce(sources: &[Source], job: &mut Job) -> Option<Product> {
    let text = match job.request.stage {
        Stage::Image | Stage::Page => return driver::compile(sources, job),
        Stage::Module => return optimised(sources, job).map(Product::Module),
        Stage::Object => {
            return one_file::object(sources, job).map(|it| Product::Object(it.to_bytes()));
        }
        Stage::Preprocessed | Stage::Macros | Stage::Tokens | Stage::Ast => {
            one_file::show(sources, job)
        }
        Stage::Ir => ir_text(sources, job),
        Stage::IrJson => ir_json(sources, job),
        Stage::Cfg => control_flow(sources, job),
        Stage::Liveness => allocation(sources, job, graphviz::liveness),
        Stage::Interference => allocation(sources, job, graphviz::interference),
        Stage::Allocation => allocation(sources, job, graphviz::choices),
        Stage::Assembly => assembly(sources, job),
        Stage::Map => memory_map(sources, job),
    };
    text.map(Product::Text)
}

fn optimised(sources: &[Source], job: &mut Job) -> Option<Module> {
    let program = front_end::run(sources, job)?;
    let mut middle_end = MiddleEnd::new(&program, job.level, job)?;
    middle_end.optimise(job)?;
    Some(middle_end.module)
}

fn ir_text(sources: &[Source], job: &mut Job) -> Option<String> {
    let module = optimised(sources, job)?;
    shown_functions(&module, job)?;
    Some(print::part(&module, job.only_function))
}

fn ir_json(sources: &[Source], job: &mut Job) -> Option<String> {
    let module = optimised(sources, job)?;
    shown_functions(&module, job)?;
    let lines = SourceLines(&job.reporter.sources);
    Some(json::module(&module, job.only_function, lines))
}

fn control_flow(sources: &[Source], job: &mut Job) -> Option<String> {
    let module = optimised(sources, job)?;
    Some(graphviz::control_flow(
        &module,
        &shown_functions(&module, job)?,
    ))
}

fn allocation(sources: &[Source], job: &mut Job, view: AllocationView) -> Option<String> {
    let program = front_end::run(sources, job)?;
    let code = retry::for_size_if_too_big(&program, job, driver::translate)?;
    let functions = shown_functions(&code.module, job)?;
    Some(view(&code.module, &functions, &code.generated.allocations))
}

fn assembly(sources: &[Source], job: &mut Job) -> Option<String> {
    let program = front_end::run(sources, job)?;
    let code = retry::for_size_if_too_big(&program, job, driver::translate)?;
    Some(asm::print(
        &code.statements,
        job.request.options.target,
        &job.reporter.sources,
    ))
}

fn memory_map(sources: &[Source], job: &mut Job) -> Option<String> {
    let program = front_end::run(sources, job)?;
    let code = retry::for_size_if_too_big(&program, job, driver::translate)?;
    let linked = assemble::run(&program, &code, job)?;
    Some(map::print(
        &code.module,
        &code.generated.frames,
        code.stack_need,
        &code.statements,
        &linked,
    ))
}

/// The function that was picked, if the optimiser has left it, or else all of them.
fn shown_functions(module: &Module, job: &mut Job) -> Option<Vec<SymbolId>> {
    let Some(id) = job.only_function else {
        return Some(module.functions().map(|function| function.symbol).collect());
    };
    let symbol = &module.symbols[id];
    if symbol.function().is_none() {
        let problem = "has no code of its own: every call of it was inlined or removed";
        let error = Diagnostic::general(format!("`{}` {problem}", symbol.name));
        return job.fail(error.help("if it is called, `--disable-pass inline` keeps it"));
    }
    Some(vec![id])
}
