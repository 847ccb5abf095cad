//! Warns of a pointer conversion that takes a number apart into 8-bit bytes, which RC does not
//! have. A pointer is followed through `void *`, also by way of a local variable.

use super::Checker;
use super::tree::{Expr, ExprKind, LocalId};
use super::types::{Integer, Type};
use crate::compiler::source::{Span, Warning};

impl Checker<'_> {
    pub(super) fn warn_about_bytes(&mut self, pointer: &Expr, to: &Type, span: Span) {
        let (Some(source), Some(target)) = (self.real_pointee(pointer), to.pointee()) else {
            return;
        };
        // A `char` does hold any word, so `void *` to `char *` is the usual way to copy an object.
        let is_hidden = pointer.ty.pointee().is_some_and(Type::is_void);
        let has_octets = is_octet(source.innermost()) || is_octet(target);
        if assumes_octets(source.innermost(), target) && (has_octets || !is_hidden) {
            let message = format!(
                "this conversion from `{}` to `{to}` seems to assume 8-bit bytes",
                source.pointer()
            );
            let help = "a `char` in RC holds 16 bits; take bytes apart with `>>` and `&`";
            self.warn(Warning::ByteCast, span, message, help);
        }
    }

    /// Notes what a local has been given, if it is a `void *`.
    pub(super) fn note_pointee(&mut self, local: LocalId, value: &Expr) {
        if value.ty.pointee().is_some_and(Type::is_void) {
            match self.real_pointee(value) {
                Some(pointee) => self.state().pointees.insert(local, pointee),
                None => self.state().pointees.remove(&local),
            };
        }
    }

    /// What a pointer pointed to before it became a `void *`.
    fn real_pointee(&self, pointer: &Expr) -> Option<Type> {
        match (&*pointer.kind, pointer.ty.pointee()?) {
            (_, pointee) if !pointee.is_void() => Some(pointee.clone()),
            (ExprKind::Convert(inner), _) => self.real_pointee(inner),
            (ExprKind::Load(place), _) => match *place.kind {
                ExprKind::Local(id) => self.function.as_ref()?.pointees.get(&id).cloned(),
                _ => None,
            },
            _ => None,
        }
    }
}

fn is_octet(ty: &Type) -> bool {
    ty.integer().is_some_and(|integer| integer.bits() == 8)
}

fn assumes_octets(source: &Type, target: &Type) -> bool {
    let is_character = |ty: &Type| ty.integer().is_some_and(Integer::is_character);
    let is_number = |ty: &Type| ty.is_arithmetic() && !is_character(ty);
    (is_character(target) && is_number(source))
        || (is_octet(target) && source.is_record())
        || (is_octet(source) && is_number(target))
}
