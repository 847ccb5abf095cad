//! Gives numbers, characters and strings their types.

use super::sizes::check_object_size;
use super::tree::{Definition, Expr, ExprKind, GlobalId, Linkage, StaticWord};
use super::types::{Float, Integer, Kind, Length, Type};
use super::{Checked, Checker};
use crate::compiler::source::{Span, Warning};
use crate::compiler::syntax::literal::{Encoding, Number, Text};

/// The type of a string's elements: `char`, `wchar_t`, `char16_t` or `char32_t`.
pub fn element_type(encoding: Encoding) -> Integer {
    match encoding {
        Encoding::Plain | Encoding::Utf8 => Integer::Char,
        Encoding::Wide => Integer::Int,
        Encoding::Utf16 => Integer::UShort,
        Encoding::Utf32 => Integer::ULong,
    }
}

pub fn character(encoding: Encoding, value: i64, span: Span) -> Expr {
    let ty = match encoding {
        Encoding::Plain => Integer::Int,
        Encoding::Utf8 => Integer::UChar,
        _ => element_type(encoding),
    };
    Expr::number(value.into(), ty, span)
}

impl Checker<'_> {
    pub(super) fn number(&mut self, number: Number, span: Span) -> Expr {
        let float = |value, width| Expr::new(ExprKind::Float(value), Kind::Float(width), span);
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
                let suits = |ty: &Integer| {
                    let is_allowed = if ty.is_signed() {
                        !is_unsigned
                    } else {
                        is_unsigned || !is_decimal
                    };
                    is_allowed && ty.range().contains(&value.into())
                };
                let mut types = Integer::PROMOTED.into_iter().skip(2 * usize::from(longs));
                let ty = types.find(suits).unwrap_or_else(|| {
                    self.violation(
                        Warning::Constraint,
                        span,
                        format!("{value} is so large that it is unsigned; add the suffix `u`"),
                    );
                    Integer::ULongLong
                });
                Expr::number(value.into(), ty, span)
            }
        }
    }

    pub(super) fn string(&mut self, text: &Text, span: Span) -> Checked<Expr> {
        let element = element_type(text.encoding);
        let mut words = Vec::new();
        for &unit in text.units.iter().chain([&0]) {
            for shift in (0..element.bits()).step_by(16) {
                words.push(StaticWord {
                    base: None,
                    offset: (unit >> shift) as u16,
                });
            }
        }
        check_object_size(words.len() as i128, span)?;
        let length = Length::Fixed(text.units.len() as u32 + 1);
        let ty = Type::from(Kind::Array(Type::from(element).into(), length));
        let id = self.add_global(
            "string".into(),
            ty.clone(),
            span,
            Linkage::Anonymous { is_string: true },
        );
        self.unit.globals[id].definition = Definition::Object(words);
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
}
