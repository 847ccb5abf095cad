//! The file's table of globals: joins the declarations of one name, and checks that they agree.

use super::scope::Meaning;
use super::sizes::require_size;
use super::specifiers::Specified;
use super::tree::{Attributes, Definition, Global, GlobalId, Linkage};
use super::types::{Kind, Length, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Name, Span, Standard, Warning};
use crate::compiler::syntax::ast::{Identifier, Storage};

impl Checker<'_> {
    pub(super) fn declare_function(
        &mut self,
        specified: &Specified,
        name: &Identifier,
        ty: Type,
        attributes: Attributes,
    ) -> Checked<GlobalId> {
        let storage = specified.storage.unwrap_or(Storage::Extern);
        if storage != Storage::Extern
            && !(storage == Storage::Static && self.scopes.is_file_scope())
        {
            return fail(
                specified.span,
                "a function can only be `extern` or, outside other functions, `static`",
            );
        }
        let is_new = !self.linked.contains_key(&name.node);
        let id = self.link(name, ty.unqualified(), Some(storage))?;
        // What a header says of its own function is not true of one that the program declared
        // first.
        if self.is_library(name.span) && !self.is_library(self.unit.globals[id].span) {
            return Ok(id);
        }
        if (specified.is_inline || specified.never_returns) && &*name.node == "main" {
            self.violation(
                Warning::Constraint,
                name.span,
                "`main` cannot be `inline` or `_Noreturn`",
            );
        }
        let global = &mut self.unit.globals[id];
        global.attributes = global.attributes.with(attributes);
        global.attributes.never_returns |= specified.never_returns;
        // In gnu89 `extern inline` too leaves the real definition to another place.
        let is_gnu_inline = self.dialect.standard == Standard::C89 || attributes.is_gnu_inline;
        global.is_inline_only = match specified.storage {
            Some(Storage::Extern) => specified.is_inline && is_gnu_inline,
            _ => specified.is_inline && (is_new || global.is_inline_only),
        };
        Ok(id)
    }

    pub(super) fn add_global(
        &mut self,
        name: Name,
        ty: Type,
        span: Span,
        linkage: Linkage,
    ) -> GlobalId {
        self.unit.globals.push(Global {
            name,
            ty,
            span,
            linkage,
            definition: Definition::Elsewhere,
            attributes: Attributes::default(),
            is_inline_only: false,
            is_constexpr: false,
            is_implicit: false,
            first_use: None,
        })
    }

    /// Declares a name with linkage, joining it to any earlier declaration.
    pub(super) fn link(
        &mut self,
        name: &Identifier,
        ty: Type,
        storage: Option<Storage>,
    ) -> Checked<GlobalId> {
        let linkage = if storage == Some(Storage::Static) {
            Linkage::Internal
        } else {
            Linkage::External
        };
        if ty.is_variably_modified() {
            return fail(
                name.span,
                format!(
                    "`{}` is known outside its block, so its type cannot have a variable length",
                    name.node
                ),
            );
        }
        let earlier = self.linked.get(&name.node).copied();
        if let Some(id) = earlier {
            self.replace_implicit(id, name, &ty)?;
        }
        let Some(id) =
            earlier.filter(|&id| !self.is_namesake(&self.unit.globals[id], name, &ty, &linkage))
        else {
            let id = self.add_global(name.node.clone(), ty, name.span, linkage);
            let header_gives_way = earlier.is_some() && self.is_library(name.span);
            if !header_gives_way {
                self.linked.insert(name.node.clone(), id);
                self.declare_name(name, Meaning::Global(id))?;
            }
            return Ok(id);
        };
        let global = &mut self.unit.globals[id];
        let Some(composite) = global.ty.composite(&ty) else {
            let error =
                Diagnostic::error(name.span, format!("conflicting types for `{}`", name.node))
                    .label(format!("`{ty}` here"));
            return Err(error
                .secondary(global.span, format!("first declared as `{}`", global.ty))
                .into());
        };
        if storage != Some(Storage::Extern) && global.linkage != linkage {
            let error = Diagnostic::error(
                name.span,
                format!("`{}` is declared both with and without `static`", name.node),
            );
            return Err(error.secondary(global.span, "first declared here").into());
        }
        global.ty = composite;
        self.scopes.declare(name, Meaning::Global(id)).map(|()| id)
    }

    /// The checks that must wait for the end of the file.
    pub(super) fn finish_globals(&mut self) {
        for id in self.unit.globals.keys() {
            let global = &mut self.unit.globals[id];
            let (name, span) = (global.name.clone(), global.span);
            if let (Definition::Tentative, Kind::Array(_, length @ Length::Unknown)) =
                (&global.definition, &mut global.ty.kind)
            {
                *length = Length::Fixed(1);
            }
            let is_private = matches!(
                global.linkage,
                Linkage::Internal | Linkage::StaticLocal { .. }
            );
            let is_unused = is_private
                && global.first_use.is_none()
                && !global.is_inline_only
                && !global.attributes.may_be_unused;
            let result = match (&global.definition, global.first_use) {
                (Definition::Tentative, _) => require_size(&global.ty, &name, span),
                (Definition::Elsewhere, Some(used)) if is_private => {
                    let error = Diagnostic::error(
                        used,
                        format!("the static function `{name}` is never defined"),
                    );
                    Err(error.secondary(span, "declared here").into())
                }
                _ => Ok(()),
            };
            if is_unused && global.ty.signature().is_some() {
                self.warn(
                    Warning::UnusedFunction,
                    span,
                    format!("the function `{name}` is never used"),
                    "",
                );
            } else if is_unused && !global.ty.innermost().qualifiers.is_const {
                self.warn(
                    Warning::UnusedVariable,
                    span,
                    format!("the variable `{name}` is never used"),
                    "",
                );
            }
            self.recover(result);
        }
    }
}
