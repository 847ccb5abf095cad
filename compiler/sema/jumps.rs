//! The labels that `goto`, `break`, `continue` and `switch` lead to.

use super::tree::LabelId;
use super::types::Integer;
use crate::compiler::source::{Name, Span};
use crate::compiler::syntax::ast::Identifier;
use std::collections::BTreeMap;

/// Where jumps can go in the current function.
#[derive(Default)]
pub struct Jumps {
    pub labels: u32,
    pub named: BTreeMap<Name, NamedLabel>,
    pub break_to: Option<LabelId>,
    pub continue_to: Option<LabelId>,
    pub switch: Option<Cases>,
}

pub struct NamedLabel {
    pub id: LabelId,
    pub first_mention: Span,
    pub definition: Option<Span>,
}

pub struct Cases {
    pub ty: Integer,
    /// The key `None` is the default.
    pub labels: BTreeMap<Option<i128>, (LabelId, Span)>,
}

impl Jumps {
    pub fn new_label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId::from_u32(self.labels - 1)
    }

    pub fn named(&mut self, name: &Identifier) -> &mut NamedLabel {
        let id = self.new_label();
        self.named.entry(name.node.clone()).or_insert(NamedLabel {
            id,
            first_mention: name.span,
            definition: None,
        })
    }
}
