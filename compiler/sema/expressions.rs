//! Expressions other than operators and calls: names, members, compound literals and `_Generic`.

use super::checker::Initialising;
use super::conversions::convert;
use super::scope::Meaning;
use super::tree::{Expr, ExprKind, GlobalId, Linkage, LocalId, StaticWord};
use super::types::{BitField, Integer, Kind, Type};
use super::{Checked, Checker, Failure, constant, fail, literals};
use crate::compiler::source::{BinaryOp, Diagnostic, Name, Span, Standard, Warning};
use crate::compiler::syntax::ast::{self, ExprKind as Ast, Identifier, TypeName};
use crate::compiler::syntax::literal::Text;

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
            Ast::Number(number) => Ok(self.number(*number, span)),
            Ast::Character(encoding, value) => Ok(literals::character(*encoding, *value, span)),
            Ast::String(text) => self.string(text, span),
            Ast::Statements(list) => self.statement_expression(list, span),
            Ast::LabelAddress(name) => self.label_address(name, span),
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
                self.conditional(condition, then.as_ref(), otherwise, span)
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
                let (lengths, ty) = self.with_preludes(|checker| checker.type_name(ty))?;
                let value = self.value(value)?;
                Ok(self.cast(value, &ty, span)?.after(lengths))
            }
            Ast::CompoundLiteral(ty, initialiser) => self.compound_literal(ty, initialiser, span),
            Ast::Sizeof(operand) => self.size_of(operand, span),
            Ast::Alignof(operand) => self.alignment_of(operand, span),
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
            Kind::Record(_) | Kind::Enum(_) if ty.size().is_none() => {
                return fail(span, format!("`{ty}` is incomplete, so it has no value"));
            }
            _ => {}
        }
        if let Some(constant) = self.known_value(&place) {
            return Ok(constant);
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
        match self.scopes.find(name).cloned() {
            Some(Meaning::Local(id)) => {
                self.state().usage.mention(id);
                Ok(Expr::new(
                    ExprKind::Local(id),
                    self.state().locals[id].ty.clone(),
                    span,
                ))
            }
            Some(Meaning::VariableArray(pointer, ty)) => {
                self.state().usage.mention(pointer);
                Ok(Expr::new(
                    ExprKind::Dereference(self.recall(pointer, span)),
                    ty,
                    span,
                ))
            }
            Some(Meaning::Global(id)) => Ok(self.use_global(id, span, what)),
            Some(Meaning::EnumConstant(value, ty)) => {
                Ok(Expr::new(ExprKind::Integer(value), ty, span))
            }
            // It is never evaluated, so any place will do.
            Some(Meaning::Parameter(ty)) => {
                dereference(Expr::new(ExprKind::Previous, ty.pointer(), span), span)
            }
            Some(Meaning::Typedef(_)) => fail(span, format!("`{name}` is a type, not a value")),
            Some(Meaning::Broken) => Err(Failure::AlreadyReported),
            None => self.predeclared(name, span, what),
        }
    }

    fn use_global(&mut self, id: GlobalId, span: Span, what: &str) -> Expr {
        let global = &mut self.unit.globals[id];
        global.first_use.get_or_insert(span);
        let (name, ty) = (global.name.clone(), global.ty.clone());
        let is_private = global.linkage == Linkage::Internal && !global.is_constexpr;
        if what != "function" {
            self.unit.format_needs.add_unknown_use(&name);
        }
        if let Some(function) = &mut self.function {
            if &*name == "alloca" {
                (function.alloca, self.unit.has_dynamic_objects) = (Some(id), true);
            }
            if function.is_inline_only && is_private {
                let message = format!("`{name}` is `static`, and this `inline` function is not");
                self.violation(Warning::Constraint, span, message);
            }
        }
        Expr::new(ExprKind::Global(id), ty, span)
    }

    /// The names that have a meaning unless the program gives them another.
    fn predeclared(&mut self, name: &Name, span: Span, what: &str) -> Checked<Expr> {
        let is_c23 = self.dialect.standard >= Standard::C23;
        match (&**name, &self.function) {
            ("true", _) if is_c23 => Ok(Expr::number(1, Integer::Bool, span)),
            ("false", _) if is_c23 => Ok(Expr::number(0, Integer::Bool, span)),
            ("nullptr", _) if is_c23 => Ok(Expr::new(
                ExprKind::Integer(0),
                Type::from(Kind::Void).pointer(),
                span,
            )),
            ("__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__", Some(function)) => {
                let text = Text::plain(&function.name);
                self.reporter
                    .newer_feature(span, &format!("`{name}`"), Standard::C99);
                self.string(&text, span)
            }
            ("__variadic_arguments", Some(function)) if function.is_variadic => Ok(Expr::new(
                ExprKind::VariadicArguments,
                Type::from(Integer::Char).pointer(),
                span,
            )),
            ("__variadic_arguments", _) => fail(
                span,
                "`va_start` needs a function whose parameters end in `...`",
            ),
            _ => match self.library_builtin(name, span) {
                Some(id) => Ok(self.use_global(id, span, what)),
                None if what == "function" => {
                    self.declare_implicitly(name, span)?;
                    self.name(name, span, what)
                }
                None => Err(self.undeclared(name, span, what)),
            },
        }
    }

    fn index(&mut self, base: &ast::Expr, index: &ast::Expr, span: Span) -> Checked<Expr> {
        let base = self.expression(base)?;
        let length = if let Kind::Array(_, length) = base.ty.kind {
            length.fixed()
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
        let is_arrow = if self.is_for_debugger {
            points_to_record
        } else {
            is_arrow
        };
        if is_arrow && record.is_lvalue() {
            record = self.load(record)?;
        }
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
        self.reporter
            .newer_feature(span, "compound literals", Standard::C99);
        let (preludes, place) = self.with_preludes(|checker| {
            let ty = checker.type_name(ty)?;
            checker.literal_object(ty, initialiser, span)
        })?;
        if preludes.is_empty() {
            return Ok(place);
        }
        // `*(preludes, &place)`, which is still a place.
        let pointer_type = place.ty.pointer();
        dereference(self.address_of(place, pointer_type)?.after(preludes), span)
    }

    fn literal_object(
        &mut self,
        ty: Type,
        initialiser: &ast::Initialiser,
        span: Span,
    ) -> Checked<Expr> {
        if self.function.is_some() && self.initialising == Initialising::LocalOrNothing {
            let (ty, stores) = self.local_initialiser(&ty, initialiser)?;
            let id = self.temporary(ty.clone(), span);
            return Ok(Expr::new(ExprKind::CompoundLiteral(id, stores), ty, span));
        }
        if self.function.is_some() && self.unevaluated == 0 {
            self.reporter.extension(
                span,
                "compound literals in the initialiser of a `static` local",
            );
        }
        let id = self.add_global(
            "literal".into(),
            ty,
            span,
            Linkage::Anonymous { is_string: false },
        );
        self.initialise_global(id, initialiser, Initialising::Static)?;
        Ok(Expr::new(
            ExprKind::Global(id),
            self.unit.globals[id].ty.clone(),
            span,
        ))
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
            if types.iter().any(repeats)
                || ty
                    .as_ref()
                    .is_some_and(|ty| ty.size().is_none() || ty.is_variably_modified())
            {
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
