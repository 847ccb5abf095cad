//! What the compiler is given, and what it gives back.

use super::backend::{Allocator, stack::Stack};
use super::command::Command;
use super::explain::{Audience, Page};
use super::ir::Module;
use super::level::{Level, Sanitize};
use super::pass_list::AnyPass;
use super::source::{Diagnostics, Dialect, WarningPolicy};
use super::syntax::{Dependency, HeaderPaths};
use super::target::{self, Target};
use crate::isa::{Architecture, Image};
use std::path::PathBuf;

/// How to compile. Start from `Options::default()`, which is what plain `r16c` does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// `--target`.
    pub target: Architecture,
    /// `-O`.
    pub level: Level,
    /// `--passes`: the names of the passes to run, in place of the level's own.
    pub passes: Option<Vec<String>>,
    /// `--allocator`.
    pub allocator: Allocator,
    /// `--stack`.
    pub stack: Stack,
    /// `-g`.
    pub debug_info: bool,
    /// `--sanitize`, which implies `-g`.
    pub sanitize: Sanitize,
    /// `--verify`: check the code after each pass and step, and check register allocation.
    pub verify: bool,
    /// `-I`.
    pub include_folders: Vec<PathBuf>,
    /// `-D`, as a name and a value; or `-U`, as a name and `None`. They apply in order.
    pub macros: Vec<(String, Option<String>)>,
}

/// Where to stop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Stage {
    Preprocessed,
    /// The macros that are defined at the end of preprocessing.
    Macros,
    Tokens,
    Ast,
    /// One file, which is checked by itself and not linked.
    Object,
    Ir,
    IrJson,
    Cfg,
    /// The optimised IR itself, for the interpreter.
    Module,
    Liveness,
    Interference,
    Allocation,
    Assembly,
    Map,
    /// An image that is only for `--explain` to show, so it need not be a whole program.
    Page,
    #[default]
    Image,
}

impl Stage {
    pub fn has_ir(self) -> bool {
        !matches!(
            self,
            Self::Preprocessed | Self::Macros | Self::Tokens | Self::Ast | Self::Object
        )
    }

    pub fn has_back_end(self) -> bool {
        self.has_ir() && !matches!(self, Self::Ir | Self::IrJson | Self::Cfg | Self::Module)
    }

    pub fn shows_allocation(self) -> bool {
        matches!(self, Self::Liveness | Self::Interference | Self::Allocation)
    }
}

/// The options, and everything else that the command line can ask for.
#[derive(Clone)]
pub struct Request {
    pub options: Options,
    pub target: Target,
    pub stage: Stage,
    /// Whether the level, and the wish for debug information, were named. If not, the objects
    /// decide.
    pub names_level: bool,
    pub names_debug_info: bool,
    pub header_paths: HeaderPaths,
    pub dialect: Dialect,
    pub warnings: WarningPolicy,
    /// Passes that the optimiser's table lacks.
    pub added_passes: Vec<AnyPass>,
    pub disabled_passes: Vec<String>,
    /// In place of the options' allocator.
    pub allocator_command: Option<Command>,
    /// Passes, and steps of the back end.
    pub print_after: Vec<String>,
    /// Show only this function, in what is printed and in the stages that show functions.
    pub function: Option<String>,
    /// Interprets the program on this input after each pass, and fails if a pass changes what it
    /// does.
    pub check_passes: Option<Vec<u8>>,
    /// Variables may have at most this many of the general registers.
    pub registers: usize,
    pub keep_assembly: bool,
    pub explain: Option<Audience>,
}

impl From<Options> for Request {
    fn from(options: Options) -> Self {
        Self {
            target: target::of(options.target),
            options,
            stage: Stage::default(),
            names_level: true,
            names_debug_info: true,
            header_paths: HeaderPaths::default(),
            dialect: Dialect::default(),
            warnings: WarningPolicy::default(),
            added_passes: Vec::new(),
            disabled_passes: Vec::new(),
            allocator_command: None,
            print_after: Vec::new(),
            function: None,
            check_passes: None,
            registers: usize::MAX,
            keep_assembly: false,
            explain: None,
        }
    }
}

// A compilation makes only one, so its size does not matter.
#[allow(clippy::large_enum_variant)]
pub enum Product {
    Text(String),
    Object(Vec<u8>),
    Module(Module),
    Image {
        image: Image,
        assembly: Option<String>,
        page: Option<Box<Page>>,
    },
}

#[derive(Default)]
pub struct Outcome {
    /// `None` after an error.
    pub product: Option<Product>,
    pub diagnostics: Diagnostics,
    /// What `print_after` asked for.
    pub printed: String,
    /// The user's headers that were read, which are inputs too.
    pub headers: Vec<Dependency>,
}
