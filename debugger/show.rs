//! Puts a value into words, by its type.

use super::format::{Format, escaped};
use super::value::{Place, Value, Viewer};
use crate::compiler::sema::constant::representation;
use crate::compiler::sema::tree::ExprKind;
use crate::compiler::sema::types::{Float, Integer, Kind, Length, Type};

const OPTIMISED_OUT: &str = "<optimised out>";
const MOST_ELEMENTS: u32 = 100;
const LONGEST_STRING: u16 = 200;
/// Bounds the text of a huge object, and the walk of a damaged type.
const MOST_PARTS: usize = 2000;

fn is_char(ty: &Type) -> bool {
    matches!(ty.kind, Kind::Integer(Integer::Char))
}

fn quoted(words: impl Iterator<Item = u16>) -> String {
    let characters = words.take_while(|&word| word != 0);
    let characters: Vec<String> = characters
        .take(LONGEST_STRING.into())
        .map(escaped)
        .collect();
    let is_cut = characters.len() == usize::from(LONGEST_STRING);
    let text = characters.concat().replace("\\'", "'");
    format!("\"{text}\"{}", if is_cut { "..." } else { "" })
}

impl Viewer<'_> {
    pub fn show(&self, value: &Value, format: Format) -> String {
        self.show_part(value, format, &mut { MOST_PARTS })
    }

    fn show_part(&self, value: &Value, format: Format, budget: &mut usize) -> String {
        let Some(left) = budget.checked_sub(1) else {
            return "...".into();
        };
        *budget = left;
        match (&value.ty.kind, &value.place) {
            (Kind::Void, _) => "void".into(),
            (_, Place::Held(words)) if !words.is_empty() && words.iter().all(Option::is_none) => {
                OPTIMISED_OUT.into()
            }
            (_, Place::PointerInto(words, offset)) if value.ty.pointee().is_some_and(is_char) => {
                quoted(words.iter().skip((*offset).into()).map_while(|&word| word))
            }
            (_, Place::PointerInto(..)) => "<not in memory>".into(),
            (Kind::Function(_), &Place::Memory(address)) => {
                format!("{{{}}} {}", value.ty, self.address(address))
            }
            (Kind::Array(element, Length::Fixed(count)), _) => {
                self.show_array(value, element, *count, format, budget)
            }
            (Kind::Array(element, _), &Place::Memory(address)) => {
                self.pointer(element, self.pointer_to(element, address))
            }
            _ if value.ty.is_scalar() => self.show_scalar(value, format),
            _ => self.show_record(value, format, budget),
        }
    }

    fn show_array(
        &self,
        array: &Value,
        element: &Type,
        count: u32,
        format: Format,
        budget: &mut usize,
    ) -> String {
        if is_char(element) && matches!(format, Format::Natural | Format::String) {
            let words = self.words(array);
            let mut text = words.iter().take_while(|&&word| word != Some(0));
            if text.all(Option::is_some) {
                return quoted(words.into_iter().flatten());
            }
        }
        let mut parts = Vec::new();
        for index in 0..count.min(MOST_ELEMENTS) {
            let part = self.element(array, element, index as u16);
            parts.push(self.show_part(&part, format, budget));
        }
        parts.extend((count > MOST_ELEMENTS).then(|| "...".into()));
        format!("{{{}}}", parts.join(", "))
    }

    fn show_record(&self, record: &Value, format: Format, budget: &mut usize) -> String {
        let Some(layout) = record.ty.layout() else {
            return "<incomplete type>".into();
        };
        let mut parts = Vec::new();
        for member in &layout.members {
            let part = self.part(record, member.offset as u16, &member.ty, member.bits);
            let text = self.show_part(&part, format, budget);
            parts.push(match &member.name {
                Some(name) => format!("{name} = {text}"),
                None => text,
            });
        }
        format!("{{{}}}", parts.join(", "))
    }

    fn show_scalar(&self, value: &Value, format: Format) -> String {
        let Ok(constant) = self.constant(value) else {
            return OPTIMISED_OUT.into();
        };
        let number = match *constant.kind {
            ExprKind::Integer(number) => number,
            // As in gdb, the formats for integers drop the fraction.
            ExprKind::Float(float) => {
                let whole = format.number(float as i128, Integer::LongLong.bits());
                return match (whole, value.ty.float()) {
                    (Some(text), _) if format != Format::Float => text,
                    (_, Some(Float::Single)) => format!("{:?}", float as f32),
                    _ => format!("{float:?}"),
                };
            }
            _ => unreachable!("a constant is a number"),
        };
        let bits = match representation(&value.ty) {
            Some(Integer::Bool) | None => u16::BITS,
            Some(integer) => integer.bits(),
        };
        if let Some(text) = format.number(number, bits) {
            return text;
        }
        match (&value.ty.kind, number) {
            (Kind::Pointer(target), _) if format == Format::Address => {
                self.address(self.address_in(target, number as u16))
            }
            _ if format == Format::Address => self.address(number as u16),
            (Kind::Pointer(target), _) => self.pointer(target, number as u16),
            (Kind::Integer(Integer::Bool), 0..=1) => (number == 1).to_string(),
            (Kind::Integer(Integer::Char), 0..128) => {
                format!("{number} '{}'", escaped(number as u16))
            }
            (Kind::Enum(enumeration), _) => {
                let constants = enumeration.constants.borrow();
                let named = constants.iter().find(|(_, it)| *it == number);
                named.map_or(number.to_string(), |(name, _)| name.to_string())
            }
            _ => number.to_string(),
        }
    }

    fn pointer(&self, target: &Type, pointer: u16) -> String {
        let address = self.address_in(target, pointer);
        match target.kind {
            Kind::Function(_) if pointer != 0 || address == self.machine.pc() => {
                self.address(address)
            }
            _ if pointer == 0 => "NULL".into(),
            Kind::Integer(Integer::Char) => format!("{pointer} {}", self.string(address)),
            _ => format!("({}) {pointer}", target.pointer()),
        }
    }

    /// A number, and the symbol that it lies in.
    pub fn address(&self, address: u16) -> String {
        let symbol = self.info.symbol_at(address);
        match symbol.map(|symbol| (&symbol.name, address.wrapping_sub(symbol.address))) {
            Some((name, 0)) => format!("{address} <{name}>"),
            Some((name, offset)) if self.info.code_at(address).is_some() => {
                format!("{address} <{name}+{offset}>")
            }
            _ => address.to_string(),
        }
    }

    pub fn string(&self, address: u16) -> String {
        quoted((0..LONGEST_STRING).map(|index| self.machine.word(self.after(address, index))))
    }
}
