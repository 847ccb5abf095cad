//! Every file that one compilation has read, and the way back from a span to a file and line.

use super::{ExpansionId, Name, Span, decode, limits};
use cranelift_entity::{PrimaryMap, entity_impl};
use std::ops::Range;
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

#[derive(Debug)]
pub struct SourceFile {
    pub name: String,
    pub text: Name,
    /// Part of the built-in C library, and not the user's.
    pub is_library: bool,
    /// A header from an `-isystem` folder, or one that such a header includes. It gets no warnings.
    pub is_system: bool,
    /// The number of this file's first byte.
    pub start: usize,
    line_starts: OnceLock<Vec<usize>>,
}

impl SourceFile {
    pub fn line_starts(&self) -> &[usize] {
        self.line_starts
            .get_or_init(|| codespan_reporting::files::line_starts(&self.text).collect())
    }

    /// The line, from 1, that holds this byte of the file.
    pub fn line_of(&self, byte: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= byte)
    }

    /// The text of a line, counted from 1.
    pub fn line_text(&self, line: usize) -> &str {
        self.text[self.line_starts()[line - 1]..]
            .lines()
            .next()
            .unwrap_or("")
    }
}

#[derive(Debug)]
pub struct Expansion {
    pub name: Name,
    /// The macro's body in its `#define`.
    pub definition: Span,
    /// The expansion that produced this macro's name.
    pub parent: Option<ExpansionId>,
}

#[derive(Debug, Default)]
pub struct SourceMap {
    pub files: PrimaryMap<FileId, SourceFile>,
    pub expansions: PrimaryMap<ExpansionId, Expansion>,
}

impl SourceMap {
    /// Decodes and keeps a file. The error completes "cannot read the file: ...".
    pub fn add(&mut self, name: &str, bytes: &[u8], is_library: bool) -> Result<FileId, String> {
        self.add_text(name, decode::decode(bytes)?.into(), is_library)
    }

    /// The same for a file that has been decoded.
    pub fn add_text(&mut self, name: &str, text: Name, is_library: bool) -> Result<FileId, String> {
        let start = self
            .files
            .last()
            .map_or(0, |(_, file)| file.start + file.text.len())
            + 1;
        if start > limits::TOTAL_BYTES {
            return Err(format!(
                "the sources together pass the size limit of {} MiB",
                limits::TOTAL_BYTES >> 20
            ));
        }
        Ok(self.files.push(SourceFile {
            name: name.into(),
            text,
            is_library,
            is_system: false,
            start,
            line_starts: OnceLock::new(),
        }))
    }

    /// For a file that no span points into any more.
    pub fn forget_last_file(&mut self) {
        let kept = self.files.len().saturating_sub(1);
        let files = std::mem::take(&mut self.files).into_iter();
        self.files = files.take(kept).map(|(_, file)| file).collect();
    }

    /// The file that a span starts in, and the bytes of that file that it covers.
    pub fn locate(&self, span: Span) -> Option<(FileId, Range<usize>)> {
        let files = self.files.values().as_slice();
        let index = files
            .partition_point(|file| file.start <= span.start as usize)
            .checked_sub(1)?;
        let file = &files[index];
        let within = |position: u32| {
            (position as usize)
                .saturating_sub(file.start)
                .min(file.text.len())
        };
        Some((
            FileId::from_u32(index as u32),
            within(span.start)..within(span.end.max(span.start)),
        ))
    }

    pub fn line(&self, span: Span) -> Option<(FileId, usize)> {
        self.locate(span)
            .map(|(file, bytes)| (file, self.files[file].line_of(bytes.start)))
    }

    pub fn is_system(&self, span: Span) -> bool {
        self.locate(span)
            .is_some_and(|(file, _)| self.files[file].is_system)
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.locate(span)
            .is_some_and(|(file, _)| self.files[file].is_library)
    }
}
