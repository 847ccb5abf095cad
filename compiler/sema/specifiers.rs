//! Works out what a list of specifiers says: the base type, and how its objects are stored.

use super::scope::Meaning;
use super::types::{Float, Integer, Kind, Qualifiers, Type};
use super::{Checked, Checker, Failure, fail};
use crate::compiler::source::{Diagnostic, Span, Standard, Warning};
use crate::compiler::syntax::ast::{
    self, Basic, Qualifier, Spanned, Specifier, Storage, TypeOrValue,
};

pub struct Specified {
    pub ty: Type,
    /// The initialiser will give the type, and `ty` has only the qualifiers.
    pub is_inferred: bool,
    pub storage: Option<Storage>,
    pub is_constexpr: bool,
    pub is_inline: bool,
    pub never_returns: bool,
    pub is_aligned: bool,
    pub span: Span,
}

impl Specified {
    /// What no specifiers at all say.
    pub fn int(span: Span) -> Self {
        Self {
            ty: Integer::Int.into(),
            is_inferred: false,
            storage: None,
            is_constexpr: false,
            is_inline: false,
            never_returns: false,
            is_aligned: false,
            span,
        }
    }

    /// Fails if there is more here than a type and one of the `allowed` storage classes.
    pub fn allow_only(&self, allowed: &[Storage], place: &str) -> Checked<()> {
        let word = match self.storage.filter(|storage| !allowed.contains(storage)) {
            Some(storage) => format!("{storage:?}").to_lowercase(),
            None if self.is_inferred => "auto".into(),
            None if self.is_constexpr => "constexpr".into(),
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
        let has = |wanted: fn(&Specifier) -> bool| list.iter().any(|it| wanted(&it.node));
        let auto_infers = self.dialect.standard >= Standard::C23
            && has(|it| matches!(it, Specifier::NoType))
            && has(|it| matches!(it, Specifier::Storage(Storage::Auto)));
        let mut result = Specified::int(span);
        result.is_inferred = auto_infers;
        let (mut keywords, mut qualifiers) = (Vec::new(), Vec::new());
        for Spanned { node, span } in list {
            match node {
                Specifier::Storage(Storage::Auto) | Specifier::NoType if auto_infers => {}
                Specifier::Storage(_) if result.storage.is_some() => {
                    return fail(*span, "this is a second storage class");
                }
                Specifier::Storage(storage) => result.storage = Some(*storage),
                Specifier::Constexpr => result.is_constexpr = true,
                Specifier::Qualifier(qualifier) => qualifiers.push(*qualifier),
                Specifier::Inline => result.is_inline = true,
                Specifier::Noreturn => result.never_returns = true,
                Specifier::Alignas(alignment) => {
                    self.alignment(alignment, *span)?;
                    result.is_aligned = true;
                }
                Specifier::Basic(keyword) => keywords.push(*keyword),
                Specifier::NoType => self.implicit_int(*span, result.storage),
                Specifier::AutoType => result.is_inferred = true,
                Specifier::Typedef(name) => match self.scopes.find(name) {
                    Some(Meaning::Typedef(ty)) => result.ty = ty.clone(),
                    Some(Meaning::Broken) => return Err(Failure::AlreadyReported),
                    None if &**name == "bool" && self.dialect.standard >= Standard::C23 => {
                        result.ty = Integer::Bool.into();
                    }
                    _ => return Err(self.undeclared(name, *span, "type")),
                },
                Specifier::TypeOf {
                    operand,
                    keeps_qualifiers,
                } => {
                    let ty = self.type_of(operand)?;
                    result.ty = if *keeps_qualifiers {
                        ty
                    } else {
                        without_qualifiers(&ty)
                    };
                }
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
                Specifier::Enum {
                    tag,
                    underlying,
                    constants,
                } => {
                    result.ty = self.enumeration(
                        tag.as_ref(),
                        underlying.as_deref(),
                        constants.as_deref(),
                    )?;
                }
            }
        }
        if !keywords.is_empty() {
            let Some(kind) = combine(keywords) else {
                return fail(span, "these keywords do not make a type");
            };
            result.ty = kind.into();
        }
        result.ty = self.qualify(&result.ty, &qualifiers, span)?;
        Ok(result)
    }

    fn alignment(&mut self, alignment: &ast::Expr, span: Span) -> Checked<()> {
        match self.integer_constant(alignment)? {
            0 | 1 => Ok(()),
            _ => fail(
                span,
                "alignment is always 1 in RC, so `_Alignas` cannot ask for another",
            ),
        }
    }

    pub(super) fn refuse_alignment(&mut self, specified: &Specified, place: &str) {
        if specified.is_aligned {
            self.reporter
                .extension(specified.span, &format!("`_Alignas` on {place}"));
        }
    }

    pub(super) fn implicit_int(&mut self, span: Span, storage: Option<Storage>) {
        let message = "no type is given here, which C89 takes to mean `int`";
        let diagnostic = Diagnostic::warning(Warning::ImplicitInt, span, message);
        self.reporter.report(match storage {
            Some(Storage::Auto) => diagnostic.help("`auto` finds the type with `-std=c23`"),
            None if self.scopes.is_file_scope() => {
                diagnostic.help("write the type; or, if this is a statement, put it in a function")
            }
            _ => diagnostic,
        });
    }

    /// The operand is evaluated only if its type has a variable length in it.
    fn type_of(&mut self, operand: &TypeOrValue) -> Checked<Type> {
        let value = match operand {
            TypeOrValue::Type(name) => return self.type_name(name),
            TypeOrValue::Value(expr) => self.unevaluated(|checker| checker.expression(expr))?,
        };
        let ty = value.ty.clone();
        if value.bit_field().is_some() {
            return fail(value.span, "`typeof` does not work on a bit-field");
        } else if ty.is_variably_modified() {
            let value = self.unevaluated(|checker| checker.load(value))?;
            self.preludes.push(value);
        }
        Ok(ty)
    }

    pub(super) fn qualify(&mut self, ty: &Type, list: &[Qualifier], span: Span) -> Checked<Type> {
        let points_to_object = ty
            .innermost()
            .pointee()
            .is_some_and(|target| target.signature().is_none());
        if list.contains(&Qualifier::Restrict) && !points_to_object {
            return fail(span, "`restrict` is only for pointers to objects");
        } else if ty.signature().is_some() && !list.is_empty() {
            self.reporter.extension(span, "qualified function types");
            return Ok(ty.clone());
        }
        let had = ty.innermost().qualifiers;
        for (qualifier, is_there) in [
            (Qualifier::Const, had.is_const),
            (Qualifier::Volatile, had.is_volatile),
        ] {
            if list.iter().filter(|&&it| it == qualifier).count() + usize::from(is_there) > 1 {
                self.reporter
                    .newer_feature(span, "repeated qualifiers", Standard::C99);
            }
        }
        Ok(ty.qualified(Qualifiers {
            is_const: list.contains(&Qualifier::Const),
            is_volatile: list.contains(&Qualifier::Volatile),
        }))
    }
}

fn without_qualifiers(ty: &Type) -> Type {
    match &ty.kind {
        Kind::Array(element, length) => {
            Kind::Array(without_qualifiers(element).into(), *length).into()
        }
        _ => ty.unqualified(),
    }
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
