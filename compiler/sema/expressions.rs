//! Expressions other than operators and calls: names, literals, members, `sizeof` and `_Generic`.

use super::constant;
use super::conversions::convert;
use super::scope::Meaning;
use super::specifiers::check_object_size;
use super::tree::{Definition, Expr, ExprKind, GlobalId, Linkage, LocalId, StaticWord};
use super::types::{BitField, Float, Integer, Kind, Type};
use super::{Checked, Checker, Failure, fail};
use crate::compiler::source::{BinaryOp, Diagnostic, Name, Span, Warning};
use crate::compiler::syntax::ast::{self, ExprKind as Ast, Identifier, TypeName};
use crate::compiler::syntax::literal::Number;

impl Checker<'_> {
    /// Checks an expression, and leaves it a place if it is one.
    pub(super) fn expression(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        self.deeper(expr.span, |checker| {
            checker.expression_kind(&expr.node, expr.span)
        })
    }

    pub(super) fn value(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let place = self.expression(expr)?;
        self.load(place)
    }

    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        match self.value(expr)? {
            value if value.ty.is_scalar() => Ok(value),
            value => fail(
                value.span,
                format!(
                    "a condition is a number or a pointer, and this is `{}`",
                    value.ty
                ),
            ),
        }
    }

    fn expression_kind(&mut self, kind: &Ast, span: Span) -> Checked<Expr> {
        match kind {
            Ast::Name(name) => self.name(name, span, "name"),
            Ast::Number(number) => number_literal(*number, span),
            Ast::Character(value) => Ok(Expr::new(
                ExprKind::Integer((*value).into()),
                Integer::Int,
                span,
            )),
            Ast::String(words) => self.string(words, span),
            Ast::Bracketed(inner) => self.expression(inner).map(|inner| Expr { span, ..inner }),
            Ast::Unary(op, operand) => self.unary(*op, operand, span),
            Ast::Binary(op, a, b) => self.binary_expression(*op, a, b, span),
            Ast::Assign(op, target, value) => {
                self.assignment(*op, target, Some(value), false, span)
            }
            Ast::Step {
                op,
                is_postfix,
                target,
            } => self.assignment(Some(*op), target, None, *is_postfix, span),
            Ast::Conditional(condition, then, otherwise) => {
                self.conditional(condition, then, otherwise, span)
            }
            Ast::Comma(first, second) => {
                let (first, second) = (self.value(first)?, self.value(second)?);
                let ty = second.ty.clone();
                Ok(Expr::new(ExprKind::Comma(first, second), ty, span))
            }
            Ast::Call(callee, arguments) => self.call(callee, arguments, span),
            Ast::Index(base, index) => self.index(base, index, span),
            Ast::Member {
                base,
                is_arrow,
                name,
            } => self.member(base, *is_arrow, name, span),
            Ast::Cast(ty, value) => {
                let (ty, value) = (self.type_name(ty)?, self.value(value)?);
                self.cast(value, &ty, span)
            }
            Ast::CompoundLiteral(ty, initialiser) => self.compound_literal(ty, initialiser, span),
            Ast::SizeofValue(operand) => {
                match self.unevaluated(|checker| checker.expression(operand))? {
                    operand if operand.bit_field().is_some() => {
                        fail(span, "a bit-field has no size in words")
                    }
                    operand => size_of(&operand.ty, span),
                }
            }
            Ast::SizeofType(ty) => size_of(&self.type_name(ty)?, span),
            Ast::Alignof(ty) => size_of(&self.type_name(ty)?, span)
                .map(|size| Expr::new(ExprKind::Integer(1), size.ty, span)),
            Ast::Generic(selector, associations) => self.generic(selector, associations),
        }
    }

    pub(super) fn unevaluated<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.unevaluated += 1;
        let result = check(self);
        self.unevaluated -= 1;
        result
    }

    /// Turns a place into its value. The value of an array or a function is its address.
    pub(super) fn load(&mut self, place: Expr) -> Checked<Expr> {
        let (ty, span) = (place.ty.clone(), place.span);
        match &ty.kind {
            Kind::Array(element, _) => return self.address_of(place, element.pointer()),
            Kind::Function(_) => return self.address_of(place, ty.pointer()),
            _ if !place.is_lvalue() && !matches!(*place.kind, ExprKind::Member { .. }) => {
                return Ok(place);
            }
            Kind::Record(_) if ty.size().is_none() => {
                return fail(span, format!("`{ty}` is incomplete, so it has no value"));
            }
            _ => {}
        }
        if let (Some(id), Some(function), 0) =
            (root_local(&place), &mut self.function, self.unevaluated)
        {
            function.usage.read(id, span);
        }
        let bits = place.bit_field();
        Ok(promote_bit_field(
            Expr::new(ExprKind::Load(place), ty.unqualified(), span),
            bits,
        ))
    }

    pub(super) fn address_of(&mut self, place: Expr, ty: Type) -> Checked<Expr> {
        let span = place.span;
        if let Some(id) = root_local(&place) {
            if self.state().locals[id].is_register {
                return fail(span, "a `register` variable has no address");
            }
            self.state().usage.assign(id);
        }
        // This is what makes `offsetof` a constant.
        if matches!(
            *place.kind,
            ExprKind::Member { .. } | ExprKind::Dereference(_)
        ) && let Some(StaticWord { base: None, offset }) = constant::place_address(&place)
        {
            return Ok(Expr::new(ExprKind::Integer(offset.into()), ty, span));
        }
        Ok(match *place.kind {
            ExprKind::Dereference(pointer) => convert(pointer, &ty),
            _ => Expr::new(ExprKind::Address(place), ty, span),
        })
    }

    pub(super) fn name(&mut self, name: &Name, span: Span, what: &str) -> Checked<Expr> {
        let function = self.function.as_ref();
        match self.scopes.find(name).cloned() {
            Some(Meaning::Local(id)) => {
                self.state().usage.mention(id);
                Ok(Expr::new(
                    ExprKind::Local(id),
                    self.state().locals[id].ty.clone(),
                    span,
                ))
            }
            Some(Meaning::Global(id)) => {
                if what != "function" {
                    self.unit.format_needs.add_unknown_use(name);
                }
                let global = &mut self.unit.globals[id];
                global.first_use.get_or_insert(span);
                Ok(Expr::new(ExprKind::Global(id), global.ty.clone(), span))
            }
            Some(Meaning::EnumConstant(value)) => Ok(Expr::new(
                ExprKind::Integer(value.into()),
                Integer::Int,
                span,
            )),
            Some(Meaning::Parameter(ty)) => Ok(Expr::new(ExprKind::Previous, ty, span)),
            Some(Meaning::Typedef(_)) => fail(span, format!("`{name}` is a type, not a value")),
            Some(Meaning::Broken) => Err(Failure::AlreadyReported),
            None => match (&**name, function) {
                ("__func__", Some(function)) => self.string(
                    &function.name.bytes().map(u16::from).collect::<Vec<_>>(),
                    span,
                ),
                ("__variadic_arguments", Some(function)) if function.signature.is_variadic => {
                    Ok(Expr::new(
                        ExprKind::VariadicArguments,
                        Type::from(Integer::Char).pointer(),
                        span,
                    ))
                }
                ("__variadic_arguments", _) => fail(
                    span,
                    "`va_start` needs a function whose parameters end in `...`",
                ),
                _ => Err(self.undeclared(name, span, what)),
            },
        }
    }

    fn string(&mut self, words: &[u16], span: Span) -> Checked<Expr> {
        check_object_size(words.len() as i128 + 1, span)?;
        let ty = Type::from(Kind::Array(
            Type::from(Integer::Char).into(),
            Some(words.len() as u32 + 1),
        ));
        let id = self.add_global(
            "string".into(),
            ty.clone(),
            span,
            Linkage::Anonymous { is_string: true },
        );
        let words = words
            .iter()
            .chain([&0])
            .map(|&offset| StaticWord { base: None, offset });
        self.unit.globals[id].definition = Definition::Object(words.collect());
        Ok(Expr::new(ExprKind::Global(id), ty, span))
    }

    /// The bytes before the first zero, if this global is a string literal.
    pub(super) fn string_text(&self, id: GlobalId) -> Option<Vec<u8>> {
        match (
            &self.unit.globals[id].linkage,
            &self.unit.globals[id].definition,
        ) {
            (Linkage::Anonymous { is_string: true }, Definition::Object(words)) => Some(
                words
                    .iter()
                    .take_while(|word| word.offset != 0)
                    .map(|word| word.offset.min(255) as u8)
                    .collect(),
            ),
            _ => None,
        }
    }

    fn index(&mut self, base: &ast::Expr, index: &ast::Expr, span: Span) -> Checked<Expr> {
        let base = self.expression(base)?;
        let length = if let Kind::Array(_, length) = base.ty.kind {
            length
        } else {
            None
        };
        let (base, index) = (self.load(base)?, self.value(index)?);
        if base.ty.pointee().or(index.ty.pointee()).is_none() {
            return fail(
                base.span,
                format!(
                    "only an array or a pointer can be indexed, and this is `{}`",
                    base.ty
                ),
            );
        } else if base.ty.integer().or(index.ty.integer()).is_none() {
            return fail(
                index.span,
                format!("an index is an integer, and this is `{}`", index.ty),
            );
        }
        // The address one past the end may be taken. A length of 1 is an old idiom for a flexible
        // array.
        let is_address = (self.address_operand.start..self.address_operand.end)
            .contains(&span.start)
            || base
                .ty
                .pointee()
                .is_some_and(|element| matches!(element.kind, Kind::Array(..)));
        if let (Some(length @ 2..), Some(constant)) = (length, index.integer())
            && !(0..i128::from(length) + i128::from(is_address)).contains(&constant)
        {
            self.warn(
                Warning::ArrayBounds,
                index.span,
                format!("index {constant} is outside an array of {length}"),
                "",
            );
        }
        let pointer = self.binary(BinaryOp::Add, base, index, span)?;
        dereference(pointer, span)
    }

    fn member(
        &mut self,
        base: &ast::Expr,
        is_arrow: bool,
        name: &Identifier,
        span: Span,
    ) -> Checked<Expr> {
        let mut record = if is_arrow {
            self.value(base)?
        } else {
            self.expression(base)?
        };
        let points_to_record = record.ty.pointee().is_some_and(Type::is_record);
        let misuse = |help: &str| {
            Err(
                Diagnostic::error(span, format!("`{}` has no members", record.ty))
                    .help(help)
                    .into(),
            )
        };
        match (is_arrow, points_to_record, record.ty.is_record()) {
            (true, true, _) => record = dereference(record, base.span)?,
            (false, _, true) => {}
            (false, true, _) => return misuse("this is a pointer, so write `->` in place of `.`"),
            (true, _, true) => {
                return fail(
                    span,
                    format!(
                        "`{}` is not a pointer, so write `.` in place of `->`",
                        record.ty
                    ),
                );
            }
            _ => return misuse("only a struct or a union has members"),
        }
        for index in member_path(&record.ty, name)? {
            let layout = record.ty.layout().ok_or(Failure::AlreadyReported)?;
            let member = &layout.members[index];
            let ty = member.ty.qualified(record.ty.qualifiers);
            record = Expr::new(
                ExprKind::Member {
                    record,
                    offset: member.offset,
                    bits: member.bits,
                },
                ty,
                span,
            );
        }
        Ok(record)
    }

    fn compound_literal(
        &mut self,
        ty: &TypeName,
        initialiser: &ast::Initialiser,
        span: Span,
    ) -> Checked<Expr> {
        let ty = self.type_name(ty)?;
        if self.function.is_none() {
            let id = self.add_global(
                "literal".into(),
                ty,
                span,
                Linkage::Anonymous { is_string: false },
            );
            self.initialise_global(id, initialiser)?;
            return Ok(Expr::new(
                ExprKind::Global(id),
                self.unit.globals[id].ty.clone(),
                span,
            ));
        }
        let (ty, stores) = self.initialiser(&ty, initialiser)?;
        let id = self.add_local(None, ty.clone(), false, span)?;
        Ok(Expr::new(ExprKind::CompoundLiteral(id, stores), ty, span))
    }

    fn generic(
        &mut self,
        selector: &ast::Expr,
        associations: &[(Option<TypeName>, ast::Expr)],
    ) -> Checked<Expr> {
        let actual = self.unevaluated(|checker| checker.value(selector))?.ty;
        let mut types: Vec<Option<Type>> = Vec::new();
        for (name, expr) in associations {
            let ty = name.as_ref().map(|name| self.type_name(name)).transpose()?;
            let repeats = |earlier: &Option<Type>| {
                earlier
                    .as_ref()
                    .zip(ty.as_ref())
                    .map_or(earlier.is_none() && ty.is_none(), |(a, b)| {
                        a.is_compatible(b)
                    })
            };
            if types.iter().any(repeats) || ty.as_ref().is_some_and(|ty| ty.size().is_none()) {
                return fail(
                    expr.span,
                    "each `_Generic` association needs a complete type of its own",
                );
            }
            types.push(ty);
        }
        let exact = types
            .iter()
            .position(|ty| ty.as_ref().is_some_and(|ty| ty.is_compatible(&actual)));
        let Some(chosen) = exact.or(types.iter().position(Option::is_none)) else {
            return fail(
                selector.span,
                format!("this `_Generic` has no association for `{actual}`"),
            );
        };
        for (_, (_, expr)) in associations
            .iter()
            .enumerate()
            .filter(|&(index, _)| index != chosen)
        {
            self.unevaluated(|checker| checker.expression(expr))?;
        }
        self.expression(&associations[chosen].1)
    }
}

pub fn member_path(ty: &Type, name: &Identifier) -> Checked<Vec<usize>> {
    let Some(layout) = ty.layout() else {
        return fail(
            name.span,
            format!("`{ty}` is declared but not defined, so its members are unknown"),
        );
    };
    layout.path_to(&name.node).ok_or_else(|| {
        let error = Diagnostic::error(
            name.span,
            format!("`{}` has no member `{}`", ty.unqualified(), name.node),
        );
        let error = error.suggest(
            &name.node,
            layout.named_members().iter().map(|(name, _)| &**name),
        );
        if layout.is_damaged {
            Failure::AlreadyReported
        } else {
            error.into()
        }
    })
}

pub fn dereference(pointer: Expr, span: Span) -> Checked<Expr> {
    match pointer.ty.pointee().cloned() {
        Some(target) => Ok(Expr::new(ExprKind::Dereference(pointer), target, span)),
        None => fail(
            span,
            format!(
                "only a pointer can be dereferenced, and this is `{}`",
                pointer.ty
            ),
        ),
    }
}

/// The local variable that a place is, or is a member of.
pub fn root_local(place: &Expr) -> Option<LocalId> {
    match &*place.kind {
        ExprKind::Local(id) => Some(*id),
        ExprKind::Member { record, .. } => root_local(record),
        _ => None,
    }
}

/// A bit-field whose values all fit in an `int` is read as one, whatever its declared type.
pub fn promote_bit_field(value: Expr, bits: Option<BitField>) -> Expr {
    match bits {
        Some(bits) if bits.width < 16 || (bits.width == 16 && bits.is_signed) => {
            convert(value, &Integer::Int.into())
        }
        Some(bits) if bits.width == 16 => convert(value, &Integer::UInt.into()),
        _ => value,
    }
}

fn size_of(ty: &Type, span: Span) -> Checked<Expr> {
    match ty.size() {
        Some(words) => Ok(Expr::new(
            ExprKind::Integer(words.into()),
            Integer::UInt,
            span,
        )),
        None => fail(
            span,
            format!("`{ty}` has no size, as it is a function or incomplete"),
        ),
    }
}

fn number_literal(number: Number, span: Span) -> Checked<Expr> {
    let float = |value, width| Ok(Expr::new(ExprKind::Float(value), Kind::Float(width), span));
    match number {
        Number::Float(value) => float(value.into(), Float::Single),
        Number::Double(value) => float(value, Float::Double),
        Number::LongDouble(value) => float(value, Float::LongDouble),
        Number::Integer {
            value,
            is_decimal,
            is_unsigned,
            longs,
        } => {
            use Integer::*;
            let is_allowed = |ty: &Integer| {
                if ty.is_signed() {
                    !is_unsigned
                } else {
                    is_unsigned || !is_decimal
                }
            };
            let mut types = [Int, UInt, Long, ULong, LongLong, ULongLong]
                .into_iter()
                .skip(2 * usize::from(longs))
                .filter(is_allowed);
            match types.find(|ty| ty.range().contains(&value.into())) {
                Some(ty) => Ok(Expr::new(ExprKind::Integer(value.into()), ty, span)),
                None => fail(
                    span,
                    format!("{value} does not fit in `long long`; add the suffix `u`"),
                ),
            }
        }
    }
}
