//! Replaces each `@file` on the command line with the words in that file, as gcc does.
//!
//! White space parts the words. Quotes of either kind keep it in a word, and a backslash takes the
//! next character as it is.

use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{ErrorKind, Read};
use std::path::Path;

/// A file may name others, or itself. This is gcc's limit too.
const MOST_FILES: usize = 2000;
/// For all of them together, and a stop for an endless one.
const MOST_BYTES: usize = 8 << 20;

pub fn expand(words: impl Iterator<Item = OsString>) -> Result<Vec<OsString>, String> {
    let mut waiting: VecDeque<OsString> = words.collect();
    let mut expanded = Vec::new();
    let (mut files_left, mut bytes_left) = (MOST_FILES, MOST_BYTES);
    while let Some(word) = waiting.pop_front() {
        // What follows this is a file's name, or else is the running program's.
        if word == "--" {
            waiting.push_front(word);
            break;
        }
        let path = word
            .to_str()
            .and_then(|it| it.strip_prefix('@'))
            .map(Path::new);
        let Some(path) = path else {
            expanded.push(word);
            continue;
        };
        let mut text = String::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(bytes_left as u64 + 1).read_to_string(&mut text));
        match read {
            // Then it is an ordinary word, such as the name of a source.
            Err(error) if error.kind() == ErrorKind::NotFound => expanded.push(word),
            Err(error) => {
                return Err(format!(
                    "cannot read the options in {}: {error}",
                    path.display()
                ));
            }
            Ok(_) if files_left == 0 || text.len() > bytes_left => {
                return Err("the `@` files are too long, or name one another in a circle".into());
            }
            Ok(length) => {
                (files_left, bytes_left) = (files_left - 1, bytes_left - length);
                for word in split(text.trim_start_matches('\u{feff}')).into_iter().rev() {
                    waiting.push_front(word.into());
                }
            }
        }
    }
    expanded.extend(waiting);
    Ok(expanded)
}

fn split(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let (mut word, mut open_quote) = (None::<String>, None);
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if character.is_ascii_whitespace() && open_quote.is_none() {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        match character {
            '\\' => word.extend(characters.next()),
            '"' | '\'' if open_quote.is_none() => open_quote = Some(character),
            _ if open_quote == Some(character) => open_quote = None,
            _ => word.push(character),
        }
    }
    words.extend(word);
    words
}
