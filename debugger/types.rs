//! Turns the types of debug information back into the compiler's own.
//!
//! Versions 1 and 2 have no details. Their qualifiers are lost, and their functions have no
//! prototypes.

use crate::compiler::sema::types::{
    BitField, Enum, Float, Integer, Kind, Layout, Length, Member, Qualifiers, Record, Signature,
    Type,
};
use crate::compiler::source::Span;
use crate::isa::debug_info::{self, DebugInfo, Shape, TypeDetail, TypeId};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Only damaged information nests types this deep without a struct between.
const DEEPEST: usize = 300;

/// By [`TypeId`].
pub fn convert_all(info: &DebugInfo) -> Vec<Type> {
    let mut converter = Converter {
        info,
        known: vec![None; info.types.len()],
    };
    let ids = (0..info.types.len()).map(TypeId);
    // Every struct exists before any has members, since they may point to each other.
    let types: Vec<Type> = ids.clone().map(|id| converter.convert(id, 0)).collect();
    for id in ids {
        fill_in(id, info, &types, 0);
    }
    types
}

pub fn unprototyped_function() -> Type {
    let signature = Signature {
        result: Integer::Int.into(),
        parameters: None,
        is_variadic: false,
    };
    Kind::Function(signature.into()).into()
}

fn detail(info: &DebugInfo, id: TypeId) -> &TypeDetail {
    info.details.types.get(id.0).unwrap_or(&TypeDetail::None)
}

fn plain_name(ty: &debug_info::Type) -> &str {
    let name = ty.name.trim_start_matches("const ");
    name.trim_start_matches("volatile ")
}

struct Converter<'a> {
    info: &'a DebugInfo,
    known: Vec<Option<Type>>,
}

impl Converter<'_> {
    fn convert(&mut self, id: TypeId, depth: usize) -> Type {
        if let Some(known) = &self.known[id.0] {
            return known.clone();
        }
        let ty = match depth < DEEPEST {
            true => self.convert_anew(id, depth + 1),
            false => Kind::Void.into(),
        };
        self.known[id.0].get_or_insert(ty).clone()
    }

    fn convert_anew(&mut self, id: TypeId, depth: usize) -> Type {
        let info = self.info;
        let (stored, name) = (&info[id], plain_name(&info[id]));
        let kind = match (detail(info, id), &stored.shape) {
            (
                &TypeDetail::Qualified {
                    plain,
                    is_const,
                    is_volatile,
                },
                _,
            ) => {
                return self.convert(plain, depth).qualified(Qualifiers {
                    is_const,
                    is_volatile,
                });
            }
            (
                TypeDetail::Enum {
                    underlying,
                    constants,
                },
                _,
            ) => {
                let underlying = self.convert(*underlying, depth).integer();
                enumeration(name, underlying, constants.iter().map(|(n, it)| (n, *it)))
            }
            (
                TypeDetail::Function {
                    result,
                    parameters,
                    is_variadic,
                },
                _,
            ) => Kind::Function(Rc::new(Signature {
                result: self.convert(*result, depth),
                parameters: (parameters.as_ref())
                    .map(|list| list.iter().map(|&it| self.convert(it, depth)).collect()),
                is_variadic: *is_variadic,
            })),
            (_, Shape::Function) => return unprototyped_function(),
            (_, Shape::Bool) => Kind::Integer(Integer::Bool),
            (_, Shape::Char) => Kind::Integer(Integer::Char),
            (_, &Shape::Integer { bits, signed }) => Kind::Integer(integer(name, bits, signed)),
            (_, Shape::Enum(constants)) => enumeration(
                name,
                None,
                constants.iter().map(|(n, it)| (n, (*it).into())),
            ),
            (_, Shape::Float) if stored.words == 2 => Kind::Float(Float::Single),
            (_, Shape::Float) if name == "long double" => Kind::Float(Float::LongDouble),
            (_, Shape::Float) => Kind::Float(Float::Double),
            (_, &Shape::Pointer(target)) => return self.convert(target, depth).pointer(),
            (_, &Shape::Array(element, count)) => {
                let each = u32::from(info[element].words);
                let is_sized = count > 0 && each * u32::from(count) == u32::from(stored.words);
                let length = match is_sized {
                    true => Length::Fixed(count.into()),
                    false => Length::Unknown,
                };
                Kind::Array(self.convert(element, depth).into(), length)
            }
            (_, Shape::Opaque) if name == "void" => Kind::Void,
            (detail, Shape::Record(_) | Shape::Opaque) => Kind::Record(Rc::new(Record {
                is_union: *detail == TypeDetail::Union || name.starts_with("union "),
                name: RefCell::new(name.into()),
                layout: RefCell::new(None),
            })),
        };
        kind.into()
    }
}

fn integer(name: &str, bits: u8, is_signed: bool) -> Integer {
    use Integer::{Int8, SChar, Short, UChar, UInt8, UShort};
    let all = Integer::PROMOTED.into_iter();
    let all = all.chain([Int8, UInt8, SChar, UChar, Short, UShort]);
    let mut alike = all.filter(|it| it.bits() == u32::from(bits) && it.is_signed() == is_signed);
    let named = alike.clone().find(|it| it.name() == name);
    named.or(alike.next()).unwrap_or(Integer::Int)
}

fn enumeration<'a>(
    name: &str,
    underlying: Option<Integer>,
    constants: impl Iterator<Item = (&'a String, i128)>,
) -> Kind {
    let tag = name.strip_prefix("enum ").filter(|it| !it.starts_with('{'));
    let constants = constants.map(|(name, value)| (name.as_str().into(), value));
    Kind::Enum(Rc::new(Enum {
        tag: tag.map(Into::into),
        underlying: Cell::new(underlying.or(Some(Integer::Int))),
        constants: RefCell::new(constants.collect()),
    }))
}

/// Gives a struct its members, after any anonymous struct among them has got its own.
fn fill_in(id: TypeId, info: &DebugInfo, types: &[Type], depth: usize) {
    let (Kind::Record(record), Shape::Record(members)) = (&types[id.0].kind, &info[id].shape)
    else {
        return;
    };
    if record.layout.borrow().is_some() || depth > DEEPEST {
        return;
    }
    // This stops a damaged struct that contains itself.
    record.layout.replace(Some(Rc::default()));
    let mut layout = Layout {
        words: info[id].words.into(),
        ..Layout::default()
    };
    for (index, member) in members.iter().enumerate() {
        let ty = types[member.ty.0].clone();
        if member.name.is_empty() {
            fill_in(member.ty, info, types, depth + 1);
            let inner = ty.layout().unwrap_or_default();
            let names = inner.by_name.keys().map(|name| (name.clone(), index));
            layout.by_name.extend(names);
        } else {
            layout.by_name.insert(member.name.as_str().into(), index);
        }
        layout.members.push(Member {
            name: (!member.name.is_empty()).then(|| member.name.as_str().into()),
            offset: member.offset.into(),
            bits: member.bits.map(|bits| bit_field(bits, &ty)),
            ty,
            span: Span::default(),
        });
    }
    record.layout.replace(Some(layout.into()));
}

fn bit_field((shift, width): (u8, u8), ty: &Type) -> BitField {
    BitField {
        shift: u32::from(shift) % 16,
        width: u32::from(width).clamp(1, 64),
        is_signed: ty.is_signed_as_bit_field(),
    }
}

/// A type's name, with the members of the struct or the values of the enum that it is made of.
pub fn in_full(ty: &Type) -> String {
    let mut base = ty.innermost();
    while let Some(target) = base.pointee() {
        base = target.innermost();
    }
    let (name, spelling) = (base.unqualified().to_string(), ty.to_string());
    match definition(base, 0) {
        Some(definition) => spelling.replacen(&name, &definition, 1),
        None => spelling,
    }
}

fn definition(ty: &Type, depth: usize) -> Option<String> {
    const INDENT: &str = "    ";
    let name = ty.unqualified().to_string();
    let tag = match name.split_once(' ') {
        Some((_, tag)) if !tag.starts_with('{') => format!("{tag} "),
        _ => String::new(),
    };
    if let Kind::Enum(enumeration) = &ty.kind {
        let (mut list, mut expected) = (Vec::new(), 0);
        for (name, value) in enumeration.constants.borrow().iter() {
            list.push(match *value == expected {
                true => name.to_string(),
                false => format!("{name} = {value}"),
            });
            expected = value.saturating_add(1);
        }
        return Some(format!("enum {tag}{{{}}}", list.join(", ")));
    }
    let Kind::Record(record) = &ty.kind else {
        return None;
    };
    let keyword = if record.is_union { "union" } else { "struct" };
    let mut text = format!("{keyword} {tag}{{\n");
    for member in &ty.layout().filter(|_| depth < 4)?.members {
        let mut line = member.ty.spell(member.name.as_deref().unwrap_or(""));
        // As in gdb, only a type that has no name is spelt out in its place.
        let own_name = member.ty.innermost().unqualified().to_string();
        if own_name.ends_with('}')
            && let Some(inner) = definition(member.ty.innermost(), depth + 1)
        {
            line = line.replacen(&own_name, &inner.replace('\n', &format!("\n{INDENT}")), 1);
        }
        let width = member.bits.map(|bits| format!(" : {}", bits.width));
        text += &format!("{INDENT}{line}{};\n", width.unwrap_or_default());
    }
    Some(text + "}")
}
