//! Keeps text that came from a file from steering the terminal or filling it.
//!
//! Sources, their names, and whatever an image says of them may hold anything. The compiler's
//! messages, fault reports, the debugger and the profile all show them through this module, which
//! imports nothing else from the crate.

use codespan_reporting::diagnostic::Diagnostic;
use codespan_reporting::files::{Error, SimpleFiles};
use codespan_reporting::term::{self, termcolor::Buffer};

/// A longer source line is generated, and a snippet of it would bury the message.
const LONGEST_SOURCE_LINE: usize = 400;
/// Leaves room beside a source line for its number, its colours or a message.
const LONGEST_LINE: usize = 2 * LONGEST_SOURCE_LINE;

/// Control characters move the cursor or start escape sequences, and the bidirectional ones reorder
/// what is shown.
fn steers_terminal(character: char) -> bool {
    let is_bidirectional = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    is_bidirectional || (character.is_control() && !matches!(character, '\n' | '\t'))
}

/// Replaces each character that could steer the terminal with one of as many bytes, so positions in
/// the text still hold.
pub fn without_controls(text: &str) -> String {
    let replace = |character: char| match character.len_utf8() {
        _ if !steers_terminal(character) => character,
        1 => '?',
        2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(replace).collect()
}

/// The text with no control characters, and with each long line cut short.
pub fn text(text: &str) -> String {
    cut_long_lines(&without_controls(text))
}

fn cut_long_lines(text: &str) -> String {
    let mut result = String::new();
    for line in text.split_inclusive('\n') {
        match line.char_indices().nth(LONGEST_LINE) {
            Some((cut, _)) => {
                result += &line[..cut];
                result += if line.ends_with('\n') {
                    " ...\n"
                } else {
                    " ..."
                };
            }
            None => result += line,
        }
    }
    result
}

/// Whether a message should point into this source line, and not just name it.
pub fn suits_snippet(line: &str) -> bool {
    line.len() <= LONGEST_SOURCE_LINE
}

/// Draws messages with snippets of their sources, through codespan-reporting.
#[derive(Default)]
pub struct Snippets(SimpleFiles<String, String>);

impl Snippets {
    /// Gives the number by which a label names the file.
    pub fn add_file(&mut self, name: &str, source: &str) -> usize {
        self.0
            .add(text(name).replace('\n', " "), without_controls(source))
    }

    pub fn draw(&self, mut diagnostic: Diagnostic<usize>, is_coloured: bool) -> String {
        let labels = diagnostic.labels.iter_mut().map(|label| &mut label.message);
        for part in labels
            .chain(&mut diagnostic.notes)
            .chain([&mut diagnostic.message])
        {
            *part = text(part);
        }
        self.try_to_draw(&diagnostic, is_coloured)
            .unwrap_or_else(|_| format!("error: {}\n", diagnostic.message))
    }

    fn try_to_draw(
        &self,
        diagnostic: &Diagnostic<usize>,
        is_coloured: bool,
    ) -> Result<String, Error> {
        let mut buffer = if is_coloured {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        term::emit_to_write_style(&mut buffer, &term::Config::default(), &self.0, diagnostic)?;
        // A line between two labels is drawn too, however long it is. A cut may drop the code that
        // ends a colour.
        let drawn = cut_long_lines(&String::from_utf8_lossy(buffer.as_slice()));
        Ok(if is_coloured {
            drawn.replace(" ...\n", " ...\x1b[0m\n")
        } else {
            drawn
        })
    }
}
