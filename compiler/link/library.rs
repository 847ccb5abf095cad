//! Finds names in the C library, and compiles each of its files when it is first needed.

use super::linkage::is_defined;
use super::program::{Declared, Program};
use crate::compiler::ir::SymbolId;
use crate::compiler::sema::tree::{Global, Linkage, Unit};
use crate::compiler::source::{Name, Span};
use std::rc::Rc;

impl Program<'_, '_> {
    /// The library's own definition of a name, even if the program has another.
    pub fn library_symbol(&mut self, name: &str) -> SymbolId {
        if let Some(&id) = self.library.get(name) {
            return id;
        }
        let id = match self.library_definition(name) {
            Some(declared) => {
                let id = self.private_symbol(name, self.result.global(declared).span, true);
                self.result.sources.insert(id, declared);
                self.queue.push_back(id);
                id
            }
            None => self.external_symbol(&name.into(), Span::default()),
        };
        self.result.module.symbols[id].is_library = true;
        self.library.insert(name.into(), id);
        id
    }

    /// `None` if the name is defined in assembly or by the linker.
    fn library_definition(&mut self, name: &str) -> Option<Declared> {
        let file = self.runtime.source_defining(name)?;
        if file.path.ends_with(".s") {
            if !self
                .result
                .library_assembly
                .iter()
                .any(|known| known.path == file.path)
            {
                self.result.library_assembly.push(file);
            }
            return None;
        }
        let defines = |global: &Global| {
            &*global.name == name && global.linkage == Linkage::External && is_defined(global)
        };
        let find = |units: &[Rc<Unit>], first: usize| {
            let mut units = units.iter().enumerate().skip(first);
            units.find_map(|(index, unit)| {
                Some(Declared {
                    unit: index,
                    id: unit.globals.iter().find(|(_, it)| defines(it))?.0,
                })
            })
        };
        find(&self.result.units, self.result.user_units).or_else(|| {
            self.result
                .units
                .push((self.compile_library)(file, &self.format_needs, self.reporter)?.into());
            find(&self.result.units, self.result.user_units)
        })
    }

    /// Whether the program leaves this name to the library.
    pub fn is_library_name(&self, declared: Declared) -> bool {
        let global = self.result.global(declared);
        let is_overridden = self
            .external
            .get(&global.name)
            .is_some_and(|&id| !self.result.module.symbols[id].is_library);
        global.linkage == Linkage::External
            && (declared.unit >= self.result.user_units || !is_overridden)
    }

    /// A header's `_Noreturn` does not hold for a function of that name in another of the program's
    /// files.
    pub fn never_returns(&self, declared: Declared) -> bool {
        let global = self.result.global(declared);
        global.attributes.never_returns
            && (self.is_library_name(declared) || !self.reporter.sources.is_library(global.span))
    }

    pub fn adopt_from_library(&mut self, id: SymbolId, name: &Name) -> Option<Declared> {
        self.result.module.symbols[id].is_library = self.runtime.source_defining(name).is_some();
        let declared = self.library_definition(name)?;
        self.library.entry(name.clone()).or_insert(id);
        self.result.sources.insert(id, declared);
        Some(declared)
    }
}
