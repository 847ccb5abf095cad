//! All that the debugger remembers. The other files add their methods to [`Debugger`].

use super::format::{Format, Modifiers};
use super::history::History;
use super::types;
use super::value::{Value, Viewer, Words};
use crate::compiler::sema::snippet::Snippet;
use crate::compiler::sema::types::Type;
use crate::emulator::backtrace::{self, Frame};
use crate::emulator::{Devices, Machine};
use crate::isa::Image;
use crate::isa::arguments::with_arguments;
use crate::isa::debug_info::{DebugInfo, FileId, VariableId};
use std::collections::BTreeMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::AtomicBool;

pub type Answer = Result<String, String>;

/// Makes the devices for a run. The path is the file after `run <`.
pub type Connect<'a> = dyn FnMut(Option<&Path>) -> Result<Devices<'a>, String> + 'a;

/// An expression that has been checked, with what each of its names stands for.
pub struct Expression {
    pub snippet: Snippet,
    pub bindings: Vec<Binding>,
}

pub enum Binding {
    Variable(VariableId),
    Fixed(Value),
    /// A `$name` that the user has set.
    Convenience(String),
    /// `first@count`.
    Repeated(Rc<Expression>, Type),
}

/// A breakpoint or a watchpoint.
pub struct Point<'a> {
    pub number: usize,
    /// Where it is, or what it watches.
    pub text: String,
    pub trigger: Trigger<'a>,
    pub condition: Option<Condition>,
    pub is_enabled: bool,
    /// It is deleted once it has stopped the program.
    pub is_temporary: bool,
    pub hits: usize,
    /// How many more hits it lets pass.
    pub ignored: usize,
}

pub struct Condition {
    pub text: String,
    /// Its names may mean other things at each of a breakpoint's addresses.
    pub checked: Vec<Rc<Expression>>,
}

pub enum Trigger<'a> {
    At(Vec<u16>),
    Watch(Box<Watch<'a>>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Change,
    Read,
    /// A read, or any write.
    Any,
}

pub struct Watch<'a> {
    pub access: Access,
    pub subject: Watched,
    /// Where it was set, which says what its names mean.
    pub frame: Frame<'a>,
    /// How deep the call was that it ends with, if it is about a local.
    pub call_depth: Option<i64>,
    /// What it last was.
    pub words: Words,
    pub shown: String,
}

pub enum Watched {
    Place(Value),
    /// It is worked out again after each instruction.
    Result(Rc<Expression>),
}

/// What `display` shows at each stop.
#[derive(Clone)]
pub struct Display {
    pub number: usize,
    /// With its `/x`, if it has one.
    pub text: String,
}

pub struct Debugger<'a> {
    pub(super) image: &'a Image,
    pub(super) info: &'a DebugInfo,
    /// By their numbers in `info`.
    pub(super) types: Vec<Type>,
    pub(super) argv: Vec<Vec<u8>>,
    connect: Box<Connect<'a>>,
    /// Setting this pauses the program.
    pub(super) interrupt: &'a AtomicBool,
    pub(super) history: History<'a>,
    pub(super) has_exited: bool,
    pub(super) points: Vec<Point<'a>>,
    pub(super) last_point: usize,
    /// The frame that expressions are about.
    pub(super) selected: usize,
    /// `$1` and so on.
    pub(super) printed: Vec<Value>,
    pub(super) conveniences: BTreeMap<String, Value>,
    pub(super) console: Console,
}

/// What only gdb's commands need.
#[derive(Default)]
pub struct Console {
    pub is_at_terminal: bool,
    pub displays: Vec<Display>,
    pub last_display: usize,
    pub next_to_list: Option<(FileId, usize)>,
    pub next_to_examine: Option<(u16, Modifiers)>,
    /// What an empty line stands for.
    pub repeated: String,
}

fn load(image: &Image, argv: &[Vec<u8>]) -> Result<Machine, String> {
    let loaded = with_arguments(image, argv).map_err(|error| error.to_string())?;
    Ok(Machine::new(&loaded))
}

impl<'a> Debugger<'a> {
    /// `argv` is empty, or starts with the program's name.
    pub fn new(
        image: &'a Image,
        argv: Vec<Vec<u8>>,
        mut connect: Box<Connect<'a>>,
        interrupt: &'a AtomicBool,
    ) -> Result<Self, String> {
        let info = image.debug_info_or_empty();
        Ok(Self {
            image,
            info,
            types: types::convert_all(info),
            history: History::new(image, load(image, &argv)?, connect(None)?),
            argv,
            connect,
            interrupt,
            has_exited: false,
            points: Vec::new(),
            last_point: 0,
            selected: 0,
            printed: Vec::new(),
            conveniences: BTreeMap::new(),
            console: Console::default(),
        })
    }

    /// Goes back to before the first instruction.
    pub(super) fn reset(&mut self, input: Option<&Path>) -> Result<(), String> {
        let machine = load(self.image, &self.argv)?;
        self.history = History::new(self.image, machine, (self.connect)(input)?);
        (self.has_exited, self.selected) = (false, 0);
        Ok(())
    }

    pub(super) fn viewer(&self) -> Viewer<'_> {
        Viewer {
            machine: &self.history.machine,
            info: self.info,
        }
    }

    /// The innermost first. There is always one.
    pub(super) fn frames(&self) -> Vec<Frame<'a>> {
        backtrace::frames(&self.history.activations(), self.info)
    }

    /// The selected one.
    pub(super) fn frame(&self) -> Frame<'a> {
        let frames = self.frames();
        frames[self.selected.min(frames.len() - 1)]
    }

    /// A frame as it would be at an address, for finding what names mean there.
    pub(super) fn frame_at(&self, address: u16) -> Frame<'a> {
        Frame {
            address,
            place: self.info.place_at(address),
            base: 0,
            inlining: self.info.places_at(address).count().saturating_sub(1),
            callees: 0,
        }
    }

    pub(super) fn variable(&self, id: VariableId, frame: &Frame) -> Value {
        let ty = &self.types[self.info[id].ty.0];
        self.viewer().variable(id, ty, frame)
    }

    pub(super) fn show(&self, value: &Value) -> String {
        self.viewer().show(value, Format::Natural)
    }
}
