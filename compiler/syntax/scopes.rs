//! Remembers which names are typedefs while parsing, since `a * b;` means different things with and without one.

use super::ast::{Declarator, Identifier, Specifier, Specifiers, Storage};
use crate::compiler::source::{Name, SourceMap};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};

/// The grammar's actions write to this while the token feed reads it, so it is shared through cells.
pub struct Scopes<'a> {
    sources: &'a SourceMap,
    /// For each open block, whether each name declared there is a type.
    blocks: RefCell<Vec<FxHashMap<Name, bool>>>,
    in_typedef: Cell<bool>,
}

impl<'a> Scopes<'a> {
    pub fn new(sources: &'a SourceMap) -> Self {
        Self { sources, blocks: RefCell::new(vec![FxHashMap::default()]), in_typedef: Cell::new(false) }
    }

    pub fn open(&self) {
        self.blocks.borrow_mut().push(FxHashMap::default());
    }

    /// Ends a scope, and hands back what was parsed in it.
    pub fn close<T>(&self, parsed: T) -> T {
        self.blocks.borrow_mut().pop();
        parsed
    }

    pub fn is_file_scope(&self) -> bool {
        self.blocks.borrow().len() == 1
    }

    /// `None` if the name is not declared at all.
    pub fn is_type(&self, name: &str) -> Option<bool> {
        self.blocks.borrow().iter().rev().find_map(|block| block.get(name).copied())
    }

    pub fn declare(&self, name: &Identifier, is_type: bool) {
        let mut blocks = self.blocks.borrow_mut();
        let Some(block) = blocks.last_mut() else { return };
        // A function in a library header gives way to the program's own name, as it does in the type checker.
        let gives_way = !is_type && block.contains_key(&name.node) && self.sources.is_library(name.span);
        if !gives_way {
            block.insert(name.node.clone(), is_type);
        }
    }

    pub fn start_declaration(&self, specifiers: Specifiers) -> Specifiers {
        self.in_typedef
            .set(specifiers.iter().any(|specifier| matches!(specifier.node, Specifier::Storage(Storage::Typedef))));
        specifiers
    }

    pub fn finish_declarator(&self, declarator: Declarator) -> Declarator {
        declarator.name.iter().for_each(|name| self.declare(name, self.in_typedef.get()));
        declarator
    }

    /// Opens the scope of a function's body, with its parameters in it.
    pub fn start_function(&self, declarator: Declarator) -> Declarator {
        self.open();
        let parameters = declarator.parameters().unwrap_or_default();
        parameters.iter().flat_map(|parameter| &parameter.declarator.name).for_each(|name| self.declare(name, false));
        declarator
    }
}
