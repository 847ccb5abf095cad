//! Flattens an initialiser to a list of stores, by walking it with the cursor of `stores.rs`.

use super::checker::Initialising;
use super::constant;
use super::conversions::{Purpose, convert};
use super::expressions::member_path;
use super::literals::element_type;
use super::sizes::check_object_size;
use super::stores::{Cursor, Part, Stores, advance, current};
use super::tree::{Expr, LocalId, Store};
use super::types::{Integer, Kind, Length, Type};
use super::{Checked, Checker, Failure, fail};
use crate::compiler::source::{Diagnostic, Span, Standard, Warning, count, limits};
use crate::compiler::syntax::ast::{self, Designator, Initialiser};
use crate::compiler::syntax::literal::Text;
use rustc_hash::FxHashMap;

pub struct Flattened {
    /// With an array's length filled in.
    pub ty: Type,
    /// More than the type's size, if the object ends in a flexible array.
    pub words: u32,
    pub stores: Vec<Store>,
}

/// The state of one whole initialiser.
#[derive(Default)]
struct Walk {
    stores: Stores,
    /// Where a flexible array that may be initialised starts.
    flexible_at: Option<u32>,
    /// How many designators with a range enclose the current value.
    ranges: usize,
    /// How many elements all such ranges have had.
    repeats: usize,
    /// Each value inside a range is worked out once, and then repeated.
    repeated: FxHashMap<*const ast::Expr, Repeated>,
}

enum Repeated {
    Constant(Expr),
    Temporary(LocalId),
}

/// The text, if the initialiser is a string literal and `ty` is an array that suits it.
fn string_for<'a>(ty: &Type, expr: &'a ast::Expr) -> Option<&'a Text> {
    match (&ty.kind, &*expr.node) {
        (Kind::Array(element, _), ast::ExprKind::String(text)) => {
            let (element, wanted) = (element.integer()?, element_type(text.encoding));
            let suits = match wanted {
                Integer::Char => element.is_character(),
                _ => !element.is_character() && element.bits() == wanted.bits(),
            };
            suits.then_some(text)
        }
        (_, ast::ExprKind::Bracketed(inner)) => string_for(ty, inner),
        _ => None,
    }
}

impl Checker<'_> {
    /// Also gives the type, with an array's length filled in.
    pub(super) fn local_initialiser(
        &mut self,
        ty: &Type,
        initialiser: &Initialiser,
    ) -> Checked<(Type, Vec<Store>)> {
        let Flattened { ty, stores, .. } = self.flatten(ty, initialiser)?;
        let is_constant =
            |it: &Expr| constant::words(it).is_some() || constant::address(it).is_some();
        if let (Initialiser::List(_), false, true) = (
            initialiser,
            ty.is_scalar(),
            self.dialect.refuses(Standard::C99),
        ) && let Some(store) = stores.iter().find(|store| !is_constant(&store.value))
        {
            self.reporter.newer_feature(
                store.value.span,
                "lists of values that are not constants",
                Standard::C99,
            );
        }
        Ok((ty, stores))
    }

    pub(super) fn flatten(&mut self, ty: &Type, initialiser: &Initialiser) -> Checked<Flattened> {
        let span = initialiser.span();
        let sized = match &ty.kind {
            Kind::Array(element, Length::Unknown) => element,
            _ => ty,
        };
        if sized.size().is_none() {
            return fail(
                span,
                format!("cannot initialise `{ty}`, whose size is not known"),
            );
        }
        let mut walk = Walk {
            flexible_at: ty
                .size()
                .filter(|_| self.initialising == Initialising::Static),
            ..Walk::default()
        };
        let whole = Part {
            ty: ty.clone(),
            offset: 0,
            bits: None,
        };
        let length = self.initialise(&whole, initialiser, &mut walk)?;
        let mut ty = ty.clone();
        if let Kind::Array(_, unknown @ Length::Unknown) = &mut ty.kind {
            *unknown = Length::Fixed(length);
            if length == 0 {
                self.reporter.extension(span, "arrays of length 0");
            }
        }
        let words = ty.size().unwrap_or(0).max(walk.stores.extent);
        check_object_size(words.into(), span)?;
        Ok(Flattened {
            ty,
            words,
            stores: walk.stores.into_list(),
        })
    }

    /// Initialises the whole of `part`, and gives the number of elements if it is an array.
    fn initialise(
        &mut self,
        part: &Part,
        initialiser: &Initialiser,
        walk: &mut Walk,
    ) -> Checked<u32> {
        walk.stores.clear(part, initialiser.span())?;
        let expr = match initialiser {
            Initialiser::List(list) => {
                if list.node.is_empty() {
                    self.reporter
                        .newer_feature(list.span, "empty initialisers", Standard::C23);
                }
                return self.initialise_from_list(part, &list.node, walk);
            }
            Initialiser::Single(expr) => expr,
        };
        if let Some(text) = string_for(&part.ty, expr) {
            return self.initialise_string(part, text, expr.span, &mut walk.stores);
        } else if part.ty.is_array() {
            return fail(
                expr.span,
                format!(
                    "the array `{}` is initialised with a list in braces",
                    part.ty
                ),
            );
        }
        let value = self.initial_value(expr, walk)?;
        self.store(part, value, &mut walk.stores).map(|()| 0)
    }

    fn initialise_from_list(
        &mut self,
        part: &Part,
        items: &[(Vec<Designator>, Initialiser)],
        walk: &mut Walk,
    ) -> Checked<u32> {
        let is_string = |item: &Initialiser| matches!(item, Initialiser::Single(expr) if string_for(&part.ty, expr).is_some());
        if let [(designators, first), rest @ ..] = items
            && designators.is_empty()
            && (part.ty.is_scalar() || is_string(first))
        {
            if let Some((_, extra)) = rest.first() {
                self.excess(&part.ty, extra.span())?;
            }
            return self.initialise(part, first, walk);
        }
        let (mut cursor, mut length) = (vec![(part.clone(), 0)], 0);
        for (designators, item) in items {
            let cursors = match designators[..] {
                [] => vec![std::mem::take(&mut cursor)],
                _ => self.designate(part, designators, walk)?,
            };
            let is_range = usize::from(cursors.len() > 1);
            walk.ranges += is_range;
            for each in cursors {
                cursor = each;
                self.initialise_next(&mut cursor, item, walk)?;
                for (aggregate, index) in &cursor {
                    walk.stores.reach(aggregate, *index);
                }
            }
            walk.ranges -= is_range;
            length = length.max(cursor[0].1.saturating_add(1));
            advance(&mut cursor);
        }
        Ok(length)
    }

    fn initialise_next(
        &mut self,
        cursor: &mut Cursor,
        item: &Initialiser,
        walk: &mut Walk,
    ) -> Checked<()> {
        let mut value = None;
        loop {
            let Some(part) = current(cursor) else {
                return self.excess(&cursor[0].0.ty, item.span());
            };
            if part.ty.size().is_none() {
                if walk.flexible_at != Some(part.offset) {
                    return fail(
                        item.span(),
                        "a flexible array member can be initialised only at the end of a global or `static` struct",
                    );
                }
                self.reporter
                    .extension(item.span(), "initialisers for a flexible array member");
            }
            let expr = match item {
                Initialiser::Single(expr) if string_for(&part.ty, expr).is_none() => expr,
                _ => {
                    walk.stores.choose_members(cursor, item.span())?;
                    return self.initialise(&part, item, walk).map(drop);
                }
            };
            let checked = value
                .take()
                .map_or_else(|| self.initial_value(expr, walk), Ok)?;
            if part.ty.is_scalar()
                || (part.ty.is_record() && checked.ty.is_compatible(&part.ty.unqualified()))
            {
                walk.stores.choose_members(cursor, item.span())?;
                return self.store(&part, checked, &mut walk.stores);
            }
            value = Some(checked);
            cursor.push((part, 0));
        }
    }

    /// As in gcc, a value that has no place is left out.
    fn excess(&mut self, ty: &Type, span: Span) -> Checked<()> {
        if ty.layout().is_some_and(|layout| layout.is_damaged) {
            return Err(Failure::AlreadyReported);
        }
        self.violation(
            Warning::Constraint,
            span,
            format!("too many initialisers for `{ty}`"),
        );
        Ok(())
    }

    fn initial_value(&mut self, expr: &ast::Expr, walk: &mut Walk) -> Checked<Expr> {
        if walk.ranges == 0 {
            return self.value(expr);
        }
        let key = std::ptr::from_ref(expr);
        match walk.repeated.get(&key) {
            Some(Repeated::Constant(value)) => {
                return value.copy_of_constant().ok_or(Failure::AlreadyReported);
            }
            Some(&Repeated::Temporary(local)) => return Ok(self.recall(local, expr.span)),
            None => {}
        }
        let value = self.value(expr)?;
        if let Some(copy) = value.copy_of_constant() {
            walk.repeated.insert(key, Repeated::Constant(copy));
        } else if self.function.is_some() && self.initialising == Initialising::LocalOrNothing {
            let (assignment, local) = self.remember(value);
            self.preludes.push(assignment);
            walk.repeated.insert(key, Repeated::Temporary(local));
            return Ok(self.recall(local, expr.span));
        }
        Ok(value)
    }

    fn store(&mut self, part: &Part, value: Expr, stores: &mut Stores) -> Checked<()> {
        if self.initialising == Initialising::Constexpr
            && !constant::converts_exactly(&value, &part.ty)
        {
            return fail(
                value.span,
                format!(
                    "a `constexpr` needs a value that `{}` holds exactly",
                    part.ty.unqualified()
                ),
            );
        }
        let value = self.assignable(value, &part.ty, Purpose::Initialiser)?;
        stores.add(part, convert(value, &part.ty))
    }

    /// The cursors that a list of designators stands for. There are several only with a range.
    fn designate(
        &mut self,
        whole: &Part,
        designators: &[Designator],
        walk: &mut Walk,
    ) -> Checked<Vec<Cursor>> {
        let mut cursors = vec![Cursor::new()];
        let part_at = |cursor: &Cursor| current(cursor).unwrap_or_else(|| whole.clone());
        for designator in designators {
            // All the cursors are at parts of one type.
            let part = part_at(&cursors[0]);
            let (first, last) = match designator {
                Designator::Index(index) => (index, None),
                Designator::Range(first, last) => (first, Some(last)),
                Designator::Member(name) if !part.ty.is_record() => {
                    return fail(name.span, format!("`{}` has no members", part.ty));
                }
                Designator::Member(name) => {
                    self.reporter
                        .newer_feature(name.span, "designators", Standard::C99);
                    for index in member_path(&part.ty, name)? {
                        for cursor in &mut cursors {
                            cursor.push((part_at(cursor), index as u32));
                        }
                    }
                    continue;
                }
            };
            self.reporter
                .newer_feature(first.span, "designators", Standard::C99);
            let lowest = self.element_index(&part, first)?;
            let mut highest = lowest;
            if let Some(last) = last {
                self.reporter
                    .extension(first.span.to(last.span), "ranges in designators");
                highest = self.element_index(&part, last)?;
                let Some(more) = highest.checked_sub(lowest) else {
                    return fail(last.span, "this range is empty");
                };
                walk.repeats = walk
                    .repeats
                    .saturating_add(cursors.len().saturating_mul(more as usize));
                if walk.repeats > limits::REPEATED_ELEMENTS {
                    return Err(Diagnostic::limit(
                        last.span,
                        "repeated element",
                        limits::REPEATED_ELEMENTS,
                    )
                    .into());
                }
            }
            for outer in std::mem::take(&mut cursors) {
                for index in lowest..=highest {
                    cursors.push([&outer[..], &[(part_at(&outer), index)]].concat());
                }
            }
        }
        Ok(cursors)
    }

    fn element_index(&mut self, array: &Part, index: &ast::Expr) -> Checked<u32> {
        let number = self.integer_constant(index)?;
        match u32::try_from(number) {
            Ok(it) if array.ty.is_array() && it < u32::MAX && array.child(it).is_some() => Ok(it),
            _ => fail(
                index.span,
                format!("`{}` has no element {number}", array.ty),
            ),
        }
    }

    fn initialise_string(
        &mut self,
        part: &Part,
        text: &Text,
        span: Span,
        stores: &mut Stores,
    ) -> Checked<u32> {
        let length = text.units.len();
        for (index, &unit) in text.units.iter().enumerate() {
            let Some(element) = part.child(index as u32) else {
                let message = format!(
                    "this string has {}, too many for `{}`",
                    count(length, "character"),
                    part.ty
                );
                self.violation(Warning::Constraint, span, message);
                break;
            };
            stores.add(
                &element,
                convert(Expr::number(unit.into(), Integer::ULong, span), &element.ty),
            )?;
        }
        stores.reach(part, length as u32);
        Ok(length as u32 + 1)
    }
}
