//! Function calls.

use super::builtins::fold_bit_count;
use super::conversions::{Purpose, convert};
use super::tree::{Expr, ExprKind};
use super::types::Type;
use super::{Checked, Checker, fail};
use crate::compiler::source::{Diagnostic, Span, count};
use crate::compiler::syntax::ast;
use crate::compiler::syntax::builtins::Builtin;

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Checked<Expr> {
        if let ast::ExprKind::Name(name) = &*callee.node
            && let Some(builtin) = Builtin::named(name).filter(|_| self.scopes.find(name).is_none())
        {
            return self.builtin(builtin, name, arguments, span);
        }
        let (callee, name) = match &*callee.node {
            ast::ExprKind::Name(name) => (self.name(name, callee.span, "function")?, Some(name)),
            _ => (self.expression(callee)?, None),
        };
        let callee = self.load(callee)?;
        let described = name.map_or("this".into(), |name| format!("`{name}`"));
        let Some(signature) = callee.ty.pointee().and_then(Type::signature).cloned() else {
            return fail(
                callee.span,
                format!(
                    "{described} is `{}`, not a function, so it cannot be called",
                    callee.ty
                ),
            );
        };
        let global = callee.addressed_global();
        let parameters = signature.parameters.as_deref().unwrap_or_default();
        let takes_more = signature.is_variadic || signature.parameters.is_none();
        if arguments.len() < parameters.len() || (arguments.len() > parameters.len() && !takes_more)
        {
            let how = if arguments.len() < parameters.len() {
                "few"
            } else {
                "many"
            };
            let wanted = format!(
                "{}{}",
                if takes_more { "at least " } else { "" },
                count(parameters.len(), "argument")
            );
            let error = Diagnostic::error(
                span,
                format!(
                    "too {how} arguments: {described} takes {wanted}, not {}",
                    arguments.len()
                ),
            );
            return Err(error
                .secondary(
                    global
                        .map(|id| self.unit.globals[id].span)
                        .unwrap_or_default(),
                    "declared here",
                )
                .into());
        }
        if !signature.result.is_void() && signature.result.size().is_none() {
            return fail(
                span,
                format!(
                    "{described} returns the incomplete type `{}`",
                    signature.result
                ),
            );
        }

        let mut values = Vec::new();
        for (index, argument) in arguments.iter().enumerate() {
            let value = self.value(argument)?;
            let ty = parameters
                .get(index)
                .cloned()
                .unwrap_or_else(|| value.ty.promoted_argument());
            if ty.size().is_none() {
                return fail(value.span, format!("an argument cannot have type `{ty}`"));
            }
            values.push(convert(
                self.assignable(value, &ty, Purpose::Argument(index + 1, &described))?,
                &ty,
            ));
        }
        if let (Some(_), Some(id)) = (name, global) {
            let name = self.unit.globals[id].name.clone();
            if let Some(folded) = fold_bit_count(&name, &values, span)
                .filter(|_| !self.own_names.functions.contains(&name))
            {
                return Ok(folded);
            }
            self.check_format(&name, &values, span);
        }
        Ok(Expr::new(
            ExprKind::Call(callee, values),
            signature.result.clone(),
            span,
        ))
    }
}
