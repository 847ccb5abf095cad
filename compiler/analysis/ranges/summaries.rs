//! What the analysis of one function may assume about the rest of the program.

use super::Range;
use crate::compiler::ir::{Regions, SymbolId, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Whatever is missing here may be anything, so an empty one is safe for any program. A *region* is
/// a group of objects that alias analysis does not tell apart.
#[derive(Default)]
pub struct Summaries {
    /// What any call passes for a function's parameter.
    pub(super) params: FxHashMap<(SymbolId, Value), Range>,
    /// What a function returns as its first, second or later word.
    pub(super) results: FxHashMap<(SymbolId, usize), Range>,
    /// What the words of each region of memory hold. It has an entry for every region, or for none.
    pub(super) contents: Vec<Range>,
    /// How long each global is, or 0 if that is not known.
    pub(super) object_words: SecondaryMap<SymbolId, u32>,
}

impl Summaries {
    pub fn is_empty(&self) -> bool {
        self.params.is_empty() && self.results.is_empty() && self.contents.is_empty()
    }

    pub(super) fn param(&self, function: SymbolId, param: Value) -> Range {
        self.params
            .get(&(function, param))
            .copied()
            .unwrap_or(Range::FULL)
    }

    pub(super) fn result(&self, function: SymbolId, index: usize) -> Range {
        self.results
            .get(&(function, index))
            .copied()
            .unwrap_or(Range::FULL)
    }

    /// What a load from any of these regions may give.
    pub(super) fn loaded_from(&self, regions: Regions) -> Range {
        if self.contents.is_empty() {
            return Range::FULL;
        }
        regions
            .indices()
            .map(|region| self.contents[region])
            .fold(Range::EMPTY, Range::union)
    }
}
