//! Functions that are called without having been declared: as C89 allows, or as `__builtin_NAME`.
//!
//! If the library has the name, the type comes from its header, which is read just for that. So
//! `sqrt(2)` works with no `#include`, as it does in gcc.

use super::declarators::function_type;
use super::scope::Meaning;
use super::tree::{Global, GlobalId, Linkage};
use super::types::{Integer, Type};
use super::{Checked, Checker};
use crate::compiler::source::{Diagnostic, Name, Span, Warning};
use crate::compiler::syntax::ast::Identifier;
use crate::compiler::syntax::builtins;

/// Declares the built-in functions that are not simply the library's with a prefix.
const BUILTINS_HEADER: &str = "builtins.h";

impl Checker<'_> {
    /// Declares a function that is being called, as `int name()`.
    pub(super) fn declare_implicitly(&mut self, name: &Name, span: Span) -> Checked<()> {
        let complaint = self
            .undeclared_message(name, span, "function")
            .about(Warning::ImplicitFunction);
        if self.reporter.is_error(Warning::ImplicitFunction, span) {
            self.mark_undeclared(name, span, "function");
            return Err(complaint.into());
        }
        self.reporter.report(complaint);
        let id = match self.linked.get(name) {
            Some(&id) => id,
            None => self.add_implicit(name, span)?,
        };
        let name = Identifier {
            node: name.clone(),
            span,
        };
        self.scopes.declare(&name, Meaning::Global(id))
    }

    fn add_implicit(&mut self, name: &Name, span: Span) -> Checked<GlobalId> {
        let is_own = self.own_names.functions.contains(name);
        let known = self.library_function(name).filter(|_| !is_own);
        let attributes = known.map(|global| global.attributes).unwrap_or_default();
        // Lowering converts the arguments to suit the definition, so only the result matters. A
        // `void` one stays an `int`, which old programs use, as in `return exit(1);`.
        let result = known
            .and_then(|global| global.ty.signature())
            .map(|it| it.result.clone());
        let result = result
            .filter(|ty| ty.size().is_some())
            .unwrap_or(Integer::Int.into());
        let id = self.add_global(
            name.clone(),
            function_type(result, None, false, span)?,
            span,
            Linkage::External,
        );
        let global = &mut self.unit.globals[id];
        (global.is_implicit, global.attributes) = (true, attributes);
        self.linked.insert(name.clone(), id);
        Ok(id)
    }

    /// Lets a real declaration take the place of an implicit one, where gcc does.
    pub(super) fn replace_implicit(
        &mut self,
        id: GlobalId,
        name: &Identifier,
        ty: &Type,
    ) -> Checked<()> {
        let is_library = self.library.header_declaring(&name.node).is_some();
        let global = &mut self.unit.globals[id];
        if !std::mem::take(&mut global.is_implicit) || global.ty.is_compatible(ty) {
            return Ok(());
        }
        let (call, message) = (
            global.span,
            format!("conflicting types for `{}`", name.node),
        );
        let diagnostic = Diagnostic::error(name.span, message)
            .label(format!("`{ty}` here"))
            .secondary(call, format!("this call took it to be `{}`", global.ty))
            .help("declare the function before its first call");
        match ty.signature() {
            Some(signature) if signature.result.is_void() || is_library => {
                global.ty = ty.clone();
                self.reporter.report(diagnostic.about(Warning::Constraint));
                Ok(())
            }
            _ => Err(diagnostic.into()),
        }
    }

    /// The function that `__builtin_NAME` stands for, if the library has it.
    pub(super) fn library_builtin(&mut self, name: &Name, span: Span) -> Option<GlobalId> {
        let plain = name.strip_prefix(builtins::PREFIX)?;
        // A header that the file includes has the `FILE` that the file's own streams have.
        let included = self
            .linked
            .get(plain)
            .filter(|&&id| self.is_library(self.unit.globals[id].span));
        if let Some(&id) = included.or(self.linked.get(name)) {
            return Some(id);
        }
        let global = match self.declared_in(BUILTINS_HEADER, name) {
            Some(_) => self.declared_in(BUILTINS_HEADER, name)?,
            None => self.library_function(plain)?,
        };
        let (real_name, ty, attributes) =
            (global.name.clone(), global.ty.clone(), global.attributes);
        let id = self.add_global(real_name, ty, span, Linkage::External);
        self.unit.globals[id].attributes = attributes;
        self.linked.insert(name.clone(), id);
        Some(id)
    }

    fn library_function(&mut self, name: &str) -> Option<&Global> {
        self.declared_in(self.library.header_declaring(name)?, name)
    }

    fn declared_in(&mut self, header: &'static str, name: &str) -> Option<&Global> {
        if !self.headers.contains_key(header) {
            let mut unit = (self.read_header)(header, self.reporter)?;
            // Its structs must last as long as the types that are copied from it.
            self.unit.records.append(&mut unit.records);
            self.headers.insert(header, unit);
        }
        let mut globals = self.headers[header].globals.values();
        globals.find(|global| &*global.name == name && global.ty.signature().is_some())
    }
}
