//! The parts of a shadow program that all its functions share, as they are filled in.

use super::routines::Routines;
use crate::compiler::ir::{Content, Module, Operand, SymbolId};
use crate::compiler::link::Lowered;
use crate::compiler::sema::tree::{Global, Linkage};
use crate::compiler::source::{Diagnostic, Span};
use crate::isa::shadow::{
    self, Declaration, DeclarationId, DeclarationKind, Meaning, Pointer, Routine, Site,
};
use cranelift_entity::{EntityRef, SecondaryMap};
use indexmap::IndexSet;

/// A shadow program that still lacks its addresses and places, which only the linked image has.
/// Its symbols are numbered as the module's are.
pub struct Shadow {
    pub program: shadow::Program,
    pub port: SymbolId,
    /// For each [`Site`], its span and the function that it is in.
    pub sites: IndexSet<(Span, SymbolId)>,
}

pub struct Tables<'a> {
    pub shadow: Shadow,
    pub lowered: &'a Lowered,
    routines: Routines,
    /// Whether code that has no shadow may call each function.
    pub has_foreign_callers: SecondaryMap<SymbolId, bool>,
    /// The symbols whose addresses the shadow needs.
    addressed: Vec<SymbolId>,
    ticks: usize,
}

pub fn shadow_symbol(symbol: SymbolId) -> shadow::SymbolId {
    shadow::SymbolId::new(symbol.index())
}

impl<'a> Tables<'a> {
    pub fn new(module: &Module, lowered: &'a Lowered, routines: Routines, port: SymbolId) -> Self {
        let mut has_foreign_callers = module.has_unseen_callers();
        for function in module.functions() {
            if routines.get(&function.symbol) == Some(&Routine::Foreign) {
                for callee in function.insts().filter_map(|inst| inst.callee()) {
                    has_foreign_callers[callee] = true;
                }
            }
        }
        let mut program = shadow::Program::default();
        for id in module.symbols.keys() {
            let routine = routines.get(&id).copied();
            program.symbols.push(shadow::Symbol {
                address: None,
                meaning: routine.map_or(Meaning::Unknown, Meaning::Code),
            });
        }
        Self {
            shadow: Shadow {
                program,
                port,
                sites: IndexSet::new(),
            },
            lowered,
            routines,
            has_foreign_callers,
            addressed: vec![port],
            ticks: 0,
        }
    }

    /// In the order of their numbers.
    pub fn shadowed_functions(&self) -> Vec<SymbolId> {
        let all = self.routines.iter();
        let shadowed = all.filter(|(_, routine)| matches!(routine, Routine::Shadowed(_)));
        shadowed.map(|(&id, _)| id).collect()
    }

    pub fn routine(&self, symbol: SymbolId) -> Routine {
        let known = self.routines.get(&symbol).copied();
        known.unwrap_or(Routine::Foreign)
    }

    /// The C definition behind a symbol.
    pub fn source(&self, symbol: SymbolId) -> Option<&'a Global> {
        let lowered = self.lowered;
        Some(lowered.global(*lowered.sources.get(&symbol)?))
    }

    pub fn site(&mut self, span: Span, function: SymbolId) -> Site {
        Site::new(self.shadow.sites.insert_full((span, function)).0)
    }

    pub fn declare(&mut self, kind: DeclarationKind, words: u32, site: Site) -> DeclarationId {
        let declarations = &mut self.shadow.program.declarations;
        let words = words as u16;
        declarations.push(Declaration { kind, words, site });
        DeclarationId::new(declarations.len() - 1)
    }

    pub fn address_of(&mut self, symbol: SymbolId) -> shadow::SymbolId {
        self.addressed.push(symbol);
        shadow_symbol(symbol)
    }

    /// [`Self::finish`] refuses a program that has more than a word can count.
    pub fn new_tick(&mut self) -> u16 {
        self.ticks += 1;
        self.ticks as u16
    }

    /// Describes the data that code with a shadow can reach.
    pub fn describe_data(&mut self, module: &Module) {
        let mut waiting = Vec::new();
        for id in self.shadowed_functions() {
            let operands = module.symbols[id].function().into_iter();
            waiting.extend(operands.flat_map(|it| it.operands().filter_map(Operand::symbol)));
        }
        while let Some(id) = waiting.pop() {
            let symbol = &module.symbols[id];
            let is_new = self.shadow.program.symbols[id.index()].meaning == Meaning::Unknown;
            let Some(data) = symbol.data().filter(|_| is_new) else {
                continue;
            };
            let mut pointers = Vec::new();
            for (word, &operand) in (0..=u16::MAX).zip(&data.initial) {
                if let Operand::Symbol(target, offset) = operand {
                    waiting.push(target);
                    let target = self.address_of(target);
                    pointers.push(Pointer {
                        word,
                        target,
                        offset,
                    });
                }
            }
            let source = self.source(id);
            let kind = match source {
                Some(global) if matches!(global.linkage, Linkage::Anonymous { .. }) => {
                    DeclarationKind::Unnamed
                }
                Some(global) => DeclarationKind::Variable(global.name.to_string()),
                None if symbol.name.starts_with("__string") => DeclarationKind::StringLiteral,
                None => DeclarationKind::Unnamed,
            };
            let is_const = source.is_some_and(|it| it.ty.innermost().qualifiers.is_const);
            let site = self.site(symbol.span, id);
            self.addressed.push(id);
            self.shadow.program.symbols[id.index()].meaning = Meaning::Data {
                declaration: self.declare(kind, data.words, site),
                is_read_only: data.is_constant || is_const,
                pointers,
            };
        }
    }

    pub fn finish(self, module: &mut Module) -> Result<Shadow, Diagnostic> {
        if self.ticks > u16::MAX.into() {
            let error = Diagnostic::general("the program is too big for `--sanitize`");
            return Err(error.note("its checks alone would not fit in RAM"));
        }
        // No pass may now remove them, or take their words apart.
        for id in self.addressed {
            let symbol = &mut module.symbols[id];
            symbol.is_exported |= !matches!(symbol.content, Content::External);
        }
        Ok(self.shadow)
    }
}
