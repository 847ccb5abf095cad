//! Decides which of the user's definitions each external name refers to, and which symbols the
//! program starts from.

use super::program::{Declared, Program};
use crate::compiler::ir::Content;
use crate::compiler::sema::tree::{Definition, Global, Linkage};
use crate::compiler::sema::types::Type;
use crate::compiler::source::{Diagnostic, Name, Span};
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
        _ if global.is_inline_only => Strength::Weak,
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
        let units = self.result.units[..self.user_units].iter().enumerate();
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
            self.format_needs.add_unknown_use(&symbol.name);
        }
        assembly_mentions
            .keys()
            .for_each(|name| self.format_needs.add_unknown_use(name));
        self.result
            .units
            .iter()
            .for_each(|unit| self.format_needs.merge(&unit.format_needs));
        let defined_twice = |name: &str, span, first| {
            Diagnostic::error(span, format!("`{name}` is defined twice"))
                .secondary(first, "first defined here")
        };
        let units = self.result.units.clone();
        let externals: Vec<(Declared, &Global)> = self
            .user_globals()
            .into_iter()
            .map(|it| (it, &units[it.unit].globals[it.id]))
            .collect();
        let externals = externals
            .iter()
            .filter(|(_, global)| global.linkage == Linkage::External);
        for &(declared, global) in externals.clone().filter(|(_, global)| is_defined(global)) {
            let id = self.external_symbol(&global.name, global.span);
            let rival = self
                .result
                .sources
                .get(&id)
                .map(|&rival| &units[rival.unit].globals[rival.id]);
            let symbol = &mut self.result.module.symbols[id];
            let is_taken = rival.map_or(!matches!(symbol.content, Content::External), |rival| {
                strength(rival) == Strength::Strong
            });
            match assembly_defines
                .get(&global.name)
                .copied()
                .or(is_taken.then_some(symbol.span))
            {
                Some(first) if strength(global) == Strength::Strong => self
                    .reporter
                    .report(defined_twice(&global.name, global.span, first)),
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
                let error = Diagnostic::error(
                    global.span,
                    format!("conflicting types for `{}`", global.name),
                );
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
        self.taken_names
            .extend(self.external.keys().map(|name| (name.clone(), 2)));
        for (id, symbol) in self
            .result
            .module
            .symbols
            .iter()
            .filter(|(_, symbol)| !assembly_defines.contains_key(&symbol.name))
        {
            if matches!(symbol.content, Content::External) {
                self.queue.push_back(id);
            }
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
