//! Gives each symbol in the queue its content: a lowered function, or data.

use super::program::{Declared, Program};
use crate::compiler::description::Abi;
use crate::compiler::ir::{Content, Data, Operand, SymbolId};
use crate::compiler::lower::{self, Linker, Marking};
use crate::compiler::sema::tree::{Definition, Global, GlobalId};
use crate::compiler::sema::types::Signature;
use crate::compiler::source::{Diagnostic, Name, Span, limits};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// If one of these functions of the library overflows, its caller has made the mistake.
const OVERFLOWS_FOR_CALLER: [&str; 7] = ["abs", "labs", "llabs", "div", "ldiv", "lldiv", "imaxdiv"];

impl Program<'_, '_> {
    pub fn define_queued(&mut self, abi: Abi) {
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
                    let mut linker = InUnit {
                        program: self,
                        unit: declared.unit,
                    };
                    let (function, locals) = lower::lower(id, global, body, abi, &mut linker);
                    self.result.locals.insert(id, locals);
                    self.instructions += function.size();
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
            // An object of no size still has an address of its own.
            words: global.ty.size().unwrap_or(0).max(words.len() as u32).max(1),
            initial: initial.collect(),
            is_constant: qualifiers.is_const && !qualifiers.is_volatile,
            members: lower::members_of(global.ty.innermost()),
        }
    }
}

/// The program as one of its translation units sees it.
struct InUnit<'a, 'b, 'c> {
    program: &'a mut Program<'b, 'c>,
    unit: usize,
}

impl InUnit<'_, '_, '_> {
    fn declared(&self, id: GlobalId) -> Declared {
        Declared {
            unit: self.unit,
            id,
        }
    }
}

impl Linker for InUnit<'_, '_, '_> {
    fn symbol(&mut self, global: GlobalId) -> SymbolId {
        self.program.symbol(self.declared(global))
    }

    fn library_symbol(&mut self, name: &str) -> SymbolId {
        self.program.library_symbol(name)
    }

    fn constant(&mut self, words: Vec<u16>, name: &str, span: Span) -> SymbolId {
        self.program.constant(words, name, span)
    }

    fn export(&mut self, symbol: SymbolId) {
        self.program.result.module.symbols[symbol].is_exported = true;
    }

    fn library_name(&self, global: GlobalId) -> Option<Name> {
        let declared = self.declared(global);
        let name = &self.program.result.global(declared).name;
        self.program.is_library_name(declared).then(|| name.clone())
    }

    fn never_returns(&self, global: GlobalId) -> bool {
        self.program.never_returns(self.declared(global))
    }

    fn has_dynamic_objects(&self) -> bool {
        let units = &self.program.result.units[..self.program.result.user_units];
        units.iter().any(|unit| unit.has_dynamic_objects)
    }

    fn structs_may_overlap(&self, words: u32) -> bool {
        // The library's files are compiled one by one, too late to be asked.
        self.unit >= self.program.result.user_units || self.program.overlaps.include(words)
    }

    fn marking(&self, function: &str) -> Marking {
        if !self.program.needs_marks {
            Marking::None
        } else if self.unit >= self.program.result.user_units
            && !OVERFLOWS_FOR_CALLER.contains(&function)
        {
            Marking::Lifetimes
        } else {
            Marking::All
        }
    }

    fn defined_signature(&self, function: SymbolId) -> Option<Rc<Signature>> {
        let lowered = &self.program.result;
        let global = lowered.global(*lowered.sources.get(&function)?);
        let (Definition::Function(body), Some(declared)) =
            (&global.definition, global.ty.signature())
        else {
            return None;
        };
        Some(body.signature(declared).into())
    }
}
