//! Enums. One is an `int` if its values fit, and otherwise the narrowest type that holds them all,
//! unless it names a type itself.

use super::scope::{Meaning, redefinition, wrong_tag};
use super::types::{Enum, Integer, Kind, Type};
use super::{Checked, Checker, fail};
use crate::compiler::source::{Span, Standard};
use crate::compiler::syntax::ast::{Expr, Identifier, Spanned, Specifier};
use std::rc::Rc;

type Enumerator = (Identifier, Option<Expr>);

impl Checker<'_> {
    pub(super) fn enumeration(
        &mut self,
        tag: Option<&Identifier>,
        underlying: Option<&[Spanned<Specifier>]>,
        constants: Option<&[Enumerator]>,
    ) -> Checked<Type> {
        let fixed = underlying
            .map(|list| self.underlying_type(list))
            .transpose()?;
        let is_declared_here = fixed.is_some() || constants.is_some();
        let earlier = tag.and_then(|tag| match is_declared_here {
            true => self.scopes.innermost().tags.get(&tag.node).cloned(),
            false => self.scopes.find_tag(&tag.node).cloned(),
        });
        let enumeration = match (tag, earlier) {
            (Some(tag), Some((ty, first))) => {
                let Kind::Enum(enumeration) = &ty.kind else {
                    return Err(wrong_tag(&ty, tag.span, first).into());
                };
                let is_defined = !enumeration.constants.borrow().is_empty();
                let disagrees = is_declared_here && enumeration.underlying.get() != fixed;
                if (is_defined && constants.is_some()) || disagrees {
                    return Err(redefinition(
                        &format!("the tag `{}`", tag.node),
                        tag.span,
                        first,
                    ));
                }
                enumeration.clone()
            }
            _ => self.new_enum(tag, fixed, is_declared_here),
        };
        if let Some(constants) = constants {
            self.enumerators(&enumeration, constants)?;
        }
        Ok(Kind::Enum(enumeration).into())
    }

    fn underlying_type(&mut self, list: &[Spanned<Specifier>]) -> Checked<Integer> {
        let specified = self.specifiers(list, false)?;
        self.reporter
            .newer_feature(specified.span, "enums with a type", Standard::C23);
        match specified.ty.kind {
            Kind::Integer(integer) => Ok(integer),
            _ => fail(
                specified.span,
                format!(
                    "an enum's type is an integer, and this is `{}`",
                    specified.ty
                ),
            ),
        }
    }

    fn new_enum(
        &mut self,
        tag: Option<&Identifier>,
        fixed: Option<Integer>,
        is_declared_here: bool,
    ) -> Rc<Enum> {
        let enumeration = Rc::new(Enum {
            tag: tag.map(|tag| tag.node.clone()),
            underlying: fixed.into(),
            constants: Default::default(),
        });
        if let Some(tag) = tag {
            if !is_declared_here {
                self.reporter
                    .extension(tag.span, "enums that are named before they are defined");
            }
            let ty = Kind::Enum(enumeration.clone()).into();
            self.scopes
                .innermost()
                .tags
                .insert(tag.node.clone(), (ty, tag.span));
        }
        enumeration
    }

    fn enumerators(&mut self, enumeration: &Rc<Enum>, constants: &[Enumerator]) -> Checked<()> {
        let fixed = enumeration.underlying.get();
        let (mut values, mut next) = (Vec::new(), 0);
        let (mut lowest, mut highest) = (0, 0);
        for (name, written) in constants {
            let value = match written {
                Some(written) => self.integer_constant(written),
                None => Ok(next),
            };
            let typed = value
                .and_then(|value| Ok((value, self.enumerator_type(name, value, enumeration)?)));
            let (value, ty) = self.recover(typed).unwrap_or((0, Integer::Int.into()));
            let declared = self.declare_name(name, Meaning::EnumConstant(value, ty));
            self.recover(declared);
            values.push((name.node.clone(), value));
            (lowest, highest, next) = (value.min(lowest), value.max(highest), value + 1);
        }
        let underlying = match fixed {
            Some(fixed) => fixed,
            None => narrowest(lowest, highest, constants[0].0.span)?,
        };
        enumeration.underlying.set(Some(underlying));
        enumeration.constants.replace(values);
        Ok(())
    }

    fn enumerator_type(
        &mut self,
        name: &Identifier,
        value: i128,
        enumeration: &Rc<Enum>,
    ) -> Checked<Type> {
        match enumeration.underlying.get() {
            Some(fixed) if fixed.range().contains(&value) => {
                Ok(Kind::Enum(enumeration.clone()).into())
            }
            Some(fixed) => fail(
                name.span,
                format!(
                    "`{}` is {value}, which does not fit in `{}`",
                    name.node,
                    fixed.name()
                ),
            ),
            None => {
                let ty = narrowest(value, value, name.span)?;
                if ty != Integer::Int {
                    self.reporter.newer_feature(
                        name.span,
                        "enumerators that do not fit in an `int`",
                        Standard::C23,
                    );
                }
                Ok(ty.into())
            }
        }
    }
}

fn narrowest(lowest: i128, highest: i128, span: Span) -> Checked<Integer> {
    match Integer::holding(lowest, highest) {
        Some(ty) => Ok(ty),
        None => fail(span, "no integer type holds this enum's values"),
    }
}
