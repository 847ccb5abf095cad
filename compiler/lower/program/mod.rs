//! Joins the files of a program: gives each definition that is reached a unique symbol, and lowers
//! it.

mod library;
mod linkage;

use super::function;
use crate::compiler::ir::{Content, Data, Module, Operand, Slot, Symbol, SymbolId};
use crate::compiler::sema::format::FormatNeeds;
use crate::compiler::sema::tree::{Definition, Global, GlobalId, Linkage, LocalId, Unit};
use crate::compiler::source::{Diagnostic, Name, Reporter, Span, limits};
use crate::runtime;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

/// Everything that is to be linked.
#[derive(Default)]
pub struct Linkable {
    pub units: Vec<Unit>,
    /// What the `.ir` inputs held.
    pub module: Module,
    /// The labels of the assembly inputs, and the symbols that they refer to.
    pub assembly_defines: BTreeMap<Name, Span>,
    pub assembly_mentions: BTreeMap<Name, Span>,
}

pub struct Lowered {
    pub module: Module,
    /// The user's files first, then the library's.
    pub units: Vec<Rc<Unit>>,
    /// The definition behind each symbol that came from C.
    pub sources: FxHashMap<SymbolId, Declared>,
    /// The slot that holds each local, and where in it.
    pub local_slots: FxHashMap<(SymbolId, LocalId), (Slot, u16)>,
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

pub fn lower(
    input: Linkable,
    compile_library: &mut CompileLibrary,
    reporter: &mut Reporter,
) -> Option<Lowered> {
    let Linkable {
        units,
        module,
        assembly_defines,
        assembly_mentions,
    } = input;
    let user_units = units.len();
    let (sources, local_slots, library_assembly) = Default::default();
    let result = Lowered {
        module,
        units: units.into_iter().map(Rc::new).collect(),
        sources,
        local_slots,
        library_assembly,
    };
    let (format_needs, external, library, symbols, strings, taken_names, queue) =
        Default::default();
    let mut program = Program {
        result,
        reporter,
        compile_library,
        user_units,
        format_needs,
        external,
        library,
        symbols,
        strings,
        taken_names,
        queue,
        private_suffix: String::new(),
        instructions: 0,
    };
    program.choose_definitions(&assembly_defines, &assembly_mentions);
    program.reporter.checkpoint()?;
    program.add_roots(&assembly_mentions);
    program.define_queued();
    if program.library.contains_key("atexit") {
        let exit = program.library_symbol("exit");
        program.result.module.symbols[exit].is_entry = true;
        program.define_queued();
    }
    program.reporter.checkpoint().map(|()| program.result)
}

pub struct Program<'a, 'b> {
    pub result: Lowered,
    pub reporter: &'a mut Reporter,
    compile_library: &'a mut CompileLibrary<'b>,
    user_units: usize,
    format_needs: FormatNeeds,
    /// What each name with external linkage means to the user's code, and to the library's.
    external: FxHashMap<Name, SymbolId>,
    library: FxHashMap<Name, SymbolId>,
    symbols: FxHashMap<Declared, SymbolId>,
    strings: FxHashMap<Vec<u16>, SymbolId>,
    /// With the next number to try after each.
    taken_names: FxHashMap<Name, usize>,
    /// Keeps private names apart when a file with no `main` is compiled to assembly, to be linked
    /// later.
    private_suffix: String,
    queue: VecDeque<SymbolId>,
    instructions: usize,
}

impl Program<'_, '_> {
    fn external_symbol(&mut self, name: &Name, span: Span) -> SymbolId {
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
        self.taken_names.insert(name.clone(), 2);
        let is_library = self.reporter.sources.is_library(span);
        self.result.module.symbols.push(Symbol {
            is_library,
            ..Symbol::external(name, span)
        })
    }

    /// What a name with external linkage means in the user's code.
    fn resolve(&mut self, name: &Name, used_at: Span) -> SymbolId {
        if let Some(&id) = self.external.get(name) {
            return id;
        }
        let id = match runtime::source_defining(name) {
            Some(_) => self.library_symbol(name),
            None => self.external_symbol(name, used_at),
        };
        self.taken_names.entry(name.clone()).or_insert(2);
        self.external.insert(name.clone(), id);
        id
    }

    pub fn symbol(&mut self, declared: Declared) -> SymbolId {
        if let Some(&id) = self.symbols.get(&declared) {
            return id;
        }
        let unit = self.result.units[declared.unit].clone();
        let global = &unit.globals[declared.id];
        let is_library = declared.unit >= self.user_units;
        let id = match (&global.linkage, &global.definition) {
            (Linkage::External, _) if is_library => return self.library_symbol(&global.name),
            (Linkage::External, _) => {
                return self.resolve(&global.name, global.first_use.unwrap_or(global.span));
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
        };
        self.result.module.symbols[id].content = Content::Data(data);
        self.strings.insert(words, id);
        id
    }

    fn define_queued(&mut self) {
        let mut seen = FxHashSet::default();
        while let Some(id) = self.queue.pop_front() {
            let name = self.result.module.symbols[id].name.clone();
            // An `.ir` file may leave a name to the library.
            let Some(declared) = self
                .result
                .sources
                .get(&id)
                .copied()
                .or_else(|| self.adopt_from_library(id, &name))
            else {
                continue;
            };
            if !seen.insert(id) {
                continue;
            }
            let unit = self.result.units[declared.unit].clone();
            let global = &unit.globals[declared.id];
            self.result.module.symbols[id].content = match &global.definition {
                Definition::Function(body) => {
                    let function = function::lower(self, id, declared, body);
                    self.instructions += function.insts().count() + function.blocks.len();
                    Content::Function(function)
                }
                _ => Content::Data(self.data(global, declared.unit)),
            };
            if self.instructions > limits::INSTRUCTIONS {
                let error = Diagnostic::limit(
                    global.span,
                    "program size",
                    format!("{} IR instructions", limits::INSTRUCTIONS),
                );
                return self
                    .reporter
                    .report(error.note("a program this long is far too big for RAM"));
            }
        }
    }

    fn data(&mut self, global: &Global, unit: usize) -> Data {
        let words = if let Definition::Object(words) = &global.definition {
            &words[..]
        } else {
            &[]
        };
        let length = words
            .iter()
            .rposition(|word| *word != Default::default())
            .map_or(0, |last| last + 1);
        let initial = words[..length].iter().map(|word| match word.base {
            Some(id) => Operand::Symbol(self.symbol(Declared { unit, id }), word.offset),
            None => Operand::Const(word.offset),
        });
        let qualifiers = global.ty.innermost().qualifiers;
        Data {
            words: global.ty.size().unwrap_or(1),
            initial: initial.collect(),
            is_constant: qualifiers.is_const && !qualifiers.is_volatile,
        }
    }
}
