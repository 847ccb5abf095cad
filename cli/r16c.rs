//! The `r16c` command.

mod arguments;
mod console;
mod files;
mod language;
mod output;
mod program_arguments;
mod run;

use arguments::{Arguments, request, respell};
use clap::{ArgMatches, CommandFactory, FromArgMatches};
use console::{Failure, say};
use files::{Content, Files};
use program_arguments::ProgramArguments;
use r16c::internal::interpret::{self, Interrupted};
use r16c::internal::{Module, PASSES, Page, Product, Stage, Target, build, pipeline};
use r16c::{Image, Level};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn main() -> ExitCode {
    let mut words = respell(std::env::args_os().collect());
    let for_program = ProgramArguments::take(&mut words, |it: &Arguments| it.run || it.interpret);
    let matches = Arguments::command().get_matches_from(words);
    let mut arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    if let Some(name) = arguments.files.first() {
        arguments.argv = for_program.argv(name);
    }
    if arguments.running != run::Arguments::default() && !arguments.run && !arguments.interpret {
        Arguments::command()
            .error(
                clap::error::ErrorKind::MissingRequiredArgument,
                "the options for running need --run",
            )
            .exit();
    }
    if let Some(problem) = arguments.conflict(&matches) {
        Arguments::command()
            .error(clap::error::ErrorKind::ArgumentConflict, problem)
            .exit();
    }
    console::finish(execute(&arguments, &matches))
}

fn execute(arguments: &Arguments, matches: &ArgMatches) -> Result<u8, Failure> {
    if let Some(shell) = arguments.completions {
        return console::print_completions(shell, Arguments::command());
    } else if arguments.list_passes {
        return console::print(list_passes(arguments.level, arguments.back_end()).as_bytes());
    }
    let sources = console::read_sources(&arguments.files)?;
    // The first check spares the user a compilation. Only the second knows the headers.
    let mut files = list_files(arguments);
    files.check()?;
    let outcome = build(&sources, &request(arguments, matches)?);
    say(&outcome.printed);
    console::show_diagnostics(&outcome.diagnostics);
    let product = outcome.product.ok_or(Failure::Reported)?;
    for name in arguments.never_printed(&outcome.printed) {
        say(&format!(
            "note: `{name}` did not run, so nothing was printed after it\n"
        ));
    }
    if !outcome.headers.is_empty() {
        files.reads("a header that the program includes", &outcome.headers);
        files.check()?;
    }
    match product {
        Product::Text(text) => write_output(arguments, text.as_bytes()).map(|()| 0),
        Product::Module(module) => interpret(&module, &arguments.argv, &arguments.running),
        Product::Image { image, page, .. } if arguments.raw => {
            // Without its header, it runs as it would from the file.
            let raw = Image::from_raw(image.architecture(), image.raw());
            let raw = raw.map_err(|error| Failure::Message(error.to_string()))?;
            deliver(&raw, page, arguments)
        }
        Product::Image { image, page, .. } => deliver(&image, page, arguments),
    }
}

/// Where the image or the stage's text goes, if it is wanted.
fn output_path(arguments: &Arguments) -> Option<PathBuf> {
    let first_file = Path::new(arguments.files[0].file_name().unwrap_or_default());
    match arguments.stage() {
        _ if arguments.output.is_some() => arguments.output.clone(),
        _ if arguments.run || arguments.interpret || arguments.explain.is_some() => None,
        Stage::Image if arguments.raw => Some(first_file.with_extension("raw")),
        Stage::Image => Some(first_file.with_extension("bin")),
        _ if arguments.assembly => Some(first_file.with_extension("s")),
        _ => Some("-".into()),
    }
}

fn list_files(arguments: &Arguments) -> Files {
    let mut files = Files::default();
    files.reads("an input", &arguments.files);
    let content = match arguments.stage() {
        Stage::Preprocessed => Content::C,
        Stage::Assembly => Content::Assembly,
        Stage::Ir => Content::Ir,
        _ => Content::Other,
    };
    if let Some(path) = output_path(arguments) {
        files.writes("the output", &path, content);
    }
    if let Some(path) = &arguments.explain {
        files.writes("the page", path, Content::Other);
    }
    if arguments.run || arguments.interpret || arguments.check_passes {
        arguments.running.list_files(&mut files);
    }
    files
}

fn write_output(arguments: &Arguments, bytes: &[u8]) -> Result<(), Failure> {
    output_path(arguments).map_or(Ok(()), |path| output::write(&path, bytes))
}

/// Writes the image, runs it and writes its page, as far as each was asked for.
fn deliver(image: &Image, page: Option<Box<Page>>, arguments: &Arguments) -> Result<u8, Failure> {
    // A disk that will not do is refused before anything is written.
    let devices = if arguments.run {
        Some(arguments.running.connect_devices(image.architecture())?)
    } else {
        None
    };
    if arguments.raw {
        write_output(arguments, image.raw())?;
    } else {
        write_output(arguments, &image.to_bytes())?;
    }
    let (status, profile) = match devices {
        Some(devices) => run::run(
            image,
            &arguments.argv,
            devices,
            &arguments.running,
            page.is_some(),
        )?,
        None => (0, None),
    };
    if let (Some(path), Some(page)) = (&arguments.explain, page) {
        let counts = profile.map(|profile| profile.counts());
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

fn list_passes(level: Level, back_end: Target) -> String {
    let row = |name: &str, about: &str| format!("{name:<14}{about}\n");
    let mut text: String = PASSES
        .iter()
        .map(|pass| row(pass.name, pass.about))
        .collect();
    text += &format!(
        "\nAfter the passes, the back end for {} runs all of these:\n",
        back_end.architecture
    );
    for pass in back_end.legalising_passes {
        text += &row(pass.name, pass.about);
    }
    for (name, about) in (back_end.steps)() {
        text += &row(name, about);
    }
    let names: Vec<&str> = pipeline(level).iter().map(|pass| pass.name).collect();
    text + &format!("\n-{level:?} runs: {}\n", names.join(","))
}
