//! Builds a type from specifiers and a declarator.

use super::scope::{Meaning, Scope};
use super::types::{Float, Integer, Kind, Qualifiers, Signature, Type};
use super::{Checked, Checker, Failure, fail};
use crate::compiler::source::{Diagnostic, Span, limits};
use crate::compiler::syntax::ast::{
    Basic, Declarator, Derivation, Expr, Qualifier, Spanned, Specifier, Storage, TypeName,
};

/// What a list of specifiers says.
pub struct Specified {
    pub ty: Type,
    pub storage: Option<Storage>,
    pub is_inline: bool,
    pub never_returns: bool,
    pub is_aligned: bool,
    pub span: Span,
}

impl Specified {
    /// Fails if there is more here than a type and one of the `allowed` storage classes.
    pub fn allow_only(&self, allowed: &[Storage], place: &str) -> Checked<()> {
        let word = match self.storage.filter(|storage| !allowed.contains(storage)) {
            Some(storage) => format!("{storage:?}").to_lowercase(),
            None if self.is_inline => "inline".into(),
            None if self.never_returns => "_Noreturn".into(),
            None => return Ok(()),
        };
        fail(self.span, format!("`{word}` cannot be used on {place}"))
    }
}

impl Checker<'_> {
    /// `stands_alone` is for `struct tag;`, which declares the tag anew.
    pub(super) fn specifiers(
        &mut self,
        list: &[Spanned<Specifier>],
        stands_alone: bool,
    ) -> Checked<Specified> {
        let span = list[0].span.to(list[list.len() - 1].span);
        let ty = Kind::Void.into();
        let mut result = Specified {
            ty,
            storage: None,
            is_inline: false,
            never_returns: false,
            is_aligned: false,
            span,
        };
        let (mut keywords, mut qualifiers) = (Vec::new(), Vec::new());
        for Spanned { node, span } in list {
            match node {
                Specifier::Storage(_) if result.storage.is_some() => {
                    return fail(*span, "this is a second storage class");
                }
                Specifier::Storage(storage) => result.storage = Some(*storage),
                Specifier::Qualifier(qualifier) => qualifiers.push(*qualifier),
                Specifier::Inline => result.is_inline = true,
                Specifier::Noreturn => result.never_returns = true,
                Specifier::Alignas(alignment) => {
                    if !matches!(self.integer_constant(alignment)?, 0 | 1) {
                        return fail(
                            *span,
                            "alignment is always 1 in RC, so `_Alignas` cannot ask for another",
                        );
                    }
                    result.is_aligned = true;
                }
                Specifier::Basic(keyword) => keywords.push(*keyword),
                Specifier::Typedef(name) => match self.scopes.find(name) {
                    Some(Meaning::Typedef(ty)) => result.ty = ty.clone(),
                    Some(Meaning::Broken) => return Err(Failure::AlreadyReported),
                    _ => return Err(self.undeclared(name, *span, "type")),
                },
                Specifier::Type(name) => result.ty = self.type_name(name)?,
                Specifier::Record {
                    is_union,
                    tag,
                    members,
                } => {
                    let tag = tag.as_ref().map(|tag| self.tag_meant(tag));
                    result.ty = self.record(
                        *is_union,
                        tag.as_ref(),
                        members.as_deref(),
                        stands_alone,
                        *span,
                    )?;
                }
                Specifier::Enum { tag, constants } => {
                    result.ty = self.enumeration(tag.as_ref(), constants.as_deref())?
                }
            }
        }
        if !keywords.is_empty() {
            let Some(kind) = combine(keywords) else {
                return fail(span, "these keywords do not make a type");
            };
            result.ty = kind.into();
        }
        result.ty = qualify(&result.ty, &qualifiers, span)?;
        Ok(result)
    }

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
        derivations
            .iter()
            .rev()
            .try_fold(base.clone(), |ty, Spanned { node, span }| {
                let derived = match node {
                    Derivation::Pointer(qualifiers) => qualify(&ty.pointer(), qualifiers, *span)?,
                    Derivation::Array {
                        qualifiers,
                        is_static,
                        ..
                    } if *is_static || !qualifiers.is_empty() => {
                        return fail(
                            *span,
                            "only a parameter's first brackets may hold `static` or a qualifier",
                        );
                    }
                    Derivation::Array { length, .. } => {
                        self.array_of(ty, length.as_ref(), *span)?
                    }
                    Derivation::Function {
                        parameters,
                        is_variadic,
                    } => {
                        self.function_returning(ty, parameters, *is_variadic, *span)?
                            .0
                    }
                };
                match derived.complexity() > 4 * limits::NESTING {
                    true => {
                        Err(Diagnostic::limit(*span, "type complexity", 4 * limits::NESTING).into())
                    }
                    false => Ok(derived),
                }
            })
    }

    fn array_of(&mut self, element: Type, length: Option<&Expr>, span: Span) -> Checked<Type> {
        let Some(words) = element.size() else {
            return fail(
                span,
                format!("an array cannot hold `{element}`, which has no size"),
            );
        };
        let Some(length) = length else {
            return Ok(Kind::Array(element.into(), None).into());
        };
        let value = self.value(length)?;
        let elements = match (value.ty.integer(), value.integer()) {
            (None, _) => {
                return fail(
                    length.span,
                    format!(
                        "an array's length is an integer, and this is `{}`",
                        value.ty
                    ),
                );
            }
            (_, None) => {
                let error = Diagnostic::unsupported(length.span, "variable-length arrays")
                    .label("this is not a constant");
                return Err(error
                    .help("use `#define` or an `enum` for a fixed length, or `malloc`")
                    .into());
            }
            (_, Some(elements @ ..=0)) => {
                return fail(
                    length.span,
                    format!("an array cannot have {elements} elements"),
                );
            }
            (_, Some(elements)) => elements,
        };
        check_object_size(elements * i128::from(words), span)?;
        Ok(Kind::Array(element.into(), Some(elements as u32)).into())
    }

    /// Also gives the scope that the parameters were declared in, which a definition's body takes
    /// over.
    pub(super) fn function_returning(
        &mut self,
        result: Type,
        parameters: &[TypeName],
        is_variadic: bool,
        span: Span,
    ) -> Checked<(Type, Scope)> {
        if result.is_array() || result.signature().is_some() {
            return fail(
                span,
                format!("a function cannot return `{result}`; return a pointer"),
            );
        }
        self.scopes.open(Scope::default());
        let types: Checked<Vec<Type>> = parameters
            .iter()
            .map(|parameter| self.parameter(parameter))
            .collect();
        let scope = self.scopes.close();
        let types = types?;
        let parameters = match types.iter().position(Type::is_void) {
            None => {
                Some(types.iter().map(Type::unqualified).collect()).filter(|_| !types.is_empty())
            }
            Some(_) if types.len() == 1 && scope.names.is_empty() && !is_variadic => {
                Some(Vec::new())
            }
            Some(index) => {
                return fail(
                    parameters[index].specifiers[0].span,
                    "a parameter cannot have type `void`",
                );
            }
        };
        Ok((
            Kind::Function(
                Signature {
                    result: result.unqualified(),
                    parameters,
                    is_variadic,
                }
                .into(),
            )
            .into(),
            scope,
        ))
    }

    /// An array or function parameter is really a pointer.
    fn parameter(
        &mut self,
        TypeName {
            specifiers,
            declarator,
        }: &TypeName,
    ) -> Checked<Type> {
        let specified = self.specifiers(specifiers, false)?;
        specified.allow_only(&[Storage::Register], "a parameter")?;
        let Declarator { name, derivations } = declarator;
        let ty = match derivations.split_first() {
            Some((
                Spanned {
                    node:
                        Derivation::Array {
                            length, qualifiers, ..
                        },
                    span,
                },
                rest,
            )) => {
                let element = self.derive(&specified.ty, rest)?;
                self.array_of(element.clone(), length.as_ref(), *span)?;
                qualify(&element.pointer(), qualifiers, *span)?
            }
            _ => match self.derive(&specified.ty, derivations)? {
                Type {
                    kind: Kind::Array(element, _),
                    ..
                } => element.pointer(),
                function if function.signature().is_some() => function.pointer(),
                other => other,
            },
        };
        if let Some(name) = name {
            self.scopes.declare(name, Meaning::Parameter(ty.clone()))?;
        }
        Ok(ty)
    }
}

pub fn check_object_size(words: i128, span: Span) -> Checked<()> {
    if words <= limits::OBJECT_WORDS.into() {
        return Ok(());
    }
    let error = Diagnostic::limit(
        span,
        "object size",
        format!("{} words", limits::OBJECT_WORDS),
    );
    Err(error
        .label(format!("this is {words} words, too big for RAM"))
        .into())
}

fn qualify(ty: &Type, list: &[Qualifier], span: Span) -> Checked<Type> {
    let points_to_object = ty
        .innermost()
        .pointee()
        .is_some_and(|target| target.signature().is_none());
    if list.contains(&Qualifier::Restrict) && !points_to_object {
        return fail(span, "`restrict` is only for pointers to objects");
    }
    Ok(ty.qualified(Qualifiers {
        is_const: list.contains(&Qualifier::Const),
        is_volatile: list.contains(&Qualifier::Volatile),
    }))
}

fn combine(mut keywords: Vec<Basic>) -> Option<Kind> {
    use Basic::*;
    keywords.sort();
    let (sign, rest) = match &keywords[..] {
        [sign @ (Signed | Unsigned), rest @ ..] => (Some(*sign), rest),
        all => (None, all),
    };
    let (signed, unsigned) = match (sign, rest) {
        (None, [Void]) => return Some(Kind::Void),
        (None, [Float]) => return Some(Kind::Float(self::Float::Single)),
        (None, [Double]) => return Some(Kind::Float(self::Float::Double)),
        (None, [Long, Double]) => return Some(Kind::Float(self::Float::LongDouble)),
        (None, [Bool]) => (Integer::Bool, Integer::Bool),
        (None, [Char]) => (Integer::Char, Integer::Char),
        (_, [Char]) => (Integer::SChar, Integer::UChar),
        (_, [Int8]) => (Integer::Int8, Integer::UInt8),
        (_, [Short] | [Short, Int]) => (Integer::Short, Integer::UShort),
        (_, [] | [Int]) => (Integer::Int, Integer::UInt),
        (_, [Long] | [Long, Int]) => (Integer::Long, Integer::ULong),
        (_, [Long, Long] | [Long, Long, Int]) => (Integer::LongLong, Integer::ULongLong),
        _ => return None,
    };
    Some(Kind::Integer(if sign == Some(Unsigned) {
        unsigned
    } else {
        signed
    }))
}
