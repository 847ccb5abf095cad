//! The one loop that runs a target's table of steps, and prints, checks and records after each.
//!
//! Callees go through all the steps before their callers start, so that a caller knows exactly what
//! each call changes and where it wants its arguments. Functions that call each other (a strongly
//! connected component of the call graph) go through side by side, a step at a time.

use super::mir::print::{Printer, Show};
use super::mir::{Form, Function, Opcode};
use super::snapshots::{Listing, Snapshots};
use super::whereabouts::Tracker;
use super::{Action, Context, Step, check, verify};
use crate::compiler::ir::{self, Module};
use crate::compiler::source::Diagnostic;
use std::borrow::Cow;

/// One function on its way through the steps.
struct Work<'a, O> {
    source: Cow<'a, ir::Function>,
    /// Empty until instructions have been selected.
    code: Function<O>,
}

impl<O: Opcode> Work<'_, O> {
    fn printer<'a>(&'a self, form: Form, module: &'a Module) -> Printer<'a, O> {
        Printer {
            function: &self.code,
            module,
            form,
            show: Show::Locations,
        }
    }

    fn listing(&self, form: Form, module: &Module) -> Listing {
        match form {
            Form::Ir => Listing::of_ir(module, &self.source),
            _ => Listing::of_machine_ir(&self.printer(form, module)),
        }
    }
}

/// What has been kept of the functions as one step left them.
struct Log<O> {
    text: String,
    for_checker: Vec<Function<O>>,
}

/// Gives the finished functions. `printed` gets what was asked for, even if a check fails.
pub fn run<O: Opcode>(
    steps: &[Step<O>],
    context: &mut Context,
    tracker: &mut Tracker<O>,
    snapshots: &mut Snapshots,
    printed: &mut String,
) -> Result<Vec<Function<O>>, Diagnostic> {
    let new_log = |_| Log {
        text: String::new(),
        for_checker: Vec::new(),
    };
    let mut logs: Vec<Log<O>> = steps.iter().map(new_log).collect();
    let finished = run_components(steps, &mut logs, context, tracker, snapshots);
    for (step, log) in steps.iter().zip(&logs) {
        if context.settings.prints_after(step.name) {
            *printed += &format!("; after {}\n{}", step.name, log.text);
            if log.text.is_empty()
                && let Some(only) = context.settings.only_function
            {
                *printed += &format!("{}\n", ir::print::part(context.module, Some(only)));
            }
        }
    }
    let finished = finished?;
    // The checker works out for itself what each call changes, so it needs the whole program.
    for (step, log) in steps.iter().zip(&logs) {
        if !log.for_checker.is_empty() {
            check::run(context.module, &log.for_checker)
                .map_err(|problem| internal_error(step, &problem))?;
        }
    }
    Ok(finished)
}

fn run_components<O: Opcode>(
    steps: &[Step<O>],
    logs: &mut [Log<O>],
    context: &mut Context,
    tracker: &mut Tracker<O>,
    snapshots: &mut Snapshots,
) -> Result<Vec<Function<O>>, Diagnostic> {
    let module = context.module;
    let mut finished = Vec::new();
    for component in context.frames.calls.components.clone() {
        let mut members = Vec::new();
        for source in component
            .iter()
            .filter_map(|member| member.function(module))
        {
            members.push(Work {
                source: Cow::Borrowed(source),
                code: Function::empty(source.symbol),
            });
        }
        for (index, (step, log)) in steps.iter().zip(&mut *logs).enumerate() {
            for work in &mut members {
                apply(step, work, context)?;
                print(step, work, log, context);
                check(step, work, log, context)?;
                snapshots.take(work.source.symbol, index, || {
                    work.listing(step.leaves, module)
                });
                if step.leaves == Form::Placed {
                    tracker.keep(&mut work.code);
                }
            }
        }
        context.frames.finish_component(&component);
        for work in members {
            context.frames.note_stack_use(&work.code);
            finished.push(work.code);
        }
    }
    Ok(finished)
}

fn apply<O: Opcode>(
    step: &Step<O>,
    work: &mut Work<O>,
    context: &mut Context,
) -> Result<(), Diagnostic> {
    match step.action {
        Action::Prepare(prepare) => {
            if let Some(changed) = prepare(&work.source, context) {
                work.source = Cow::Owned(changed);
            }
        }
        Action::Select(select) => work.code = select(&work.source, context),
        Action::Rewrite(rewrite) => rewrite(&mut work.code, context),
        Action::TryRewrite(rewrite) => rewrite(&mut work.code, context)?,
    }
    Ok(())
}

fn print<O: Opcode>(step: &Step<O>, work: &Work<O>, log: &mut Log<O>, context: &Context) {
    let Context {
        module, settings, ..
    } = context;
    let is_chosen = settings
        .only_function
        .is_none_or(|only| only == work.source.symbol);
    if !is_chosen || !settings.prints_after(step.name) {
        return;
    }
    log.text += &match step.leaves {
        Form::Ir => ir::print::function(module, &work.source),
        form => work.printer(form, module).function(),
    };
    log.text += "\n";
}

fn check<O: Opcode>(
    step: &Step<O>,
    work: &Work<O>,
    log: &mut Log<O>,
    context: &Context,
) -> Result<(), Diagnostic> {
    if !context.settings.verify {
        return Ok(());
    }
    if step.leaves == Form::Ir {
        let blame = |error: Diagnostic| {
            error.note(format!(
                "internal error: the step `{}` made this",
                step.name
            ))
        };
        return ir::verify::function(context.module, &work.source).map_err(blame);
    }
    if let Err(problem) = verify::run(&work.code, step.leaves) {
        let name = &context.module.symbols[work.code.symbol].name;
        return Err(internal_error(step, &format!("in `{name}`, {problem}")));
    }
    if step.leaves == Form::Placed {
        log.for_checker.push(work.code.clone());
    }
    Ok(())
}

fn internal_error<O>(step: &Step<O>, problem: &str) -> Diagnostic {
    Diagnostic::general(format!(
        "internal error: the code is wrong after the step `{}`: {problem}",
        step.name
    ))
}
