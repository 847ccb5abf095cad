//! Initialisers, flattened to a list of stores.
//!
//! A cursor is the path from the braces' own object down to the part that comes next. A designator
//! sets it, a value that does not fit a whole aggregate makes it descend (which is how braces may
//! be left out), and each value moves it on by one.

use super::constant;
use super::conversions::{Purpose, convert};
use super::expressions::member_path;
use super::specifiers::check_object_size;
use super::tree::{Definition, Expr, ExprKind, GlobalId, StaticWord, Store};
use super::types::{BitField, Integer, Kind, Record, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, count};
use crate::compiler::syntax::ast::{self, Designator, Initialiser};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// An object or a part of one.
#[derive(Clone)]
struct Part {
    ty: Type,
    offset: u32,
    bits: Option<BitField>,
}

impl Part {
    fn child(&self, index: u32) -> Option<Part> {
        if let Kind::Array(element, length) = &self.ty.kind {
            let offset = self
                .offset
                .saturating_add(index.saturating_mul(element.size()?));
            return length.is_none_or(|length| index < length).then(|| Part {
                ty: (**element).clone(),
                offset,
                bits: None,
            });
        }
        let layout = self.ty.layout()?;
        let member = layout.members.get(index as usize)?;
        Some(Part {
            ty: member.ty.clone(),
            offset: self.offset + member.offset,
            bits: member.bits,
        })
    }

    fn is_union(&self) -> bool {
        matches!(&self.ty.kind, Kind::Record(record) if record.is_union)
    }
}

/// Each aggregate on the path, with the index of the child that the path goes through.
type Cursor = Vec<(Part, u32)>;

fn current(cursor: &Cursor) -> Option<Part> {
    cursor
        .last()
        .and_then(|(parent, index)| parent.child(*index))
}

fn advance(cursor: &mut Cursor) {
    while let Some((parent, index)) = cursor.last_mut() {
        *index = if parent.is_union() {
            u32::MAX
        } else {
            *index + 1
        };
        if current(cursor).is_some() || cursor.len() == 1 {
            return;
        }
        cursor.pop();
    }
}

#[derive(Default)]
struct Stores {
    /// By offset, and then by the order in which they were written.
    written: BTreeMap<(u32, usize), Store>,
    count: usize,
    /// Where each struct or union that was given as one value starts and ends, unless it lies in
    /// another such.
    wholes: BTreeMap<u32, u32>,
    /// The member that was last given of each union, which is known by its offset and its type.
    members: FxHashMap<(u32, *const Record), u32>,
}

impl Stores {
    /// Forgets what was stored in a part that is now given afresh.
    fn clear(&mut self, part: &Part, span: Span) -> Checked<()> {
        let end = part.offset.saturating_add(part.ty.size().unwrap_or(0));
        check_object_size(end.into(), span)?;
        // A scalar may share its word with bit-fields, and its new store will cover the old one
        // anyway.
        if part.ty.is_scalar() {
            return Ok(());
        }
        if self.is_inside_whole(part.offset, end) {
            // The rest of that value stays, so this part of it is covered with zeros.
            for offset in part.offset..end {
                self.push(
                    offset,
                    None,
                    Expr::new(ExprKind::Integer(0), Integer::Int, span),
                );
            }
            return Ok(());
        }
        let stale: Vec<_> = self
            .written
            .range((part.offset, 0)..(end, 0))
            .map(|(&key, _)| key)
            .collect();
        for key in stale {
            self.written.remove(&key);
            self.wholes.remove(&key.0);
        }
        Ok(())
    }

    fn is_inside_whole(&self, start: u32, end: u32) -> bool {
        let before = self.wholes.range(..=start).next_back();
        before.is_some_and(|(&whole_start, &whole_end)| {
            end <= whole_end && (whole_start, whole_end) != (start, end)
        })
    }

    /// A union holds one member, so a path that goes into another discards what the union was given
    /// (C11 6.7.9p19).
    fn choose_members(&mut self, cursor: &Cursor, span: Span) -> Checked<()> {
        for (part, index) in cursor.iter().filter(|(part, _)| part.is_union()) {
            let Kind::Record(record) = &part.ty.kind else {
                continue;
            };
            if self
                .members
                .insert((part.offset, Rc::as_ptr(record)), *index)
                != Some(*index)
            {
                self.clear(part, span)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, part: &Part, value: Expr) -> Checked<()> {
        self.clear(part, value.span)?;
        let end = part.offset + part.ty.size().unwrap_or(0);
        if part.ty.is_record() && !self.is_inside_whole(part.offset, end) {
            self.wholes.insert(part.offset, end);
        }
        self.push(part.offset, part.bits, value);
        Ok(())
    }

    fn push(&mut self, offset: u32, bits: Option<BitField>, value: Expr) {
        self.written.insert(
            (offset, self.count),
            Store {
                offset,
                bits,
                value,
            },
        );
        self.count += 1;
    }

    fn into_list(self) -> Vec<Store> {
        let mut list: Vec<_> = self.written.into_iter().collect();
        list.sort_by_key(|&((_, order), _)| order);
        list.into_iter().map(|(_, store)| store).collect()
    }
}

/// The text, if `ty` is an array of characters and the initialiser is a string literal.
fn string_for<'a>(ty: &Type, expr: &'a ast::Expr) -> Option<&'a [u16]> {
    match (&ty.kind, &*expr.node) {
        (Kind::Array(element, _), ast::ExprKind::String(words))
            if element.integer()?.is_character() =>
        {
            Some(words)
        }
        (_, ast::ExprKind::Bracketed(inner)) => string_for(ty, inner),
        _ => None,
    }
}

impl Checker<'_> {
    /// Also gives the type, with an array's length filled in.
    pub(super) fn initialiser(
        &mut self,
        ty: &Type,
        initialiser: &Initialiser,
    ) -> Checked<(Type, Vec<Store>)> {
        if ty.size().is_none() && !ty.is_array() {
            return fail(
                initialiser.span(),
                format!("cannot initialise the incomplete type `{ty}`"),
            );
        }
        let mut stores = Stores::default();
        let length = self.initialise(
            &Part {
                ty: ty.clone(),
                offset: 0,
                bits: None,
            },
            initialiser,
            &mut stores,
        )?;
        match &ty.kind {
            Kind::Array(_, None) if length == 0 => {
                fail(initialiser.span(), "an array cannot have 0 elements")
            }
            Kind::Array(element, None) => {
                let ty = Type::from(Kind::Array(element.clone(), Some(length)));
                check_object_size(ty.size().unwrap_or(0).into(), initialiser.span())?;
                Ok((ty, stores.into_list()))
            }
            _ => Ok((ty.clone(), stores.into_list())),
        }
    }

    /// Initialises the whole of `part`, and gives the number of elements if it is an array.
    fn initialise(
        &mut self,
        part: &Part,
        initialiser: &Initialiser,
        stores: &mut Stores,
    ) -> Checked<u32> {
        stores.clear(part, initialiser.span())?;
        let items = match initialiser {
            Initialiser::List(list) => &list.node,
            Initialiser::Single(expr) => {
                if let Some(text) = string_for(&part.ty, expr) {
                    return initialise_string(part, text, expr.span, stores);
                } else if part.ty.is_array() {
                    return fail(
                        expr.span,
                        format!(
                            "the array `{}` is initialised with a list in braces",
                            part.ty
                        ),
                    );
                }
                let value = self.value(expr)?;
                return self.store(part, value, stores).map(|()| 0);
            }
        };
        let is_whole = |item: &Initialiser| match item {
            Initialiser::Single(expr) => string_for(&part.ty, expr).is_some(),
            _ => false,
        };
        if let [(designators, only)] = &items[..]
            && designators.is_empty()
            && (part.ty.is_scalar() || is_whole(only))
        {
            return self.initialise(part, only, stores);
        }
        let (mut cursor, mut length) = (vec![(part.clone(), 0)], 0);
        for (designators, item) in items {
            if !designators.is_empty() {
                cursor = self.designate(part, designators)?;
            }
            self.initialise_next(&mut cursor, item, stores)?;
            length = length.max(cursor[0].1 + 1);
            advance(&mut cursor);
        }
        Ok(length)
    }

    fn initialise_next(
        &mut self,
        cursor: &mut Cursor,
        item: &Initialiser,
        stores: &mut Stores,
    ) -> Checked<()> {
        let mut value = None;
        loop {
            let Some(part) = current(cursor) else {
                return match cursor[0]
                    .0
                    .ty
                    .layout()
                    .is_some_and(|layout| layout.is_damaged)
                {
                    true => Err(super::Failure::AlreadyReported),
                    false => fail(
                        item.span(),
                        format!("too many initialisers for `{}`", cursor[0].0.ty),
                    ),
                };
            };
            let expr = match item {
                _ if part.ty.size().is_none() => {
                    return fail(item.span(), "a flexible array member cannot be initialised");
                }
                Initialiser::Single(expr) if string_for(&part.ty, expr).is_none() => expr,
                _ => {
                    stores.choose_members(cursor, item.span())?;
                    return self.initialise(&part, item, stores).map(drop);
                }
            };
            let checked = value.take().map_or_else(|| self.value(expr), Ok)?;
            if part.ty.is_scalar()
                || (part.ty.is_record() && checked.ty.is_compatible(&part.ty.unqualified()))
            {
                stores.choose_members(cursor, item.span())?;
                return self.store(&part, checked, stores);
            }
            value = Some(checked);
            cursor.push((part, 0));
        }
    }

    fn store(&mut self, part: &Part, value: Expr, stores: &mut Stores) -> Checked<()> {
        stores.add(
            part,
            convert(
                self.assignable(value, &part.ty, Purpose::Initialiser)?,
                &part.ty,
            ),
        )
    }

    fn designate(&mut self, whole: &Part, designators: &[Designator]) -> Checked<Cursor> {
        let mut cursor = Cursor::new();
        for designator in designators {
            let part = current(&cursor).unwrap_or_else(|| whole.clone());
            match designator {
                Designator::Index(index) => {
                    let number = self.integer_constant(index)?;
                    let Some(number) = u32::try_from(number).ok().filter(|&it| {
                        part.ty.is_array() && it < u32::MAX && part.child(it).is_some()
                    }) else {
                        return fail(index.span, format!("`{}` has no element {number}", part.ty));
                    };
                    cursor.push((part, number));
                }
                Designator::Member(name) if !part.ty.is_record() => {
                    return fail(name.span, format!("`{}` has no members", part.ty));
                }
                Designator::Member(name) => {
                    for index in member_path(&part.ty, name)? {
                        cursor.push((
                            current(&cursor).unwrap_or_else(|| whole.clone()),
                            index as u32,
                        ));
                    }
                }
            }
        }
        Ok(cursor)
    }

    /// Works out the first words of an object with static storage.
    pub(super) fn initialise_global(
        &mut self,
        id: GlobalId,
        initialiser: &Initialiser,
    ) -> Checked<()> {
        self.unit.globals[id].definition = Definition::Object(Vec::new());
        let (ty, stores) = self.initialiser(&self.unit.globals[id].ty.clone(), initialiser)?;
        let mut words = vec![StaticWord::default(); ty.size().unwrap_or(0) as usize];
        for Store {
            offset,
            bits,
            value,
        } in stores
        {
            let target = &mut words[offset as usize..];
            if let (Some(BitField { shift, width, .. }), Some(integer)) = (bits, value.integer()) {
                for bit in 0..width {
                    let (word, mask) = (
                        &mut target[((shift + bit) / 16) as usize].offset,
                        1 << ((shift + bit) % 16),
                    );
                    *word = if (integer >> bit) & 1 == 1 {
                        *word | mask
                    } else {
                        *word & !mask
                    };
                }
            } else if let Some(constant) = self.static_value(&value).filter(|_| bits.is_none()) {
                target[..constant.len()].copy_from_slice(&constant);
            } else {
                let error = Diagnostic::error(value.span, "this is not a constant");
                return Err(error
                    .note(
                        "a global or `static` variable gets its first value before the program \
                        runs",
                    )
                    .into());
            }
        }
        let global = &mut self.unit.globals[id];
        (global.ty, global.definition) = (ty, Definition::Object(words));
        Ok(())
    }

    /// As other compilers do, this also reads compound literals and `const` objects that are
    /// already initialised.
    fn static_value(&self, value: &Expr) -> Option<Vec<StaticWord>> {
        if let Some(words) = constant::words(value) {
            return Some(
                words
                    .into_iter()
                    .map(|offset| StaticWord { base: None, offset })
                    .collect(),
            );
        }
        let ExprKind::Load(place) = &*value.kind else {
            return constant::address(value).map(|word| vec![word]);
        };
        let ExprKind::Global(id) = *place.kind else {
            return None;
        };
        let global = &self.unit.globals[id];
        let is_fixed = global.ty.qualifiers.is_const
            || matches!(global.linkage, super::tree::Linkage::Anonymous { .. });
        match &global.definition {
            Definition::Object(words) if is_fixed && !words.is_empty() => Some(words.clone()),
            _ => None,
        }
    }
}

fn initialise_string(part: &Part, text: &[u16], span: Span, stores: &mut Stores) -> Checked<u32> {
    for (index, &word) in text.iter().enumerate() {
        let Some(element) = part.child(index as u32) else {
            return fail(
                span,
                format!(
                    "this string has {}, too many for `{}`",
                    count(text.len(), "character"),
                    part.ty
                ),
            );
        };
        stores.add(
            &element,
            convert(
                Expr::new(ExprKind::Integer(word.into()), Integer::UInt, span),
                &element.ty,
            ),
        )?;
    }
    Ok(text.len() as u32 + 1)
}
