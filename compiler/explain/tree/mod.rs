//! A function's syntax tree as an outline: its nodes in preorder, each with its depth.
//!
//! ```text
//! return n * 3;       Return
//!                         Binary *
//!                             Name n
//!                             Number 3
//! ```

mod outline;
mod walk;
mod words;

use super::model::Branch;
use super::tables::Numbering;
use crate::compiler::ir::Symbol;
use crate::compiler::source::Span;
use crate::compiler::syntax::ast::{External, FunctionDefinition, Spanned};
use outline::Outline;
use rustc_hash::FxHashMap;

/// What all of a page's trees may add up to.
const MOST_NODES: usize = 30_000;

struct Definition<'a> {
    name: &'a str,
    span: Span,
    tree: &'a FunctionDefinition,
}

/// The definitions of a program's functions.
pub struct Forest<'a> {
    /// By where their names are. One use of a macro may define several.
    definitions: FxHashMap<u32, Vec<Definition<'a>>>,
    nodes_left: usize,
}

impl<'a> Forest<'a> {
    pub fn new(externals: &'a [Spanned<External>]) -> Self {
        let mut definitions: FxHashMap<u32, Vec<_>> = FxHashMap::default();
        for external in externals {
            if let External::Function(definition) = &external.node
                && let Some(name) = &definition.declarator.name
            {
                let here = definitions.entry(name.span.start).or_default();
                here.push(Definition {
                    name: &name.node,
                    span: external.span,
                    tree: definition,
                });
            }
        }
        Self {
            definitions,
            nodes_left: MOST_NODES,
        }
    }

    /// Empty for a function that is not from the user's C.
    pub fn outline(&mut self, symbol: &Symbol, numbering: &mut Numbering) -> Vec<Branch> {
        // The linker and the optimiser tell namesakes and copies apart by adding to their names.
        let here = self
            .definitions
            .get(&symbol.span.start)
            .into_iter()
            .flatten();
        let candidates = here.filter(|it| symbol.name.starts_with(it.name));
        let Some(definition) = candidates.max_by_key(|it| it.name.len()) else {
            return Vec::new();
        };
        let mut outline = Outline::new(numbering, self.nodes_left);
        outline.node("", "Function", definition.name, definition.span, |it| {
            it.function(definition.tree)
        });
        let branches = outline.finish();
        self.nodes_left = self.nodes_left.saturating_sub(branches.len());
        branches
    }
}
