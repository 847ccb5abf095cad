//! A diagnostic with its places as lines and columns, in the two forms that editors read.
//!
//! ```text
//! main.c:3:12: warning: unused variable `count` [-Wunused-variable]
//! {"severity":"warning","message":"unused variable `count`","warning":"unused-variable",...}
//! ```

use super::diagnostic::{Details, Note};
use super::{SourceMap, Span};
use crate::printable;
use serde::Serialize;

/// How many levels of macro expansion a message shows.
const EXPANSIONS_SHOWN: usize = 4;

/// How grave a [`Message`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MessageKind {
    /// The program does not compile.
    Error,
    /// It does, but probably has a mistake.
    Warning,
    /// The command says this about its options.
    Note,
}

/// One error or warning.
#[derive(Clone, Debug, Serialize)]
pub struct Message {
    /// Whether it is an error.
    pub severity: MessageKind,
    /// What is wrong, in one line.
    pub message: String,
    /// The name that follows `-W`.
    pub warning: Option<&'static str>,
    spans: Vec<LabelledPlace>,
    notes: Vec<String>,
    suggestions: Vec<Suggestion>,
}

/// A stretch of a source. Lines and columns count from 1, and a column is a character.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Place {
    /// The source's name.
    pub file: String,
    /// The line of its first character.
    pub line: usize,
    /// The column of its first character.
    pub column: usize,
    /// The line of the character just after it.
    pub end_line: usize,
    /// The column of the character just after it.
    pub end_column: usize,
}

#[derive(Clone, Debug, Serialize)]
struct LabelledPlace {
    #[serde(flatten)]
    place: Place,
    is_primary: bool,
    label: String,
}

#[derive(Clone, Debug, Serialize)]
struct Suggestion {
    message: String,
    /// The text to put in place of `span`, if it is known exactly.
    replacement: Option<String>,
    span: Option<Place>,
}

impl Details {
    /// The places to show beside the main one: those that it names, and then the macros that it is
    /// in.
    pub(super) fn other_labels(&self, sources: &SourceMap) -> Vec<(Span, String)> {
        let mut labels = self.secondary.clone();
        let parent = |&id: &_| sources.expansions[id].parent;
        for id in std::iter::successors(self.span.expansion.expand(), parent).take(EXPANSIONS_SHOWN)
        {
            let expansion = &sources.expansions[id];
            let text = format!("in this expansion of `{}`", expansion.name);
            labels.push((expansion.definition, text));
        }
        labels
    }
}

impl Message {
    /// One that is about no place in a source.
    #[doc(hidden)]
    pub fn general(severity: MessageKind, message: &str) -> Self {
        Self {
            severity,
            message: message.into(),
            warning: None,
            spans: Vec::new(),
            notes: Vec::new(),
            suggestions: Vec::new(),
        }
    }

    pub(super) fn new(details: &Details, sources: &SourceMap) -> Self {
        let severity = if details.is_error {
            MessageKind::Error
        } else {
            MessageKind::Warning
        };
        let mut this = Self::general(severity, &details.message);
        this.warning = details.warning.map(|warning| warning.name());
        this.add_label(
            Place::of(details.span, sources),
            true,
            details.label.clone(),
        );
        for (span, label) in details.other_labels(sources) {
            this.add_label(Place::of(span, sources), false, label);
        }
        for note in &details.notes {
            let (span, replacement) = match note {
                Note::Remark(text) => {
                    this.notes.push(text.clone());
                    continue;
                }
                Note::Help(_) => (None, None),
                Note::Spelling { wrong, right } => {
                    let span = Place::of_word(wrong, details.span, sources);
                    (span.clone(), span.map(|_| right.clone()))
                }
            };
            let message = note.to_string();
            this.suggestions.push(Suggestion {
                message,
                replacement,
                span,
            });
        }
        this
    }

    fn add_label(&mut self, place: Option<Place>, is_primary: bool, label: String) {
        self.spans.extend(place.map(|place| LabelledPlace {
            place,
            is_primary,
            label,
        }));
    }

    /// Where it points, unless it is about the program as a whole.
    pub fn place(&self) -> Option<&Place> {
        let primary = self.spans.iter().find(|it| it.is_primary)?;
        Some(&primary.place)
    }

    /// All of it, with its other places, notes and suggestions: `-fdiagnostics-format=json`.
    pub fn json(&self) -> String {
        printable::without_controls(&serde_json::to_string(self).unwrap_or_default()) + "\n"
    }

    /// A line as gcc writes it, and then a `note:` line for each of the other places and remarks.
    #[doc(hidden)]
    pub fn short(&self, is_coloured: bool) -> String {
        let primary = self.place();
        let flag = self
            .warning
            .map(|name| format!(" [-W{name}]"))
            .unwrap_or_default();
        let mut text = line(
            primary,
            self.severity,
            &(self.message.clone() + &flag),
            is_coloured,
        );
        for other in self.spans.iter().filter(|it| !it.is_primary) {
            text += &line(
                Some(&other.place),
                MessageKind::Note,
                &other.label,
                is_coloured,
            );
        }
        for note in self
            .notes
            .iter()
            .chain(self.suggestions.iter().map(|it| &it.message))
        {
            text += &line(primary, MessageKind::Note, note, is_coloured);
        }
        text
    }
}

impl MessageKind {
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }

    /// The terminal's codes for bold red, yellow and cyan.
    fn colour(self) -> &'static str {
        match self {
            Self::Error => "\x1b[1;31m",
            Self::Warning => "\x1b[1;33m",
            Self::Note => "\x1b[1;36m",
        }
    }
}

fn line(place: Option<&Place>, kind: MessageKind, text: &str, is_coloured: bool) -> String {
    let place = place.map_or("r16c".into(), |it| {
        format!("{}:{}:{}", it.file, it.line, it.column)
    });
    let on_one_line = |text: &str| printable::text(&text.replace('\n', " "));
    let (colour, plain) = if is_coloured {
        (kind.colour(), "\x1b[0m")
    } else {
        ("", "")
    };
    let (place, text) = (on_one_line(&place), on_one_line(text));
    format!("{place}: {colour}{}:{plain} {text}\n", kind.name())
}

impl Place {
    fn of(span: Span, sources: &SourceMap) -> Option<Self> {
        let (id, bytes) = sources.locate(span)?;
        let file = &sources.files[id];
        let position = |byte: usize| {
            let line = file.line_of(byte);
            let before = &file.text.as_bytes()[file.line_starts()[line - 1]..byte];
            (line, String::from_utf8_lossy(before).chars().count() + 1)
        };
        let ((line, column), (end_line, end_column)) = (position(bytes.start), position(bytes.end));
        Some(Self {
            file: file.name.clone(),
            line,
            column,
            end_line,
            end_column,
        })
    }

    /// Where `word` is written within a span. If a macro made it, it is not.
    fn of_word(word: &str, span: Span, sources: &SourceMap) -> Option<Self> {
        let (id, bytes) = sources.locate(span).filter(|_| span.expansion.is_none())?;
        let start = span.start as usize + sources.files[id].text.get(bytes)?.rfind(word)?;
        Self::of(Span::new(start, start + word.len()), sources)
    }
}
