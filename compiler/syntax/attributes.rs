//! Attributes, in GNU's `__attribute__((...))` and in C23's `[[...]]`.
//!
//! They may stand almost anywhere, so they are taken out before parsing, and each is noted on the
//! word that follows it. A declaration then collects those of its own words.

use super::token::Token;
use crate::compiler::source::{Diagnostic, Reporter, Standard, Warning};
use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Inlining {
    #[default]
    Allowed,
    Never,
    Always,
}

/// What the attributes that have an effect ask for.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Attributes {
    pub inlining: Inlining,
    pub never_returns: bool,
    pub may_be_unused: bool,
    /// Another file's definition wins over this one.
    pub is_weak: bool,
    /// `inline` means what it did in gnu89.
    pub is_gnu_inline: bool,
}

/// A correct program does the same without these: they are hints, checks, or about padding and
/// linkers that these machines do not have.
const HARMLESS: &str = "access aligned alloc_align alloc_size artificial assume assume_aligned \
    cdecl cold common const counted_by deprecated designated_init error externally_visible \
    fallthrough flatten format format_arg gcc_struct hot leaf malloc may_alias \
    no_instrument_function no_icf no_reorder no_sanitize no_sanitize_address \
    no_sanitize_undefined no_stack_protector noclone nocommon nodiscard nonnull nonstring noplt \
    nothrow optimize packed pure reproducible retain returns_nonnull returns_twice section \
    sentinel target unavailable unsequenced visibility warn_unused_result warning";

impl Attributes {
    /// `None` if the attribute is unknown, or has a meaning that RC does not give it.
    fn named(name: &str) -> Option<Self> {
        let mut result = Self::default();
        match name.trim_matches('_') {
            "noinline" | "noipa" => result.inlining = Inlining::Never,
            "always_inline" => result.inlining = Inlining::Always,
            "noreturn" | "Noreturn" => result.never_returns = true,
            "unused" | "maybe_unused" | "used" => result.may_be_unused = true,
            "weak" => result.is_weak = true,
            "gnu_inline" => result.is_gnu_inline = true,
            name => _ = HARMLESS.split(' ').find(|&harmless| harmless == name)?,
        }
        Some(result)
    }

    pub fn with(self, later: Self) -> Self {
        Self {
            inlining: match later.inlining {
                Inlining::Allowed => self.inlining,
                wish => wish,
            },
            never_returns: self.never_returns || later.never_returns,
            may_be_unused: self.may_be_unused || later.may_be_unused,
            is_weak: self.is_weak || later.is_weak,
            is_gnu_inline: self.is_gnu_inline || later.is_gnu_inline,
        }
    }
}

/// Lists only what was asked for, to keep `--emit ast` short.
impl fmt::Debug for Attributes {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let all = [
            (self.inlining == Inlining::Never, "noinline"),
            (self.inlining == Inlining::Always, "always_inline"),
            (self.never_returns, "noreturn"),
            (self.may_be_unused, "unused"),
            (self.is_weak, "weak"),
            (self.is_gnu_inline, "gnu_inline"),
        ];
        let asked = all.iter().filter(|(is_set, _)| *is_set);
        f.debug_list().entries(asked.map(|(_, name)| name)).finish()
    }
}

pub fn is_known(name: &str) -> bool {
    Attributes::named(name).is_some()
}

/// Consumes a list of attributes, if `rest` starts with one.
pub fn take(rest: &mut &[Token], reporter: &mut Reporter) -> Option<Attributes> {
    let start = rest.first()?.span;
    match *rest {
        [first, ..] if first.is("__attribute__") || first.is("__attribute") => *rest = &rest[1..],
        [first, second, ..] if first.is("[") && second.is("[") => {
            reporter.newer_feature(start, "`[[attributes]]`", Standard::C23);
        }
        _ => return None,
    }
    // In either form, the names are inside two brackets, and their arguments inside more.
    let (mut depth, mut attributes) = (0, Attributes::default());
    while let Some(token) = rest.split_off_first() {
        depth += token.nesting();
        if depth == 0 && token.nesting() < 0 {
            return Some(attributes);
        } else if depth <= 0 {
            break;
        }
        // The `gnu` in `[[gnu::cold]]`.
        let is_prefix = rest.first().is_some_and(|next| next.is(":"));
        if depth != 2 || !token.is_identifier() || is_prefix {
            continue;
        }
        match Attributes::named(&token.text) {
            Some(more) => attributes = attributes.with(more),
            None => {
                let name = token.text.trim_matches('_');
                let message = format!("the attribute `{name}` is ignored");
                reporter.report(Diagnostic::warning(
                    Warning::Attributes,
                    token.span,
                    message,
                ));
            }
        }
    }
    let message = "expected `__attribute__((...))` or `[[...]]`";
    reporter.report(Diagnostic::error(start, message));
    Some(attributes)
}
