//! Decides which of the user's definitions each external name refers to, and which symbols the
//! program starts from.

use super::program::{Declared, FIRST_NUMBER, Program};
use crate::compiler::ir::{Content, SymbolId};
use crate::compiler::sema::tree::{Definition, Global, Linkage};
use crate::compiler::sema::types::Type;
use crate::compiler::source::{Diagnostic, Name, Span, Warning};
use std::collections::BTreeMap;

/// Of several definitions of a name, the strongest is used. Two strong ones are an error.
#[derive(PartialEq, PartialOrd)]
enum Strength {
    None,
    Weak,
    Strong,
}

fn strength(global: &Global) -> Strength {
    match global.definition {
        Definition::Elsewhere => Strength::None,
        Definition::Tentative => Strength::Weak,
        _ if global.is_inline_only || global.attributes.is_weak => Strength::Weak,
        _ => Strength::Strong,
    }
}

pub fn is_defined(global: &Global) -> bool {
    strength(global) != Strength::None
}

/// Whether two files' ideas of a name agree, as far as the words go. Their struct types are never
/// the same objects.
fn has_same_shape(a: &Type, b: &Type) -> bool {
    let alike = |a: &Type, b: &Type| {
        a.size().zip(b.size()).is_none_or(|(a, b)| a == b)
            && a.float().is_some() == b.float().is_some()
    };
    match (a.signature(), b.signature()) {
        (None, None) => alike(a, b) && a.is_array() == b.is_array(),
        (Some(a), Some(b)) => {
            let lists = a.parameters.as_ref().zip(b.parameters.as_ref());
            alike(&a.result, &b.result)
                && lists.is_none_or(|(a, b)| {
                    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| alike(a, b))
                })
        }
        _ => false,
    }
}

impl Program<'_, '_> {
    fn user_globals(&self) -> Vec<Declared> {
        let units = self.result.units[..self.result.user_units]
            .iter()
            .enumerate();
        units
            .flat_map(|(index, unit)| {
                unit.globals
                    .keys()
                    .map(move |id| Declared { unit: index, id })
            })
            .collect()
    }

    pub fn choose_definitions(
        &mut self,
        assembly_defines: &BTreeMap<Name, Span>,
        assembly_mentions: &BTreeMap<Name, Span>,
    ) {
        for (id, symbol) in &self.result.module.symbols {
            self.external.insert(symbol.name.clone(), id);
        }
        self.gather_format_needs(assembly_mentions);

        // Uses can be checked only once every definition has been seen.
        let units = self.result.units.clone();
        let global_of = |declared: Declared| &units[declared.unit].globals[declared.id];
        let mut externals = self.user_globals();
        externals.retain(|&declared| global_of(declared).linkage == Linkage::External);
        for &declared in &externals {
            let global = global_of(declared);
            if is_defined(global) {
                self.offer_definition(
                    declared,
                    global,
                    assembly_defines.get(&global.name).copied(),
                );
            }
        }
        for &declared in &externals {
            self.check_use(global_of(declared));
        }

        for (name, span) in assembly_defines {
            self.external_symbol(name, *span);
        }
        for name in self.external.keys() {
            self.taken_names.insert(name.clone(), FIRST_NUMBER);
        }
        for (id, symbol) in &self.result.module.symbols {
            if matches!(symbol.content, Content::External)
                && !assembly_defines.contains_key(&symbol.name)
            {
                self.queue.push_back(id);
            }
        }
    }

    /// IR and assembly may call printf with any format.
    fn gather_format_needs(&mut self, assembly_mentions: &BTreeMap<Name, Span>) {
        for name in self.external.keys().chain(assembly_mentions.keys()) {
            self.format_needs.add_unknown_use(name);
        }
        for unit in &self.result.units {
            self.format_needs.merge(&unit.format_needs);
        }
    }

    /// Makes this the name's definition, unless there is one that is as strong. `in_assembly` is
    /// where assembly defines the name, if it does.
    fn offer_definition(&mut self, declared: Declared, global: &Global, in_assembly: Option<Span>) {
        let id = self.external_symbol(&global.name, global.span);
        let symbol = &self.result.module.symbols[id];
        let rival = match self.result.sources.get(&id) {
            _ if in_assembly.is_some() => Strength::Strong,
            Some(&rival) => strength(self.result.global(rival)),
            None if matches!(symbol.content, Content::External) => Strength::None,
            // An IR file defines it.
            None => Strength::Strong,
        };
        if strength(global) > rival {
            self.result.module.symbols[id].span = global.span;
            self.result.sources.insert(id, declared);
        } else if strength(global) == Strength::Strong {
            let error =
                Diagnostic::error(global.span, format!("`{}` is defined twice", global.name));
            let first = in_assembly.unwrap_or(symbol.span);
            self.reporter
                .report(error.secondary(first, "first defined here"));
        }
    }

    /// A file that uses a name must have declared it much as its definition does.
    fn check_use(&mut self, global: &Global) {
        if global.first_use.is_some()
            && let Some(id) = self.external.get(&global.name)
            && let Some(&chosen) = self.result.sources.get(id)
            && let chosen = self.result.global(chosen)
            && !has_same_shape(&chosen.ty, &global.ty)
        {
            let error = Diagnostic::error(
                global.span,
                format!("conflicting types for `{}`", global.name),
            )
            .label(format!("`{}` here", global.ty))
            .secondary(chosen.span, format!("defined as `{}`", chosen.ty));
            self.reporter.report(error);
        }
    }

    /// Warns if the user's declaration of one of the library's functions is not the library's.
    pub fn check_against_library(&mut self, global: &Global, id: SymbolId) {
        let Some(&chosen) = self
            .result
            .sources
            .get(&id)
            .filter(|it| it.unit >= self.result.user_units)
        else {
            return;
        };
        let real = &self.result.global(chosen).ty;
        if !global.is_implicit && !has_same_shape(real, &global.ty) {
            let message = format!("the library's `{}` is `{real}`", global.name);
            let mut warning = Diagnostic::warning(Warning::BuiltinMismatch, global.span, message)
                .label(format!("declared as `{}` here", global.ty));
            if let Some(header) = self.runtime.header_declaring(&global.name) {
                warning = warning.help(format!("write `#include <{header}>` in place of this"));
            }
            self.reporter.report(warning);
        }
    }

    pub fn add_roots(&mut self, assembly_mentions: &BTreeMap<Name, Span>) {
        match self.external.get("main") {
            Some(&main) => self.result.module.symbols[main].is_entry = true,
            None => {
                let defined = self.result.module.symbols.iter_mut().filter(|(id, it)| {
                    self.result.sources.contains_key(id) || it.function().is_some()
                });
                for (_, symbol) in defined {
                    symbol.is_exported = true;
                    if self.private_suffix.is_empty() {
                        self.private_suffix = format!("_of_{}", symbol.name);
                    }
                }
            }
        }
        for (name, span) in assembly_mentions {
            if self.external.contains_key(name) || self.runtime.source_defining(name).is_some() {
                let id = self.resolve(name, *span);
                self.result.module.symbols[id].is_exported = true;
            }
        }
        // Unused static functions are lowered too, so that every function that the user wrote can
        // be looked at.
        for declared in self.user_globals() {
            let global = self.result.global(declared);
            if global.linkage == Linkage::Internal
                && is_defined(global)
                && !self.reporter.sources.is_library(global.span)
            {
                self.symbol(declared);
            }
        }
    }
}
