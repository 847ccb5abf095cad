//! Draws diagnostics with their source lines, through codespan-reporting.

use super::diagnostic::Details;
use super::{Reporter, SourceMap, Span};
use codespan_reporting::diagnostic::{Diagnostic, Label, LabelStyle, Severity};
use codespan_reporting::files::SimpleFiles;
use codespan_reporting::term::{self, termcolor::Buffer};
use std::fmt;

/// How many levels of macro expansion a message shows.
const EXPANSIONS_SHOWN: usize = 4;
/// A line longer than this is generated, and a snippet of it would bury the message.
const LONGEST_SNIPPET_LINE: usize = 400;

/// The errors and warnings of one compilation. `Display` gives them as `r16c` prints them.
#[derive(Clone, Default)]
pub struct Diagnostics {
    plain: String,
    coloured: String,
}

impl Diagnostics {
    /// Whether there is nothing to say.
    pub fn is_empty(&self) -> bool {
        self.plain.is_empty()
    }

    /// The same text with ANSI colours, for a terminal.
    pub fn coloured(&self) -> &str {
        &self.coloured
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.plain)
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{}", self.plain)
    }
}

impl std::error::Error for Diagnostics {}

impl Reporter {
    pub fn render(&self) -> Diagnostics {
        if self.list.is_empty() {
            return Diagnostics::default();
        }
        let mut files = SimpleFiles::new();
        for file in self.sources.files.values() {
            files.add(&file.name, &*file.text);
        }
        let diagnostics: Vec<_> = self.list.iter().map(|diagnostic| convert(&diagnostic.0, &self.sources)).collect();
        let draw = |mut buffer: Buffer| {
            for diagnostic in &diagnostics {
                if term::emit_to_write_style(&mut buffer, &term::Config::default(), &files, diagnostic).is_err() {
                    return diagnostic.message.clone();
                }
            }
            String::from_utf8_lossy(buffer.as_slice()).into_owned()
        };
        Diagnostics { plain: draw(Buffer::no_color()), coloured: draw(Buffer::ansi()) }
    }
}

fn convert(details: &Details, sources: &SourceMap) -> Diagnostic<usize> {
    let severity = if details.is_error { Severity::Error } else { Severity::Warning };
    let mut result = Diagnostic::new(severity).with_message(printable(&details.message));
    let mut add_label = |style, span: Span, text: &str| {
        let Some((id, bytes)) = sources.locate(span) else { return };
        let file = &sources.files[id];
        let line = file.line_of(bytes.start);
        let shown = file.line_text(line);
        if shown.len() > LONGEST_SNIPPET_LINE || shown.contains('\x1b') {
            let column = bytes.start - file.line_starts()[line - 1] + 1;
            result.notes.push(format!("{}:{line}:{column}: {text}", file.name));
        } else {
            // Only the first line of a long span is drawn.
            let end = bytes.end.min(file.line_starts()[line - 1] + shown.len());
            result.labels.push(Label::new(style, id.as_u32() as usize, bytes.start..end).with_message(text));
        }
    };
    add_label(LabelStyle::Primary, details.span, &details.label);
    for (span, text) in &details.secondary {
        add_label(LabelStyle::Secondary, *span, text);
    }
    let expansions = std::iter::successors(details.span.expansion.expand(), |&id| sources.expansions[id].parent);
    for expansion in expansions.take(EXPANSIONS_SHOWN).map(|id| &sources.expansions[id]) {
        add_label(LabelStyle::Secondary, expansion.definition, &format!("in this expansion of `{}`", expansion.name));
    }
    result.notes.extend(details.notes.iter().cloned());
    result.notes.extend(details.warning.map(|warning| format!("`-Wno-{}` turns this warning off", warning.name())));
    result
}

/// Keeps quoted source from steering the terminal or filling it.
fn printable(text: &str) -> String {
    text.chars()
        .take(2 * LONGEST_SNIPPET_LINE)
        .map(|c| if c.is_control() && c != '\n' { '\u{fffd}' } else { c })
        .collect()
}
