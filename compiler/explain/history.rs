//! Keeps each function as it was after every pass that changed it.

use super::model::Pass;
use crate::compiler::ir::print::{Line, Printer};
use crate::compiler::ir::{Function, Module, SymbolId};
use std::collections::BTreeMap;

/// This many lines of IR take about half a second to compare. The biggest example, with its
/// library, has half as many.
const MOST_LINES_KEPT: usize = 90_000;

/// Stands for every pass that runs after [`MOST_LINES_KEPT`] is reached.
const THE_REST: &str = "the rest";
const ABOUT_THE_REST: &str =
    "All the remaining passes. The program is too big for the page to show them one at a time.";

/// Whose functions are explained.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    OwnFunctions,
    WithLibrary,
}

pub struct Snapshot {
    /// An index into [`History::passes`].
    pub pass: usize,
    /// `None`, with no lines, once the function has been removed.
    pub function: Option<Function>,
    pub lines: Vec<Line>,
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

    fn keep(&mut self, name: &str, about: &str, module: &Module) {
        let is_wanted = |is_library: bool| !is_library || self.audience == Audience::WithLibrary;
        for (id, symbol) in module
            .symbols
            .iter()
            .filter(|(_, symbol)| is_wanted(symbol.is_library))
        {
            let lines = symbol
                .function()
                .map(|function| Printer { module, function }.lines())
                .unwrap_or_default();
            let before = self
                .functions
                .get(&id)
                .and_then(|snapshots| snapshots.last())
                .map_or(&[][..], |it| &it.lines);
            if !lines
                .iter()
                .map(|line| &line.text)
                .eq(before.iter().map(|line| &line.text))
            {
                self.lines_kept += lines.len();
                let snapshot = Snapshot {
                    pass: self.passes.len(),
                    function: symbol.function().cloned(),
                    lines,
                };
                self.functions.entry(id).or_default().push(snapshot);
            }
        }
        self.passes.push(Pass {
            name: name.into(),
            about: about.into(),
        });
    }
}
