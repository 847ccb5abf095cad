//! The parameters of a K&R definition, whose types follow the brackets.
//!
//! Such a function has no prototype, so its callers promote each argument. A parameter of a
//! narrower type is therefore two locals:
//!
//! ```text
//! written                         meant
//! half(x) float x; { ... }        int half(double given) { float x = given; ... }
//! ```

use super::conversions::convert;
use super::functions::Parameters;
use super::scope::Meaning;
use super::specifiers::Specified;
use super::temporaries::assign_to;
use super::tree::{LocalId, Stmt};
use super::types::{Integer, Signature, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Span, Warning};
use crate::compiler::syntax::ast::{Declaration, FunctionDefinition, Identifier};
use rustc_hash::FxHashSet;
use std::rc::Rc;

impl Checker<'_> {
    pub(super) fn old_style_parameters(
        &mut self,
        function: &Identifier,
        span: Span,
        definition: &FunctionDefinition,
    ) -> Checked<Parameters> {
        let message =
            "this is a K&R definition, whose parameters get their types outside the brackets";
        self.violation(Warning::OldStyleDefinition, span, message);
        let names = definition.declarator.parameter_names();
        let mut listed = FxHashSet::default();
        if let Some(repeat) = names.iter().find(|name| !listed.insert(&*name.node)) {
            return fail(
                repeat.span,
                format!("the parameter `{}` is listed twice", repeat.node),
            );
        }
        for declaration in &definition.old_style_parameters {
            self.declare_old_style(declaration, &listed, span)?;
        }

        let prototype = self.earlier_prototype(function);
        let promised = prototype.as_ref().and_then(|it| it.parameters.as_ref());
        let (mut result, mut types) = (Parameters::default(), Vec::new());
        for (index, name) in names.into_iter().enumerate() {
            let local = self.old_style_local(name)?;
            let ty = self.state().locals[local].ty.unqualified();
            let passed = passed_type(&ty, promised.and_then(|types| types.get(index)));
            self.receive(local, &passed, &mut result);
            types.push(passed);
        }
        if let Some(prototype) = prototype {
            self.state().is_variadic = prototype.is_variadic;
            result.types = Some(types);
        }
        Ok(result)
    }

    fn declare_old_style(
        &mut self,
        declaration: &Declaration,
        listed: &FxHashSet<&str>,
        list: Span,
    ) -> Checked<()> {
        let Declaration::Names {
            specifiers,
            declarators,
        } = declaration
        else {
            return fail(list, "only the parameters can be declared before the body");
        };
        let specified = self.specifiers(specifiers, false)?;
        for written in declarators {
            let ty = self.parameter_type(&specified, &written.declarator)?;
            let Some(name) = &written.declarator.name else {
                continue;
            };
            if !listed.contains(&*name.node) {
                return fail(
                    name.span,
                    format!(
                        "`{}` is not one of the parameters; is a `;` or a `{{` missing?",
                        name.node
                    ),
                );
            } else if written.initialiser.is_some() {
                return fail(name.span, "a parameter cannot have an initial value");
            }
            self.add_parameter(Some(name), ty, &specified)?;
        }
        Ok(())
    }

    /// A parameter that no declaration names is an `int`.
    fn old_style_local(&mut self, name: &Identifier) -> Checked<LocalId> {
        if let Some(&(Meaning::Local(id), _)) = self.scopes.innermost().names.get(&name.node) {
            return Ok(id);
        }
        self.implicit_int(name.span, None);
        let specified = Specified::int(name.span);
        self.add_parameter(Some(name), specified.ty.clone(), &specified)
    }

    /// The program's own prototype for the function, if it has given one.
    fn earlier_prototype(&self, function: &Identifier) -> Option<Rc<Signature>> {
        let earlier = &self.unit.globals[*self.linked.get(&function.node)?];
        let signature = earlier.ty.signature()?;
        (signature.parameters.is_some() && !self.is_library(earlier.span))
            .then(|| signature.clone())
    }

    fn receive(&mut self, local: LocalId, passed: &Type, parameters: &mut Parameters) {
        let declared = &self.state().locals[local];
        let (ty, span) = (declared.ty.unqualified(), declared.span);
        if ty.is_compatible(passed) {
            return parameters.locals.push(local);
        }
        let given = self.temporary(passed.clone(), span);
        let narrowed = convert(self.recall(given, span), &ty);
        parameters.locals.push(given);
        parameters
            .prologue
            .push(Stmt::Expression(assign_to(local, narrowed)));
    }
}

/// The type in which a parameter's argument comes. As in gcc, a prototype may name the narrow type
/// itself. It may also say `int` for an `unsigned char`, which promotes to that on most machines.
fn passed_type(declared: &Type, promised: Option<&Type>) -> Type {
    let is_narrow = declared.integer().is_some_and(|it| it < Integer::Int);
    match promised {
        Some(ty)
            if ty.is_compatible(declared) || (is_narrow && ty.integer() == Some(Integer::Int)) =>
        {
            ty.clone()
        }
        _ => declared.promoted_argument(),
    }
}
