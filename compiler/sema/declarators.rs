//! Builds pointers, arrays and functions on a base type, as a declarator says.

use super::conversions::convert;
use super::scope::{Meaning, Scope};
use super::sizes::check_object_size;
use super::specifiers::Specified;
use super::tree::{Expr, ExprKind};
use super::types::{Integer, Kind, Length, Signature, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{BinaryOp, Diagnostic, Span, Standard, Warning, limits};
use crate::compiler::syntax::ast::{
    ArrayLength, Declarator, Derivation, Spanned, Storage, TypeName,
};

impl Checker<'_> {
    pub(super) fn type_name(&mut self, name: &TypeName) -> Checked<Type> {
        let specified = self.specifiers(&name.specifiers, false)?;
        specified.allow_only(&[], "a type name")?;
        self.derive(&specified.ty, &name.declarator.derivations)
    }

    /// Applies a declarator's derivations, the outermost first.
    pub(super) fn derive(
        &mut self,
        base: &Type,
        derivations: &[Spanned<Derivation>],
    ) -> Checked<Type> {
        let mut ty = base.clone();
        for Spanned { node, span } in derivations.iter().rev() {
            ty = self.derive_once(ty, node, *span)?;
            if ty.complexity() > 4 * limits::NESTING {
                return Err(
                    Diagnostic::limit(*span, "type complexity", 4 * limits::NESTING).into(),
                );
            }
        }
        Ok(ty)
    }

    fn derive_once(&mut self, ty: Type, derivation: &Derivation, span: Span) -> Checked<Type> {
        match derivation {
            Derivation::Pointer(qualifiers) => self.qualify(&ty.pointer(), qualifiers, span),
            Derivation::Array {
                length,
                qualifiers,
                is_static,
            } => {
                if *is_static || !qualifiers.is_empty() {
                    return fail(
                        span,
                        "only a parameter's first brackets may hold `static` or a qualifier",
                    );
                }
                self.array_of(ty, length, span)
            }
            Derivation::Function {
                parameters,
                is_variadic,
            } => {
                let parameters = self.prototype(parameters, *is_variadic, span)?;
                function_type(ty, parameters, *is_variadic, span)
            }
            Derivation::OldStyleFunction(names) => {
                let first = &names[0];
                if self.library.header_declaring(&first.node).is_some()
                    && first.node.ends_with("_t")
                {
                    return Err(self.undeclared(&first.node, first.span, "type"));
                }
                self.violation(
                    Warning::ImplicitInt,
                    span,
                    "these parameters have names but no types",
                );
                function_type(ty, None, false, span)
            }
        }
    }

    fn array_of(&mut self, element: Type, length: &ArrayLength, span: Span) -> Checked<Type> {
        if !element.is_complete() {
            return fail(
                span,
                format!("an array cannot hold `{element}`, which has no size"),
            );
        } else if element
            .layout()
            .is_some_and(|layout| layout.has_flexible_array)
        {
            self.reporter
                .extension(span, "arrays of structs that end in a flexible array");
        }
        let length = match length {
            ArrayLength::Missing => Length::Unknown,
            ArrayLength::Star if self.prototypes > 0 => {
                self.reporter
                    .newer_feature(span, "variable-length arrays", Standard::C99);
                Length::Variable(None)
            }
            ArrayLength::Star => return fail(span, "`[*]` is only for a prototype's parameters"),
            ArrayLength::Given(length) => {
                let value = self.value(length)?;
                self.array_length(value, element.size().unwrap_or(1), span)?
            }
        };
        Ok(Kind::Array(element.into(), length).into())
    }

    fn array_length(&mut self, value: Expr, element_words: u32, span: Span) -> Checked<Length> {
        if value.ty.integer().is_none() {
            return fail(
                value.span,
                format!(
                    "an array's length is an integer, and this is `{}`",
                    value.ty
                ),
            );
        }
        let Some(count) = value.integer() else {
            return self.variable_length(value);
        };
        if count < 0 {
            return fail(value.span, format!("an array cannot have {count} elements"));
        } else if count == 0 {
            self.reporter.extension(value.span, "arrays of length 0");
        }
        check_object_size(count * i128::from(element_words.max(1)), span)?;
        Ok(Length::Fixed(count as u32))
    }

    /// The length is worked out once, where the type is written, and kept in a local of its own.
    fn variable_length(&mut self, value: Expr) -> Checked<Length> {
        let span = value.span;
        self.reporter
            .newer_feature(span, "variable-length arrays", Standard::C99);
        if self.prototypes > 0 {
            return Ok(Length::Variable(None));
        } else if self.function.is_none() {
            let error = Diagnostic::error(
                span,
                "outside a function, an array cannot have a variable length",
            );
            let error = error.label("this is not a constant");
            return Err(error
                .help("use `#define` or an `enum` for a fixed length, or `malloc`")
                .into());
        }
        let count = self.saturated(value)?;
        let (assignment, local) = self.remember(count);
        self.preludes.push(assignment);
        Ok(Length::Variable(Some(local)))
    }

    /// A length as a `size_t`. One that is too big stays too big, and does not wrap round.
    fn saturated(&mut self, length: Expr) -> Checked<Expr> {
        let (span, size_type) = (length.span, Type::from(Integer::UInt));
        if length.ty.size() == Some(1) {
            return Ok(convert(length, &size_type));
        }
        let (assignment, wide) = self.remember(convert(length, &Integer::ULongLong.into()));
        let most = || Expr::number(limits::OBJECT_WORDS.into(), Integer::UInt, span);
        let fits = self.binary(BinaryOp::Le, assignment, most(), span)?;
        let narrow = convert(self.recall(wide, span), &size_type);
        Ok(Expr::new(
            ExprKind::Conditional(fits, narrow, most()),
            size_type,
            span,
        ))
    }

    /// The parameters of a function that is not being defined.
    fn prototype(
        &mut self,
        parameters: &[TypeName],
        is_variadic: bool,
        span: Span,
    ) -> Checked<Option<Vec<Type>>> {
        self.scopes.open(Scope::default());
        self.prototypes += 1;
        let result = self.with_preludes(|checker| {
            checker.parameter_list(
                parameters,
                is_variadic,
                span,
                |checker, declarator, _, ty| match &declarator.name {
                    Some(name) => checker.scopes.declare(name, Meaning::Parameter(ty)),
                    None => Ok(()),
                },
            )
        });
        self.prototypes -= 1;
        self.scopes.close();
        // Nothing in a prototype is ever evaluated.
        result.map(|(_, types)| types)
    }

    /// Calls `declare` for each parameter, so that the next can mention it. Gives `None` for `()`,
    /// which says nothing about the parameters.
    pub(super) fn parameter_list(
        &mut self,
        parameters: &[TypeName],
        is_variadic: bool,
        span: Span,
        mut declare: impl FnMut(&mut Self, &Declarator, &Specified, Type) -> Checked<()>,
    ) -> Checked<Option<Vec<Type>>> {
        if parameters.is_empty() && is_variadic {
            self.reporter
                .newer_feature(span, "`...` with no parameter before it", Standard::C23);
        } else if parameters.is_empty() && !self.dialect.requires_prototypes() {
            return Ok(None);
        }
        let mut types = Vec::new();
        for TypeName {
            specifiers,
            declarator,
        } in parameters
        {
            let specified = self.specifiers(specifiers, false)?;
            let ty = self.parameter_type(&specified, declarator)?;
            if !ty.is_void() {
                types.push(ty.unqualified());
                declare(self, declarator, &specified, ty)?;
            } else if parameters.len() > 1 || declarator.name.is_some() || is_variadic {
                return fail(specifiers[0].span, "a parameter cannot have type `void`");
            } else if specified.storage.is_some() || ty.qualifiers != Default::default() {
                self.reporter
                    .extension(specified.span, "qualifiers on the `void` of `(void)`");
            }
        }
        Ok(Some(types))
    }

    /// An array or function parameter is really a pointer.
    pub(super) fn parameter_type(
        &mut self,
        specified: &Specified,
        declarator: &Declarator,
    ) -> Checked<Type> {
        specified.allow_only(&[Storage::Register], "a parameter")?;
        self.refuse_alignment(specified, "a parameter");
        if let [first, rest @ ..] = &declarator.derivations[..]
            && let Derivation::Array {
                length,
                qualifiers,
                is_static,
            } = &first.node
        {
            if *is_static || !qualifiers.is_empty() {
                self.reporter.newer_feature(
                    first.span,
                    "keywords in an array's brackets",
                    Standard::C99,
                );
            }
            let element = self.derive(&specified.ty, rest)?;
            self.array_of(element.clone(), length, first.span)?;
            return self.qualify(&element.pointer(), qualifiers, first.span);
        }
        let ty = self.derive(&specified.ty, &declarator.derivations)?;
        Ok(match &ty.kind {
            Kind::Array(element, _) => element.pointer(),
            Kind::Function(_) => ty.pointer(),
            _ => ty,
        })
    }
}

pub fn function_type(
    result: Type,
    parameters: Option<Vec<Type>>,
    is_variadic: bool,
    span: Span,
) -> Checked<Type> {
    if result.is_array() || result.signature().is_some() {
        return fail(
            span,
            format!("a function cannot return `{result}`; return a pointer"),
        );
    }
    let signature = Signature {
        result: result.unqualified(),
        parameters,
        is_variadic,
    };
    Ok(Kind::Function(signature.into()).into())
}
