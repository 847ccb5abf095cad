//! The labels that `goto`, `break`, `continue` and `switch` lead to, and the scopes that a jump may
//! not enter.
//!
//! Those scopes begin at a declaration with a variable length in its type, or at a statement
//! expression. They are numbered as they open, so those inside one have the numbers from its own up
//! to its `end`. A jump is allowed if it starts in the innermost such scope of its label.

use super::tree::{LabelId, LocalId};
use super::types::Integer;
use crate::compiler::source::{Name, Span};
use crate::compiler::syntax::ast::Identifier;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct GuardId(u32);
entity_impl!(GuardId, "guard");

/// A scope that can be entered only at its start.
pub struct Guard {
    /// As a message names it.
    pub what: String,
    pub span: Span,
    parent: Option<GuardId>,
    /// The first guard that was opened after this one closed.
    end: Option<GuardId>,
    /// How many variable-length arrays exist inside it.
    arrays: usize,
}

pub struct Jump {
    pub to: LabelId,
    pub from: Option<GuardId>,
    pub span: Span,
}

/// Where jumps can go in the current function.
#[derive(Default)]
pub struct Jumps {
    labels: PrimaryMap<LabelId, Option<GuardId>>,
    pub arrays_at: SecondaryMap<LabelId, usize>,
    pub named: BTreeMap<Name, NamedLabel>,
    /// The labels that `__label__` declared, once their blocks have ended.
    pub retired: Vec<(Name, NamedLabel)>,
    pub break_to: Option<LabelId>,
    pub continue_to: Option<LabelId>,
    pub switch: Option<Cases>,
    guards: PrimaryMap<GuardId, Guard>,
    pub guard: Option<GuardId>,
    pub made: Vec<Jump>,
    /// The labels that `&&` has been applied to.
    pub addressed: Vec<LabelId>,
    pub dispatches: BTreeMap<Option<GuardId>, Dispatch>,
}

pub struct NamedLabel {
    pub id: LabelId,
    pub first_mention: Span,
    pub definition: Option<Span>,
    /// What `&&` gives for it.
    pub address: Option<usize>,
}

/// Where every `goto *` of one scope goes first, with its operand in `target`.
#[derive(Clone, Copy)]
pub struct Dispatch {
    pub label: LabelId,
    pub target: LocalId,
}

pub struct Cases {
    pub ty: Integer,
    /// Where the `switch` itself stands.
    pub guard: Option<GuardId>,
    /// By their lowest values.
    pub cases: BTreeMap<i128, Case>,
    pub default: Option<(LabelId, Span)>,
}

pub struct Case {
    pub highest: i128,
    pub label: LabelId,
    pub span: Span,
}

impl Jumps {
    /// A label at the current point.
    pub fn new_label(&mut self) -> LabelId {
        let label = self.labels.push(None);
        self.place(label);
        label
    }

    /// Moves a label to the current point.
    pub fn place(&mut self, label: LabelId) {
        self.labels[label] = self.guard;
        self.arrays_at[label] = self.arrays();
    }

    fn arrays(&self) -> usize {
        self.guard.map_or(0, |guard| self.guards[guard].arrays)
    }

    pub fn named(&mut self, name: &Identifier) -> &mut NamedLabel {
        let id = self.new_label();
        self.named.entry(name.node.clone()).or_insert(NamedLabel {
            id,
            first_mention: name.span,
            definition: None,
            address: None,
        })
    }

    pub fn enter(&mut self, what: String, span: Span) -> GuardId {
        let (parent, arrays) = (self.guard, self.arrays());
        let id = self.guards.push(Guard {
            what,
            span,
            parent,
            end: None,
            arrays,
        });
        *self.guard.insert(id)
    }

    pub fn enter_scope_of(&mut self, name: &Identifier) -> GuardId {
        self.enter(
            format!(
                "the scope of `{}`, whose type has a variable length",
                name.node
            ),
            name.span,
        )
    }

    pub fn enter_array(&mut self, name: &Identifier) {
        let id = self.enter_scope_of(name);
        self.guards[id].arrays += 1;
    }

    /// Closes the guards that are inside `outer`.
    pub fn leave_to(&mut self, outer: Option<GuardId>) {
        while let Some(id) = self.guard.filter(|_| self.guard != outer) {
            self.guards[id].end = Some(self.guards.next_key());
            self.guard = self.guards[id].parent;
        }
    }

    /// The guard that a jump would enter, if there is one.
    pub fn entered_by(&self, from: Option<GuardId>, to: LabelId) -> Option<&Guard> {
        let id = self.labels[to]?;
        let guard = &self.guards[id];
        let is_inside = |from| id <= from && guard.end.is_none_or(|end| from < end);
        (!from.is_some_and(is_inside)).then_some(guard)
    }
}
