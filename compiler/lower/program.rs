//! Joins the files of a program: decides which definition each name refers to, and gives each a unique symbol.

use super::function;
use crate::compiler::ir::{Content, Data, Module, Operand, Slot, Symbol, SymbolId};
use crate::compiler::sema::format::FormatNeeds;
use crate::compiler::sema::tree::{Definition, Global, GlobalId, Linkage, LocalId, Unit};
use crate::compiler::sema::types::Type;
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
    pub local_slots: FxHashMap<(SymbolId, LocalId), Slot>,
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

pub type CompileLibrary<'a> = dyn FnMut(&'static runtime::File, &FormatNeeds, &mut Reporter) -> Option<Unit> + 'a;

pub fn lower(input: Linkable, compile_library: &mut CompileLibrary, reporter: &mut Reporter) -> Option<Lowered> {
    let Linkable { units, module, assembly_defines, assembly_mentions } = input;
    let user_units = units.len();
    let (sources, local_slots, library_assembly) = Default::default();
    let result =
        Lowered { module, units: units.into_iter().map(Rc::new).collect(), sources, local_slots, library_assembly };
    let (format_needs, external, library, symbols, strings, taken_names, queue) = Default::default();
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
    /// Keeps private names apart when a file with no `main` is compiled to assembly, to be linked later.
    private_suffix: String,
    queue: VecDeque<SymbolId>,
    instructions: usize,
}

/// Of several definitions of a name, the strongest is used. Two of full strength are an error.
fn strength(global: &Global) -> u8 {
    match global.definition {
        Definition::Elsewhere => 0,
        Definition::Tentative => 1,
        _ if global.is_inline_only => 1,
        _ => 2,
    }
}

/// Whether two files' ideas of a name agree, as far as the words go. Their struct types are never the same objects.
fn has_same_shape(a: &Type, b: &Type) -> bool {
    let alike = |a: &Type, b: &Type| {
        a.size().zip(b.size()).is_none_or(|(a, b)| a == b) && a.float().is_some() == b.float().is_some()
    };
    match (a.signature(), b.signature()) {
        (None, None) => alike(a, b) && a.is_array() == b.is_array(),
        (Some(a), Some(b)) => {
            let lists = a.parameters.as_ref().zip(b.parameters.as_ref());
            alike(&a.result, &b.result)
                && lists.is_none_or(|(a, b)| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| alike(a, b)))
        }
        _ => false,
    }
}

impl Program<'_, '_> {
    fn user_globals(&self) -> Vec<Declared> {
        let units = self.result.units[..self.user_units].iter().enumerate();
        units.flat_map(|(index, unit)| unit.globals.keys().map(move |id| Declared { unit: index, id })).collect()
    }

    fn choose_definitions(
        &mut self,
        assembly_defines: &BTreeMap<Name, Span>,
        assembly_mentions: &BTreeMap<Name, Span>,
    ) {
        for (id, symbol) in &self.result.module.symbols {
            self.external.insert(symbol.name.clone(), id);
            self.format_needs.add_unknown_use(&symbol.name);
        }
        assembly_mentions.keys().for_each(|name| self.format_needs.add_unknown_use(name));
        self.result.units.iter().for_each(|unit| self.format_needs.merge(&unit.format_needs));
        let defined_twice = |name: &str, span, first| {
            Diagnostic::error(span, format!("`{name}` is defined twice")).secondary(first, "first defined here")
        };
        let units = self.result.units.clone();
        let externals: Vec<(Declared, &Global)> =
            self.user_globals().into_iter().map(|it| (it, &units[it.unit].globals[it.id])).collect();
        let externals = externals.iter().filter(|(_, global)| global.linkage == Linkage::External);
        for &(declared, global) in externals.clone().filter(|(_, global)| strength(global) > 0) {
            let id = self.external_symbol(&global.name, global.span);
            let rival = self.result.sources.get(&id).map(|&rival| &units[rival.unit].globals[rival.id]);
            let symbol = &mut self.result.module.symbols[id];
            let is_defined = rival.map_or(!matches!(symbol.content, Content::External), |rival| strength(rival) == 2);
            match assembly_defines.get(&global.name).copied().or(is_defined.then_some(symbol.span)) {
                Some(first) if strength(global) == 2 => {
                    self.reporter.report(defined_twice(&global.name, global.span, first))
                }
                None if rival.is_none_or(|rival| strength(global) > strength(rival)) => {
                    symbol.span = global.span;
                    self.result.sources.insert(id, declared);
                }
                _ => {}
            }
        }
        for (_, global) in externals.filter(|(_, global)| global.first_use.is_some()) {
            let chosen = self
                .external
                .get(&global.name)
                .and_then(|id| self.result.sources.get(id))
                .map(|&it| self.result.global(it));
            if let Some(chosen) = chosen.filter(|chosen| !has_same_shape(&chosen.ty, &global.ty)) {
                let error = Diagnostic::error(global.span, format!("conflicting types for `{}`", global.name));
                self.reporter.report(
                    error
                        .label(format!("`{}` here", global.ty))
                        .secondary(chosen.span, format!("defined as `{}`", chosen.ty)),
                );
            }
        }
        for (name, span) in assembly_defines {
            self.external_symbol(name, *span);
        }
        self.taken_names.extend(self.external.keys().map(|name| (name.clone(), 2)));
        for (id, symbol) in
            self.result.module.symbols.iter().filter(|(_, symbol)| !assembly_defines.contains_key(&symbol.name))
        {
            if matches!(symbol.content, Content::External) {
                self.queue.push_back(id);
            }
        }
    }

    fn add_roots(&mut self, assembly_mentions: &BTreeMap<Name, Span>) {
        match self.external.get("main") {
            Some(&main) => self.result.module.symbols[main].is_entry = true,
            None => {
                let defined = self
                    .result
                    .module
                    .symbols
                    .iter_mut()
                    .filter(|(id, it)| self.result.sources.contains_key(id) || it.function().is_some());
                for (_, symbol) in defined {
                    symbol.is_exported = true;
                    if self.private_suffix.is_empty() {
                        self.private_suffix = format!("_of_{}", symbol.name);
                    }
                }
            }
        }
        for (name, span) in assembly_mentions {
            if self.external.contains_key(name) || runtime::source_defining(name).is_some() {
                let id = self.resolve(name, *span);
                self.result.module.symbols[id].is_exported = true;
            }
        }
        // Unused static functions are lowered too, so that every function that the user wrote can be looked at.
        for declared in self.user_globals() {
            let global = self.result.global(declared);
            if global.linkage == Linkage::Internal
                && strength(global) > 0
                && !self.reporter.sources.is_library(global.span)
            {
                self.symbol(declared);
            }
        }
    }

    fn external_symbol(&mut self, name: &Name, span: Span) -> SymbolId {
        *self
            .external
            .entry(name.clone())
            .or_insert_with(|| self.result.module.symbols.push(Symbol::external(name.clone(), span)))
    }

    /// A new symbol, named `wanted` or as nearly as can be.
    pub fn private_symbol(&mut self, wanted: &str, span: Span, takes_suffix: bool) -> SymbolId {
        let wanted: Name = format!("{wanted}{}", if takes_suffix { &self.private_suffix } else { "" }).into();
        let mut name = wanted.clone();
        while self.taken_names.contains_key(&name) {
            let number = self.taken_names.entry(wanted.clone()).or_default();
            name = format!("{wanted}_{number}").into();
            *number += 1;
        }
        self.taken_names.insert(name.clone(), 2);
        let is_library = self.reporter.sources.is_library(span);
        self.result.module.symbols.push(Symbol { is_library, ..Symbol::external(name, span) })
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
        let file = runtime::source_defining(name)?;
        if file.path.ends_with(".s") {
            if !self.result.library_assembly.iter().any(|known| known.path == file.path) {
                self.result.library_assembly.push(file);
            }
            return None;
        }
        let defines =
            |global: &Global| &*global.name == name && global.linkage == Linkage::External && strength(global) > 0;
        let find = |units: &[Rc<Unit>], first: usize| {
            let mut units = units.iter().enumerate().skip(first);
            units.find_map(|(index, unit)| {
                Some(Declared { unit: index, id: unit.globals.iter().find(|(_, it)| defines(it))?.0 })
            })
        };
        find(&self.result.units, self.user_units).or_else(|| {
            self.result.units.push((self.compile_library)(file, &self.format_needs, self.reporter)?.into());
            find(&self.result.units, self.user_units)
        })
    }

    /// Whether the program leaves this name to the library.
    pub fn is_library_name(&self, declared: Declared) -> bool {
        let global = self.result.global(declared);
        let is_overridden =
            self.external.get(&global.name).is_some_and(|&id| !self.result.module.symbols[id].is_library);
        global.linkage == Linkage::External && (declared.unit >= self.user_units || !is_overridden)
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
            (Linkage::External, _) => return self.resolve(&global.name, global.first_use.unwrap_or(global.span)),
            (Linkage::Anonymous { is_string: true }, Definition::Object(words)) => {
                return self.constant(words.iter().map(|word| word.offset).collect(), "__string", global.span);
            }
            (Linkage::Anonymous { .. }, _) => self.private_symbol("__literal", global.span, true),
            (Linkage::StaticLocal { function, .. }, _) => {
                self.private_symbol(&format!("{function}_{}", global.name), global.span, is_library)
            }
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
            let Some(declared) = self.result.sources.get(&id).copied().or_else(|| self.adopt_from_library(id, &name))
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
                let error =
                    Diagnostic::limit(global.span, "program size", format!("{} IR instructions", limits::INSTRUCTIONS));
                return self.reporter.report(error.note("a program this long is far too big for RAM"));
            }
        }
    }

    fn adopt_from_library(&mut self, id: SymbolId, name: &Name) -> Option<Declared> {
        self.result.module.symbols[id].is_library = runtime::source_defining(name).is_some();
        let declared = self.library_definition(name)?;
        self.library.entry(name.clone()).or_insert(id);
        self.result.sources.insert(id, declared);
        Some(declared)
    }

    fn data(&mut self, global: &Global, unit: usize) -> Data {
        let words = if let Definition::Object(words) = &global.definition { &words[..] } else { &[] };
        let length = words.iter().rposition(|word| *word != Default::default()).map_or(0, |last| last + 1);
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
