//! Named labels, `goto`, and GNU's labels as values.
//!
//! A label's address is only a small number, and `goto *` is a switch on it. So the IR needs nothing
//! new, and the back end makes a jump table of it as of any other switch. All the `goto *`s of one
//! scope share the first one's switch, which would otherwise be repeated at each.
//!
//! ```text
//! written                     meant
//! p = &&again;                p = 1;
//! goto *p;                    target = p; dispatch: switch (target) { case 1: goto again; ... }
//! goto *q;                    target = q; goto dispatch;
//! ```

use super::conversions::convert;
use super::jumps::{Dispatch, Jump};
use super::scope::redefinition;
use super::temporaries::assign_to;
use super::tree::{Destinations, Expr, ExprKind, LabelId, Stmt};
use super::types::{Integer, Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, limits};
use crate::compiler::syntax::ast::{self, Identifier, Label, StmtKind};

/// No label's address is a null pointer.
const FIRST_ADDRESS: usize = 1;

impl Checker<'_> {
    pub(super) fn label(&mut self, label: &Label, span: Span) -> Stmt {
        let result = match label {
            Label::Named(name) => self.define_label(name),
            Label::Case(value) => self.case(value, None),
            Label::CaseRange(first, last) => self.case(first, Some(last)),
            Label::Default => self.default_case(span),
        };
        self.recover(result)
            .map_or(Stmt::Block(Vec::new()), Stmt::Label)
    }

    fn define_label(&mut self, name: &Identifier) -> Checked<LabelId> {
        self.state().usage.has_label = true;
        let label = self.jumps().named(name);
        if let Some(first) = label.definition.replace(name.span) {
            return Err(redefinition(
                &format!("the label `{}`", name.node),
                name.span,
                first,
            ));
        }
        let id = label.id;
        self.jumps().place(id);
        Ok(id)
    }

    /// Runs `check` on a block, in which the labels that its `__label__`s name are new ones.
    pub(super) fn with_local_labels<T>(
        &mut self,
        block: &[ast::Stmt],
        check: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut hidden = Vec::new();
        for statement in block {
            if let StmtKind::LocalLabels(names) = &*statement.node {
                self.reporter.extension(statement.span, "`__label__`");
                for name in names {
                    hidden.push((name.node.clone(), self.jumps().named.remove(&name.node)));
                }
            }
        }
        let result = check(self);
        let jumps = self.jumps();
        for (name, outer) in hidden.into_iter().rev() {
            jumps.retired.extend(jumps.named.remove_entry(&name));
            jumps.named.extend(outer.map(|outer| (name, outer)));
        }
        result
    }

    pub(super) fn goto(&mut self, name: &Identifier, span: Span) -> Stmt {
        let jumps = self.jumps();
        let (to, from) = (jumps.named(name).id, jumps.guard);
        jumps.made.push(Jump { to, from, span });
        Stmt::Goto(to, span)
    }

    pub(super) fn label_address(&mut self, name: &Identifier, span: Span) -> Checked<Expr> {
        if self.function.is_none() {
            return fail(
                span,
                "a label's address can only be taken inside its function",
            );
        }
        self.reporter.extension(span, "the addresses of labels");
        let jumps = self.jumps();
        let next = FIRST_ADDRESS + jumps.addressed.len();
        let label = jumps.named(name);
        let (id, address) = (label.id, *label.address.get_or_insert(next));
        if address > u16::MAX.into() {
            return Err(Diagnostic::limit(span, "label address", u16::MAX).into());
        } else if address == next {
            jumps.addressed.push(id);
        }
        Ok(Expr::new(
            ExprKind::Integer(address as i128),
            Type::from(Kind::Void).pointer(),
            span,
        ))
    }

    pub(super) fn computed_goto(&mut self, address: &ast::Expr, span: Span) -> Checked<Stmt> {
        self.reporter.extension(span, "`goto *`");
        let address = self.value(address)?;
        if address.ty.pointee().is_none() {
            return fail(
                address.span,
                format!("`goto *` needs a pointer, and this is `{}`", address.ty),
            );
        }
        let guard = self.jumps().guard;
        let (dispatch, onward) = match self.jumps().dispatches.get(&guard) {
            Some(&dispatch) => (dispatch, vec![Stmt::Goto(dispatch.label, span)]),
            None => {
                let label = self.jumps().new_label();
                let target = self.temporary(Integer::UInt.into(), span);
                let switch = Stmt::Dispatch(label, self.recall(target, span));
                (Dispatch { label, target }, vec![Stmt::Label(label), switch])
            }
        };
        self.jumps().dispatches.insert(guard, dispatch);
        let assignment = assign_to(dispatch.target, convert(address, &Integer::UInt.into()));
        Ok(Stmt::Block(vec![
            Stmt::Expression(assignment),
            Stmt::Block(onward),
        ]))
    }

    /// For each dispatch, the labels that it can reach without entering a scope, by their addresses.
    pub(super) fn destinations(&mut self) -> Destinations {
        let (jumps, mut all) = (self.jumps(), Destinations::new());
        for (&from, dispatch) in &jumps.dispatches {
            for (address, &to) in (FIRST_ADDRESS as u16..=u16::MAX).zip(&jumps.addressed) {
                if jumps.entered_by(from, to).is_none() {
                    all[dispatch.label].push((address, to));
                }
            }
        }
        all
    }

    /// The checks that must wait for the end of the function.
    pub(super) fn check_jumps(&mut self) {
        let jumps = self.jumps();
        let mut labels = std::mem::take(&mut jumps.retired);
        labels.extend(std::mem::take(&mut jumps.named));
        let (defined, missing): (Vec<_>, Vec<_>) = labels
            .iter()
            .partition(|(_, label)| label.definition.is_some());
        let mut errors = Vec::new();
        for (name, label) in missing.into_iter().take(limits::ERRORS) {
            let error = Diagnostic::error(
                label.first_mention,
                format!("there is no label `{name}` in this function"),
            );
            errors.push(error.suggest(name, defined.iter().map(|(name, _)| &**name)));
        }
        for jump in &jumps.made {
            if let Some(guard) = jumps.entered_by(jump.from, jump.to) {
                let error = Diagnostic::error(jump.span, format!("this jumps into {}", guard.what));
                errors.push(error.secondary(guard.span, "which begins here"));
            }
        }
        for error in errors {
            self.recover::<()>(Err(error.into()));
        }
    }
}
