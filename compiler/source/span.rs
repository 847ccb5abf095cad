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

/// One of a function's views of its variables.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ViewId(u32);
entity_impl!(ViewId, "view");

/// The state before one of the back end's instructions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MomentId(u32);
entity_impl!(MomentId, "moment");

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
    /// What the source's variables hold just before it. Only `-g` makes views, and no pass decides
    /// anything by these two.
    pub view: PackedOption<ViewId>,
    pub displacement: Displacement,
}

/// How far an instruction is from where the source has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Displacement {
    #[default]
    None,
    /// Memory has had a store too many or too few, so it may not be as the source has it here.
    PastStore,
    /// It runs at other times than its line does, so a debugger does not stop at it.
    OutOfLine,
}

impl Origin {
    pub fn displace(&mut self, displacement: Displacement) {
        self.displacement = self.displacement.max(displacement);
    }

    /// The same, for an instruction that a pass adds elsewhere.
    pub fn out_of_line(mut self) -> Self {
        self.displace(Displacement::OutOfLine);
        self
    }

    /// Without what is known of variables.
    pub fn place(self) -> Self {
        Self {
            inlined: self.inlined,
            ..self.span.into()
        }
    }
}

impl From<Span> for Origin {
    fn from(span: Span) -> Self {
        Self {
            span,
            ..Self::default()
        }
    }
}
