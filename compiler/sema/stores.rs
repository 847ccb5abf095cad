//! The parts of an object, and the stores that an initialiser has made to them so far.
//!
//! A cursor is the path from the braces' own object down to the part that comes next. A designator
//! sets it, a value that does not fit a whole aggregate makes it descend (which is how braces may
//! be left out), and each value moves it on by one.

use super::Checked;
use super::sizes::check_object_size;
use super::tree::{Expr, ExprKind, Store};
use super::types::{BitField, Integer, Kind, Record, Type};
use crate::compiler::source::Span;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// An object or a part of one.
#[derive(Clone)]
pub struct Part {
    pub ty: Type,
    pub offset: u32,
    pub bits: Option<BitField>,
}

impl Part {
    pub fn child(&self, index: u32) -> Option<Part> {
        if let Kind::Array(element, length) = &self.ty.kind {
            let offset = self
                .offset
                .saturating_add(index.saturating_mul(element.size()?));
            return length
                .fixed()
                .is_none_or(|length| index < length)
                .then(|| Part {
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
pub type Cursor = Vec<(Part, u32)>;

pub fn current(cursor: &Cursor) -> Option<Part> {
    cursor
        .last()
        .and_then(|(parent, index)| parent.child(*index))
}

pub fn advance(cursor: &mut Cursor) {
    while let Some((parent, index)) = cursor.last_mut() {
        *index = if parent.is_union() {
            u32::MAX
        } else {
            index.saturating_add(1)
        };
        if current(cursor).is_some() || cursor.len() == 1 {
            return;
        }
        cursor.pop();
    }
}

#[derive(Default)]
pub struct Stores {
    /// By offset, and then by the order in which they were written.
    written: BTreeMap<(u32, usize), Store>,
    count: usize,
    /// Where each struct or union that was given as one value starts and ends, unless it lies in
    /// another such.
    wholes: BTreeMap<u32, u32>,
    /// The member that was last given of each union, which is known by its offset and its type.
    members: FxHashMap<(u32, *const Record), u32>,
    /// Where the last element of an array of unknown length ends.
    pub extent: u32,
}

impl Stores {
    /// Notes that an array of unknown length has an element at `index`.
    pub fn reach(&mut self, array: &Part, index: u32) {
        if let (None, Some(element)) = (array.ty.size(), array.child(index)) {
            let end = element
                .offset
                .saturating_add(element.ty.size().unwrap_or(0));
            self.extent = self.extent.max(end);
        }
    }

    /// Forgets what was stored in a part that is now given afresh.
    pub fn clear(&mut self, part: &Part, span: Span) -> Checked<()> {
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
    pub fn choose_members(&mut self, cursor: &Cursor, span: Span) -> Checked<()> {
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

    pub fn add(&mut self, part: &Part, value: Expr) -> Checked<()> {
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

    pub fn into_list(self) -> Vec<Store> {
        let mut list: Vec<_> = self.written.into_iter().collect();
        list.sort_by_key(|&((_, order), _)| order);
        list.into_iter().map(|(_, store)| store).collect()
    }
}
