//! Structs and unions: their tags, members and layout.
//!
//! Members follow one another with no padding. A bit-field takes the next free bits, from the low
//! end of a word, unless it would then span more words than its type has.

use super::scope::{redefinition, wrong_tag};
use super::sizes::check_object_size;
use super::types::{BitField, Integer, Kind, Layout, Member, Record, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Name, Span, Standard, Warning};
use crate::compiler::syntax::ast::{Declarator, Expr, Identifier, MemberDeclaration, Specifier};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A layout in the making.
#[derive(Default)]
struct Builder {
    layout: Layout,
    is_union: bool,
    next_bit: u32,
    names: FxHashMap<Name, Span>,
}

impl Checker<'_> {
    pub(super) fn record(
        &mut self,
        is_union: bool,
        tag: Option<&Identifier>,
        members: Option<&[MemberDeclaration]>,
        stands_alone: bool,
        span: Span,
    ) -> Checked<Type> {
        let is_declared_here = stands_alone || members.is_some();
        let earlier = tag.and_then(|tag| match is_declared_here {
            true => self.scopes.innermost().tags.get(&tag.node).cloned(),
            false => self.scopes.find_tag(&tag.node).cloned(),
        });
        let record = match &earlier {
            Some((
                Type {
                    kind: Kind::Record(record),
                    ..
                },
                _,
            )) if record.is_union == is_union => record.clone(),
            Some((ty, first)) => return Err(wrong_tag(ty, span, *first).into()),
            None => {
                let name = format!(
                    "{} {}",
                    if is_union { "union" } else { "struct" },
                    tag.map_or("{...}", |tag| &tag.node)
                );
                self.unit.records.push(Rc::new(Record {
                    is_union,
                    name: name.into(),
                    layout: None.into(),
                }));
                self.unit.records[self.unit.records.len() - 1].clone()
            }
        };
        let ty = Type::from(Kind::Record(record.clone()));
        if let Some(tag) = tag.filter(|_| earlier.is_none() || members.is_some()) {
            self.scopes
                .innermost()
                .tags
                .insert(tag.node.clone(), (ty.clone(), tag.span));
        }
        if let Some(members) = members {
            let layout = self.lay_out(is_union, members, span)?;
            if ty.layout().is_some() {
                return Err(redefinition(
                    &format!("`{ty}`"),
                    span,
                    earlier.map_or(span, |(_, first)| first),
                ));
            }
            record.layout.replace(Some(layout.into()));
        }
        Ok(ty)
    }

    fn lay_out(
        &mut self,
        is_union: bool,
        members: &[MemberDeclaration],
        span: Span,
    ) -> Checked<Layout> {
        let mut builder = Builder {
            is_union,
            ..Builder::default()
        };
        for declaration in members {
            let result = self.member_declaration(declaration, &mut builder);
            builder.layout.is_damaged |= self.recover(result).is_none();
        }
        if builder.layout.members.is_empty() && !builder.layout.is_damaged {
            self.reporter
                .extension(span, "structs and unions with no named member");
        }
        Ok(builder.layout)
    }

    fn member_declaration(
        &mut self,
        declaration: &MemberDeclaration,
        builder: &mut Builder,
    ) -> Checked<()> {
        let (specifiers, declarators) = match declaration {
            MemberDeclaration::StaticAssert(assertion) => return self.static_assert(assertion),
            MemberDeclaration::Members(specifiers, declarators) => (specifiers, declarators),
        };
        let specified = self.specifiers(specifiers, false)?;
        specified.allow_only(&[], "a member")?;
        if declarators.is_empty() {
            if !specifiers
                .iter()
                .any(|specifier| matches!(specifier.node, Specifier::Record { tag: None, .. }))
            {
                self.violation(
                    Warning::Constraint,
                    specified.span,
                    "this member has no name",
                );
                return Ok(());
            }
            self.reporter
                .newer_feature(specified.span, "anonymous members", Standard::C11);
            return builder.add(None, specified.ty, None, specified.span);
        }
        for (Declarator { name, derivations }, width) in declarators {
            let ty = self.derive(&specified.ty, derivations)?;
            let (ty, width) = match width {
                Some(width) => {
                    self.refuse_alignment(&specified, "a bit-field");
                    let (ty, width) = self.bit_field(&ty, width, name.is_some())?;
                    (ty, Some(width))
                }
                None => (ty, None),
            };
            let span = name.as_ref().map_or(specified.span, |name| name.span);
            self.check_member(&ty, builder.is_union, span)?;
            builder.add(name.as_ref().map(|name| name.node.clone()), ty, width, span)?;
        }
        Ok(())
    }

    fn check_member(&mut self, ty: &Type, is_in_union: bool, span: Span) -> Checked<()> {
        if ty.is_variably_modified() {
            return fail(span, "a member's type cannot have a variable length");
        } else if ty.is_array() && ty.size().is_none() {
            self.reporter
                .newer_feature(span, "flexible array members", Standard::C99);
        } else if !is_in_union && ty.layout().is_some_and(|inner| inner.has_flexible_array) {
            self.reporter
                .extension(span, "members that end in a flexible array");
        }
        Ok(())
    }

    /// Gives a bit-field's type and width. `unsigned x : 20` comes from a machine with a wider `int`,
    /// and `-fpermissive` gives it a type that is wide enough.
    fn bit_field(&mut self, ty: &Type, written: &Expr, is_named: bool) -> Checked<(Type, u32)> {
        let Some(integer) = ty.integer() else {
            return fail(
                written.span,
                format!("a bit-field is an integer, and this is `{ty}`"),
            );
        };
        let width = u32::try_from(self.integer_constant(written)?).unwrap_or(u32::MAX);
        if (u32::from(is_named)..=integer.bits()).contains(&width) {
            return Ok((ty.clone(), width));
        }
        let message = format!(
            "the width of a bit-field of `{ty}` is from 1 to {}",
            integer.bits()
        );
        let suits =
            |wider: &Integer| wider.is_signed() == integer.is_signed() && width <= wider.bits();
        match Integer::PROMOTED.into_iter().find(suits) {
            Some(wider) if integer >= Integer::Int && width > 0 => {
                let warning = Diagnostic::warning(Warning::BitFieldWidth, written.span, message);
                self.reporter
                    .report(warning.help(format!("give it the type `{}`", wider.name())));
                Ok((Type::from(wider).qualified(ty.qualifiers), width))
            }
            _ => fail(written.span, message),
        }
    }
}

impl Builder {
    fn add(&mut self, name: Option<Name>, ty: Type, width: Option<u32>, span: Span) -> Checked<()> {
        if let Some(last) = self
            .layout
            .members
            .last()
            .filter(|last| last.ty.size().is_none())
        {
            return fail(last.span, "a flexible array member must come last");
        }
        let words = match (ty.size(), &ty.kind) {
            (Some(words), _) => words,
            (None, Kind::Array(..)) if !self.is_union && !self.layout.members.is_empty() => 0,
            (None, Kind::Array(..)) => {
                return fail(
                    span,
                    "a flexible array member must follow another member of a struct",
                );
            }
            (None, _) => {
                return fail(
                    span,
                    format!("a member cannot have type `{ty}`, which has no size; use a pointer"),
                );
            }
        };
        let free = if self.is_union { 0 } else { self.next_bit };
        let shares_word = width.is_some_and(|width| width > 0 && free % 16 + width <= 16 * words);
        let start = if shares_word {
            free
        } else {
            free.next_multiple_of(16)
        };
        check_object_size((start / 16 + words).into(), span)?;
        self.next_bit = start + width.unwrap_or(16 * words);
        self.layout.words = self.layout.words.max(self.next_bit.div_ceil(16));
        if name.is_none() && width.is_some() {
            return Ok(());
        }

        let inner_names = || {
            ty.layout()
                .map(|inner| inner.named_members())
                .unwrap_or_default()
        };
        for (name, span) in name
            .clone()
            .map_or_else(inner_names, |name| vec![(name, span)])
        {
            if let Some(first) = self.names.insert(name.clone(), span) {
                return Err(redefinition(&format!("the member `{name}`"), span, first));
            }
            self.layout.by_name.insert(name, self.layout.members.len());
        }
        let is_signed = ty.is_signed_as_bit_field();
        let element = ty.innermost();
        self.layout.has_const_member |= element.qualifiers.is_const
            || element.layout().is_some_and(|inner| inner.has_const_member);
        self.layout.has_flexible_array |=
            ty.size().is_none() || ty.layout().is_some_and(|inner| inner.has_flexible_array);
        self.note_octets(element, width.is_some());
        let bits = width.map(|width| BitField {
            shift: start % 16,
            width,
            is_signed,
        });
        self.layout.members.push(Member {
            name,
            ty,
            offset: start / 16,
            bits,
            span,
        });
        Ok(())
    }

    fn note_octets(&mut self, element: &Type, is_bit_field: bool) {
        let layout = &mut self.layout;
        match (element.integer(), element.layout()) {
            (Some(integer), _) if integer.bits() == 8 && !is_bit_field => {
                layout.octet_types.push(integer)
            }
            (_, Some(inner)) if !inner.has_wider_member => {
                layout.octet_types.extend(&inner.octet_types)
            }
            _ => layout.has_wider_member = true,
        }
        layout.octet_types.sort();
        layout.octet_types.dedup();
    }
}
