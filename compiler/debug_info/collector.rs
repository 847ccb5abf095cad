//! The debug information as it is filled in, and the files and places that its tables refer to.

use crate::compiler::asm::{Expr, Linked, Statement, Value};
use crate::compiler::back_end::Code;
use crate::compiler::ir::SymbolId;
use crate::compiler::ir::views::Variable;
use crate::compiler::link::Lowered;
use crate::compiler::source::{self, Name, Origin, SourceMap, Span};
use crate::isa::Operand;
use crate::isa::debug_info::{DebugInfo, File, FileId, Holder, Place, PlaceId, TypeId, VariableId};
use rustc_hash::FxHashMap;
use std::ops::Range;

pub struct Collector<'a> {
    pub lowered: &'a Lowered,
    pub code: &'a Code,
    pub linked: &'a Linked,
    pub sources: &'a SourceMap,
    pub info: DebugInfo,
    files: FxHashMap<source::FileId, FileId>,
    places: FxHashMap<(Origin, &'a str), PlaceId>,
    /// By name, with the identity of a struct or an enum to tell apart two of the same name.
    pub types: FxHashMap<(String, *const ()), TypeId>,
    pub locals: FxHashMap<Variable, VariableId>,
}

impl<'a> Collector<'a> {
    pub fn new(
        lowered: &'a Lowered,
        code: &'a Code,
        linked: &'a Linked,
        sources: &'a SourceMap,
    ) -> Self {
        Self {
            lowered,
            code,
            linked,
            sources,
            info: DebugInfo::default(),
            files: FxHashMap::default(),
            places: FxHashMap::default(),
            types: FxHashMap::default(),
            locals: FxHashMap::default(),
        }
    }

    /// Each with its address.
    pub fn statements(&self) -> impl Iterator<Item = (&'a Statement, u16)> + use<'a> {
        let addresses = self.linked.addresses.iter().copied();
        self.code.statements.iter().zip(addresses)
    }

    /// `None` in the library, whose headers are not worth storing for a name alone.
    pub fn own_file(&mut self, span: Span) -> Option<FileId> {
        if self.sources.is_library(span) {
            return None;
        }
        Some(self.locate(span)?.0)
    }

    /// A symbol's address as C has it. `None` if the image has no such label.
    pub fn pointer_to(&self, symbol: SymbolId) -> Option<u16> {
        let symbol = &self.code.module.symbols[symbol];
        let address = self.linked.symbols.get(&symbol.name)?;
        Some(match symbol.is_code() {
            true => *address,
            false => address / self.linked.image.architecture().addresses_per_word(),
        })
    }

    pub fn holder(&self, operand: &Operand<Expr>) -> Option<Holder> {
        match operand {
            Operand::Register(register) => Some(Holder::Register(register.number())),
            Operand::Memory(address) => Some(Holder::Memory(self.evaluate(address)?)),
            Operand::Constant(_) | Operand::Indirect(_) => None,
        }
    }

    pub fn locate(&mut self, span: Span) -> Option<(FileId, Range<usize>)> {
        let (id, bytes) = self.sources.locate(span)?;
        let file = *self.files.entry(id).or_insert_with(|| {
            let file = &self.sources.files[id];
            self.info.files.push(File {
                name: file.name.clone(),
                text: file.text.to_string(),
                is_library: file.is_library,
            });
            FileId(self.info.files.len() - 1)
        });
        Some((file, bytes))
    }

    /// The name in the source, which the label may have had to change. A copy that a pass has made
    /// has its original's span.
    pub fn function_name(&self, id: SymbolId) -> &'a str {
        let (lowered, symbols) = (self.lowered, &self.code.module.symbols);
        let is_copy = !lowered.module.symbols.is_valid(id);
        let mut functions = lowered.module.functions().map(|it| it.symbol);
        let original = is_copy.then(|| functions.find(|&it| symbols[it].span == symbols[id].span));
        match lowered.sources.get(&original.flatten().unwrap_or(id)) {
            Some(&declared) => &lowered.global(declared).name,
            None => &symbols[id].name,
        }
    }

    pub fn place(&mut self, origin: Origin, outermost: &'a str) -> Option<PlaceId> {
        let origin = origin.place();
        if let Some(&known) = self.places.get(&(origin, outermost)) {
            return Some(known);
        }
        let (file, bytes) = self.locate(origin.span)?;
        let (_, line) = self.sources.line(origin.span)?;
        let inlined = origin
            .inlined
            .expand()
            .map(|id| &self.code.module.inlined_calls[id]);
        let function = inlined
            .map_or(outermost, |inlined| self.function_name(inlined.callee))
            .into();
        let inlined_at = inlined.and_then(|inlined| self.place(inlined.call, outermost));
        self.info.places.push(Place {
            file,
            line,
            bytes,
            function,
            inlined_at,
        });
        let id = PlaceId(self.info.places.len() - 1);
        self.places.insert((origin, outermost), id);
        Some(id)
    }

    /// `None` if the address has a name that is no label.
    pub fn evaluate(&self, address: &Expr) -> Option<u16> {
        let mut lookup = |name: &Name| match self.linked.symbols.get(&**name) {
            Some(&label) => Ok(Value {
                number: label.into(),
                may_wrap: false,
            }),
            None => Err(()),
        };
        let value = address.evaluate(&mut lookup, &|_| ()).ok()?;
        Some(value.number as u16)
    }
}
