//! The `r16c` command.

mod arguments;
mod console;
mod dependencies;
mod experiments;
mod files;
mod gcc_options;
mod inputs;
mod language;
mod messages;
mod output;
mod plan;
mod program_arguments;
mod queries;
mod request;
mod response_files;
mod run;
mod sanitize;
mod time_limit;
mod values;

use arguments::Arguments;
use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use console::{Failure, say};
use files::Files;
use plan::{Compilation, Plan};
use program_arguments::ProgramArguments;
use r16c::internal::interpret::{self, Interrupted};
use r16c::internal::{
    MessageKind, Module, Page, Product, Request, Run, Transcript, build, printable,
};
use r16c::{Image, Source};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    let (arguments, matches) = read_command_line().unwrap_or_else(|error| error.exit());
    let result = execute(&arguments, &matches);
    if let Err(Failure::Message(message)) = &result {
        arguments.style.tell(MessageKind::Error, message);
    }
    result.unwrap_or(1).into()
}

fn read_command_line() -> Result<(Arguments, ArgMatches), clap::Error> {
    let refusal = |kind, problem: &str| Arguments::command().error(kind, printable::text(problem));
    let words = response_files::expand(std::env::args_os());
    let words = words.map_err(|problem| refusal(ErrorKind::Io, &problem))?;
    let mut words = gcc_options::translate(words).map_err(|option| {
        refusal(
            ErrorKind::UnknownArgument,
            &format!("r16c does not support the option `{option}`"),
        )
    })?;
    let for_program = ProgramArguments::take(&mut words, |it: &Arguments| it.run || it.interpret);
    let matches = Arguments::command().try_get_matches_from(words)?;
    let mut arguments = Arguments::from_arg_matches(&matches)?;
    if let Some(name) = arguments.files.first() {
        arguments.argv = for_program.argv(name);
    }
    if arguments.running != run::Arguments::default() && !arguments.run && !arguments.interpret {
        return Err(refusal(
            ErrorKind::MissingRequiredArgument,
            "the options for running need --run",
        ));
    }
    match arguments.conflict(&matches) {
        Some(problem) => Err(refusal(ErrorKind::ArgumentConflict, &problem)),
        None => Ok((arguments, matches)),
    }
}

fn execute(arguments: &Arguments, matches: &ArgMatches) -> Result<u8, Failure> {
    if let Some(shell) = arguments.completions {
        return console::print_completions(shell, Arguments::command());
    } else if let Some(answer) = queries::answer(arguments) {
        return console::print(answer.as_bytes());
    } else if arguments.verbose {
        say(&queries::configuration(arguments));
    }
    if arguments.files.is_empty() {
        return Ok(0);
    }
    let mut inputs = arguments.inputs.read_files(&arguments.files, matches)?;
    if arguments.stage().has_ir() {
        inputs.extend(arguments.inputs.read_libraries()?);
    }
    let plan = Plan::new(arguments, &inputs);
    // This check spares the user a compilation. Only the later ones know the headers.
    let mut files = plan.list_files(arguments);
    files.check()?;
    let request = request::request(arguments, matches)?;

    // Nothing is written until every source's headers are known, as one might be in the way.
    let mut results = Vec::new();
    for compilation in &plan.compilations {
        results.extend(compile(compilation, &request, arguments, &mut files)?);
    }
    let has_failed = results.len() < plan.compilations.len();
    if let Some(path) = plan.all_rules.as_ref().filter(|_| !has_failed) {
        let rules: String = results.iter().map(|it| it.rule.as_str()).collect();
        output::write(path, rules.as_bytes())?;
    }
    let mut status = 0;
    for result in results {
        status = deliver(result, arguments)?;
    }
    if has_failed {
        Err(Failure::Reported)
    } else {
        Ok(status)
    }
}

struct Compiled<'a> {
    compilation: &'a Compilation<'a>,
    product: Product,
    /// For make, if one is wanted.
    rule: String,
}

/// `None` if there were errors, which do not stop the other sources.
fn compile<'a>(
    compilation: &'a Compilation,
    request: &Request,
    arguments: &Arguments,
    files: &mut Files,
) -> Result<Option<Compiled<'a>>, Failure> {
    let sources: Vec<Source> = compilation
        .inputs
        .iter()
        .map(|it| it.source.clone())
        .collect();
    let outcome = build(&sources, request);
    say(&outcome.printed);
    arguments.style.show(&outcome.diagnostics);
    if !outcome.headers.is_empty() {
        let paths: Vec<PathBuf> = outcome.headers.iter().map(|it| it.path.clone()).collect();
        files.reads("a header that the program includes", &paths);
        files.check()?;
    }
    let Some(product) = outcome.product else {
        return Ok(None);
    };
    for note in arguments.experiments.notes(&outcome.printed) {
        arguments.style.tell(MessageKind::Note, &note);
    }
    let rule = match arguments.dependencies.is_wanted() {
        true => compilation.rule(arguments, &outcome.headers)?,
        false => String::new(),
    };
    Ok(Some(Compiled {
        compilation,
        product,
        rule,
    }))
}

fn deliver(compiled: Compiled, arguments: &Arguments) -> Result<u8, Failure> {
    // The rule comes first, so that make never finds a new object beside an old rule.
    write(
        compiled.compilation.rule_file.as_deref(),
        compiled.rule.as_bytes(),
    )?;
    let output = compiled.compilation.output.as_deref();
    match compiled.product {
        Product::Text(text) => write(output, text.as_bytes()).map(|()| 0),
        Product::Object(bytes) => write(output, &bytes).map(|()| 0),
        Product::Module(module) => interpret(&module, &arguments.argv, &arguments.running),
        Product::Image { image, page, .. } if arguments.raw => {
            // Without its header, it runs as it would from the file.
            let raw = Image::from_raw(image.architecture(), image.raw());
            let raw = raw.map_err(|error| Failure::Message(error.to_string()))?;
            deliver_image(&raw, page, output, arguments)
        }
        Product::Image { image, page, .. } => deliver_image(&image, page, output, arguments),
    }
}

fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    path.map_or(Ok(()), |path| output::write(path, bytes))
}

/// Writes the image, runs it and writes its page, as far as each was asked for.
fn deliver_image(
    image: &Image,
    page: Option<Box<Page>>,
    output: Option<&Path>,
    arguments: &Arguments,
) -> Result<u8, Failure> {
    let running = &arguments.running;
    let mut transcript = Transcript::default();
    // A disk that will not do is refused before anything is written.
    let devices = if !arguments.run {
        None
    } else if page.is_some() {
        let console = transcript.record(io::stdin().lock(), io::stdout().lock());
        Some(run::with_disk(
            console,
            running.disk.as_deref(),
            image.architecture(),
        )?)
    } else {
        Some(running.connect_devices(image.architecture())?)
    };
    if arguments.raw {
        write(output, image.raw())?;
    } else {
        write(output, &image.to_bytes())?;
    }
    let run = |devices| run::run(image, &arguments.argv, devices, running, page.is_some());
    let (status, profile) = devices.map(run).transpose()?.unwrap_or((0, None));
    if let (Some(path), Some(mut page)) = (&arguments.explain, page) {
        let counts = profile.map(|profile| profile.counts());
        if let Some(counts) = &counts {
            page.replay(&Run {
                arguments: &arguments.argv,
                transcript: &transcript,
                instructions: counts.iter().sum(),
                status: Some(status).filter(|it| ![run::STEP_LIMIT, run::FAULT].contains(it)),
                has_disk_file: running.disk.is_some(),
            });
        }
        output::write(path, page.html(counts.as_deref()).as_bytes())?;
    }
    Ok(status)
}

fn interpret(module: &Module, argv: &[Vec<u8>], arguments: &run::Arguments) -> Result<u8, Failure> {
    let mut devices = arguments.connect_devices(r16c::Architecture::R16)?;
    match interpret::run_with_arguments(
        module,
        argv,
        &mut devices,
        arguments.max_steps.unwrap_or(u64::MAX),
    ) {
        Ok(status) => Ok(status),
        Err(Interrupted::Io(error)) => run::status_after(&error),
        Err(problem) => {
            say(&format!("error: {problem}\n"));
            Ok(if matches!(problem, Interrupted::StepLimit) {
                run::STEP_LIMIT
            } else {
                run::FAULT
            })
        }
    }
}
