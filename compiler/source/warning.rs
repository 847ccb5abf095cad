//! The warnings, and which of them the user wants.

use rustc_hash::FxHashMap;

/// Declares [`Warning`] from one table: variant and command-line name.
macro_rules! warnings {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Warning { $($variant),* }

        impl Warning {
            pub const ALL: &[Warning] = &[$(Warning::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Warning::$variant => $name),* }
            }
        }
    };
}

warnings! {
    ArrayBounds "array-bounds",
    Attributes "attributes",
    ByteCast "byte-cast",
    Cpp "cpp",
    DivisionByZero "div-by-zero",
    EmptyBody "empty-body",
    Format "format",
    Main "main",
    Multichar "multichar",
    Overflow "overflow",
    Parentheses "parentheses",
    ReturnLocalAddress "return-local-addr",
    ReturnType "return-type",
    ShiftCount "shift-count-overflow",
    Trigraphs "trigraphs",
    Uninitialised "uninitialized",
    UnusedFunction "unused-function",
    UnusedValue "unused-value",
    UnusedVariable "unused-variable",
}

/// The warnings that gcc's `-Wall` stands for, as far as RC has them.
const IN_ALL: [Warning; 10] = {
    use Warning::*;
    [
        ArrayBounds,
        Format,
        Main,
        Parentheses,
        ReturnType,
        Trigraphs,
        Uninitialised,
        UnusedFunction,
        UnusedValue,
        UnusedVariable,
    ]
};

/// How many warnings an option is about. As in gcc, the narrower option wins, whichever comes
/// first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Breadth {
    One,
    Group,
    All,
}

/// The warnings that a name stands for. Every warning of gcc's `-Wextra` and `-Wpedantic` that RC
/// has is on anyway.
fn named(name: &str) -> Option<(Vec<Warning>, Breadth)> {
    use Warning::*;
    Some(match name {
        "all" => (IN_ALL.into(), Breadth::All),
        "extra" | "pedantic" => (Vec::new(), Breadth::All),
        "unused" => (
            vec![UnusedFunction, UnusedValue, UnusedVariable],
            Breadth::Group,
        ),
        _ => (
            vec![*Warning::ALL.iter().find(|warning| warning.name() == name)?],
            Breadth::One,
        ),
    })
}

/// A yes or a no for each warning that an option has spoken of.
#[derive(Clone, Debug, Default)]
struct Choices(FxHashMap<Warning, (bool, Breadth)>);

impl Choices {
    fn set(&mut self, warnings: &[Warning], choice: bool, breadth: Breadth) {
        for &warning in warnings {
            if self
                .0
                .get(&warning)
                .is_none_or(|&(_, earlier)| breadth <= earlier)
            {
                self.0.insert(warning, (choice, breadth));
            }
        }
    }

    fn get(&self, warning: Warning) -> Option<bool> {
        self.0.get(&warning).map(|&(choice, _)| choice)
    }
}

/// What the `-w` and `-W` options have asked for.
#[derive(Clone, Debug, Default)]
pub struct WarningPolicy {
    shown: Choices,
    errors: Choices,
    pub silent: bool,
}

impl WarningPolicy {
    pub fn shows(&self, warning: Warning) -> bool {
        !self.silent
            && self
                .shown
                .get(warning)
                .unwrap_or(warning != Warning::UnusedFunction)
    }

    pub fn is_error(&self, warning: Warning) -> bool {
        self.errors.get(warning).unwrap_or(false)
    }

    /// Applies the text after `-W`, and says whether it meant anything.
    pub fn apply(&mut self, option: &str) -> bool {
        let (name, is_on) = option
            .strip_prefix("no-")
            .map_or((option, true), |name| (name, false));
        match name.split_once('=') {
            None if name == "error" => self.errors.set(Warning::ALL, is_on, Breadth::All),
            Some(("error", name)) => {
                let Some((warnings, breadth)) = named(name) else {
                    return false;
                };
                // Even `-Werror=all` is narrower than a plain `-Werror`.
                self.errors.set(
                    &warnings,
                    is_on,
                    if breadth == Breadth::One {
                        breadth
                    } else {
                        Breadth::Group
                    },
                );
                if is_on {
                    self.shown.set(&warnings, true, breadth);
                }
            }
            // Some of gcc's warnings have levels, of which 0 is off.
            Some((name @ ("format" | "array-bounds"), level @ ("0" | "1" | "2"))) if is_on => {
                return self.show(name, level != "0");
            }
            _ => return self.show(name, is_on),
        }
        true
    }

    fn show(&mut self, name: &str, is_on: bool) -> bool {
        let Some((warnings, breadth)) = named(name) else {
            return false;
        };
        self.shown.set(&warnings, is_on, breadth);
        true
    }
}
