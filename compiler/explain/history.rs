//! Keeps each function as it was after every pass that changed it. `backend/snapshots.rs` does the
//! same for the steps of the back end.

use super::model::Pass;
use crate::compiler::backend::snapshots::{Listing, Snapshot, THE_REST};
use crate::compiler::ir::{Module, SymbolId};
use std::collections::BTreeMap;

/// This many lines of IR take about half a second to compare. The biggest example, with its
/// library, has half as many.
const MOST_LINES_KEPT: usize = 90_000;

/// One entry stands for every pass that runs after [`MOST_LINES_KEPT`] is reached.
const ABOUT_THE_REST: &str =
    "All the remaining passes. The program is too big for the page to show them one at a time.";

/// Whose functions are explained.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    OwnFunctions,
    WithLibrary,
}

pub struct History {
    audience: Audience,
    lines_kept: usize,
    has_skipped: bool,
    pub passes: Vec<Pass>,
    pub functions: BTreeMap<SymbolId, Vec<Snapshot>>,
}

impl History {
    pub fn new(audience: Audience) -> Self {
        Self {
            audience,
            lines_kept: 0,
            has_skipped: false,
            passes: Vec::new(),
            functions: BTreeMap::new(),
        }
    }

    pub fn record(&mut self, name: &str, about: &str, module: &Module) {
        if self.lines_kept < MOST_LINES_KEPT {
            self.keep(name, about, module);
        } else {
            self.has_skipped = true;
        }
    }

    /// Makes sure that the history ends with the module as the back end gets it.
    pub fn finish(&mut self, module: &Module) {
        if self.has_skipped {
            self.keep(THE_REST, ABOUT_THE_REST, module);
        }
    }

    /// The functions that the page follows.
    pub fn watched(&self) -> impl Iterator<Item = SymbolId> {
        self.functions.keys().copied()
    }

    fn keep(&mut self, name: &str, about: &str, module: &Module) {
        let (pass, nothing) = (self.passes.len(), Listing::EMPTY);
        for (id, symbol) in &module.symbols {
            if symbol.is_library && self.audience == Audience::OwnFunctions {
                continue;
            }
            let listing = match symbol.function() {
                Some(function) => Listing::of_ir(module, function),
                None => Listing::EMPTY,
            };
            let latest = self.functions.get(&id).and_then(|it| it.last());
            if !listing.reads_the_same_as(latest.map_or(&nothing, |it| &it.listing)) {
                self.lines_kept += listing.lines.len();
                let snapshots = self.functions.entry(id).or_default();
                snapshots.push(Snapshot { pass, listing });
            }
        }
        self.passes.push(Pass {
            name: name.into(),
            about: about.into(),
        });
    }
}
