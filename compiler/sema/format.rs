//! Reads the formats given to printf and scanf, to check their arguments and to learn which
//! conversions the program needs.

use super::Checker;
use super::format_needs::{Family, Feature, Formatter, formatter};
use super::tree::Expr;
use super::types::{Float, Integer, Type};
use crate::compiler::source::{Span, Warning, count};

/// One `%...` of a format.
struct Conversion<'a> {
    text: &'a str,
    /// Flags, width and precision.
    field: &'a str,
    length: &'a str,
    letter: char,
}

fn conversions(mut format: &str, family: Family) -> Vec<Conversion<'_>> {
    let mut list = Vec::new();
    while let Some(start) = format.find('%') {
        let text = &format[start..];
        let after_field =
            text[1..].trim_start_matches(|c: char| c.is_ascii_digit() || "-+ #.*".contains(c));
        let after_length = after_field.trim_start_matches(['h', 'l', 'j', 'z', 't', 'L']);
        let letter = after_length.chars().next().unwrap_or('\0');
        format = after_length.get(letter.len_utf8()..).unwrap_or("");
        if letter == '[' && family == Family::Scan {
            let set = format.strip_prefix('^').unwrap_or(format);
            format = set
                .strip_prefix(']')
                .unwrap_or(set)
                .split_once(']')
                .map_or("", |(_, rest)| rest);
        }
        let (field, length) = (
            &text[1..text.len() - after_field.len()],
            &after_field[..after_field.len() - after_length.len()],
        );
        list.push(Conversion {
            text: &text[..text.len() - format.len()],
            field,
            length,
            letter,
        });
    }
    list
}

/// What an argument must be, or in scanf must point to.
#[derive(Clone, Copy)]
enum Wanted {
    Integer(Integer),
    Float(Float),
    Character,
    Pointer,
}

impl Conversion<'_> {
    fn is_wide(&self) -> bool {
        self.length == "l" && "cs[".contains(self.letter)
    }

    fn features(&self) -> impl Iterator<Item = Feature> {
        let main = match self.letter {
            'd' | 'i' => Feature::Signed,
            'u' | 'o' | 'x' | 'X' | 'p' => Feature::Unsigned,
            'c' => Feature::Characters,
            's' => Feature::Strings,
            '[' => Feature::Sets,
            'n' => Feature::Counts,
            letter if "aefgAEFG".contains(letter) => Feature::Floats,
            _ => Feature::Conversions,
        };
        let width = match self.length {
            _ if main == Feature::Floats || self.is_wide() => None,
            "l" => Some(Feature::Long),
            "ll" | "j" => Some(Feature::LongLong),
            _ => None,
        };
        let style = match self.letter.to_ascii_lowercase() {
            'e' | 'g' => Some(Feature::Exponents),
            'a' => Some(Feature::HexFloats),
            _ => None,
        };
        let has_field = !self.field.is_empty() || self.letter == 'p';
        [Feature::Conversions, main]
            .into_iter()
            .chain(width)
            .chain(style)
            .chain(
                self.is_wide()
                    .then_some(Feature::OF_WIDE_TEXT)
                    .into_iter()
                    .flatten(),
            )
            .chain(has_field.then_some(Feature::Fields))
            .chain((!self.length.is_empty()).then_some(Feature::Lengths))
    }

    /// What the argument is, and whether it is passed by pointer. `None` for a conversion that C
    /// does not have.
    fn wanted(&self, family: Family) -> Option<(Wanted, bool)> {
        let is_scan = family == Family::Scan;
        let integer = match self.length {
            "l" => Integer::Long,
            "ll" | "j" => Integer::LongLong,
            _ => Integer::Int,
        };
        Some(match self.letter {
            'd' | 'i' | 'u' | 'o' | 'x' | 'X' => (Wanted::Integer(integer), is_scan),
            'n' => (Wanted::Integer(integer), true),
            'c' if !is_scan => (Wanted::Integer(Integer::Int), false),
            _ if self.is_wide() => (Wanted::Integer(Integer::Int), true),
            'c' | 's' => (Wanted::Character, true),
            '[' if is_scan => (Wanted::Character, true),
            'p' => (Wanted::Pointer, is_scan),
            letter if !"aefgAEFG".contains(letter) => return None,
            _ => (
                Wanted::Float(if is_scan && self.length.is_empty() {
                    Float::Single
                } else {
                    Float::Double
                }),
                is_scan,
            ),
        })
    }
}

impl Wanted {
    fn accepts(self, ty: &Type) -> bool {
        match self {
            Self::Integer(integer) => {
                ty.integer().is_some() && ty.size() == Type::from(integer).size()
            }
            Self::Float(float) => ty
                .float()
                .is_some_and(|actual| (actual == Float::Single) == (float == Float::Single)),
            Self::Character => ty.integer().is_some_and(Integer::is_character) || ty.is_void(),
            Self::Pointer => ty.pointee().is_some(),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Integer(integer) => integer.name(),
            Self::Float(Float::Single) => "float",
            Self::Float(_) => "double",
            Self::Character => "char",
            Self::Pointer => "void *",
        }
    }
}

/// Whether this is a program's own `wprintf` or the like, which takes no wide format.
fn is_namesake_of_wide(name: &str, arguments: &[Expr]) -> bool {
    formatter(name).is_some_and(|it| {
        let element = arguments
            .get(it.format_index)
            .and_then(|format| format.ty.pointee());
        it.is_wide && element.and_then(Type::integer) != Some(Integer::Int)
    })
}

impl Checker<'_> {
    pub(super) fn check_format(&mut self, name: &str, arguments: &[Expr], span: Span) {
        if is_namesake_of_wide(name, arguments) {
            return;
        }
        self.unit.format_needs.add_use(name);
        let Some(Formatter {
            family,
            format_index,
            uses_buffer,
            takes_list,
            ..
        }) = formatter(name)
        else {
            return;
        };
        let Some(text) = arguments
            .get(format_index)
            .and_then(Expr::addressed_global)
            .and_then(|id| self.string_text(id))
        else {
            return self.unit.format_needs.add_unknown_use(name);
        };
        let text = String::from_utf8_lossy(&text);
        let list = conversions(&text, family);
        self.unit.format_needs.add(
            family,
            list.iter()
                .flat_map(Conversion::features)
                .chain(uses_buffer.then_some(Feature::Buffers)),
        );
        if takes_list {
            return;
        }
        let mut rest = arguments[format_index + 1..].iter();
        for conversion in list.iter().filter(|conversion| conversion.letter != '%') {
            let Some(wanted) = conversion.wanted(family) else {
                let message = format!(
                    "`{}` is not a conversion that `{name}` knows",
                    conversion.text
                );
                return self.warn(
                    Warning::Format,
                    arguments[format_index].span,
                    message,
                    "a percent sign is written `%%`",
                );
            };
            let stars = conversion.field.matches('*').count();
            if family == Family::Scan && stars > 0 {
                continue;
            }
            for (wanted, by_pointer) in
                std::iter::repeat_n((Wanted::Integer(Integer::Int), false), stars).chain([wanted])
            {
                let Some(Expr { ty, span, .. }) = rest.next() else {
                    return self.warn(
                        Warning::Format,
                        span,
                        format!("the format's `{}` has no argument", conversion.text),
                        "",
                    );
                };
                if !(if by_pointer { ty.pointee() } else { Some(ty) })
                    .is_some_and(|ty| wanted.accepts(ty))
                {
                    let star = if by_pointer { " *" } else { "" };
                    let message = format!(
                        "the format's `{}` needs `{}{star}`, but this is `{ty}`",
                        conversion.text,
                        wanted.name()
                    );
                    let help = match ty.integer().map(Integer::bits) {
                        _ if by_pointer && wanted.accepts(ty) && family == Family::Scan => {
                            "put `&` before it"
                        }
                        Some(32) if !by_pointer => "a `long` is printed with `%ld`",
                        Some(64) if !by_pointer => "a `long long` is printed with `%lld`",
                        _ => "",
                    };
                    self.warn(Warning::Format, *span, message, help);
                }
            }
        }
        if let Some(extra) = rest.as_slice().first() {
            self.warn(
                Warning::Format,
                extra.span,
                format!("the format leaves {} unused", count(rest.len(), "argument")),
                "",
            );
        }
    }
}
