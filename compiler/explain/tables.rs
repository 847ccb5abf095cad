//! What the page stores once and refers to by number: source files, places in them, and texts.
//!
//! Each machine's compilation numbers its files and bytes in its own way. Here a file is known by
//! its name and text, so one line of source is the same line for all five.

use super::compilation::Compilation;
use super::model::{File, Place, PlaceId, SourceLine, TextId};
use crate::compiler::source::{FileId, Origin, Span};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

#[derive(Default)]
pub struct Tables {
    pub files: IndexSet<File, FxBuildHasher>,
    pub places: IndexSet<Place, FxBuildHasher>,
    pub texts: IndexSet<String, FxBuildHasher>,
}

/// Adds to the tables for one compilation.
pub struct Numbering<'a> {
    tables: &'a mut Tables,
    compilation: &'a Compilation<'a>,
    files: FxHashMap<FileId, usize>,
    places: FxHashMap<Origin, PlaceId>,
}

impl<'a> Numbering<'a> {
    pub fn new(tables: &'a mut Tables, compilation: &'a Compilation) -> Self {
        Self {
            tables,
            compilation,
            files: FxHashMap::default(),
            places: FxHashMap::default(),
        }
    }

    pub fn text(&mut self, text: &str) -> TextId {
        let texts = &mut self.tables.texts;
        let known = texts.get_index_of(text);
        TextId(known.unwrap_or_else(|| texts.insert_full(text.into()).0))
    }

    pub fn place(&mut self, origin: Origin) -> PlaceId {
        let origin = origin.place();
        if let Some(&known) = self.places.get(&origin) {
            return known;
        }
        let Compilation {
            module, sources, ..
        } = self.compilation;
        let call_around = |inner: &Origin| Some(module.inlined_calls[inner.inlined.expand()?].call);
        let mut lines = Vec::new();
        for origin in std::iter::successors(Some(origin), call_around) {
            if let Some((file, line)) = sources.line(origin.span) {
                lines.push(SourceLine(self.file(file), line));
            }
        }
        let (_, bytes) = sources.locate(origin.span).unzip();
        let bytes = bytes.unwrap_or_default();
        let place = Place(lines, bytes.start, bytes.end);
        let id = PlaceId(self.tables.places.insert_full(place).0);
        self.places.insert(origin, id);
        id
    }

    /// `None` if the page has nothing from that file.
    pub fn line_shown(&self, span: Span) -> Option<SourceLine> {
        let (file, line) = self.compilation.sources.line(span)?;
        Some(SourceLine(*self.files.get(&file)?, line))
    }

    fn file(&mut self, id: FileId) -> usize {
        *self.files.entry(id).or_insert_with(|| {
            let source = &self.compilation.sources.files[id];
            let file = File {
                name: source.name.clone(),
                text: source.text.to_string(),
                is_library: source.is_library,
            };
            self.tables.files.insert_full(file).0
        })
    }
}
