//! Positions in source text.

use cranelift_entity::entity_impl;
use cranelift_entity::packed_option::PackedOption;

/// One use of a macro.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ExpansionId(u32);
entity_impl!(ExpansionId, "expansion");

/// One call that the optimiser replaced with its callee's body.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InlineId(u32);
entity_impl!(InlineId, "inline");

/// A range of bytes. All files share one numbering, which starts at 1, so the default span is
/// nowhere.
///
/// Text that came out of a macro has the span of the macro's use, and names the expansion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
    pub expansion: PackedOption<ExpansionId>,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self {
            start: start as u32,
            end: end as u32,
            expansion: None.into(),
        }
    }

    pub fn is_nowhere(self) -> bool {
        self.start == 0
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        let expansion = if self.expansion == last.expansion {
            self.expansion
        } else {
            None.into()
        };
        Span {
            start: self.start,
            end: self.end.max(last.end),
            expansion,
        }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span {
            start: self.end,
            ..self
        }
    }
}

/// Where an instruction came from: its source, and the inlined call that brought it into its
/// present function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin {
    pub span: Span,
    pub inlined: PackedOption<InlineId>,
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Self {
            span,
            inlined: None.into(),
        }
    }
}
