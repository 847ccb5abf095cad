//! The `r16c` command's options, and which of them go together.

use crate::messages::Style;
use crate::{dependencies, experiments, inputs, language, run, sanitize, values};
use clap::{ArgMatches, Parser, ValueEnum};
use r16c::internal::{Stage, Target, Warning, target_of};
use r16c::{Architecture, Level, Stack};
use std::path::PathBuf;

const EXAMPLES: &str = "Examples:
  r16c main.rc -o main.bin                      compile; then `r16 run main.bin`
  r16c main.rc --run --stats                    compile and run, and count the instructions
  r16c main.rc --run -- a b                     give main two arguments
  r16c -c main.c util.c && r16c main.o util.o   compile files one by one, and link them
  r16c main.rc --sanitize --run                 stop at the first bad pointer or overflow
  r16c main.rc -S -o -                          read the assembly
  r16c main.rc -S -o - --target banana          the same for another machine
  r16c main.rc --explain main.html              see every step, from source line to encoded words
  r16c main.rc --emit ir --passes promote,tidy  run only some passes
  r16c main.rc --plugin 'mine=python3 mine.py'  add a pass of your own
  r16c main.rc --print-after select,colour      see steps of the back end
  r16c main.rc -S -o - --registers 1            watch variables spill
  r16c main.ir --interpret                      run IR without the back end";

/// The options that are about the machine and its image, which the interpreter does without.
const NEEDS_AN_IMAGE: [&str; 7] = [
    "output",
    "sanitize",
    "stack",
    "stats",
    "trace",
    "profile",
    "flamegraph",
];

/// The options that need no file.
const QUESTIONS: [&str; 5] = [
    "list_passes",
    "completions",
    "verbose",
    "dumpversion",
    "dumpmachine",
];

/// The options that act on a whole program, of which an object is only a part.
const NEEDS_A_LINK: [&str; 15] = [
    "run",
    "interpret",
    "emit",
    "explain",
    "raw",
    "stack",
    "passes",
    "disable_pass",
    "plugin",
    "allocator",
    "allocator_command",
    "print_after",
    "function",
    "registers",
    "check_passes",
];

/// Compiles C for r16 and four other 16-bit machines.
#[derive(Parser)]
#[command(name = "r16c", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Arguments {
    /// Sources (.rc, .c, .s, .ir), objects and archives; `-` is standard input
    #[arg(value_name = "FILE", required_unless_present_any = QUESTIONS)]
    pub files: Vec<PathBuf>,
    /// Where to write; `-` is standard output [default: the first file's name, with .bin, .o or .s]
    #[arg(short, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The machine to compile and assemble for
    #[arg(long, value_name = "MACHINE", default_value = "r16", value_parser = values::machine())]
    pub target: Architecture,
    /// Write or run memory from address 0, with no header; not for r16 [default name: with .raw]
    #[arg(long, conflicts_with_all = ["debug_info", "sanitize"])]
    pub raw: bool,
    /// Optimise: 0 not at all, 1 a little, 2 for speed, s for size [default: the objects' level, or
    /// 2]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = values::level)]
    pub level: Option<Level>,
    /// Store debug information in the image
    #[arg(short = 'g', overrides_with = "no_debug_info")]
    pub debug_info: bool,
    /// Also -g0: store none, even if the objects were compiled with -g
    #[arg(long = "g0")]
    pub no_debug_info: bool,
    #[command(flatten)]
    pub checks: sanitize::Arguments,
    /// Look for headers in this folder too
    #[arg(short = 'I', value_name = "DIR")]
    pub include: Vec<PathBuf>,
    /// Also -iquote: the same, but first, and only for #include "..."
    #[arg(long, value_name = "DIR")]
    pub iquote: Vec<PathBuf>,
    /// Also -isystem: the same, but last, and for headers that get no warnings
    #[arg(long, value_name = "DIR")]
    pub isystem: Vec<PathBuf>,
    /// Also -nostdinc: leave out the library's headers
    #[arg(long)]
    pub nostdinc: bool,
    /// Also -include: read this header before each source
    #[arg(long = "include", value_name = "FILE")]
    pub forced_headers: Vec<String>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    pub define: Vec<String>,
    /// Remove a macro
    #[arg(short = 'U', value_name = "NAME")]
    pub undefine: Vec<String>,
    /// Give no warnings
    #[arg(short = 'w')]
    pub no_warnings: bool,
    #[arg(short = 'W', value_name = "WARNING", help = warning_help())]
    pub warnings: Vec<String>,
    /// Where the stack goes [default: the reserved 256 words if they provably suffice, or else free
    /// RAM]
    #[arg(long, value_name = "reserved|WORDS", value_parser = stack)]
    pub stack: Option<Stack>,
    /// Print a completion script for a shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    pub completions: Option<clap_complete::Shell>,
    /// Print the version, the machine and where headers are looked for
    #[arg(short = 'v')]
    pub verbose: bool,
    /// Also -dumpversion: print the version alone
    #[arg(long)]
    pub dumpversion: bool,
    /// Also -dumpmachine: print the machine's name
    #[arg(long)]
    pub dumpmachine: bool,
    #[command(flatten)]
    pub inputs: inputs::Arguments,
    #[command(flatten)]
    pub style: Style,

    #[command(flatten, next_help_heading = "Rules for make")]
    pub dependencies: dependencies::Arguments,

    #[command(flatten, next_help_heading = "Language")]
    pub language: language::Arguments,

    /// Check each source and write its object, to be linked later
    #[arg(short = 'c', conflicts_with_all = NEEDS_A_LINK, help_heading = "Stages")]
    object: bool,
    /// Also -fsyntax-only: check each source, and write nothing
    #[arg(long, conflicts_with_all = NEEDS_A_LINK, help_heading = "Stages")]
    pub syntax_only: bool,
    /// Print the preprocessed source
    #[arg(short = 'E', group = "stage", help_heading = "Stages")]
    preprocess: bool,
    /// Accepted with -E, which never prints line markers
    #[arg(short = 'P', hide = true)]
    no_line_markers: bool,
    /// Also -dM: with -E, print the macros in place of the source
    #[arg(long = "dM", requires = "preprocess", help_heading = "Stages")]
    macros: bool,
    /// Write assembly in place of an image
    #[arg(short = 'S', group = "stage", help_heading = "Stages")]
    pub assembly: bool,
    /// Print a stage in place of the image
    #[arg(long, value_name = "STAGE", group = "stage", help_heading = "Stages")]
    emit: Option<Emit>,
    /// Write a page that shows every step; with --run, it shows what is hot
    #[arg(
        long,
        value_name = "PAGE.html",
        conflicts_with_all = ["preprocess", "assembly", "emit", "interpret"],
        help_heading = "Stages",
    )]
    pub explain: Option<PathBuf>,
    /// Put the library's functions on that page too
    #[arg(long, requires = "explain", help_heading = "Stages")]
    pub explain_library: bool,

    /// Run the program, with the arguments after `--`; its exit status becomes r16c's
    #[arg(long, group = "stage", help_heading = "Running")]
    pub run: bool,
    /// Run the optimised IR in the interpreter
    #[arg(long, group = "stage", conflicts_with_all = NEEDS_AN_IMAGE, help_heading = "Running")]
    pub interpret: bool,
    #[command(flatten, next_help_heading = "Running")]
    pub running: run::Arguments,
    /// What `main` is given.
    #[arg(skip)]
    pub argv: Vec<Vec<u8>>,

    #[command(flatten, next_help_heading = "Experiments")]
    pub experiments: experiments::Arguments,
}

impl Arguments {
    pub fn stage(&self) -> Stage {
        // Of gcc's options, the one that stops first wins.
        match self.emit {
            _ if self.dependencies.is_all_that_is_wanted() => Stage::Preprocessed,
            Some(Emit::Tokens) => Stage::Tokens,
            Some(Emit::Ast) => Stage::Ast,
            Some(Emit::Ir) => Stage::Ir,
            Some(Emit::IrJson) => Stage::IrJson,
            Some(Emit::Cfg) => Stage::Cfg,
            Some(Emit::Liveness) => Stage::Liveness,
            Some(Emit::Interference) => Stage::Interference,
            Some(Emit::Allocation) => Stage::Allocation,
            Some(Emit::Asm) => Stage::Assembly,
            Some(Emit::Map) => Stage::Map,
            None if self.macros => Stage::Macros,
            None if self.preprocess => Stage::Preprocessed,
            None if self.syntax_only => Stage::Object,
            None if self.assembly => Stage::Assembly,
            None if self.object => Stage::Object,
            None if self.interpret => Stage::Module,
            None if self.explain.is_some() && self.output.is_none() && !self.run => Stage::Page,
            None => Stage::Image,
        }
    }

    pub fn back_end(&self) -> Target {
        target_of(self.target)
    }

    /// Why the options cannot all do what they say, if they cannot.
    pub fn conflict(&self, matches: &ArgMatches) -> Option<String> {
        self.machine_conflict(matches)
            .or_else(|| self.files_conflict())
            .or_else(|| self.experiments.conflict(self.stage(), self.back_end()))
    }

    fn machine_conflict(&self, matches: &ArgMatches) -> Option<String> {
        let target = self.target;
        if self.raw && target == Architecture::R16 {
            Some("--raw needs another --target: r16's header is a part of its memory".into())
        } else if self.raw && self.stage() != Stage::Image {
            Some("--raw chooses the image's format, and this command makes no image".into())
        } else if matches.contains_id("disk") && target != Architecture::R16 {
            Some(format!(
                "--disk cannot be used with {target}: only r16 has a disk"
            ))
        } else {
            None
        }
    }

    fn files_conflict(&self) -> Option<String> {
        let names_one_object =
            self.stage() == Stage::Object && !self.syntax_only && self.output.is_some();
        let from_standard_input = self.files.iter().filter(|it| it.as_os_str() == "-").count();
        let does_more = self.run || self.interpret || self.emit.is_some() || self.explain.is_some();
        if names_one_object && self.files.len() > 1 {
            Some("-c makes an object for each source, so with several it cannot take -o".into())
        } else if from_standard_input + usize::from(self.experiments.check_passes) > 1 {
            Some("standard input can be read only once".into())
        } else if self.dependencies.is_all_that_is_wanted() && does_more {
            Some(
                "-M and -MM compile nothing; -MD and -MMD write the rule as well as compiling"
                    .into(),
            )
        } else {
            None
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Emit {
    Tokens,
    Ast,
    Ir,
    IrJson,
    Cfg,
    Liveness,
    Interference,
    Allocation,
    Asm,
    Map,
}

fn stack(text: &str) -> Result<Stack, &'static str> {
    match text.parse() {
        Ok(words @ 1..) => Ok(Stack::Words(words)),
        _ if text == "reserved" => Ok(Stack::Reserved),
        _ => Err("give `reserved`, or a number of words from 1 to 65535"),
    }
}

fn warning_help() -> String {
    let lines: Vec<String> = Warning::ALL
        .chunks(5)
        .map(|line| {
            line.iter()
                .map(|warning| warning.name())
                .collect::<Vec<_>>()
                .join(", ")
        })
        .collect();
    format!(
        "-Wall, -Werror, -WNAME, -Wno-NAME, -Werror=NAME or -Wno-error=NAME, where NAME is one \
         of:\n{}",
        lines.join(",\n")
    )
}
