//! The register allocators that there are to choose from.

/// Which algorithm gives variables their registers: `--allocator`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Allocator {
    /// r16c's own, in which the variables with most to lose choose first.
    #[default]
    Priority,
    /// Optimistic graph colouring.
    ChaitinBriggs,
    /// One sweep over the variables' intervals.
    LinearScan,
    /// No variable gets a register.
    SpillAll,
}

impl Allocator {
    /// Every allocator, with the default first.
    pub const ALL: &[Self] = &[
        Self::Priority,
        Self::ChaitinBriggs,
        Self::LinearScan,
        Self::SpillAll,
    ];

    /// What `--allocator` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Priority => "priority",
            Self::ChaitinBriggs => "chaitin-briggs",
            Self::LinearScan => "linear-scan",
            Self::SpillAll => "spill-all",
        }
    }

    /// The allocator with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.name() == name)
    }
}
