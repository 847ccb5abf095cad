//! The commands that look at the source, the calls and values, and the one that changes a value.

use super::format::{self, Format};
use super::state::{Answer, Debugger, Display};
use super::stopping::chosen;
use super::value::Value;
use super::{types, variables};
use crate::emulator::backtrace::{self, Frame};
use crate::isa::debug_info::FileId;
use crate::printable;

const LINES_LISTED: usize = 10;

impl Debugger<'_> {
    fn source_line(&self, file: FileId, line: usize) -> Option<String> {
        self.info
            .line_text(file, line)
            .map(|text| printable::text(&format!("{line:<5}{text}\n")))
    }

    /// The selected frame's line, after the frame's name if that is asked for.
    pub(super) fn whereabouts(&self, names_frame: bool) -> String {
        let frame = self.frame();
        let name = if names_frame {
            frame.describe(self.info) + "\n"
        } else {
            String::new()
        };
        name + &frame
            .place
            .and_then(|place| self.source_line(place.file, place.line))
            .unwrap_or_else(|| self.instruction(frame.address))
    }

    pub(super) fn list(&mut self, argument: &str) -> Answer {
        let centre =
            |(file, line): (FileId, usize)| (file, line.saturating_sub(LINES_LISTED / 2).max(1));
        let (file, first) = match self.console.next_to_list.filter(|_| argument.is_empty()) {
            Some(next) => next,
            None if argument.is_empty() => centre(self.current_line()?),
            None => centre(
                self.find_line(argument)?
                    .or_else(|| self.first_line_of(argument))
                    .ok_or(format!("there is no function `{argument}`"))?,
            ),
        };
        self.console.next_to_list = Some((file, first.saturating_add(LINES_LISTED)));
        let text: String = (first..first.saturating_add(LINES_LISTED))
            .filter_map(|line| self.source_line(file, line))
            .collect();
        if text.is_empty() {
            Err(format!("{} has no line {first}", self.info[file].name))
        } else {
            Ok(text)
        }
    }

    pub(super) fn describe_line(&mut self, location: &str) -> Answer {
        let (info, address) = (self.info, self.addresses(location)?[0]);
        let line_at = |address: u16| info.place_at(address).map(|it| (it.file, it.line));
        let (file, line) = line_at(address).ok_or(format!("address {address} is in no line"))?;
        let (before, after) = info
            .code
            .split_at(info.code.partition_point(|it| it.address < address));
        let is_own = |address: &u16| line_at(*address) == Some((file, line));
        let start = before
            .iter()
            .rev()
            .map(|it| it.address)
            .take_while(is_own)
            .last();
        let last = after.iter().map(|it| it.address).take_while(is_own).last();
        let end = self.address_after(last.unwrap_or(address));
        let [start, end] = [start.unwrap_or(address), end].map(|it| self.viewer().address(it));
        let name = &info[file].name;
        Ok(format!(
            "Line {line} of \"{name}\" starts at address {start} and ends at {end}.\n"
        ))
    }

    pub(super) fn backtrace(&self, argument: &str) -> Answer {
        if self.has_exited {
            return Err("the program has exited".into());
        }
        let (mut frames, mut is_full) = (self.frames(), false);
        for word in argument.split_whitespace() {
            match word.parse() {
                Ok(count) => frames.truncate(count),
                Err(_) if word == "full" => is_full = true,
                Err(_) => return Err("write `backtrace [full] [N]`".into()),
            }
        }
        if !is_full {
            return Ok(backtrace::format(&frames, self.info));
        }
        let mut text = String::new();
        for (number, frame) in frames.iter().enumerate() {
            text += &format!("#{number:<2} {}\n", frame.describe(self.info));
            for line in self.list_locals(frame, false).lines() {
                text += &format!("        {line}\n");
            }
        }
        Ok(text)
    }

    pub(super) fn select(&mut self, frame: Option<usize>) -> Answer {
        let frame = frame.filter(|&frame| frame < self.frames().len());
        self.selected = frame.ok_or("there is no such frame")?;
        self.console.next_to_list = None;
        Ok(format!("#{:<2} {}", self.selected, self.whereabouts(true)))
    }

    pub(super) fn list_locals(&self, frame: &Frame, only_parameters: bool) -> String {
        let mut text = String::new();
        for id in variables::locals(self.info, frame) {
            if self.info[id].is_parameter || !only_parameters {
                let value = self.variable(id, frame);
                text += &format!("{} = {}\n", self.info[id].name, self.show(&value));
            }
        }
        match (text.is_empty(), only_parameters) {
            (true, true) => "No arguments.\n".into(),
            (true, false) => "No locals.\n".into(),
            (false, _) => text,
        }
    }

    /// Gives the number that it has from now on, after a `$`.
    pub(super) fn remember(&mut self, value: &Value) -> usize {
        self.printed.push(self.viewer().snapshot(value));
        self.printed.len()
    }

    pub(super) fn print(&mut self, argument: &str, mentions_void: bool) -> Answer {
        let (modifiers, text) = format::split(argument)?;
        if modifiers.count.is_some() || modifiers.format == Format::Instruction {
            return Err("a count and the format `i` are for the command `x`".into());
        }
        let is_last_wanted = text.is_empty() && !self.printed.is_empty();
        let value = self.evaluate(if is_last_wanted { "$" } else { text })?;
        if value.ty.is_void() {
            return match value.address() {
                Some(_) => Err("what a `void *` points to has no type; cast the pointer".into()),
                None => Ok(if mentions_void { "void\n" } else { "" }.into()),
            };
        }
        let shown = self.viewer().show(&value, modifiers.format);
        let number = self.remember(&value);
        Ok(match self.console.is_at_terminal || is_last_wanted {
            true => format!("${number} = {shown}\n"),
            // Piped commands are not echoed, so the answer says what it is about.
            false => format!("{text} = {shown}\n"),
        })
    }

    pub(super) fn set(&mut self, argument: &str) -> Answer {
        let text = match argument.split_once(' ').unwrap_or((argument, "")) {
            ("args", rest) if !rest.trim_start().starts_with('=') => {
                return self.set_arguments_from(rest);
            }
            ("var" | "variable", rest) if !rest.trim_start().starts_with('=') => rest,
            _ => argument,
        };
        let (target, _) = text.split_once('=').ok_or("write `set NAME = VALUE`")?;
        let value = self.evaluate(text)?;
        let target =
            target.trim_end_matches(|c: char| c.is_whitespace() || "+-*/%&|^<>".contains(c));
        Ok(format!("{} = {}\n", target.trim(), self.show(&value)))
    }

    pub(super) fn type_of(&mut self, text: &str, is_in_full: bool) -> Answer {
        let expression = self.check(text, &self.frame())?;
        let ty = expression.snippet.ty();
        let spelling = if is_in_full {
            types::in_full(ty)
        } else {
            ty.to_string()
        };
        Ok(format!("type = {spelling}\n"))
    }

    pub(super) fn add_display(&mut self, argument: &str) -> Answer {
        if argument.is_empty() {
            return Ok(self.displays());
        }
        let display = Display {
            number: self.console.last_display + 1,
            text: argument.into(),
        };
        self.check(format::split(argument)?.1, &self.frame())?;
        let shown = self.display(&display);
        self.console.last_display = display.number;
        self.console.displays.push(display);
        Ok(shown.unwrap_or_default())
    }

    /// `None` where its names mean nothing.
    fn display(&mut self, Display { number, text }: &Display) -> Option<String> {
        let (modifiers, expression) = format::split(text).ok()?;
        self.check(expression, &self.frame()).ok()?;
        if modifiers.count.is_some() || modifiers.format == Format::Instruction {
            return Some(format!("{number}: x{text}\n{}", self.examine(text).ok()?));
        }
        let shown = match self.evaluate(expression) {
            Ok(value) => self.viewer().show(&value, modifiers.format),
            Err(problem) => format!("<error: {problem}>"),
        };
        Some(format!("{number}: {text} = {shown}\n"))
    }

    pub(super) fn displays(&mut self) -> String {
        if self.has_exited {
            return String::new();
        }
        let displays = self.console.displays.clone();
        displays.iter().filter_map(|it| self.display(it)).collect()
    }

    pub(super) fn undisplay(&mut self, list: &str) -> Answer {
        let displays = &mut self.console.displays;
        let chosen = chosen(
            list,
            displays.iter().map(|it| it.number).collect(),
            "display",
        )?;
        displays.retain(|it| !chosen.contains(&it.number));
        Ok(String::new())
    }

    pub(super) fn list_displays(&self) -> String {
        let row = |it: &Display| format!("{}: {}\n", it.number, it.text);
        match self.console.displays.is_empty() {
            true => "Nothing is displayed.\n".into(),
            false => self.console.displays.iter().map(row).collect(),
        }
    }
}
