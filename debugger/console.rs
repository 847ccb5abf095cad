//! Carries out a line of gdb's commands, and gives the answer as text. The terminal is the `r16`
//! command's business.

use super::commands::{self, Command, TOPICS, Topic};
use super::motion::{Direction, Motion};
use super::state::{Answer, Debugger};
use crate::isa::debug_info::Missing;
use crate::printable;

fn no_such_command(word: &str) -> String {
    format!("there is no command `{word}`; try `help`")
}

fn count(argument: &str, default: usize) -> Result<usize, String> {
    match argument {
        "" => Ok(default),
        _ => (argument.parse()).map_err(|_| format!("`{argument}` is not a count")),
    }
}

impl Debugger<'_> {
    /// What the user should know before the first command.
    pub fn opening_warning(&self) -> Option<String> {
        let missing = self.image.debug_info().err()?;
        (missing != Missing::NeverStored)
            .then(|| format!("warning: {missing} to see source lines and variables\n"))
    }

    /// From now on `print` answers as gdb does, with `$1 = ...`.
    pub fn note_terminal(&mut self) {
        self.console.is_at_terminal = true;
    }

    /// Gives the answer, or `None` to quit.
    pub fn execute(&mut self, line: &str) -> Option<String> {
        let line = match line.trim() {
            "" => self.console.repeated.clone(),
            line => line.into(),
        };
        let end = line.find(|c: char| !c.is_alphanumeric() && c != '-');
        let (word, argument) = line.split_at(end.unwrap_or(line.len()));
        let answer = match commands::find(word) {
            _ if line.is_empty() || line.starts_with('#') => Ok(String::new()),
            Some(command) if !argument.is_empty() && !commands::takes_argument(command) => {
                Err(format!("`{word}` takes nothing after it"))
            }
            Some(Command::Quit) => return None,
            Some(command) => {
                self.console.repeated = match command {
                    Command::Move(..) | Command::List | Command::Examine => word.into(),
                    Command::Until | Command::Up | Command::Down => line.clone(),
                    _ => String::new(),
                };
                self.perform(command, argument.trim())
            }
            None => Err(no_such_command(if word.is_empty() {
                argument
            } else {
                word
            })),
        };
        let flushed = self.history.devices.flush().map_err(|it| it.to_string());
        let text = flushed
            .and(answer)
            .unwrap_or_else(|problem| printable::text(&format!("error: {problem}\n")));
        Some(printable::without_controls(&text))
    }

    fn perform(&mut self, command: Command, argument: &str) -> Answer {
        match command {
            Command::Break => self.add_breakpoint(argument, false),
            Command::TemporaryBreak => self.add_breakpoint(argument, true),
            Command::Watch(access) => self.add_watchpoint(argument, access),
            Command::Delete => self.delete(argument),
            Command::Clear => self.clear(argument),
            Command::Enable(is_on) => self.enable(argument, is_on),
            Command::Condition => self.change_condition(argument),
            Command::Ignore => self.ignore(argument),

            Command::Run => self.restart(argument, Motion::Continue),
            Command::Start => self.restart(argument, Motion::Step),
            Command::Move(motion, direction) => self.go(motion, direction, count(argument, 1)?),
            Command::Until if argument.is_empty() => self.go(Motion::Until, Direction::Forwards, 1),
            Command::Advance if argument.is_empty() => Err("write `advance LOCATION`".into()),
            Command::Until | Command::Advance => self.go_to(argument, command == Command::Advance),

            Command::Backtrace => self.backtrace(argument),
            Command::Frame => self.select(Some(count(argument, self.selected)?)),
            Command::Up => self.select(self.selected.checked_add(count(argument, 1)?)),
            Command::Down => self.select(self.selected.checked_sub(count(argument, 1)?)),
            Command::List => self.list(argument),

            Command::Print | Command::Call => self.print(argument, command == Command::Print),
            Command::Set => self.set(argument),
            Command::Type { is_in_full } => self.type_of(argument, is_in_full),
            Command::Display => self.add_display(argument),
            Command::Undisplay => self.undisplay(argument),
            Command::Info => self.show_topic(argument),
            Command::Examine => self.examine(argument),
            Command::Disassemble => self.disassemble(argument),
            Command::Help | Command::Quit => match commands::find(argument) {
                None if !argument.is_empty() => Err(no_such_command(argument)),
                command => Ok(commands::help(command)),
            },
        }
    }

    fn show_topic(&mut self, argument: &str) -> Answer {
        let (prefix, rest) = argument.split_once(' ').unwrap_or((argument, ""));
        let mut topics = TOPICS.iter().filter(|_| !prefix.is_empty());
        let Some(&(name, topic)) = topics.find(|(name, _)| name.starts_with(prefix)) else {
            let names = TOPICS.map(|(name, _)| name).join(", ");
            return Err(format!("`info` takes one of {names}"));
        };
        match (topic, rest.trim()) {
            (Topic::Line, location) => self.describe_line(location),
            (Topic::Registers, names) => self.list_registers(names),
            (Topic::Breakpoints, numbers) => self.list_points(numbers, false),
            (Topic::Watchpoints, numbers) => self.list_points(numbers, true),
            (Topic::Locals, "") => Ok(self.list_locals(&self.frame(), false)),
            (Topic::Arguments, "") => Ok(self.list_locals(&self.frame(), true)),
            (Topic::Display, "") => Ok(self.list_displays()),
            _ => Err(format!("`info {name}` takes nothing after it")),
        }
    }
}
