//! Writes a type as C does, for messages and debug information.

use super::types::{Kind, Length, Qualifiers, Type};
use std::fmt;

impl Type {
    /// C's spelling, with `inner` where the name would stand.
    pub fn spell(&self, inner: &str) -> String {
        let Qualifiers {
            is_const,
            is_volatile,
        } = self.qualifiers;
        let qualifiers = [
            if is_const { "const " } else { "" },
            if is_volatile { "volatile " } else { "" },
        ]
        .concat();
        let base = match &self.kind {
            Kind::Pointer(target) if target.is_array() || target.signature().is_some() => {
                return target.spell(&format!("(*{qualifiers}{inner})"));
            }
            Kind::Pointer(target) => return target.spell(&format!("*{qualifiers}{inner}")),
            Kind::Array(element, length) => {
                return element.spell(&match length {
                    Length::Fixed(count) => format!("{inner}[{count}]"),
                    Length::Unknown => format!("{inner}[]"),
                    Length::Variable(_) => format!("{inner}[*]"),
                });
            }
            Kind::Function(signature) => {
                let mut list: Vec<String> = signature
                    .parameters
                    .iter()
                    .flatten()
                    .map(Type::to_string)
                    .collect();
                list.extend(signature.is_variadic.then(|| "...".into()));
                list.extend(
                    signature
                        .parameters
                        .as_ref()
                        .filter(|list| list.is_empty())
                        .map(|_| "void".into()),
                );
                return signature
                    .result
                    .spell(&format!("{inner}({})", list.join(", ")));
            }
            Kind::Void => "void".into(),
            Kind::Integer(integer) => integer.name().into(),
            Kind::Enum(enumeration) => {
                format!("enum {}", enumeration.tag.as_deref().unwrap_or("{...}"))
            }
            Kind::Float(float) => ["float", "double", "long double"][*float as usize].into(),
            Kind::Record(record) => record.name.borrow().clone(),
        };
        format!(
            "{qualifiers}{base}{}{inner}",
            if inner.starts_with('[') { "" } else { " " }
        )
        .trim_end()
        .into()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spell(""))
    }
}
