//! The warnings, and which of them the user wants.

use super::{Dialect, Standard, Strictness};
use rustc_hash::FxHashMap;

/// How a warning is treated when no option names it. The classes are gcc 14's.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// Valid C that is probably a mistake.
    Advice,
    /// The same, but shown only when it is asked for.
    OnRequest,
    /// Breaks a rule of C in a way that has a plain meaning. `-pedantic-errors` refuses it.
    Violation,
    /// The same, but so common that it is shown only when it is asked for.
    QuietViolation,
    /// Breaks a rule of C, and is an error but for `-fpermissive` or `-std=c89`.
    Serious,
    /// The same, except that it is valid C89.
    OldHabit,
}

/// The smallest of gcc's groups that has a warning.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Alone,
    Unused,
    All,
    Extra,
    /// gcc has it in `-Wextra`, but it is too useful to leave out of `-Wall`.
    AllOrExtra,
}

/// Declares [`Warning`] from one table: variant, command-line name, class and group.
macro_rules! warnings {
    ($($variant:ident $name:literal $class:ident $group:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Warning { $($variant),* }

        impl Warning {
            const VARIANTS: &[Warning] = &[$(Warning::$variant),*];

            pub fn name(self) -> &'static str {
                match self { $(Warning::$variant => $name),* }
            }

            fn class(self) -> Class {
                match self { $(Warning::$variant => Class::$class),* }
            }

            fn group(self) -> Group {
                match self { $(Warning::$variant => Group::$group),* }
            }
        }
    };
}

warnings! {
    Address "address" OnRequest All,
    AllocSize "alloc-size" OnRequest Extra,
    ArrayBounds "array-bounds" Advice All,
    ArrayCompare "array-compare" OnRequest All,
    Attributes "attributes" Advice Alone,
    BoolCompare "bool-compare" OnRequest All,
    BoolOperation "bool-operation" OnRequest All,
    BitFieldWidth "bit-field-width" Serious Alone,
    BuiltinMismatch "builtin-declaration-mismatch" Advice Alone,
    ByteCast "byte-cast" Advice Alone,
    CompareDistinctPointers "compare-distinct-pointer-types" Violation Alone,
    Constraint "constraint" Violation Alone,
    Cpp "cpp" Advice Alone,
    DanglingElse "dangling-else" OnRequest All,
    DiscardedQualifiers "discarded-qualifiers" Violation Alone,
    DivisionByZero "div-by-zero" Advice Alone,
    EmptyBody "empty-body" Advice Alone,
    EndifLabels "endif-labels" Violation Alone,
    ExtraTokens "extra-tokens" Violation Alone,
    Format "format" Advice All,
    FreeNonheapObject "free-nonheap-object" Advice Alone,
    ImplicitFunction "implicit-function-declaration" OldHabit All,
    ImplicitInt "implicit-int" OldHabit All,
    IncompatiblePointers "incompatible-pointer-types" Serious Alone,
    IntConversion "int-conversion" Serious Alone,
    LateWidening "late-widening" Advice Alone,
    LogicalNotParentheses "logical-not-parentheses" OnRequest All,
    LogicalOp "logical-op" OnRequest Extra,
    MacroRedefined "macro-redefined" Violation Alone,
    Main "main" Advice All,
    MemsetByte "memset-byte" Advice Alone,
    MemsetEltSize "memset-elt-size" OnRequest All,
    MemsetTransposedArgs "memset-transposed-args" OnRequest All,
    MisleadingIndentation "misleading-indentation" OnRequest All,
    Multichar "multichar" Advice Alone,
    MultistatementMacros "multistatement-macros" OnRequest All,
    OldStyleDefinition "old-style-definition" OldHabit Alone,
    Overflow "overflow" Advice Alone,
    Parentheses "parentheses" Advice All,
    Pedantic "pedantic" QuietViolation Alone,
    PointerCompare "pointer-compare" Advice Alone,
    PointerSign "pointer-sign" QuietViolation All,
    ReturnLocalAddress "return-local-addr" Advice Alone,
    ReturnMismatch "return-mismatch" Serious All,
    ReturnType "return-type" Advice All,
    SequencePoint "sequence-point" OnRequest All,
    ShiftCount "shift-count-overflow" Advice Alone,
    SizeofArrayArgument "sizeof-array-argument" Advice Alone,
    SizeofPointerDiv "sizeof-pointer-div" OnRequest All,
    SizeofPointerMemaccess "sizeof-pointer-memaccess" OnRequest All,
    StringCompare "string-compare" OnRequest AllOrExtra,
    Switch "switch" OnRequest All,
    TautologicalCompare "tautological-compare" OnRequest All,
    Trigraphs "trigraphs" Advice All,
    TypeLimits "type-limits" OnRequest AllOrExtra,
    Uninitialised "uninitialized" Advice All,
    UnusedFunction "unused-function" OnRequest Unused,
    UnusedValue "unused-value" Advice Unused,
    UnusedVariable "unused-variable" Advice Unused,
    XorUsedAsPow "xor-used-as-pow" Advice Alone,

    // Second uses of a name, for those of its cases that wait to be asked for.
    Precedence "parentheses" OnRequest All,
}

/// How many rows at the end of the table use a name again.
const SECOND_USES: usize = 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Severity {
    Ignored,
    Warning,
    Error,
}

impl Warning {
    /// One for each name.
    pub const ALL: &[Warning] = Self::VARIANTS
        .split_at(Self::VARIANTS.len() - SECOND_USES)
        .0;

    /// The note that says how to be rid of the message.
    pub fn way_out(self, is_error: bool) -> String {
        let name = self.name();
        match self.class() {
            Class::OldHabit if is_error => {
                format!("`-std=gnu89` accepts this, and so does `-Wno-{name}`")
            }
            Class::Serious if is_error => {
                format!("`-fpermissive` accepts this, and so does `-Wno-{name}`")
            }
            _ => format!("`-Wno-{name}` turns this warning off"),
        }
    }

    pub(super) fn usual_severity(self, dialect: Dialect) -> Severity {
        let is_c89 = dialect.standard == Standard::C89;
        match (self.class(), dialect.strictness) {
            (Class::Advice, _) => Severity::Warning,
            (Class::OnRequest, _) => Severity::Ignored,
            (Class::OldHabit, _) if is_c89 => Severity::Ignored,
            (_, Strictness::Pedantic) => Severity::Error,
            (Class::QuietViolation, _) => Severity::Ignored,
            (Class::Violation, _) | (_, Strictness::Permissive) => Severity::Warning,
            (Class::Serious, _) if is_c89 => Severity::Warning,
            (Class::Serious | Class::OldHabit, Strictness::Usual) => Severity::Error,
        }
    }
}

/// How many warnings an option is about. As in gcc, the narrower option wins, whichever comes
/// first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Breadth {
    One,
    Group,
    All,
}

/// The warnings that a name stands for.
fn named(name: &str) -> Option<(Vec<Warning>, Breadth)> {
    let (groups, breadth): (&[Group], _) = match name {
        "all" => (
            &[Group::All, Group::AllOrExtra, Group::Unused],
            Breadth::All,
        ),
        "extra" => (&[Group::Extra, Group::AllOrExtra], Breadth::All),
        "unused" => (&[Group::Unused], Breadth::Group),
        _ => {
            let all = Warning::VARIANTS.iter().copied();
            let namesakes: Vec<_> = all.filter(|warning| warning.name() == name).collect();
            return (!namesakes.is_empty()).then_some((namesakes, Breadth::One));
        }
    };
    let is_member = |warning: &Warning| groups.contains(&warning.group());
    let members = Warning::VARIANTS
        .iter()
        .copied()
        .filter(is_member)
        .collect();
    Some((members, breadth))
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

    /// Whether an option has said no to this very warning, as `-Wno-NAME` does.
    fn is_refused_by_name(&self, warning: Warning) -> bool {
        self.0.get(&warning) == Some(&(false, Breadth::One))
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
    pub fn severity(&self, warning: Warning, dialect: Dialect) -> Severity {
        let usual = warning.usual_severity(dialect);
        // What is an error to begin with gives way only to an option that names it.
        let is_excused =
            self.shown.is_refused_by_name(warning) || self.errors.is_refused_by_name(warning);
        if usual == Severity::Error && !is_excused {
            return Severity::Error;
        }
        let is_shown = self
            .shown
            .get(warning)
            .unwrap_or(usual != Severity::Ignored);
        if self.silent || !is_shown {
            Severity::Ignored
        } else if self.errors.get(warning) == Some(true) {
            Severity::Error
        } else {
            Severity::Warning
        }
    }

    /// Applies the text after `-W`, and says whether it meant anything.
    pub fn apply(&mut self, option: &str) -> bool {
        let (name, is_on) = option
            .strip_prefix("no-")
            .map_or((option, true), |name| (name, false));
        match name.split_once('=') {
            None if name == "error" => self.errors.set(Warning::VARIANTS, is_on, Breadth::All),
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
