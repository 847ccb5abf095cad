//! A source-level debugger with gdb's commands, which can also run backwards.
//!
//! It takes a line of text and gives text back. The terminal is the command's business.

mod commands;
mod expression;
mod format;
mod history;
mod inspect;
mod integer;
mod motion;
mod operators;
mod points;
mod tokens;
mod value;

use super::{Devices, backtrace};
use crate::isa::Image;
use crate::isa::debug_info::{DebugInfo, FileId, Missing};
use crate::printable;
use commands::{Command, Motion};
use history::History;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use value::Value;

type Answer = Result<String, String>;

/// Makes the devices for a run. The path is the file after `run <`.
pub type Connect<'a> = dyn FnMut(Option<&Path>) -> Result<Devices<'a>, String> + 'a;

enum Trigger {
    /// These addresses, and perhaps a condition.
    At(Vec<u16>, Option<String>),
    /// With what the value last was, and the call that it lives in, if it is a local.
    Change {
        value: Value,
        words: Vec<u16>,
        shown: String,
        frame: Option<Owner>,
    },
}

/// A call, as a watchpoint remembers it.
#[derive(Clone, Copy)]
struct Owner {
    base: u16,
    call_depth: i64,
}

struct Point {
    number: usize,
    text: String,
    trigger: Trigger,
}

pub struct Debugger<'a> {
    image: &'a Image,
    info: &'a DebugInfo,
    connect: Box<Connect<'a>>,
    /// Setting this pauses the program.
    interrupt: &'a AtomicBool,
    history: History<'a>,
    has_exited: bool,
    points: Vec<Point>,
    last_number: usize,
    /// The frame that `print` and the like look at.
    selected: usize,
    next_to_list: Option<(FileId, usize)>,
    repeated: String,
}

fn no_such_command(word: &str) -> String {
    format!("there is no command `{word}`; try `help`")
}

impl<'a> Debugger<'a> {
    pub fn new(
        image: &'a Image,
        mut connect: Box<Connect<'a>>,
        interrupt: &'a AtomicBool,
    ) -> Result<Self, String> {
        let (info, history) = (
            image.debug_info_or_empty(),
            History::new(image, connect(None)?),
        );
        let (has_exited, points, last_number, selected, next_to_list, repeated) =
            Default::default();
        Ok(Self {
            image,
            info,
            connect,
            interrupt,
            history,
            has_exited,
            points,
            last_number,
            selected,
            next_to_list,
            repeated,
        })
    }

    /// What the user should know before the first command.
    pub fn opening_warning(&self) -> Option<String> {
        let missing = self
            .image
            .debug_info()
            .err()
            .filter(|&missing| missing != Missing::NeverStored)?;
        Some(format!(
            "warning: {missing} to see source lines and variables\n"
        ))
    }

    /// Gives the answer, or `None` to quit.
    pub fn execute(&mut self, line: &str) -> Option<String> {
        let line = if line.trim().is_empty() {
            self.repeated.clone()
        } else {
            line.trim().into()
        };
        let (word, argument) =
            line.split_at(line.find([' ', '\t', '/', '<']).unwrap_or(line.len()));
        let answer = match commands::find(word) {
            _ if line.is_empty() || line.starts_with('#') => Ok(String::new()),
            Some(command) if !argument.is_empty() && !commands::takes_argument(command) => {
                Err(format!("`{word}` takes nothing after it"))
            }
            Some(Command::Quit) => return None,
            Some(command) => {
                self.repeated = if matches!(command, Command::Move(..) | Command::List) {
                    word.into()
                } else {
                    String::new()
                };
                self.perform(command, argument.trim())
            }
            None => Err(no_such_command(if word.is_empty() {
                argument
            } else {
                word
            })),
        };
        let flushed = self
            .history
            .devices
            .flush()
            .map_err(|error| error.to_string());
        let text = flushed
            .and(answer)
            .unwrap_or_else(|problem| printable::text(&format!("error: {problem}\n")));
        Some(printable::without_controls(&text))
    }

    fn perform(&mut self, command: Command, argument: &str) -> Answer {
        let number = |default: usize| {
            if argument.is_empty() {
                Ok(default)
            } else {
                argument
                    .parse()
                    .map_err(|_| format!("`{argument}` is not a count"))
            }
        };
        match command {
            Command::Break => self.add_breakpoint(argument),
            Command::Watch => self.add_watchpoint(argument),
            Command::Delete => self.delete(argument),
            Command::Run | Command::Start => {
                let input = (!argument.is_empty()).then(|| {
                    argument
                        .strip_prefix('<')
                        .ok_or("a program takes no arguments; for input, write `run < FILE`")
                });
                self.history = History::new(
                    self.image,
                    (self.connect)(input.transpose()?.map(|path| Path::new(path.trim())))?,
                );
                (self.has_exited, self.selected) = (false, 0);
                self.refresh_watches();
                let motion = if command == Command::Run {
                    Motion::Continue
                } else {
                    Motion::Step
                };
                self.check_points()
                    .map_or_else(Ok, |()| self.go(motion, true, 1))
            }
            Command::Move(motion, is_forward) => self.go(motion, is_forward, number(1)?),
            Command::Backtrace if self.has_exited => Err("the program has exited".into()),
            Command::Backtrace => Ok(backtrace::format(&self.frames(), self.info)),
            Command::Frame => self.select(Some(number(self.selected)?)),
            Command::Up => self.select(self.selected.checked_add(number(1)?)),
            Command::Down => self.select(self.selected.checked_sub(number(1)?)),
            Command::List => self.list(argument),
            Command::Print => self.print(argument),
            Command::Info => self.show_topic(argument),
            Command::Examine => self.examine(argument),
            Command::Disassemble => self.disassemble(argument),
            Command::Set => self.set(argument),
            Command::Help | Command::Quit => match commands::find(argument) {
                None if !argument.is_empty() => Err(no_such_command(argument)),
                command => Ok(commands::help(command)),
            },
        }
    }

    fn show_topic(&mut self, prefix: &str) -> Answer {
        let is = |topic: &str| !prefix.is_empty() && topic.starts_with(prefix);
        if is("locals") || is("args") {
            self.locals(is("args"))
        } else if is("registers") {
            Ok(self.registers())
        } else if is("breakpoints") || is("watchpoints") {
            Ok(self.list_points())
        } else {
            Err("write `info locals`, `info args`, `info registers` or `info breakpoints`".into())
        }
    }

    fn select(&mut self, frame: Option<usize>) -> Answer {
        self.selected = frame
            .filter(|&frame| frame < self.frames().len())
            .ok_or("there is no such frame")?;
        self.next_to_list = None;
        Ok(format!("#{:<2} {}", self.selected, self.whereabouts(true)))
    }

    fn go(&mut self, motion: Motion, is_forward: bool, count: usize) -> Answer {
        if self.has_exited && is_forward {
            return Err(
                "the program has exited; `run` starts it again, and `reverse-step` goes back"
                    .into(),
            );
        }
        let identity =
            |frame: backtrace::Frame<'a>| (frame.base, frame.place.map(|place| &place.function));
        let before = identity(self.frame());
        self.next_to_list = None;
        if let Err(report) = (0..count).try_for_each(|_| self.travel(motion, is_forward)) {
            return Ok(report);
        }
        let frame = self.frame();
        let instruction = if motion == Motion::Instruction && frame.place.is_some() {
            self.instruction(frame.address)
        } else {
            String::new()
        };
        Ok(self.whereabouts(identity(frame) != before) + &instruction)
    }
}
