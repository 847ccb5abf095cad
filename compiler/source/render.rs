//! Draws diagnostics with their source lines, through codespan-reporting.

use super::diagnostic::{Details, Note};
use super::{Message, Reporter, SourceMap, Span};
use crate::printable::{self, Snippets};
use codespan_reporting::diagnostic::{Diagnostic, Label, LabelStyle, Severity};
use std::fmt;

/// The errors and warnings of one compilation. `Display` gives them as `r16c` prints them.
#[derive(Clone, Default)]
pub struct Diagnostics {
    plain: String,
    coloured: String,
    messages: Vec<Message>,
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

    /// Each error and warning as data, in order.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }

    pub(crate) fn of_one(error: super::Diagnostic) -> Self {
        let mut reporter = Reporter::default();
        reporter.report(error);
        reporter.render()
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
        let mut snippets = Snippets::default();
        for file in self.sources.files.values() {
            snippets.add_file(&file.name, &file.text);
        }
        let mut result = Diagnostics::default();
        for diagnostic in &self.list {
            result
                .messages
                .push(Message::new(&diagnostic.0, &self.sources));
            let diagnostic = convert(&diagnostic.0, &self.sources);
            result.plain += &snippets.draw(diagnostic.clone(), false);
            result.coloured += &snippets.draw(diagnostic, true);
        }
        result
    }
}

fn convert(details: &Details, sources: &SourceMap) -> Diagnostic<usize> {
    let severity = if details.is_error {
        Severity::Error
    } else {
        Severity::Warning
    };
    let mut result = Diagnostic::new(severity).with_message(&details.message);
    let mut add_label = |style, span: Span, text: &str| {
        let Some((id, bytes)) = sources.locate(span) else {
            return;
        };
        let file = &sources.files[id];
        let line = file.line_of(bytes.start);
        let shown = file.line_text(line);
        if !printable::suits_snippet(shown) {
            let column = bytes.start - file.line_starts()[line - 1] + 1;
            result
                .notes
                .push(format!("{}:{line}:{column}: {text}", file.name));
        } else {
            // Only the first line of a long span is drawn.
            let end = bytes.end.min(file.line_starts()[line - 1] + shown.len());
            result
                .labels
                .push(Label::new(style, id.as_u32() as usize, bytes.start..end).with_message(text));
        }
    };
    add_label(LabelStyle::Primary, details.span, &details.label);
    for (span, text) in details.other_labels(sources) {
        add_label(LabelStyle::Secondary, span, &text);
    }
    for note in &details.notes {
        result.notes.push(match note {
            Note::Remark(text) => text.clone(),
            _ => format!("help: {note}"),
        });
    }
    if let Some(warning) = details.warning {
        result.notes.push(warning.way_out(details.is_error));
    }
    result
}
