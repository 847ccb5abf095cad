//! What each name and tag means, block by block.

use super::tree::{GlobalId, LocalId, NameKind, Named};
use super::types::Type;
use super::{Checked, Failure};
use crate::compiler::source::{Diagnostic, Name, Span};
use crate::compiler::syntax::ast::Identifier;
use rustc_hash::FxHashMap;

#[derive(Clone)]
pub enum Meaning {
    Local(LocalId),
    Global(GlobalId),
    Typedef(Type),
    /// A variable-length array of this type, whose address is in the local.
    VariableArray(LocalId, Type),
    EnumConstant(i128, Type),
    /// A parameter of a prototype, which only a later parameter's type can mention.
    Parameter(Type),
    /// Its declaration is missing or wrong, and that has been reported.
    Broken,
}

#[derive(Default)]
pub struct Scope {
    pub names: FxHashMap<Name, (Meaning, Span)>,
    pub tags: FxHashMap<Name, (Type, Span)>,
    /// The block's text.
    pub span: Span,
}

/// The file's scope, then each open block's.
pub struct Scopes {
    pub open: Vec<Scope>,
    /// For each, the index of the next one out that is worth searching. Most have nothing in them,
    /// and a chain of `else if`s opens thousands.
    next_to_search: Vec<Option<usize>>,
    /// Those of the scopes that have been closed.
    names: Vec<Named>,
}

/// Indices into [`Scopes::open`]. These two may gain a name while another is innermost.
pub const FILE_SCOPE: usize = 0;
pub const FUNCTION_SCOPE: usize = 1;

impl Scopes {
    pub fn new() -> Self {
        Self {
            open: vec![Scope::default()],
            next_to_search: vec![None],
            names: Vec::new(),
        }
    }

    pub fn open(&mut self, scope: Scope) {
        let outer = self.open.len() - 1;
        let stays_empty = outer > FUNCTION_SCOPE
            && self.open[outer].names.is_empty()
            && self.open[outer].tags.is_empty();
        self.next_to_search.push(if stays_empty {
            self.next_to_search[outer]
        } else {
            Some(outer)
        });
        self.open.push(scope);
    }

    pub fn close(&mut self) -> Scope {
        self.next_to_search.pop();
        let scope = self.open.pop().unwrap_or_default();
        let block = (!self.open.is_empty()).then_some(scope.span);
        let mut note = |name: &Name, kind, ty: &Type, span| {
            let (name, ty) = (name.clone(), ty.clone());
            self.names.push(Named {
                name,
                kind,
                ty,
                span,
                block,
            });
        };
        for (name, (meaning, span)) in &scope.names {
            match meaning {
                Meaning::Typedef(ty) => note(name, NameKind::Typedef, ty, *span),
                Meaning::EnumConstant(it, ty) => note(name, NameKind::Enumerator(*it), ty, *span),
                _ => {}
            }
        }
        for (name, (ty, span)) in &scope.tags {
            note(name, NameKind::Tag, ty, *span);
        }
        scope
    }

    /// Every typedef, tag and enumerator that the file has had.
    pub fn into_names(mut self) -> Vec<Named> {
        self.close();
        self.names
            .sort_by_cached_key(|it| (it.span.start, it.name.clone()));
        self.names
    }

    pub fn is_file_scope(&self) -> bool {
        self.open.len() == 1
    }

    pub fn innermost(&mut self) -> &mut Scope {
        self.open
            .last_mut()
            .expect("the file's scope is never closed")
    }

    fn outwards(&self) -> impl Iterator<Item = &Scope> {
        let indices = std::iter::successors(Some(self.open.len() - 1), |&index| {
            self.next_to_search[index]
        });
        indices.map(|index| &self.open[index])
    }

    pub fn find(&self, name: &str) -> Option<&Meaning> {
        self.outwards()
            .find_map(|scope| scope.names.get(name))
            .map(|(meaning, _)| meaning)
    }

    pub fn find_tag(&self, tag: &str) -> Option<&(Type, Span)> {
        self.outwards().find_map(|scope| scope.tags.get(tag))
    }

    pub fn declare(&mut self, name: &Identifier, meaning: Meaning) -> Checked<()> {
        if let Some((earlier, span)) = self.innermost().names.get(&name.node) {
            let may_repeat = match (earlier, &meaning) {
                (Meaning::Broken, _) | (_, Meaning::Broken) => true,
                (Meaning::Global(a), Meaning::Global(b)) => a == b,
                (Meaning::Typedef(a), Meaning::Typedef(b)) => {
                    a.is_compatible(b) && a.size() == b.size() && !a.is_variably_modified()
                }
                _ => false,
            };
            if !may_repeat {
                return Err(redefinition(&format!("`{}`", name.node), name.span, *span));
            }
        }
        self.innermost()
            .names
            .insert(name.node.clone(), (meaning, name.span));
        Ok(())
    }

    pub fn mark_broken(&mut self, name: &Identifier) {
        self.innermost()
            .names
            .entry(name.node.clone())
            .or_insert((Meaning::Broken, name.span));
    }
}

pub fn redefinition(what: &str, span: Span, earlier: Span) -> Failure {
    Diagnostic::error(span, format!("{what} is defined twice"))
        .secondary(earlier, "first defined here")
        .into()
}

pub fn wrong_tag(ty: &Type, span: Span, first: Span) -> Diagnostic {
    Diagnostic::error(span, format!("this tag already names `{ty}`"))
        .secondary(first, "first declared here")
}
