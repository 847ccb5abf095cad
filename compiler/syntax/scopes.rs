//! Remembers which names are typedefs while parsing, since `a * b;` means different things with and
//! without one.

use super::ast::{Declarator, Identifier, Specifier, Specifiers, Storage};
use crate::compiler::source::{Name, SourceMap};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The grammar's actions write to this while the token feed reads it, so it is shared through
/// cells.
pub struct Scopes<'a> {
    sources: &'a SourceMap,
    /// The declarations of each name that are in scope, the innermost last.
    declarations: RefCell<FxHashMap<Name, Vec<Declared>>>,
    /// For each open block, the names that it has declared.
    blocks: RefCell<Vec<Vec<Name>>>,
    /// For each declaration that is under way, whether it is a typedef. A statement expression
    /// can put one inside another.
    in_typedef: RefCell<Vec<bool>>,
}

struct Declared {
    /// How many blocks were open.
    depth: usize,
    is_type: bool,
}

impl<'a> Scopes<'a> {
    pub fn new(sources: &'a SourceMap) -> Self {
        Self {
            sources,
            declarations: RefCell::default(),
            blocks: RefCell::default(),
            in_typedef: RefCell::default(),
        }
    }

    pub fn open(&self) {
        self.blocks.borrow_mut().push(Vec::new());
    }

    /// Ends a scope, and hands back what was parsed in it.
    pub fn close<T>(&self, parsed: T) -> T {
        for name in self.blocks.borrow_mut().pop().unwrap_or_default() {
            self.declarations
                .borrow_mut()
                .entry(name)
                .or_default()
                .pop();
        }
        parsed
    }

    pub fn is_file_scope(&self) -> bool {
        self.blocks.borrow().is_empty()
    }

    /// `None` if the name is not declared at all.
    pub fn is_type(&self, name: &str) -> Option<bool> {
        Some(self.declarations.borrow().get(name)?.last()?.is_type)
    }

    pub fn declare(&self, name: &Identifier, is_type: bool) {
        let (mut blocks, mut declarations) =
            (self.blocks.borrow_mut(), self.declarations.borrow_mut());
        let (depth, earlier) = (
            blocks.len(),
            declarations.entry(name.node.clone()).or_default(),
        );
        // A name in a library header gives way to the program's own name, as it does in the
        // type checker.
        let is_in_this_block = earlier
            .last()
            .is_some_and(|declared| declared.depth == depth);
        if is_in_this_block && self.sources.is_library(name.span) {
            return;
        }
        earlier.push(Declared { depth, is_type });
        if let Some(block) = blocks.last_mut() {
            block.push(name.node.clone());
        }
    }

    pub fn start_declaration(&self, specifiers: Specifiers) -> Specifiers {
        let is_typedef = specifiers
            .iter()
            .any(|specifier| matches!(specifier.node, Specifier::Storage(Storage::Typedef)));
        self.in_typedef.borrow_mut().push(is_typedef);
        specifiers
    }

    pub fn finish_declarator(&self, declarator: Declarator) -> Declarator {
        if let Some(name) = &declarator.name {
            self.declare(name, self.in_typedef.borrow().last() == Some(&true));
        }
        declarator
    }

    pub fn finish_declaration(&self) {
        self.in_typedef.borrow_mut().pop();
    }

    /// Opens the scope of a function's body, with its parameters in it.
    pub fn start_function(&self, declarator: Declarator) -> Declarator {
        self.finish_declaration();
        self.open();
        for name in declarator.parameter_names() {
            self.declare(name, false);
        }
        declarator
    }
}
