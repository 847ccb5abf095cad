//! The warnings, and which of them the user wants.

/// Declares [`Warning`] from one table: variant and command-line name.
macro_rules! warnings {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

/// What the `-w` and `-W` options have asked for.
#[derive(Clone, Debug)]
pub struct WarningPolicy {
    off: Vec<Warning>,
    pub are_errors: bool,
    pub silent: bool,
}

impl Default for WarningPolicy {
    fn default() -> Self {
        Self { off: vec![Warning::UnusedFunction], are_errors: false, silent: false }
    }
}

impl WarningPolicy {
    pub fn shows(&self, warning: Warning) -> bool {
        !self.silent && !self.off.contains(&warning)
    }

    /// Applies the text after `-W`, and says whether it meant anything.
    pub fn apply(&mut self, option: &str) -> bool {
        let (name, on) = option.strip_prefix("no-").map_or((option, true), |name| (name, false));
        let chosen = |warning: &Warning| match name {
            "all" | "extra" => true,
            "unused" => warning.name().starts_with("unused"),
            _ => warning.name() == name,
        };
        self.off.retain(|warning| !chosen(warning));
        self.off.extend(Warning::ALL.iter().filter(|warning| !on && chosen(warning)));
        if name == "error" {
            self.are_errors = on;
        }
        matches!(name, "error" | "pedantic") || Warning::ALL.iter().any(chosen)
    }
}
