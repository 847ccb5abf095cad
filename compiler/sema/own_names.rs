//! Finds the tags and functions that a file defines itself, which `namesakes.rs` asks about.

use crate::compiler::source::{Name, SourceMap};
use crate::compiler::syntax::ast::{
    Declaration, External, FunctionDefinition, MemberDeclaration, Spanned, Specifier, Specifiers,
};
use rustc_hash::FxHashSet;

/// What the program defines at file scope, found before checking starts.
#[derive(Default)]
pub struct OwnNames {
    pub tags: FxHashSet<Name>,
    pub functions: FxHashSet<Name>,
}

impl OwnNames {
    pub fn of(externals: &[Spanned<External>], sources: &SourceMap) -> Self {
        let mut own = Self::default();
        for external in externals
            .iter()
            .filter(|external| !sources.is_library(external.span))
        {
            match &external.node {
                External::Declaration(Declaration::Names { specifiers, .. }) => {
                    own.add_tags(specifiers)
                }
                External::Declaration(Declaration::StaticAssert(_)) => {}
                External::Function(FunctionDefinition {
                    specifiers,
                    declarator,
                    ..
                }) => {
                    own.add_tags(specifiers);
                    own.functions
                        .extend(declarator.name.iter().map(|name| name.node.clone()));
                }
            }
        }
        own
    }

    fn add_tags(&mut self, specifiers: &Specifiers) {
        for specifier in specifiers {
            match &specifier.node {
                Specifier::Enum {
                    tag: Some(tag),
                    constants: Some(_),
                    ..
                } => _ = self.tags.insert(tag.node.clone()),
                Specifier::Record {
                    tag,
                    members: Some(members),
                    ..
                } => {
                    self.tags.extend(tag.iter().map(|tag| tag.node.clone()));
                    for member in members {
                        if let MemberDeclaration::Members(inner, _) = member {
                            self.add_tags(inner);
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
