//! Finds the sizes of struct that a program could lay across one another.
//!
//! Any type may alias any other. Even so, two structs of one size are either the same or quite
//! apart, unless the program converts a pointer to make one of them, or has one inside a union.
//! Where it does neither, `p->x` and `q->y` must be different words.

use super::Checker;
use super::conversions::point_to_same;
use super::tree::{Expr, ExprKind, Unit};
use super::types::{Kind, Type};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::rc::Rc;

/// What these give is part of no other object, so it may become any struct.
const ALLOCATORS: [&str; 3] = ["malloc", "calloc", "realloc"];

#[derive(Default)]
pub struct Overlaps {
    sizes: BTreeSet<u32>,
    /// One of the structs is not defined in its file, and so may have any size.
    has_unknown_size: bool,
}

impl Overlaps {
    pub fn include(&self, words: u32) -> bool {
        self.has_unknown_size || self.sizes.contains(&words)
    }

    pub fn add(&mut self, other: &Overlaps) {
        self.sizes.extend(&other.sizes);
        self.has_unknown_size |= other.has_unknown_size;
    }
}

impl Checker<'_> {
    pub(super) fn note_conversion(&mut self, value: &Expr, to: &Type) {
        let Some(target) = to.pointee() else { return };
        let source = value.ty.pointee();
        let is_same = source.is_some_and(|source| point_to_same(source, target));
        if is_same || value.integer() == Some(0) || self.is_allocation(value) {
            return;
        }
        self.unit.converted_to.push(target.clone());
        // A function that is called by another type converts its arguments unseen.
        if let Some(signature) = source.and_then(Type::signature) {
            let parameters = signature.parameters.iter().flatten();
            self.unit.converted_to.extend(parameters.cloned());
        }
    }

    fn is_allocation(&self, value: &Expr) -> bool {
        let ExprKind::Call(callee, _) = &*value.kind else {
            return false;
        };
        let name = callee
            .addressed_global()
            .map(|id| &self.unit.globals[id].name);
        name.is_some_and(|name| ALLOCATORS.contains(&&**name))
    }
}

impl Unit {
    /// Whatever is inside a doubtful type is doubtful too, and so is all that it leads to.
    pub fn overlaps(&self) -> Overlaps {
        let mut doubtful = self.converted_to.clone();
        for union in self.records.iter().filter(|record| record.is_union) {
            if let Some(layout) = &*union.layout.borrow() {
                doubtful.extend(layout.members.iter().map(|member| member.ty.clone()));
            }
        }
        let mut overlaps = Overlaps::default();
        let mut seen = FxHashSet::default();
        while let Some(ty) = doubtful.pop() {
            match &ty.kind {
                Kind::Pointer(inner) | Kind::Array(inner, _) => doubtful.push(Type::clone(inner)),
                Kind::Function(signature) => doubtful.push(signature.result.clone()),
                Kind::Record(record) if seen.insert(Rc::as_ptr(record)) => match ty.layout() {
                    Some(layout) => {
                        overlaps.sizes.insert(layout.words);
                        doubtful.extend(layout.members.iter().map(|member| member.ty.clone()));
                    }
                    None => overlaps.has_unknown_size = true,
                },
                _ => {}
            }
        }
        overlaps
    }
}
