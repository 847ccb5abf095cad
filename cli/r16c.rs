//! The `r16c` command.

mod arguments;
mod console;
mod output;
mod run;

use arguments::{Arguments, request, respell};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use console::{Failure, say};
use r16c::Level;
use r16c::internal::{PASSES, Product, build, interpret, pipeline};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    let matches = Arguments::command().get_matches_from(std::env::args_os().map(respell));
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if arguments.running != run::Arguments::default() && !arguments.run && !arguments.interpret {
        Arguments::command()
            .error(clap::error::ErrorKind::MissingRequiredArgument, "the options for running need --run")
            .exit();
    }
    console::finish(execute(&arguments, &matches))
}

fn execute(arguments: &Arguments, matches: &ArgMatches) -> Result<u8, Failure> {
    if let Some(shell) = arguments.completions {
        return console::print_completions(shell, Arguments::command());
    } else if arguments.list_passes {
        return console::print(list_passes(arguments.level).as_bytes());
    }
    let outcome = build(&console::read_sources(&arguments.files)?, &request(arguments, matches)?);
    say(&outcome.printed);
    console::show_diagnostics(&outcome.diagnostics);
    let inputs = [&arguments.files[..], &outcome.headers].concat();
    let named_after_source =
        |extension: &str| Path::new(arguments.files[0].file_name().unwrap_or_default()).with_extension(extension);
    let write =
        |default: PathBuf, bytes: &[u8]| output::write(arguments.output.as_ref().unwrap_or(&default), bytes, &inputs);
    match outcome.product.ok_or(Failure::Reported)? {
        Product::Text(text) => {
            write(if arguments.assembly { named_after_source("s") } else { "-".into() }, text.as_bytes())
        }
        Product::Module(module) => {
            let steps = arguments.running.max_steps.unwrap_or(u64::MAX);
            let outcome =
                interpret::run(&module, &mut io::stdin().lock(), &mut io::BufWriter::new(io::stdout().lock()), steps);
            Ok(outcome.unwrap_or_else(|problem| {
                say(&format!("error: {problem}\n"));
                if problem == interpret::Interrupted::StepLimit { run::STEP_LIMIT } else { run::FAULT }
            }))
        }
        Product::Image { image, page, .. } => {
            arguments.explain.iter().try_for_each(|path| output::refuse_inputs(path, &inputs))?;
            if arguments.output.is_some() || !(arguments.run || page.is_some()) {
                write(named_after_source("bin"), &image.to_bytes())?;
            }
            let (status, profile) =
                if arguments.run { run::run(&image, &arguments.running, &inputs, page.is_some())? } else { (0, None) };
            if let Some((path, page)) = arguments.explain.as_ref().zip(page) {
                output::write(path, page.html(profile.map(|profile| profile.counts()).as_deref()).as_bytes(), &inputs)?;
            }
            Ok(status)
        }
    }
}

fn list_passes(level: Level) -> String {
    let table: String = PASSES.iter().map(|pass| format!("{:<14}{}\n", pass.name, pass.about)).collect();
    format!(
        "{table}\n-{level:?} runs: {}\n",
        pipeline(level).iter().map(|pass| pass.name).collect::<Vec<_>>().join(",")
    )
}
