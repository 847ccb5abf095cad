//! What the adapter keeps while a program is loaded, and how it names files, lines and addresses.

use super::requests::{Initialize, Launch, Source};
use super::wire::Wire;
use crate::debugger::motion::Journey;
use crate::debugger::state::Debugger;
use crate::debugger::value::Value;
use crate::isa::debug_info::{FileId, Place};
use serde_json::{Value as Json, json};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;
use std::rc::Rc;

pub type Reply = Result<Json, String>;

/// A program has one thread.
pub const THREAD: u8 = 1;

/// What the program has written, and the editor has not yet been sent.
#[derive(Clone, Default)]
pub struct Output(Rc<RefCell<Vec<u8>>>);

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Output {
    /// While the program runs, a character that is only partly written stays behind.
    pub fn take(&self, is_running: bool) -> String {
        let mut bytes = self.0.borrow_mut();
        let last = bytes.utf8_chunks().last().filter(|_| is_running);
        let end = bytes.len() - last.map_or(0, |chunk| chunk.invalid().len());
        String::from_utf8_lossy(bytes.drain(..end).as_slice()).into()
    }
}

/// The breakpoints that one request sets all at once.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Group {
    Lines(Option<FileId>),
    Functions,
    Instructions,
    Data,
}

/// Something that the editor can expand.
#[derive(Clone)]
pub enum Container {
    /// In this frame.
    Locals(usize),
    Globals,
    Registers,
    Parts(Item),
}

#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub value: Value,
    /// What names it, in its frame.
    pub expression: String,
    pub frame: usize,
}

pub struct Adapter<'a, 'w> {
    pub debugger: Debugger<'a>,
    pub wire: &'a mut Wire<'w>,
    pub client: Initialize,
    pub launch: Launch,
    pub output: Output,
    pub has_started: bool,
    /// The motion that is under way, and the reason to give when it arrives.
    pub journey: Option<(Journey, &'static str)>,
    /// A fault's headline and its whole report, while the program stands at one.
    pub exception: Option<(String, String)>,
    pub groups: BTreeMap<Group, Vec<usize>>,
    /// A reference is an index plus 1, and lasts until the program moves.
    pub containers: Vec<Container>,
    /// What each `dataId` stands for.
    pub watchable: Vec<Item>,
}

impl Adapter<'_, '_> {
    /// How much less than ours the editor's numbers for lines are, and for columns.
    pub fn line_shift(&self) -> usize {
        (self.client.lines_start_at1 == Some(false)).into()
    }

    pub fn column_shift(&self) -> usize {
        (self.client.columns_start_at1 == Some(false)).into()
    }

    /// `None` for the library's files, and for any that is gone. The editor asks for their text.
    fn path_of(&self, file: FileId) -> Option<PathBuf> {
        let file = Some(&self.debugger.info[file]).filter(|it| !it.is_library)?;
        let beside_program = self.launch.program.parent().unwrap_or(&self.launch.program);
        let candidates = [PathBuf::from(&file.name), beside_program.join(&file.name)];
        std::path::absolute(candidates.into_iter().find(|path| path.is_file())?).ok()
    }

    pub fn file_of(&self, source: &Source) -> Option<FileId> {
        let mut files = (0..self.debugger.info.files.len()).map(FileId);
        if let Some(index) = source.source_reference.checked_sub(1) {
            return files.nth(index);
        }
        let wanted = source.path.as_ref()?;
        let is_same = |path| same_file::is_same_file(path, wanted).unwrap_or(false);
        let by_name = |&file: &FileId| {
            self.path_of(file).is_none() && wanted.ends_with(&self.debugger.info[file].name)
        };
        let same = files
            .clone()
            .find(|&file| self.path_of(file).is_some_and(is_same));
        same.or_else(|| files.find(by_name))
    }

    pub fn source(&self, file: FileId) -> Json {
        let name = &self.debugger.info[file].name;
        match self.path_of(file) {
            Some(path) => json!({
                "name": path.file_name().map(|it| it.to_string_lossy()),
                "path": path.to_string_lossy(),
            }),
            None => json!({"name": name, "sourceReference": file.0 + 1}),
        }
    }

    /// The protocol counts UTF-16's units.
    pub fn column(&self, place: &Place) -> usize {
        let before = &self.debugger.info[place.file].text[..place.bytes.start];
        let in_line = before.rsplit('\n').next().unwrap_or_default();
        in_line.encode_utf16().count() + 1 - self.column_shift()
    }

    pub fn line(&self, line: usize) -> usize {
        line.saturating_sub(self.line_shift())
    }

    /// A frame's id is its number plus 1. With none, the innermost is meant.
    pub fn select(&mut self, frame_id: Option<usize>) -> Result<usize, String> {
        let number = frame_id.unwrap_or(1).saturating_sub(1);
        if number >= self.debugger.frames().len() {
            return Err("there is no such frame".into());
        }
        self.debugger.selected = number;
        Ok(number)
    }

    pub fn send_output(&mut self) {
        // Writing to `Output` cannot fail.
        _ = self.debugger.history.devices.flush();
        let text = self.output.take(self.journey.is_some());
        self.wire.print("stdout", &text);
    }
}

pub fn reference_to(address: u16) -> String {
    format!("{address:#06x}")
}

pub fn address_in(reference: &str) -> Result<u16, String> {
    let parsed = match reference.strip_prefix("0x") {
        Some(digits) => u16::from_str_radix(digits, 16),
        None => reference.parse(),
    };
    parsed.map_err(|_| format!("`{reference}` is not an address"))
}
