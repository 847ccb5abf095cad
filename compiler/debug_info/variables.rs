//! What the user's source declares: variables, loops, and the names of types and enumerators.

use super::collector::Collector;
use crate::compiler::ir::{Slot, SymbolId, views};
use crate::compiler::level::Level;
use crate::compiler::sema::tree::{Body, Definition, Linkage, NameKind};
use crate::compiler::sema::types::Type;
use crate::compiler::source::Span;
use crate::isa::Architecture;
use crate::isa::debug_info::{Location, Meaning, Name, Variable, VariableId};

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Global,
    Local,
    Parameter,
}

impl Collector<'_> {
    pub fn variables(&mut self) {
        let (lowered, module) = (self.lowered, &self.code.module);
        for (id, symbol) in module.symbols.iter().filter(|(_, it)| !it.is_library) {
            let Some(global) = lowered.sources.get(&id).map(|&it| lowered.global(it)) else {
                continue;
            };
            let address = self.linked.symbols.get(&symbol.name);
            let location = address.map_or(Location::OptimisedOut, |&it| Location::Address(it));
            let (span, role) = match (&global.definition, &global.linkage) {
                (Definition::Function(body), _) => {
                    self.locals(id, body);
                    self.loops(id);
                    continue;
                }
                (_, Linkage::Anonymous { .. }) => continue,
                (_, Linkage::StaticLocal { scope, .. }) => (*scope, Role::Local),
                _ => (global.span, Role::Global),
            };
            self.variable(&global.name, &global.ty, span, role, location);
        }
    }

    /// Only unoptimised code keeps a local in one place.
    fn locals(&mut self, function: SymbolId, body: &Body) {
        for (id, local) in &body.locals {
            let Some(name) = &local.name else { continue };
            let (slot, within) = self.lowered.locals[&function].slots[id];
            let location = match self.code.level {
                Level::O0 => self.slot_location(function, slot, within),
                _ => Location::OptimisedOut,
            };
            let role = match body.parameters.contains(&id) {
                true => Role::Parameter,
                false => Role::Local,
            };
            if let Some(stored) = self.variable(name, &local.ty, local.scope, role, location) {
                self.locals
                    .insert(views::Variable(function, id.as_u32()), stored);
            }
        }
    }

    fn loops(&mut self, function: SymbolId) {
        for &span in &self.lowered.locals[&function].scopes.loops {
            let located = self.locate(span);
            self.info.details.loops.extend(located);
        }
    }

    pub fn frames_address(&self) -> u16 {
        let label = &self.code.generated.frames_label;
        self.linked.symbols.get(label).copied().unwrap_or(0)
    }

    pub fn slot_location(&self, function: SymbolId, slot: Slot, within: u16) -> Location {
        let architecture = self.linked.image.architecture();
        let objects = &self.code.generated.frames.of[function].objects;
        let Some(start) = objects.offsets[slot] else {
            return Location::OptimisedOut;
        };
        let offset = (start as u16).wrapping_add(within);
        match objects.base {
            Some(base) => {
                let words = (base as u16).wrapping_add(offset);
                let addresses = words.wrapping_mul(architecture.addresses_per_word());
                Location::Address(self.frames_address().wrapping_add(addresses))
            }
            // An object's words ascend, even where the stack grows upwards.
            None if architecture == Architecture::Ciph => Location::Stack(offset.wrapping_add(1)),
            None => Location::Stack((objects.words as u16).wrapping_sub(offset)),
        }
    }

    fn variable(
        &mut self,
        name: &str,
        ty: &Type,
        span: Span,
        role: Role,
        location: Location,
    ) -> Option<VariableId> {
        let (file, bytes) = self.locate(span)?;
        let ty = self.ty(ty);
        self.info.variables.push(Variable {
            name: name.into(),
            ty,
            file,
            scope: (role != Role::Global).then_some(bytes),
            is_parameter: role == Role::Parameter,
            location,
        });
        Some(VariableId(self.info.variables.len() - 1))
    }

    pub fn names(&mut self) {
        let lowered = self.lowered;
        for named in lowered.units[..lowered.user_units]
            .iter()
            .flat_map(|it| &it.names)
        {
            let file = self.own_file(named.span);
            let scope = named
                .block
                .and_then(|block| self.locate(named.span.to(block.after())));
            let name = Name {
                name: named.name.to_string(),
                meaning: match named.kind {
                    NameKind::Typedef => Meaning::Typedef,
                    NameKind::Tag => Meaning::Tag,
                    NameKind::Enumerator(value) => Meaning::Enumerator(value),
                },
                ty: self.ty(&named.ty),
                file,
                scope: scope.map(|(_, bytes)| bytes),
            };
            self.info.details.names.push(name);
        }
    }
}
