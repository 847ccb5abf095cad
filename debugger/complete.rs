//! What Tab can complete a line to.

use super::commands::{self, Command, TOPICS};
use super::names::is_in_name;
use super::state::Debugger;
use super::variables;
use crate::isa::debug_info::Shape;
use std::collections::BTreeSet;

/// The words that mean something where the program has stopped.
#[derive(Default)]
pub struct Vocabulary {
    names: BTreeSet<String>,
    members: BTreeSet<String>,
    /// Functions, labels and files.
    locations: BTreeSet<String>,
}

impl Debugger<'_> {
    pub fn vocabulary(&self) -> Vocabulary {
        let (info, mut words) = (self.info, Vocabulary::default());
        let own_places = info.places.iter().filter(|it| !info[it.file].is_library);
        words
            .locations
            .extend(own_places.map(|it| it.function.clone()));
        let labels = info
            .symbols
            .iter()
            .filter(|it| info.code_at(it.address).is_some());
        words.locations.extend(labels.map(|it| it.name.clone()));
        words.names.clone_from(&words.locations);
        let own_files = info.files.iter().filter(|it| !it.is_library);
        words
            .locations
            .extend(own_files.map(|it| format!("{}:", it.name)));

        let locals = variables::locals(info, &self.frame());
        for id in variables::globals(info).chain(locals) {
            words.names.insert(info[id].name.clone());
        }
        words
            .names
            .extend(info.details.names.iter().map(|it| it.name.clone()));
        let registers = self
            .registers()
            .into_iter()
            .map(|(name, _)| name.to_lowercase());
        let dollared = registers.chain(self.conveniences.keys().cloned());
        words.names.extend(dollared.map(|name| format!("${name}")));
        for ty in &info.types {
            if let Shape::Record(members) = &ty.shape {
                words
                    .members
                    .extend(members.iter().map(|it| it.name.clone()));
            }
        }
        words
    }
}

impl Vocabulary {
    /// Gives where the last word of `line` starts, and what it could become.
    pub fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let Some((word, argument)) = line.trim_start().split_once([' ', '/']) else {
            return matching(line, line.trim_start(), commands::names());
        };
        let last_word = argument.rsplit(' ').next().unwrap_or_default();
        match commands::find(word) {
            Some(Command::Help) => matching(line, last_word, commands::names()),
            Some(Command::Info) if last_word == argument => {
                matching(line, last_word, TOPICS.map(|(name, _)| name))
            }
            Some(
                Command::Break
                | Command::TemporaryBreak
                | Command::Clear
                | Command::Until
                | Command::Advance
                | Command::List
                | Command::Info,
            ) if !argument.contains(" if ") => matching(line, last_word, &self.locations),
            _ => self.complete_expression(line),
        }
    }

    pub(super) fn complete_expression(&self, text: &str) -> (usize, Vec<String>) {
        let before = text.trim_end_matches(is_in_name);
        let is_member = before.ends_with('.') || before.ends_with("->");
        let words = if is_member {
            &self.members
        } else {
            &self.names
        };
        matching(text, &text[before.len()..], words)
    }
}

/// The library's own names are offered only once their `__` has been typed.
fn matching(
    line: &str,
    start: &str,
    words: impl IntoIterator<Item: AsRef<str>>,
) -> (usize, Vec<String>) {
    let is_offered = |word: &String| {
        word.starts_with(start)
            && !word.is_empty()
            && !word.contains(char::is_control)
            && (start.starts_with('_') || !word.starts_with('_'))
    };
    let words = words.into_iter().map(|word| word.as_ref().to_string());
    (line.len() - start.len(), words.filter(is_offered).collect())
}
