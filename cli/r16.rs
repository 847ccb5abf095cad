//! The `r16` command.

mod console;
mod dap;
mod debug;
mod disk;
mod files;
mod lab;
mod load;
mod output;
mod pausable;
mod program_arguments;
mod prompt;
mod run;
mod sanitize;
mod time_limit;
mod values;

use clap::{CommandFactory, Parser};
use console::{Failure, say};
use files::Files;
use load::{Compiling, Target};
use program_arguments::ProgramArguments;
use r16c::internal::{STACK_BYTES, disassemble, printable};
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

const EXAMPLES: &str = "Examples:
  r16 run main.bin                    run a program
  r16 run main.bin -- a b             give main two arguments
  r16 run main.bin --disk save.disk   keep its disk in a file
  r16 run main.bin --profile          see where the time goes (compile with -g)
  r16 run --target govm main.raw      run a raw image, which has no header
  r16 debug main.rc                   step through the source, forwards and backwards
  r16 debug main.rc --sanitize -- a   the same, with checks and an argument
  r16 disk save.disk put data.txt     give programs a file to open
  r16 dis main.bin                    read an image as assembly
  r16 lab dead-code python3 mine.py   mark an exercise";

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
        /// An image made with -g, or sources; and after `--` the program's arguments
        #[arg(required = true, value_name = "IMAGE|SOURCE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        compiling: Compiling,
        /// Give the program this file as its input
        #[arg(long, value_name = "FILE")]
        input: Option<PathBuf>,
        /// Keep the disk in this file
        #[arg(long, value_name = "FILE")]
        disk: Option<PathBuf>,
    },
    /// Debug for an editor, by the Debug Adapter Protocol on standard input and output
    Dap,
    /// Move files between the host and a disk
    Disk {
        /// The file that --disk keeps the disk in
        #[arg(value_name = "IMAGE")]
        disk: PathBuf,
        #[command(subcommand)]
        action: disk::Action,
    },
    /// Check an answer to one of the labs, and score it beside r16c's own
    Lab(lab::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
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
            let image = load::image(&path, target)?;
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
            compiling,
            input,
            disk,
        } => with_deep_stack(|| {
            let loaded = load::image_or_sources(&files, &compiling)?;
            say(&match console::uses_colour() {
                true => loaded.diagnostics.coloured().into(),
                false => loaded.diagnostics.to_string(),
            });
            let paths = debug::Paths {
                program: loaded.files,
                input,
                disk,
            };
            let image = loaded.image.ok_or(Failure::Reported)?;
            debug::debug(&image, for_program.argv(&files[0]), paths)
        }),
        Command::Dap => with_deep_stack(dap::serve),
        Command::Dis { image, target } => {
            console::print(disassemble(&load::image(&image, target)?).as_bytes())
        }
        Command::Disk { disk, action } => disk::execute(&disk, action),
        Command::Lab(arguments) => lab::execute(arguments),
        Command::Completions { shell } => console::print_completions(shell, Command::command()),
    }
}

/// The debugger has the compiler check its expressions, so it needs the compiler's stack.
fn with_deep_stack(work: impl FnOnce() -> Result<u8, Failure> + Send) -> Result<u8, Failure> {
    let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
    std::thread::scope(|scope| match builder.spawn_scoped(scope, work) {
        Ok(thread) => (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::Message(format!("cannot start a thread: {error}"))),
    })
}
