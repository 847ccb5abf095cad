//! The typed indices into a shadow program's tables.

use serde::{Deserialize, Serialize};

macro_rules! indices {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

indices! {
    SymbolId,
    FunctionId,
    DeclarationId,
    /// A stretch of source.
    Site,
    /// Counted within one function, as are the next three.
    Register,
    StepId,
    LocalId,
    /// The first is the whole function's, and each comes after the one that it is inside.
    ScopeId,
}
