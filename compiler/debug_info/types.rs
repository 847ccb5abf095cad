//! C's types, as debug information has them.

use super::collector::Collector;
use crate::compiler::sema::types::{self, Integer, Kind, Qualifiers};
use crate::isa::debug_info::{Member, Shape, Type, TypeDetail, TypeId};
use std::rc::Rc;

impl Collector<'_> {
    pub fn ty(&mut self, ty: &types::Type) -> TypeId {
        let mut base = ty.innermost();
        while let Some(pointee) = base.pointee() {
            base = pointee.innermost();
        }
        let identity = match &base.kind {
            Kind::Record(record) => Rc::as_ptr(record).cast(),
            Kind::Enum(enumeration) => Rc::as_ptr(enumeration).cast(),
            _ => std::ptr::null(),
        };
        let key = (ty.to_string(), identity);
        if let Some(&known) = self.types.get(&key) {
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
        self.info.details.types.push(TypeDetail::None);
        self.info.details.types[id.0] = self.detail(ty);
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

    fn detail(&mut self, ty: &types::Type) -> TypeDetail {
        let Qualifiers {
            is_const,
            is_volatile,
        } = ty.qualifiers;
        match &ty.kind {
            _ if is_const || is_volatile => TypeDetail::Qualified {
                plain: self.ty(&ty.unqualified()),
                is_const,
                is_volatile,
            },
            Kind::Record(record) if record.is_union => TypeDetail::Union,
            Kind::Enum(enumeration) => {
                let underlying = enumeration.underlying.get().unwrap_or(Integer::Int);
                let constants = enumeration.constants.borrow();
                let constants = constants.iter().map(|(name, it)| (name.to_string(), *it));
                TypeDetail::Enum {
                    underlying: self.ty(&underlying.into()),
                    constants: constants.collect(),
                }
            }
            Kind::Function(signature) => TypeDetail::Function {
                result: self.ty(&signature.result),
                parameters: (signature.parameters.as_ref())
                    .map(|list| list.iter().map(|it| self.ty(it)).collect()),
                is_variadic: signature.is_variadic,
            },
            _ => TypeDetail::None,
        }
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
