//! Locals that the compiler adds, so that a value is worked out once and used several times.

use super::Checker;
use super::tree::{Expr, ExprKind, Local, LocalId};
use super::types::Type;
use crate::compiler::source::Span;

impl Checker<'_> {
    /// A local with no name. There must be a function.
    pub(super) fn temporary(&mut self, ty: Type, span: Span) -> LocalId {
        self.push_local(Local {
            name: None,
            ty,
            span,
            scope: span,
            is_register: false,
        })
    }

    /// Gives the assignment of `value` to a new temporary, and the temporary.
    pub(super) fn remember(&mut self, value: Expr) -> (Expr, LocalId) {
        let local = self.temporary(value.ty.clone(), value.span);
        (assign_to(local, value), local)
    }

    pub(super) fn recall(&mut self, local: LocalId, span: Span) -> Expr {
        let ty = self.state().locals[local].ty.clone();
        let place = Expr::new(ExprKind::Local(local), ty.clone(), span);
        Expr::new(ExprKind::Load(place), ty, span)
    }
}

/// `local = value`, where the two have one type.
pub fn assign_to(local: LocalId, value: Expr) -> Expr {
    let target = Expr::new(ExprKind::Local(local), value.ty.clone(), value.span);
    assign(target, value)
}

pub fn assign(target: Expr, value: Expr) -> Expr {
    let (ty, span) = (value.ty.clone(), value.span);
    let kind = ExprKind::Assign {
        target,
        value,
        reads_target: false,
        yields_previous: false,
    };
    Expr::new(kind, ty, span)
}
