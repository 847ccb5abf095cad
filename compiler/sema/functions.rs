//! Function definitions and their local variables.

use super::checker::FunctionState;
use super::declarations::require_size;
use super::flow;
use super::scope::{Meaning, Scope, redefinition};
use super::tree::{Body, Definition, Inlining, Local, LocalId, Stmt};
use super::types::{Integer, Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, Warning};
use crate::compiler::syntax::ast::{
    self, Declarator, Derivation, Identifier, Initialiser, Spanned, Specifiers, Storage,
};

impl Checker<'_> {
    pub(super) fn state(&mut self) -> &mut FunctionState {
        self.function
            .as_mut()
            .expect("statements and locals are inside a function")
    }

    pub(super) fn function_definition(
        &mut self,
        specifiers: &Specifiers,
        declarator: &Declarator,
        inlining: Inlining,
        body: &ast::Stmt,
    ) -> Checked<()> {
        let (
            Some(name),
            [
                Spanned {
                    node:
                        Derivation::Function {
                            parameters,
                            is_variadic,
                        },
                    span,
                },
                outer @ ..,
            ],
        ) = (&declarator.name, &declarator.derivations[..])
        else {
            return fail(
                body.span,
                "only a function has a body; is a parameter list or an `=` missing?",
            );
        };
        let head = self.specifiers(specifiers, false).and_then(|specified| {
            let result = self.derive(&specified.ty, outer)?;
            let (ty, scope) = self.function_returning(result, parameters, *is_variadic, *span)?;
            Ok((
                self.declare_function(&specified, name, ty.clone(), inlining)?,
                ty,
                scope,
            ))
        });
        let (id, ty, scope) = head.inspect_err(|_| self.scopes.mark_broken(name))?;
        let global = &mut self.unit.globals[id];
        let Kind::Function(signature) = ty.kind else {
            unreachable!("`function_returning` makes a function type")
        };
        let expects_arguments = global
            .ty
            .signature()
            .and_then(|known| known.parameters.as_ref())
            .is_some_and(|list| !list.is_empty());
        if matches!(global.definition, Definition::Function(_)) {
            return Err(redefinition(
                &format!("the function `{}`", name.node),
                name.span,
                global.span,
            ));
        } else if expects_arguments && signature.parameters.is_none() {
            let error = Diagnostic::error(
                name.span,
                format!(
                    "conflicting types for `{}`: it has no parameters here",
                    name.node
                ),
            );
            return Err(error
                .secondary(global.span, format!("first declared as `{}`", global.ty))
                .into());
        }
        // The program's own `quick_exit` may return, though the header's does not.
        global.never_returns &= !self.reporter.sources.is_library(global.span);
        global.span = name.span;
        if !signature.result.is_void() && signature.result.size().is_none() {
            return fail(
                name.span,
                format!(
                    "`{}` returns the incomplete type `{}`",
                    name.node, signature.result
                ),
            );
        }
        if &*name.node == "main" && signature.result.integer() != Some(Integer::Int) {
            self.warn(
                Warning::Main,
                name.span,
                "`main` should return `int`",
                "write `int main(void)`",
            );
        }

        let (locals, blocks, jumps, usage) = Default::default();
        self.function = Some(FunctionState {
            name: name.node.clone(),
            signature,
            locals,
            blocks,
            jumps,
            usage,
            has_errors: false,
        });
        self.scopes.open(Scope {
            span: body.span,
            ..scope
        });
        let result = self.body(name, parameters, body);
        self.scopes.close();
        self.function = None;
        self.unit.globals[id].definition = Definition::Function(result?);
        Ok(())
    }

    fn body(
        &mut self,
        name: &Identifier,
        declared: &[ast::TypeName],
        body: &ast::Stmt,
    ) -> Checked<Body> {
        let signature = self.state().signature.clone();
        let mut parameters = Vec::new();
        for (parameter, _) in declared.iter().zip(signature.parameters.iter().flatten()) {
            let Some(name) = &parameter.declarator.name else {
                return fail(parameter.specifiers[0].span, "this parameter needs a name");
            };
            let Some((Meaning::Parameter(ty), _)) =
                self.scopes.innermost().names.remove(&name.node)
            else {
                continue;
            };
            require_size(&ty, &name.node, name.span)?;
            let is_register = parameter
                .specifiers
                .iter()
                .any(|it| matches!(it.node, ast::Specifier::Storage(Storage::Register)));
            let id = self.add_local(Some(name), ty, is_register, name.span)?;
            self.state().usage.mention(id);
            self.state().usage.assign(id);
            parameters.push(id);
        }
        // The parameters and the outermost block share one scope.
        let ast::StmtKind::Block(items) = &*body.node else {
            unreachable!("the grammar gives a function a block")
        };
        let code = self.block(items);
        self.check_labels();
        let closing_brace = Span {
            start: body.span.end.saturating_sub(1).max(body.span.start),
            ..body.span
        };
        if !self.state().has_errors {
            self.warn_about_locals();
            if !signature.result.is_void()
                && &*name.node != "main"
                && flow::reaches_end(&code, &self.unit)
            {
                let message = format!(
                    "`{}` can reach its end without returning a value",
                    name.node
                );
                self.warn(
                    Warning::ReturnType,
                    closing_brace,
                    message,
                    "add a `return`",
                );
            }
        }
        Ok(Body {
            parameters,
            locals: std::mem::take(&mut self.state().locals),
            code,
            span: closing_brace,
        })
    }

    pub(super) fn add_local(
        &mut self,
        name: Option<&Identifier>,
        ty: Type,
        is_register: bool,
        span: Span,
    ) -> Checked<LocalId> {
        let scope = span.to(self.scopes.innermost().span);
        let state = self.state();
        let id = state.locals.push(Local {
            name: name.map(|name| name.node.clone()),
            ty,
            span,
            scope,
            is_register,
        });
        state.usage.declare(id);
        if let Some(block) = state.blocks.last_mut() {
            block.push(id);
        }
        name.map_or(Ok(()), |name| self.scopes.declare(name, Meaning::Local(id)))
            .map(|()| id)
    }

    pub(super) fn local_variable(
        &mut self,
        name: &Identifier,
        ty: Type,
        is_register: bool,
        initialiser: Option<&Initialiser>,
    ) -> Checked<Option<Stmt>> {
        if initialiser.is_none() || !ty.is_array() {
            require_size(&ty, &name.node, name.span)?;
        }
        let id = self.add_local(Some(name), ty.clone(), is_register, name.span)?;
        let Some(initialiser) = initialiser else {
            return Ok(None);
        };
        let (ty, stores) = self.initialiser(&ty, initialiser)?;
        self.state().locals[id].ty = ty;
        self.state().usage.assign(id);
        Ok(Some(Stmt::Initialise(id, stores)))
    }
}
