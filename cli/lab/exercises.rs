//! The four labs of `labs/`: the programs of each, and where a student's answer goes in the compiler.

use clap::ValueEnum;
use r16c::internal::{AnyPass, Command, Format, Plugin, Request};
use r16c::{Allocator, Architecture, Level, Options, Source};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Lab {
    DeadCode,
    ValueNumbering,
    LoopMotion,
    Allocation,
}

/// Whose work a compilation has, at the place that the lab is about.
#[derive(Clone, Copy)]
pub enum Author<'a> {
    Nobody,
    Student(&'a Command),
    R16c,
}

pub struct Program {
    pub name: String,
    pub sources: Vec<Source>,
    pub machine: Architecture,
    /// `None` if it has only to print what it prints without the student's work.
    pub expected: Option<&'static str>,
}

/// The files are in the command itself, so that it works wherever it is installed.
macro_rules! program {
    ($name:literal, $machine:ident) => {
        Program {
            name: $name.into(),
            sources: vec![
                Source::new(
                    concat!("labs/programs/", $name, ".rc"),
                    include_str!(concat!("../../labs/programs/", $name, ".rc")),
                ),
                Source::new(
                    "labs/programs/print.rc",
                    include_str!("../../labs/programs/print.rc"),
                ),
            ],
            machine: Architecture::$machine,
            expected: Some(include_str!(concat!("../../labs/programs/", $name, ".out"))),
        }
    };
}

/// What messages call the student's pass.
const PLUGIN: &str = "yours";

/// The passes around a lab's own. They are few, so that they do not do its work for it.
struct Setting {
    before: &'static [&'static str],
    own: &'static str,
    after: &'static [&'static str],
}

impl Lab {
    /// From the easiest to the hardest.
    pub fn programs(self) -> [Program; 3] {
        match self {
            Self::DeadCode => [
                program!("unused", R16),
                program!("chain", R16),
                program!("cycle", R16),
            ],
            Self::ValueNumbering => [
                program!("repeated", R16),
                program!("swapped", R16),
                program!("branches", R16),
            ],
            Self::LoopMotion => [
                program!("invariant", R16),
                program!("nest", R16),
                program!("guarded", R16),
            ],
            // On r16 only a pointer minds being spilled. On govm every variable does.
            Self::Allocation => [
                program!("pointers", R16),
                program!("pressure", Govm),
                program!("calls", Govm),
            ],
        }
    }

    /// `None` for the lab that is not about a pass.
    fn setting(self) -> Option<Setting> {
        Some(match self {
            Self::DeadCode => Setting {
                before: &["dead-symbols", "promote"],
                own: "dead-code",
                after: &["tidy"],
            },
            Self::ValueNumbering => Setting {
                before: &["dead-symbols", "promote", "dead-code"],
                own: "numbering",
                after: &["dead-code", "tidy"],
            },
            Self::LoopMotion => Setting {
                before: &["dead-symbols", "promote", "dead-code"],
                own: "hoist",
                after: &["tidy"],
            },
            Self::Allocation => return None,
        })
    }

    pub fn request(self, author: Author, machine: Architecture) -> Request {
        let mut options = Options::default();
        options.target = machine;
        options.verify = true;
        options.debug_info = true;
        let mut request = Request::from(options);
        request.warnings.silent = true;

        let Some(setting) = self.setting() else {
            // Less is inlined and unrolled, so a problem is small enough to read.
            request.options.level = Level::O1;
            match author {
                Author::Nobody => request.options.allocator = Allocator::SpillAll,
                Author::Student(command) => request.allocator_command = Some(command.clone()),
                Author::R16c => {}
            }
            return request;
        };
        let middle: &[&str] = match author {
            Author::Nobody => &[],
            Author::R16c => &[setting.own],
            Author::Student(command) => {
                request.added_passes.push(AnyPass::Plugin(Plugin {
                    name: PLUGIN.into(),
                    command: command.clone(),
                    format: Format::Json,
                }));
                &[PLUGIN]
            }
        };
        let names = [setting.before, middle, setting.after].concat();
        request.options.passes = Some(names.into_iter().map(String::from).collect());
        request
    }
}
