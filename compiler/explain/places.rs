//! Numbers the files and the source positions that the page mentions.

use super::model::{File, Place, PlaceId, SourceLine};
use crate::compiler::ir::Module;
use crate::compiler::source::{FileId, Origin, SourceMap, Span};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub struct Places<'a> {
    module: &'a Module,
    sources: &'a SourceMap,
    files: IndexSet<FileId>,
    ids: FxHashMap<Origin, PlaceId>,
    places: Vec<Place>,
}

impl<'a> Places<'a> {
    pub fn new(module: &'a Module, sources: &'a SourceMap) -> Self {
        Self {
            module,
            sources,
            files: IndexSet::new(),
            ids: FxHashMap::default(),
            places: Vec::new(),
        }
    }

    pub fn id(&mut self, origin: Origin) -> PlaceId {
        *self.ids.entry(origin).or_insert_with(|| {
            let call_around =
                |inner: &Origin| Some(self.module.inlined_calls[inner.inlined.expand()?].call);
            let lines = std::iter::successors(Some(origin), call_around)
                .filter_map(|origin| self.sources.line(origin.span))
                .map(|(file, line)| SourceLine(self.files.insert_full(file).0, line));
            self.places.push(Place {
                lines: lines.collect(),
                expression: (origin.span.start, origin.span.end),
            });
            PlaceId(self.places.len() - 1)
        })
    }

    /// `None` if the page has nothing from that file.
    pub fn line_shown(&self, span: Span) -> Option<SourceLine> {
        let (file, line) = self.sources.line(span)?;
        Some(SourceLine(self.files.get_index_of(&file)?, line))
    }

    pub fn finish(self) -> (Vec<File>, Vec<Place>) {
        let files = self.files.iter().map(|&id| &self.sources.files[id]);
        (
            files
                .map(|file| File {
                    name: file.name.clone(),
                    text: file.text.to_string(),
                })
                .collect(),
            self.places,
        )
    }
}
