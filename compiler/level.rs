//! The optimisation levels, which the optimiser and the back end both follow.

/// How hard to optimise, and for what.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Not at all: every variable stays in memory, where the debugger can see it.
    O0,
    /// The cheap, local passes.
    O1,
    /// For speed.
    #[default]
    O2,
    /// For size.
    Os,
}

/// Whether the emulator checks the program as it runs: `--sanitize`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sanitize {
    /// It does not.
    #[default]
    Off,
    /// It stops at the first misuse of memory, of an unset value or of arithmetic.
    On,
    /// The same, and at the end it looks for blocks that nothing points to.
    WithLeaks,
}
