//! The external names that files define and use. They decide which members of an archive are taken.

use crate::compiler::asm::Statement;
use crate::compiler::ir::{Content, Module};
use crate::compiler::sema::tree::{Definition, Linkage, Unit};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Names {
    pub defined: BTreeSet<String>,
    /// Some of these may be defined too.
    pub used: BTreeSet<String>,
}

impl Names {
    pub fn add_c(&mut self, unit: &Unit) {
        for global in unit.globals.values() {
            if global.linkage != Linkage::External {
                continue;
            }
            match global.definition {
                Definition::Elsewhere if global.first_use.is_none() => {}
                Definition::Elsewhere => _ = self.used.insert(global.name.to_string()),
                // This serves its own file, and is offered to no other.
                Definition::Function(_) if global.is_inline_only => {}
                _ => _ = self.defined.insert(global.name.to_string()),
            }
        }
    }

    pub fn add_assembly(&mut self, statements: &[Statement]) {
        for Statement { item, .. } in statements {
            self.defined
                .extend(item.defines().map(|name| name.to_string()));
            self.used
                .extend(item.mentions().iter().map(|name| name.to_string()));
        }
    }

    pub fn add_ir(&mut self, module: &Module) {
        for symbol in module.symbols.values() {
            match symbol.content {
                Content::External => self.used.insert(symbol.name.to_string()),
                _ => self.defined.insert(symbol.name.to_string()),
            };
        }
    }

    pub fn undefined(&self) -> BTreeSet<String> {
        &self.used - &self.defined
    }
}
