//! Gathers what `-g` stores, from a program that is already linked. So it cannot change the code.

use super::asm::{Expr, Item, Linked, Statement, Value};
use super::backend::Generated;
use super::ir::{Module, SymbolId};
use super::level::Level;
use super::link::Lowered;
use super::sanitise::Shadow;
use super::sema::tree::{Body, Definition, Linkage};
use super::sema::types::{self, Integer, Kind};
use super::source::{self, Name, Origin, SourceMap, Span};
use super::{back_end, front_end};
use crate::isa::debug_info::{
    Calling, Code, DebugInfo, File, FileId, Holder, Location, Member, Place, PlaceId, Shape,
    Symbol, Type, TypeId, Variable,
};
use crate::isa::{Architecture, Operand};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

struct Program<'a> {
    architecture: Architecture,
    lowered: &'a Lowered,
    module: &'a Module,
    generated: &'a Generated,
    statements: &'a [Statement],
    addresses: &'a [u16],
}

struct Collector<'a> {
    program: &'a Program<'a>,
    sources: &'a SourceMap,
    info: DebugInfo,
    files: FxHashMap<source::FileId, FileId>,
    places: FxHashMap<(Origin, &'a str), PlaceId>,
    /// By name, with a record's identity to tell apart two of the same name.
    types: FxHashMap<(String, *const types::Record), TypeId>,
    labels: &'a FxHashMap<Name, u16>,
}

pub fn collect(
    source: &front_end::Program,
    code: &back_end::Code,
    linked: &Linked,
    sources: &SourceMap,
) -> DebugInfo {
    let program = Program {
        architecture: linked.image.architecture(),
        lowered: &source.lowered,
        module: &code.module,
        generated: &code.generated,
        statements: &code.statements,
        addresses: &linked.addresses,
    };
    let mut collector = Collector {
        program: &program,
        sources,
        info: DebugInfo::default(),
        files: FxHashMap::default(),
        places: FxHashMap::default(),
        types: FxHashMap::default(),
        labels: &linked.symbols,
    };
    collector.code();
    collector.calling();
    collector.variables(code.level);
    if let Some(shadow) = &code.shadow {
        collector.shadow(shadow);
    }
    collector.info
}

/// Compiled code for govm has a byte that is no opcode, to jump to when a division fails.
fn is_code(statement: &Statement) -> bool {
    match statement.item {
        Item::Instruction(..) => true,
        Item::Bytes(_) => statement.calling.is_some(),
        _ => false,
    }
}

impl<'a> Collector<'a> {
    fn locate(&mut self, span: Span) -> Option<(FileId, Range<usize>)> {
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

    /// The name in the source, which the label may have had to change.
    fn function_name(&self, id: SymbolId) -> &'a str {
        let Program {
            lowered, module, ..
        } = self.program;
        lowered
            .sources
            .get(&id)
            .map_or(&module.symbols[id].name, |&declared| {
                &lowered.global(declared).name
            })
    }

    fn place(&mut self, origin: Origin, outermost: &'a str) -> Option<PlaceId> {
        if let Some(&known) = self.places.get(&(origin, outermost)) {
            return Some(known);
        }
        let (file, bytes) = self.locate(origin.span)?;
        let (_, line) = self.sources.line(origin.span)?;
        let inlined = origin
            .inlined
            .expand()
            .map(|id| &self.program.module.inlined_calls[id]);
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

    fn code(&mut self) {
        let module = self.program.module;
        let functions: FxHashMap<&str, SymbolId> = module
            .functions()
            .map(|it| (&*module.symbols[it.symbol].name, it.symbol))
            .collect();
        let mut current = "";
        // The span of the code that stores the current function's parameters, until that code ends.
        let mut prologue = None;
        for (statement, &address) in self.program.statements.iter().zip(self.program.addresses) {
            match &statement.item {
                Item::Label(name) if !name.contains('.') => {
                    let compiled = functions.get(&**name).copied();
                    current = compiled.map_or(&**name, |id| self.function_name(id));
                    prologue = compiled.map(|id| module.symbols[id].span);
                    self.info.symbols.push(Symbol {
                        name: current.into(),
                        address,
                        body: None,
                    });
                }
                _ if is_code(statement) => {
                    let place = self.place(statement.origin, current);
                    self.info.code.push(Code {
                        address,
                        place,
                        stack_depth: statement.stack_depth,
                    });
                    let starts_body = prologue.is_some_and(|span| span != statement.origin.span);
                    if starts_body && let Some(symbol) = self.info.symbols.last_mut() {
                        symbol.body = Some(address);
                        prologue = None;
                    }
                }
                _ => {}
            }
        }
    }

    fn calling(&mut self) {
        for (statement, &address) in self.program.statements.iter().zip(self.program.addresses) {
            if !is_code(statement) {
                continue;
            }
            let Some(calling) = &statement.calling else {
                continue;
            };
            let holder = |operand: &Option<Operand<Expr>>| match operand.as_ref()? {
                Operand::Register(register) => Some(Holder::Register(register.number())),
                Operand::Memory(address) => Some(Holder::Memory(self.evaluate(address)?)),
                Operand::Constant(_) | Operand::Indirect(_) => None,
            };
            let entry = Calling {
                address,
                return_address: holder(&calling.return_address),
                stack_pointer: holder(&calling.stack_pointer),
                transfer: calling.transfer,
            };
            self.info.calling.push(entry);
        }
    }

    /// `None` if the address has a name that is no label.
    fn evaluate(&self, address: &Expr) -> Option<u16> {
        let mut lookup = |name: &Name| match self.labels.get(&**name) {
            Some(&label) => Ok(Value {
                number: label.into(),
                may_wrap: false,
            }),
            None => Err(()),
        };
        let value = address.evaluate(&mut lookup, &|_| ()).ok()?;
        Some(value.number as u16)
    }

    /// Gives the shadow program its addresses and its places.
    fn shadow(&mut self, shadow: &Shadow) {
        let (module, mut program) = (self.program.module, shadow.program.clone());
        let addresses_per_word = self.program.architecture.addresses_per_word();
        for (entry, symbol) in program.symbols.iter_mut().zip(module.symbols.values()) {
            let unit = if symbol.is_code() {
                1
            } else {
                addresses_per_word
            };
            entry.address = self.labels.get(&symbol.name).map(|address| address / unit);
        }
        program.port = self.labels[&module.symbols[shadow.port].name];
        for &(span, function) in &shadow.sites {
            let place = self.place(span.into(), self.function_name(function));
            program.places.push(place.map(|place| place.0));
        }
        self.info.shadow = Some(program.into());
    }

    fn variables(&mut self, level: Level) {
        let Program {
            lowered, module, ..
        } = self.program;
        for (id, symbol) in module
            .symbols
            .iter()
            .filter(|(_, symbol)| !symbol.is_library)
        {
            let Some(global) = lowered
                .sources
                .get(&id)
                .map(|&declared| lowered.global(declared))
            else {
                continue;
            };
            let location = self
                .labels
                .get(&*symbol.name)
                .map_or(Location::OptimisedOut, |&address| {
                    Location::Address(address)
                });
            match (&global.definition, &global.linkage) {
                (Definition::Function(body), _) => self.locals(id, body, level),
                (_, Linkage::Anonymous { .. }) => {}
                (_, Linkage::StaticLocal { scope, .. }) => {
                    self.variable(&global.name, &global.ty, *scope, true, false, location)
                }
                _ => self.variable(
                    &global.name,
                    &global.ty,
                    global.span,
                    false,
                    false,
                    location,
                ),
            }
        }
    }

    /// Only unoptimised code is sure to keep a local's memory up to date.
    fn locals(&mut self, function: SymbolId, body: &Body, level: Level) {
        let Program {
            architecture,
            lowered,
            generated,
            ..
        } = self.program;
        let objects = &generated.frames.of[function].objects;
        let frames = self
            .labels
            .get(&*generated.frames_label)
            .copied()
            .unwrap_or(0);
        for (id, local) in &body.locals {
            let Some(name) = &local.name else { continue };
            let (slot, within) = lowered.locals[&function].slots[id];
            let offset = match objects.offsets[slot] {
                Some(start) if level == Level::O0 => Some(start + u32::from(within)),
                _ => None,
            };
            let location = match (offset, objects.base) {
                (Some(offset), Some(base)) => {
                    let addresses = (base + offset) * u32::from(architecture.addresses_per_word());
                    Location::Address(frames.wrapping_add(addresses as u16))
                }
                // An object's words ascend, even where the stack grows upwards.
                (Some(offset), None) if *architecture == Architecture::Ciph => {
                    Location::Stack((1 + offset) as u16)
                }
                (Some(offset), None) => Location::Stack(objects.words.wrapping_sub(offset) as u16),
                (None, _) => Location::OptimisedOut,
            };
            self.variable(
                name,
                &local.ty,
                local.scope,
                true,
                body.parameters.contains(&id),
                location,
            );
        }
    }

    fn variable(
        &mut self,
        name: &str,
        ty: &types::Type,
        span: Span,
        is_local: bool,
        is_parameter: bool,
        location: Location,
    ) {
        if let Some((file, bytes)) = self.locate(span) {
            let ty = self.ty(ty);
            self.info.variables.push(Variable {
                name: name.into(),
                ty,
                file,
                scope: is_local.then_some(bytes),
                is_parameter,
                location,
            });
        }
    }

    fn ty(&mut self, ty: &types::Type) -> TypeId {
        let mut base = ty.innermost();
        while let Some(pointee) = base.pointee() {
            base = pointee.innermost();
        }
        let identity = match &base.kind {
            Kind::Record(record) => Rc::as_ptr(record),
            _ => std::ptr::null(),
        };
        let key = (ty.to_string(), identity);
        let is_enum = matches!(base.kind, Kind::Enum(_));
        if !is_enum && let Some(&known) = self.types.get(&key) {
            return known;
        }
        // The entry comes first, since a struct's members may point back to it.
        let id = TypeId(self.info.types.len());
        self.info.types.push(Type {
            name: key.0.clone(),
            words: ty.size().unwrap_or(0) as u16,
            shape: Shape::Opaque,
        });
        self.types.insert(key, id);
        self.info.types[id.0].shape = match (&ty.kind, ty.layout()) {
            (Kind::Integer(Integer::Bool), _) => Shape::Bool,
            (Kind::Integer(Integer::Char), _) => Shape::Char,
            (Kind::Integer(integer), _) => integer_shape(*integer),
            (Kind::Enum(enumeration), _) => enum_shape(enumeration),
            (Kind::Float(_), _) => Shape::Float,
            (Kind::Pointer(target), _) => Shape::Pointer(self.ty(target)),
            // Its length is in a local that the debugger knows nothing of.
            _ if ty.has_variable_size() => Shape::Opaque,
            (Kind::Array(element, length), _) => {
                Shape::Array(self.ty(element), length.fixed().unwrap_or(0) as u16)
            }
            (Kind::Function(_), _) => Shape::Function,
            (_, Some(layout)) => Shape::Record(
                layout
                    .members
                    .iter()
                    .map(|member| self.member(member))
                    .collect(),
            ),
            (_, None) => Shape::Opaque,
        };
        id
    }

    fn member(&mut self, member: &types::Member) -> Member {
        let bits = member.bits.map(|bits| (bits.shift as u8, bits.width as u8));
        Member {
            name: member.name.as_deref().unwrap_or("").into(),
            ty: self.ty(&member.ty),
            offset: member.offset as u16,
            bits,
        }
    }
}

fn integer_shape(integer: Integer) -> Shape {
    Shape::Integer {
        bits: integer.bits() as u8,
        signed: integer.is_signed(),
    }
}

/// The format names the values only of an enum that is an `int`.
fn enum_shape(enumeration: &types::Enum) -> Shape {
    let constants = enumeration.constants.borrow();
    match enumeration.underlying.get() {
        Some(Integer::Int) => Shape::Enum(
            constants
                .iter()
                .map(|(name, value)| (name.to_string(), *value as i16))
                .collect(),
        ),
        Some(other) => integer_shape(other),
        None => Shape::Opaque,
    }
}
