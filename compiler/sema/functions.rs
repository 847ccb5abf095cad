//! Function definitions: their parameters, which are their first locals, and their bodies.

use super::checker::FunctionState;
use super::declarators::function_type;
use super::flow;
use super::scope::{Meaning, Scope, redefinition};
use super::sizes::require_size;
use super::specifiers::Specified;
use super::tree::{Body, Definition, GlobalId, Linkage, Local, LocalId, Stmt};
use super::types::{Integer, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, Standard, Warning};
use crate::compiler::syntax::ast::{
    self, Declarator, Derivation, FunctionDefinition, Identifier, Spanned, Storage,
};

/// What a definition's parameter list comes to.
#[derive(Default)]
pub struct Parameters {
    /// `None` if callers are told nothing.
    pub types: Option<Vec<Type>>,
    /// The local that receives each argument.
    pub locals: Vec<LocalId>,
    /// What runs before the body.
    pub prologue: Vec<Stmt>,
}

impl Checker<'_> {
    pub(super) fn state(&mut self) -> &mut FunctionState {
        self.function
            .as_mut()
            .expect("statements and locals are inside a function")
    }

    pub(super) fn function_definition(&mut self, definition: &FunctionDefinition) -> Checked<()> {
        let Declarator { name, derivations } = &definition.declarator;
        let (Some(name), Some(Derivation::Function { .. } | Derivation::OldStyleFunction(_))) =
            (name, derivations.first().map(|it| &it.node))
        else {
            return fail(
                definition.body.span,
                "only a function has a body; is a parameter list or an `=` missing?",
            );
        };
        let result = self.define(name, definition);
        self.function = None;
        result.inspect_err(|_| self.scopes.mark_broken(name))
    }

    fn define(&mut self, name: &Identifier, definition: &FunctionDefinition) -> Checked<()> {
        let derivations = &definition.declarator.derivations;
        let specified = self.specifiers(&definition.specifiers, false)?;
        if specified.is_inferred || specified.is_constexpr {
            specified.allow_only(specified.storage.as_slice(), "a function")?;
        }
        let result = self.derive(&specified.ty, &derivations[1..])?;
        self.function = Some(FunctionState::new(name.node.clone(), result.unqualified()));

        // The parameters and the outermost block share one scope, but the name is outside it.
        self.scopes.open(Scope {
            span: definition.body.span,
            ..Scope::default()
        });
        let parameters =
            self.with_preludes(|checker| checker.parameters(name, &derivations[0], definition));
        let scope = self.scopes.close();
        let (lengths, mut parameters) = parameters?;
        parameters
            .prologue
            .extend(lengths.into_iter().map(Stmt::Expression));

        let is_variadic = self.state().is_variadic;
        let ty = function_type(
            result,
            parameters.types.take(),
            is_variadic,
            derivations[0].span,
        )?;
        let id = self.declare_definition(&specified, name, ty, definition)?;
        self.check_result(name)?;

        self.scopes.open(scope);
        let body = self.body(parameters, &definition.body);
        self.scopes.close();
        self.unit.globals[id].definition = Definition::Function(body);
        Ok(())
    }

    fn parameters(
        &mut self,
        name: &Identifier,
        list: &Spanned<Derivation>,
        definition: &FunctionDefinition,
    ) -> Checked<Parameters> {
        let (parameters, is_variadic) = match &list.node {
            Derivation::Function {
                parameters,
                is_variadic,
            } => (parameters, *is_variadic),
            _ => return self.old_style_parameters(name, list.span, definition),
        };
        self.state().is_variadic = is_variadic;
        let mut locals = Vec::new();
        let types = self.parameter_list(
            parameters,
            is_variadic,
            list.span,
            |checker, declarator, specified, ty| {
                locals.push(checker.add_parameter(declarator.name.as_ref(), ty, specified)?);
                Ok(())
            },
        )?;
        Ok(Parameters {
            types,
            locals,
            prologue: Vec::new(),
        })
    }

    pub(super) fn add_parameter(
        &mut self,
        name: Option<&Identifier>,
        ty: Type,
        specified: &Specified,
    ) -> Checked<LocalId> {
        let Some(name) = name else {
            self.reporter.newer_feature(
                specified.span,
                "parameters with no name in a definition",
                Standard::C23,
            );
            require_size(&ty, "this parameter", specified.span)?;
            return Ok(self.temporary(ty, specified.span));
        };
        require_size(&ty, &name.node, name.span)?;
        let id = self.add_local(name, ty, specified);
        self.state().usage.mention(id);
        self.state().usage.assign(id);
        self.scopes.declare(name, Meaning::Local(id)).map(|()| id)
    }

    fn declare_definition(
        &mut self,
        specified: &Specified,
        name: &Identifier,
        ty: Type,
        definition: &FunctionDefinition,
    ) -> Checked<GlobalId> {
        // In gnu89, an `extern inline` definition may be followed by the real one.
        let earlier = self
            .linked
            .get(&name.node)
            .map(|&id| &self.unit.globals[id]);
        let may_replace = earlier.is_some_and(|it| {
            let is_gnu_inline =
                self.dialect.standard == Standard::C89 || it.attributes.is_gnu_inline;
            is_gnu_inline
                && it.is_inline_only
                && it.linkage == Linkage::External
                && !specified.is_inline
        });
        let id = self.declare_function(specified, name, ty, definition.attributes)?;
        let global = &mut self.unit.globals[id];
        let known = global.ty.signature().and_then(|it| it.parameters.as_ref());
        if matches!(global.definition, Definition::Function(_)) && !may_replace {
            return Err(redefinition(
                &format!("the function `{}`", name.node),
                name.span,
                global.span,
            ));
        } else if known.is_some_and(|list| !list.is_empty())
            && definition.declarator.has_empty_brackets()
        {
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
        global.attributes.never_returns &= !self.reporter.sources.is_library(global.span);
        global.span = name.span;
        let is_inline_only = global.is_inline_only && global.linkage == Linkage::External;
        self.state().is_inline_only = is_inline_only && self.dialect.standard > Standard::C89;
        Ok(id)
    }

    fn check_result(&mut self, name: &Identifier) -> Checked<()> {
        let result = self.state().result.clone();
        if !result.is_void() && result.size().is_none() {
            return fail(
                name.span,
                format!("`{}` returns the incomplete type `{result}`", name.node),
            );
        }
        if &*name.node == "main" && result.integer() != Some(Integer::Int) {
            self.warn(
                Warning::Main,
                name.span,
                "`main` should return `int`",
                "write `int main(void)`",
            );
        }
        Ok(())
    }

    fn body(&mut self, parameters: Parameters, body: &ast::Stmt) -> Body {
        let ast::StmtKind::Block(items) = &*body.node else {
            unreachable!("the grammar gives a function a block")
        };
        let closing_brace = Span {
            start: body.span.end.saturating_sub(1).max(body.span.start),
            ..body.span
        };
        let mut statements = parameters.prologue;
        statements.push(self.block(items));
        self.check_jumps();
        let code = Stmt::Block(statements);
        if !self.state().has_errors {
            self.warn_about_locals();
            self.warn_if_end_is_reached(&code, closing_brace);
        }
        let destinations = self.destinations();
        let signed_overflow_wraps = self.dialect.signed_overflow_wraps;
        let state = self.state();
        Body {
            parameters: parameters.locals,
            locals: std::mem::take(&mut state.locals),
            code,
            span: closing_brace,
            arrays_at: std::mem::take(&mut state.jumps.arrays_at),
            destinations,
            alloca: state.alloca,
            signed_overflow_wraps,
        }
    }

    fn warn_if_end_is_reached(&mut self, code: &Stmt, closing_brace: Span) {
        let Some(FunctionState {
            name,
            result,
            jumps,
            ..
        }) = &self.function
        else {
            return;
        };
        let addressed = jumps.addressed.iter().copied();
        if !result.is_void() && &**name != "main" && flow::reaches_end(code, addressed, &self.unit)
        {
            let message = format!("`{name}` can reach its end without returning a value");
            self.warn(
                Warning::ReturnType,
                closing_brace,
                message,
                "add a `return`",
            );
        }
    }

    /// Makes a local, which the caller then declares.
    pub(super) fn add_local(
        &mut self,
        name: &Identifier,
        ty: Type,
        specified: &Specified,
    ) -> LocalId {
        let scope = name.span.to(self.scopes.innermost().span);
        self.push_local(Local {
            name: Some(name.node.clone()),
            ty,
            span: name.span,
            scope,
            is_register: specified.storage == Some(Storage::Register),
        })
    }

    pub(super) fn push_local(&mut self, local: Local) -> LocalId {
        let state = self.state();
        let id = state.locals.push(local);
        state.usage.declare(id);
        if let Some(block) = state.blocks.last_mut() {
            block.push(id);
        }
        id
    }
}
