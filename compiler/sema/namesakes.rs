//! Lets a program keep its own meaning for a name that a library header declares too.
//!
//! C reserves those names, but a program may have been written before the header had them. Its own
//! function, variable, typedef, enumerator or struct wins, whether it comes before the `#include`
//! or after. Most of the library's typedefs do not give way, since headers depend on them.

use super::scope::Meaning;
use super::tree::{Global, Linkage};
use super::types::Type;
use super::{Checked, Checker};
use crate::compiler::source::Span;
use crate::compiler::syntax::ast::Identifier;

/// Released headers lacked these, and no prototype in those headers uses one.
const TYPEDEFS_THAT_GIVE_WAY: [&str; 3] = ["fpos_t", "nullptr_t", "ssize_t"];

impl Checker<'_> {
    pub(super) fn is_library(&self, span: Span) -> bool {
        self.reporter.sources.is_library(span)
    }

    /// A header's tag gets another name if the program has its own. One that starts with `__` is
    /// the library's anywhere.
    pub(super) fn tag_meant(&self, tag: &Identifier) -> Identifier {
        match self.own_names.tags.contains(&tag.node)
            && self.is_library(tag.span)
            && !tag.node.starts_with("__")
        {
            true => Identifier {
                node: format!("__library_{}", tag.node).into(),
                span: tag.span,
            },
            false => tag.clone(),
        }
    }

    /// Whether two declarations of a name, one the program's and one a header's, are of different
    /// things.
    pub(super) fn is_namesake(
        &self,
        earlier: &Global,
        name: &Identifier,
        ty: &Type,
        linkage: &Linkage,
    ) -> bool {
        let own_type = match (self.is_library(earlier.span), self.is_library(name.span)) {
            (true, false) if earlier.linkage != *linkage => return true,
            (true, false) => ty,
            (false, true) => &earlier.ty,
            _ => return false,
        };
        // `int system();` agrees with the header, but the definition that follows may not.
        let lacks_prototype = own_type
            .signature()
            .is_some_and(|signature| signature.parameters.is_none());
        !earlier.ty.is_compatible(ty)
            || (lacks_prototype && self.own_names.functions.contains(&name.node))
    }

    /// Declares a name in the innermost scope, where the program's meaning replaces a header's.
    pub(super) fn declare_name(&mut self, name: &Identifier, meaning: Meaning) -> Checked<()> {
        if let Some((earlier, span)) = self.scopes.innermost().names.get(&name.node).cloned() {
            let can_give_way = |meaning: &Meaning| {
                !matches!(meaning, Meaning::Typedef(_))
                    || TYPEDEFS_THAT_GIVE_WAY.contains(&&*name.node)
            };
            match (self.is_library(span), self.is_library(name.span)) {
                (true, false) if can_give_way(&earlier) => {
                    _ = self.scopes.innermost().names.remove(&name.node)
                }
                (false, true) if can_give_way(&meaning) => return Ok(()),
                _ => {}
            }
        }
        self.scopes.declare(name, meaning)
    }
}
