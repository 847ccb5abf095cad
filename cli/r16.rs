//! The `r16` command.

mod console;
mod debug;
mod files;
mod output;
mod pausable;
mod run;

use clap::{CommandFactory, Parser};
use console::Failure;
use files::{Content, Files};
use r16c::internal::{Product, build, disassemble};
use r16c::{Image, Level, Options};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// More than any image with its debug information, and a stop for an endless file.
const LARGEST_FILE: u64 = 256 << 20;

const EXAMPLES: &str = "Examples:
  r16 run main.bin                    run a program
  r16 run main.bin --disk save.disk   keep its disk in a file
  r16 run main.bin --profile          see where the time goes (compile with -g)
  r16 debug main.rc                   step through the source, forwards and backwards
  r16 dis main.bin                    read an image as assembly";

/// Runs, debugs and disassembles r16 programs.
#[derive(Parser)]
#[command(name = "r16", version, after_help = EXAMPLES)]
enum Command {
    /// Run an image; its exit status becomes r16's
    Run {
        /// A .bin file from r16c
        image: PathBuf,
        #[command(flatten)]
        arguments: run::Arguments,
    },
    /// Print assembly that assembles to the same image
    Dis {
        /// A .bin file from r16c
        image: PathBuf,
    },
    /// Step through a program, forwards and backwards
    Debug {
        /// An image made with -g, or source files, which are compiled at -O0
        #[arg(required = true, value_name = "IMAGE|SOURCE")]
        files: Vec<PathBuf>,
        /// Give the program this file as its input
        #[arg(long, value_name = "FILE")]
        input: Option<PathBuf>,
        /// Keep the disk in this file
        #[arg(long, value_name = "FILE")]
        disk: Option<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    console::finish(execute(Command::parse()))
}

fn execute(command: Command) -> Result<u8, Failure> {
    match command {
        Command::Run {
            image: path,
            arguments,
        } => {
            let image = load(&path)?;
            let mut files = Files::default();
            files.reads("the image", &[path]);
            arguments.list_files(&mut files);
            files.check()?;
            run::run(&image, arguments.connect_devices()?, &arguments, false)
                .map(|(status, _)| status)
        }
        Command::Debug { files, input, disk } => {
            let (image, headers) = load_or_compile(&files)?;
            debug::debug(
                &image,
                debug::Paths {
                    program: [files, headers].concat(),
                    input,
                    disk,
                },
            )
        }
        Command::Dis { image } => console::print(disassemble(&load(&image)?).as_bytes()),
        Command::Completions { shell } => console::print_completions(shell, Command::command()),
    }
}

fn load(path: &Path) -> Result<Image, Failure> {
    let mut bytes = Vec::new();
    let read =
        std::fs::File::open(path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
    read.map_err(|error| Failure::io("read", path, &error))?;
    Image::from_bytes(&bytes).map_err(|error| Failure::io("load", path, &error))
}

/// Also gives the headers that were read.
fn load_or_compile(files: &[PathBuf]) -> Result<(Image, Vec<PathBuf>), Failure> {
    if let [only] = files
        && Content::by_name(only) == Content::Other
    {
        return Ok((load(only)?, Vec::new()));
    }
    let mut options = Options::default();
    (options.level, options.debug_info) = (Level::O0, true);
    let outcome = build(&console::read_sources(files)?, &options.into());
    console::show_diagnostics(&outcome.diagnostics);
    match outcome.product {
        Some(Product::Image { image, .. }) => Ok((image, outcome.headers)),
        _ => Err(Failure::Reported),
    }
}
