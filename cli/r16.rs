//! The `r16` command.

mod console;
mod debug;
mod disk;
mod files;
mod output;
mod pausable;
mod program_arguments;
mod run;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{CommandFactory, Parser};
use console::{Failure, say};
use files::{Content, Files};
use program_arguments::ProgramArguments;
use r16c::internal::{Binary, Product, build, disassemble, printable};
use r16c::{Architecture, Image, ImageError, Level, Options, Source};
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// More than any image with its debug information, and a stop for an endless file.
const LARGEST_FILE: u64 = 256 << 20;

const EXAMPLES: &str = "Examples:
  r16 run main.bin                    run a program
  r16 run main.bin -- a b             give main two arguments
  r16 run main.bin --disk save.disk   keep its disk in a file
  r16 run main.bin --profile          see where the time goes (compile with -g)
  r16 run --target govm main.raw      run a raw image, which has no header
  r16 debug main.rc                   step through the source, forwards and backwards
  r16 disk save.disk put data.txt     give programs a file to open
  r16 dis main.bin                    read an image as assembly";

/// Runs, debugs and disassembles programs for r16, govm, banana, meme and ciph.
#[derive(Parser)]
#[command(name = "r16", version, after_help = EXAMPLES)]
enum Command {
    /// Run an image; its exit status becomes r16's
    Run {
        /// A .bin file from r16c
        image: PathBuf,
        /// The program's arguments; those that start with a dash must follow `--`
        #[arg(value_name = "ARGUMENT")]
        words: Vec<OsString>,
        #[command(flatten)]
        target: Target,
        #[command(flatten)]
        arguments: run::Arguments,
    },
    /// Print assembly that assembles to the same image
    Dis {
        /// A .bin file from r16c
        image: PathBuf,
        #[command(flatten)]
        target: Target,
    },
    /// Step through a program, forwards and backwards
    Debug {
        /// An image made with -g, or source files, which are compiled at -O0
        #[arg(required = true, value_name = "IMAGE|SOURCE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        target: Target,
        /// Give the program this file as its input
        #[arg(long, value_name = "FILE")]
        input: Option<PathBuf>,
        /// Keep the disk in this file
        #[arg(long, value_name = "FILE")]
        disk: Option<PathBuf>,
    },
    /// Move files between the host and a disk
    Disk {
        /// The file that --disk keeps the disk in
        #[arg(value_name = "IMAGE")]
        disk: PathBuf,
        #[command(subcommand)]
        action: disk::Action,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(clap::Args, Clone, Copy)]
struct Target {
    /// The machine, where there is no image header to name it
    #[arg(long = "target", value_name = "MACHINE", value_parser = machine_names())]
    machine: Option<Architecture>,
}

fn machine_names() -> impl TypedValueParser<Value = Architecture> {
    PossibleValuesParser::new(Architecture::ALL.iter().map(|machine| machine.name()))
        .try_map(|name| Architecture::from_name(&name).ok_or("there is no such machine"))
}

fn main() -> ExitCode {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let runs = |it: &Command| matches!(it, Command::Run { .. } | Command::Debug { .. });
    let mut for_program = ProgramArguments::take(&mut words, runs);
    // `r16 run -- main.bin` is how a test runner starts a program, which then expects its own name.
    if words.get(1..3).is_some_and(|start| start == ["run", "--"]) {
        for_program.0.get_or_insert_default();
    }
    let result = execute(Command::parse_from(words), for_program);
    if let Err(Failure::Message(message)) = &result {
        say(&printable::text(&format!("error: {message}\n")));
    }
    result.unwrap_or(1).into()
}

fn execute(command: Command, mut for_program: ProgramArguments) -> Result<u8, Failure> {
    match command {
        Command::Run {
            image: path,
            words,
            target,
            arguments,
        } => {
            let image = load(&path, target)?;
            if !words.is_empty() {
                for_program.0.get_or_insert_default().splice(..0, words);
            }
            let argv = for_program.argv(&path);
            let mut files = Files::default();
            files.reads("the image", &[path]);
            arguments.list_files(&mut files);
            files.check()?;
            let devices = arguments.connect_devices(image.architecture())?;
            run::run(&image, &argv, devices, &arguments, false).map(|(status, _)| status)
        }
        Command::Debug {
            files,
            target,
            input,
            disk,
        } => {
            let (image, headers) = load_or_compile(&files, target)?;
            debug::debug(
                &run::load_arguments(&image, &for_program.argv(&files[0]))?,
                debug::Paths {
                    program: [files, headers].concat(),
                    input,
                    disk,
                },
            )
        }
        Command::Dis { image, target } => {
            console::print(disassemble(&load(&image, target)?).as_bytes())
        }
        Command::Disk { disk, action } => disk::execute(&disk, action),
        Command::Completions { shell } => console::print_completions(shell, Command::command()),
    }
}

/// A file with a header is never taken for a raw image, since no machine has an opcode `R`.
fn load(path: &Path, target: Target) -> Result<Image, Failure> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
    read.map_err(|error| Failure::io("read", path, &error))?;
    if matches!(
        Binary::recognise(&bytes),
        Some(Binary::Object | Binary::Archive)
    ) {
        return Err(Failure::io(
            "load",
            path,
            &"it is an object or an archive, and not an image; link it with r16c",
        ));
    }
    let loaded = match (Image::from_bytes(&bytes), target.machine) {
        (Err(ImageError::Foreign), Some(machine)) if machine != Architecture::R16 => {
            Image::from_raw(machine, &bytes)
        }
        (Ok(image), Some(machine)) if machine != image.architecture() => {
            let problem = format!("it is for {}, and not {machine}", image.architecture());
            return Err(Failure::io("load", path, &problem));
        }
        (Err(error @ ImageError::Foreign), None) if Content::by_name(path) == Content::Other => {
            let problem = format!("{error}; a raw image needs `--target`");
            return Err(Failure::io("load", path, &problem));
        }
        (loaded, _) => loaded,
    };
    loaded.map_err(|error| Failure::io("load", path, &error))
}

/// Also gives the headers that were read.
fn load_or_compile(files: &[PathBuf], target: Target) -> Result<(Image, Vec<PathBuf>), Failure> {
    if let [only] = files
        && Content::by_name(only) == Content::Other
    {
        return Ok((load(only, target)?, Vec::new()));
    }
    let mut options = Options::default();
    (options.level, options.debug_info) = (Level::O0, true);
    options.target = target.machine.unwrap_or_default();
    let mut sources = Vec::new();
    for path in files {
        sources.push(Source::read(path).map_err(|error| Failure::io("read", path, &error))?);
    }
    let outcome = build(&sources, &options.into());
    let diagnostics = &outcome.diagnostics;
    say(&if console::uses_colour() {
        diagnostics.coloured().into()
    } else {
        diagnostics.to_string()
    });
    let headers = outcome.headers.into_iter().map(|it| it.path).collect();
    match outcome.product {
        Some(Product::Image { image, .. }) => Ok((image, headers)),
        _ => Err(Failure::Reported),
    }
}
