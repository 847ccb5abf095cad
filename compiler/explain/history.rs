//! Keeps each function as it was after every pass that changed it.

use crate::compiler::ir::print::{Line, Printer};
use crate::compiler::ir::{Function, Module, SymbolId};
use crate::compiler::opt::Pass;
use std::collections::BTreeMap;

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
    pub passes: Vec<Pass>,
    pub functions: BTreeMap<SymbolId, Vec<Snapshot>>,
}

impl History {
    pub fn new(audience: Audience) -> Self {
        Self { audience, passes: Vec::new(), functions: BTreeMap::new() }
    }

    pub fn record(&mut self, pass: Pass, module: &Module) {
        let is_wanted = |is_library: bool| !is_library || self.audience == Audience::WithLibrary;
        for (id, symbol) in module.symbols.iter().filter(|(_, symbol)| is_wanted(symbol.is_library)) {
            let lines = symbol.function().map(|function| Printer { module, function }.lines()).unwrap_or_default();
            let before = self.functions.get(&id).and_then(|snapshots| snapshots.last()).map_or(&[][..], |it| &it.lines);
            if !lines.iter().map(|line| &line.text).eq(before.iter().map(|line| &line.text)) {
                let snapshot = Snapshot { pass: self.passes.len(), function: symbol.function().cloned(), lines };
                self.functions.entry(id).or_default().push(snapshot);
            }
        }
        self.passes.push(pass);
    }
}
