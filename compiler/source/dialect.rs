//! Which C a file is written in, and how strictly it is read: `-std=` and its kin.

/// The editions of ISO C, oldest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standard {
    C89,
    C99,
    #[default]
    C11,
    C17,
    C23,
}

impl Standard {
    pub fn name(self) -> &'static str {
        match self {
            Self::C89 => "C89",
            Self::C99 => "C99",
            Self::C11 => "C11",
            Self::C17 => "C17",
            Self::C23 => "C23",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// `-fpermissive`: mismatched pointers and the habits of C89 are only warnings.
    Permissive,
    #[default]
    Usual,
    /// `-pedantic-errors`: whatever the standard does not allow is an error.
    Pedantic,
}

/// The default is `-std=gnu11`, which is also how the library is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dialect {
    pub standard: Standard,
    /// `-std=c11` and not `-std=gnu11`.
    pub is_iso: bool,
    pub strictness: Strictness,
    /// `-trigraphs`.
    pub has_trigraphs: bool,
    /// `-fwrapv`.
    pub signed_overflow_wraps: bool,
}

impl Dialect {
    /// The dialect that `-std=` names, by any of gcc's spellings.
    pub fn named(name: &str) -> Option<Self> {
        let (year, is_iso) = match name.strip_prefix("gnu") {
            Some(year) => (year, false),
            None => (
                name.strip_prefix("iso9899:").or(name.strip_prefix('c'))?,
                true,
            ),
        };
        let standard = match year {
            "89" | "90" | "1990" | "199409" => Standard::C89,
            "99" | "9x" | "1999" | "199x" => Standard::C99,
            "11" | "1x" | "2011" => Standard::C11,
            "17" | "18" | "2017" | "2018" => Standard::C17,
            "23" | "2x" | "2024" => Standard::C23,
            _ => return None,
        };
        Some(Self {
            standard,
            is_iso,
            ..Self::default()
        })
    }

    /// A name that [`Self::named`] takes.
    pub fn name(self) -> String {
        let prefix = if self.is_iso { "c" } else { "gnu" };
        self.standard.name().replace('C', prefix)
    }

    /// Whether a feature that came with the standard `since` must be refused. An older standard
    /// takes nothing away without `-pedantic-errors`.
    pub fn refuses(self, since: Standard) -> bool {
        self.strictness == Strictness::Pedantic && self.standard < since
    }

    /// Whether `f()` means `f(void)`. C23 says so, but that would refuse older programs.
    pub fn requires_prototypes(self) -> bool {
        self.strictness == Strictness::Pedantic && self.standard >= Standard::C23
    }
}
