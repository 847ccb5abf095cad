//! Declarations of typedefs, variables and functions: their storage, linkage and agreement with
//! earlier ones.

use super::scope::{Meaning, redefinition};
use super::specifiers::Specified;
use super::tree::{Definition, Global, GlobalId, Inlining, Linkage, Stmt};
use super::types::{Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Name, Span, Warning};
use crate::compiler::syntax::ast::{
    Declaration, Declarator, Identifier, Initialiser, Specifier, StaticAssert, Storage,
};

impl Checker<'_> {
    /// Gives the statements that initialise its local variables.
    pub(super) fn declaration(&mut self, declaration: &Declaration) -> Vec<Stmt> {
        let (specifiers, declarators, inlining) = match declaration {
            Declaration::Names {
                specifiers,
                declarators,
                inlining,
            } => (specifiers, declarators, *inlining),
            Declaration::StaticAssert(assertion) => {
                let result = self.static_assert(assertion);
                self.recover(result);
                return Vec::new();
            }
        };
        let has_tag = specifiers.iter().any(|it| {
            matches!(
                it.node,
                Specifier::Record { tag: Some(_), .. } | Specifier::Enum { .. }
            )
        });
        let specified = self
            .specifiers(specifiers, declarators.is_empty())
            .and_then(|specified| match declarators.is_empty() {
                true if !has_tag => fail(specified.span, "this declaration declares nothing"),
                _ => Ok(specified),
            });
        let specified = self.recover(specified);
        let mut statements = Vec::new();
        for (declarator, initialiser) in declarators {
            let result = specified.as_ref().map(|specified| {
                self.declare(specified, declarator, initialiser.as_ref(), inlining)
            });
            match result.and_then(|result| self.recover(result)) {
                Some(statement) => statements.extend(statement),
                None => declarator
                    .name
                    .iter()
                    .for_each(|name| self.scopes.mark_broken(name)),
            }
        }
        statements
    }

    pub(super) fn static_assert(
        &mut self,
        StaticAssert { condition, message }: &StaticAssert,
    ) -> Checked<()> {
        if self.integer_constant(condition)? != 0 {
            return Ok(());
        }
        fail(
            condition.span,
            format!("static assertion failed: {}", text_of(message)),
        )
    }

    fn declare(
        &mut self,
        specified: &Specified,
        declarator: &Declarator,
        initialiser: Option<&Initialiser>,
        inlining: Inlining,
    ) -> Checked<Option<Stmt>> {
        let Some(name) = &declarator.name else {
            return fail(specified.span, "expected a name");
        };
        let ty = self.derive(&specified.ty, &declarator.derivations)?;
        let is_typedef = specified.storage == Some(Storage::Typedef);
        if is_typedef || ty.signature().is_some() {
            if initialiser.is_some() || specified.is_aligned {
                return fail(
                    name.span,
                    format!(
                        "`{}` is not a variable, so it has no initial value or alignment",
                        name.node
                    ),
                );
            }
            match is_typedef {
                true => self.typedef(specified, name, ty)?,
                false => drop(self.declare_function(specified, name, ty, inlining)?),
            }
            return Ok(None);
        }
        if ty.is_void() && specified.storage != Some(Storage::Extern) {
            return fail(
                name.span,
                format!("the variable `{}` cannot have type `void`", name.node),
            );
        }
        let at_file_scope = self.scopes.is_file_scope();
        match at_file_scope {
            true => specified.allow_only(
                &[Storage::Static, Storage::Extern],
                "a variable outside a function",
            )?,
            false => specified.allow_only(specified.storage.as_slice(), "a variable")?,
        }
        let id = match specified.storage {
            Some(Storage::Extern) if !at_file_scope && initialiser.is_some() => {
                return fail(
                    name.span,
                    "an `extern` variable cannot be initialised inside a function",
                );
            }
            storage if at_file_scope || storage == Some(Storage::Extern) => {
                self.link(name, ty, storage)?
            }
            Some(Storage::Static) => {
                let function = self
                    .function
                    .as_ref()
                    .map(|function| function.name.clone())
                    .unwrap_or_default();
                let scope = name.span.to(self.scopes.innermost().span);
                let id = self.add_global(
                    name.node.clone(),
                    ty,
                    name.span,
                    Linkage::StaticLocal { function, scope },
                );
                self.scopes.declare(name, Meaning::Global(id))?;
                if initialiser.is_none() {
                    require_size(&self.unit.globals[id].ty, &name.node, name.span)?;
                }
                id
            }
            storage => {
                return self.local_variable(
                    name,
                    ty,
                    storage == Some(Storage::Register),
                    initialiser,
                );
            }
        };
        let global = &mut self.unit.globals[id];
        match (initialiser, &global.definition) {
            (Some(_), Definition::Object(_)) => {
                return Err(redefinition(
                    &format!("`{}`", name.node),
                    name.span,
                    global.span,
                ));
            }
            (Some(initialiser), _) => {
                global.span = name.span;
                self.initialise_global(id, initialiser)?;
            }
            (None, Definition::Elsewhere) if specified.storage != Some(Storage::Extern) => {
                (global.definition, global.span) = (Definition::Tentative, name.span);
            }
            (None, _) => {}
        }
        Ok(None)
    }

    fn typedef(&mut self, specified: &Specified, name: &Identifier, ty: Type) -> Checked<()> {
        specified.allow_only(&[Storage::Typedef], "a typedef")?;
        if let Kind::Record(record) = &ty.kind
            && record.name.borrow().ends_with('}')
        {
            record.name.replace(name.node.to_string());
        }
        self.declare_name(name, Meaning::Typedef(ty))
    }

    pub(super) fn declare_function(
        &mut self,
        specified: &Specified,
        name: &Identifier,
        ty: Type,
        inlining: Inlining,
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
        let global = &mut self.unit.globals[id];
        global.is_inline_only = (is_new || global.is_inline_only)
            && specified.is_inline
            && specified.storage != Some(Storage::Extern);
        global.never_returns |= specified.never_returns;
        if inlining != Inlining::Allowed {
            global.inlining = inlining;
        }
        Ok(id)
    }

    pub(super) fn add_global(
        &mut self,
        name: Name,
        ty: Type,
        span: Span,
        linkage: Linkage,
    ) -> GlobalId {
        let (definition, inlining) = (Definition::Elsewhere, Inlining::Allowed);
        let (is_inline_only, never_returns, first_use) = (false, false, None);
        self.unit.globals.push(Global {
            name,
            ty,
            span,
            linkage,
            definition,
            inlining,
            is_inline_only,
            never_returns,
            first_use,
        })
    }

    /// Declares a name with linkage, joining it to any earlier declaration.
    fn link(&mut self, name: &Identifier, ty: Type, storage: Option<Storage>) -> Checked<GlobalId> {
        let linkage = if storage == Some(Storage::Static) {
            Linkage::Internal
        } else {
            Linkage::External
        };
        let earlier = self.linked.get(&name.node).copied();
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
            if let (Definition::Tentative, Kind::Array(_, length @ None)) =
                (&global.definition, &mut global.ty.kind)
            {
                *length = Some(1);
            }
            let is_private = matches!(
                global.linkage,
                Linkage::Internal | Linkage::StaticLocal { .. }
            );
            let is_unused = is_private && global.first_use.is_none() && !global.is_inline_only;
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

pub fn require_size(ty: &Type, name: &str, span: Span) -> Checked<()> {
    match ty.size() {
        Some(_) => Ok(()),
        None if ty.is_array() => fail(
            span,
            format!("the array `{name}` needs a length or an initialiser"),
        ),
        None => fail(
            span,
            format!("`{name}` has the incomplete type `{ty}`, so its size is unknown"),
        ),
    }
}

/// The text of a string literal.
pub fn text_of(words: &[u16]) -> String {
    String::from_utf8_lossy(&words.iter().map(|&word| word as u8).collect::<Vec<_>>()).into()
}
