//! The program as it is being joined, and the unique symbol that each of its names gets.

use crate::compiler::ir::{Content, Data, Module, Symbol, SymbolId};
use crate::compiler::lower::Locals;
use crate::compiler::sema::format_needs::FormatNeeds;
use crate::compiler::sema::overlaps::Overlaps;
use crate::compiler::sema::tree::{Definition, Global, GlobalId, Linkage, Unit};
use crate::compiler::source::{Name, Reporter, Span};
use crate::runtime::{self, Library};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

/// The second symbol that wants the name `f` gets `f_2`.
pub const FIRST_NUMBER: usize = 2;

/// Everything that is to be linked.
#[derive(Default)]
pub struct Linkable {
    pub units: Vec<Unit>,
    /// What the `.ir` inputs held.
    pub module: Module,
    /// The labels of the assembly inputs, and the symbols that they refer to.
    pub assembly_defines: BTreeMap<Name, Span>,
    pub assembly_mentions: BTreeMap<Name, Span>,
    /// Whether to leave the marks that `--sanitize` needs.
    pub needs_marks: bool,
}

pub struct Lowered {
    pub module: Module,
    /// The user's files first, then the library's.
    pub units: Vec<Rc<Unit>>,
    pub user_units: usize,
    /// The definition behind each symbol that came from C.
    pub sources: FxHashMap<SymbolId, Declared>,
    pub locals: FxHashMap<SymbolId, Locals>,
    pub library_assembly: Vec<&'static runtime::File>,
}

/// A global of one of the units.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Declared {
    pub unit: usize,
    pub id: GlobalId,
}

impl Lowered {
    pub fn global(&self, declared: Declared) -> &Global {
        &self.units[declared.unit].globals[declared.id]
    }
}

pub type CompileLibrary<'a> =
    dyn FnMut(&'static runtime::File, &FormatNeeds, &mut Reporter) -> Option<Unit> + 'a;

pub struct Program<'a, 'b> {
    pub result: Lowered,
    pub reporter: &'a mut Reporter,
    pub runtime: Library,
    pub compile_library: &'a mut CompileLibrary<'b>,
    /// What all the user's files say together.
    pub overlaps: Overlaps,
    pub format_needs: FormatNeeds,
    /// What each name with external linkage means to the user's code, and to the library's.
    pub external: FxHashMap<Name, SymbolId>,
    pub library: FxHashMap<Name, SymbolId>,
    symbols: FxHashMap<Declared, SymbolId>,
    strings: FxHashMap<Vec<u16>, SymbolId>,
    /// With the next number to try after each.
    pub taken_names: FxHashMap<Name, usize>,
    /// Keeps private names apart when a file with no `main` is compiled to assembly, to be linked
    /// later.
    pub private_suffix: String,
    pub queue: VecDeque<SymbolId>,
    pub instructions: usize,
    pub needs_marks: bool,
}

impl<'a, 'b> Program<'a, 'b> {
    pub fn new(
        units: Vec<Unit>,
        module: Module,
        runtime: Library,
        compile_library: &'a mut CompileLibrary<'b>,
        reporter: &'a mut Reporter,
    ) -> Self {
        let mut overlaps = Overlaps::default();
        for unit in &units {
            overlaps.add(&unit.overlaps());
        }
        Self {
            overlaps,
            result: Lowered {
                user_units: units.len(),
                module,
                units: units.into_iter().map(Rc::new).collect(),
                sources: FxHashMap::default(),
                locals: FxHashMap::default(),
                library_assembly: Vec::new(),
            },
            reporter,
            runtime,
            compile_library,
            format_needs: FormatNeeds::default(),
            external: FxHashMap::default(),
            library: FxHashMap::default(),
            symbols: FxHashMap::default(),
            strings: FxHashMap::default(),
            taken_names: FxHashMap::default(),
            private_suffix: String::new(),
            queue: VecDeque::new(),
            instructions: 0,
            needs_marks: false,
        }
    }

    pub fn external_symbol(&mut self, name: &Name, span: Span) -> SymbolId {
        *self.external.entry(name.clone()).or_insert_with(|| {
            self.result
                .module
                .symbols
                .push(Symbol::external(name.clone(), span))
        })
    }

    /// A new symbol, named `wanted` or as nearly as can be.
    pub fn private_symbol(&mut self, wanted: &str, span: Span, takes_suffix: bool) -> SymbolId {
        let wanted: Name = format!(
            "{wanted}{}",
            if takes_suffix {
                &self.private_suffix
            } else {
                ""
            }
        )
        .into();
        let mut name = wanted.clone();
        while self.taken_names.contains_key(&name) {
            let number = self.taken_names.entry(wanted.clone()).or_default();
            name = format!("{wanted}_{number}").into();
            *number += 1;
        }
        self.taken_names.insert(name.clone(), FIRST_NUMBER);
        let is_library = self.reporter.sources.is_library(span);
        self.result.module.symbols.push(Symbol {
            is_library,
            ..Symbol::external(name, span)
        })
    }

    /// What a name with external linkage means in the user's code.
    pub fn resolve(&mut self, name: &Name, used_at: Span) -> SymbolId {
        if let Some(&id) = self.external.get(name) {
            return id;
        }
        let id = match self.runtime.source_defining(name) {
            Some(_) => self.library_symbol(name),
            None => self.external_symbol(name, used_at),
        };
        self.taken_names.entry(name.clone()).or_insert(FIRST_NUMBER);
        self.external.insert(name.clone(), id);
        id
    }

    pub fn symbol(&mut self, declared: Declared) -> SymbolId {
        if let Some(&id) = self.symbols.get(&declared) {
            return id;
        }
        let unit = self.result.units[declared.unit].clone();
        let global = &unit.globals[declared.id];
        let is_library = declared.unit >= self.result.user_units;
        let id = match (&global.linkage, &global.definition) {
            (Linkage::External, _) => {
                let id = match is_library {
                    true => self.library_symbol(&global.name),
                    false => self.resolve(&global.name, global.first_use.unwrap_or(global.span)),
                };
                self.result.module.symbols[id].is_declared_as_function |=
                    global.ty.signature().is_some();
                if !is_library {
                    self.check_against_library(global, id);
                    self.symbols.insert(declared, id);
                }
                return id;
            }
            (Linkage::Anonymous { is_string: true }, Definition::Object(words)) => {
                return self.constant(
                    words.iter().map(|word| word.offset).collect(),
                    "__string",
                    global.span,
                );
            }
            (Linkage::Anonymous { .. }, _) => self.private_symbol("__literal", global.span, true),
            (Linkage::StaticLocal { function, .. }, _) => self.private_symbol(
                &format!("{function}_{}", global.name),
                global.span,
                is_library,
            ),
            (Linkage::Internal, _) => self.private_symbol(&global.name, global.span, is_library),
        };
        self.symbols.insert(declared, id);
        self.result.sources.insert(id, declared);
        self.queue.push_back(id);
        id
    }

    /// Read-only data. Equal contents share one symbol.
    pub fn constant(&mut self, words: Vec<u16>, name: &str, span: Span) -> SymbolId {
        if let Some(&id) = self.strings.get(&words) {
            return id;
        }
        let id = self.private_symbol(name, span, true);
        let data = Data {
            words: words.len() as u32,
            initial: words.iter().map(|&word| word.into()).collect(),
            is_constant: true,
            members: Vec::new(),
        };
        self.result.module.symbols[id].content = Content::Data(data);
        self.strings.insert(words, id);
        id
    }
}
