//! The values that the debugger works with, and how it shows them by type.
//!
//! Whatever is in memory is known by its machine address. A pointer has the value that the program
//! sees, and where addresses name bytes, a pointer to data is half the address.

use super::format::{Format, escaped};
use super::integer::IntegerType;
use crate::emulator::Machine;
use crate::isa::Register;
use crate::isa::debug_info::{DebugInfo, Shape, TypeId};

/// A 64-bit bit-field that starts inside a word.
pub const MOST_SCALAR_WORDS: u16 = 5;
const MOST_ELEMENTS: u16 = 100;
/// Bounds the text of a huge object, and the walk of a damaged type.
const MOST_PARTS: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
pub enum Value {
    /// Something in memory. `bits` is a bit-field's lowest bit and width.
    Object {
        ty: TypeId,
        address: u16,
        bits: Option<(u8, u8)>,
    },
    /// A word with no type, as at an assembly label.
    Word(u16),
    Register(Register),
    /// It has a variant of its own, since banana has no register for it.
    ProgramCounter,
    Integer(i128, IntegerType),
    Float(f64),
    Pointer(TypeId, u16),
    OptimisedOut,
}

impl Value {
    pub fn int(number: i16) -> Self {
        Self::Integer(number.into(), IntegerType::INT)
    }

    /// `None` unless this is a number or a pointer that has been loaded.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Integer(integer, _) => Some(integer as f64),
            Self::Float(float) => Some(float),
            Self::Pointer(_, address) => Some(address.into()),
            _ => None,
        }
    }
}

pub struct Viewer<'a> {
    pub machine: &'a Machine,
    pub info: &'a DebugInfo,
}

impl Viewer<'_> {
    /// The address that is this many words after `address`.
    pub fn after(&self, address: u16, words: u16) -> u16 {
        address.wrapping_add(self.machine.span(words))
    }

    /// How many addresses one step of a pointer to `target` stands for.
    fn pointer_scale(&self, target: TypeId) -> u16 {
        match self.info[target].shape {
            Shape::Function => 1,
            _ => self.machine.span(1),
        }
    }

    pub fn pointer_to(&self, target: TypeId, address: u16) -> Value {
        Value::Pointer(target, address / self.pointer_scale(target))
    }

    pub fn address_in(&self, target: TypeId, pointer: u16) -> u16 {
        pointer.wrapping_mul(self.pointer_scale(target))
    }

    /// `None` unless `value` is a register.
    pub fn register(&self, value: Value) -> Option<u16> {
        match value {
            Value::Register(register) => Some(self.machine.register(register)),
            Value::ProgramCounter => Some(self.machine.pc()),
            _ => None,
        }
    }

    /// The address of the first word, and how many words there are.
    pub fn extent(&self, value: Value) -> Option<(u16, u16)> {
        match value {
            Value::Object {
                address,
                bits: Some((shift, width)),
                ..
            } => Some((address, (u16::from(shift) + u16::from(width)).div_ceil(16))),
            Value::Object { ty, address, .. } => Some((address, self.info[ty].words)),
            Value::Word(address) => Some((address, 1)),
            _ => None,
        }
    }

    pub fn raw_bits(&self, value: Value) -> u128 {
        let (address, words) = self.extent(value).unwrap_or_default();
        (0..words.min(MOST_SCALAR_WORDS))
            .rev()
            .fold(0, |high, index| {
                high << 16 | u128::from(self.machine.word(self.after(address, index)))
            })
    }

    /// Reads a scalar out of memory. An array becomes a pointer, and a struct stays as it is.
    pub fn load(&self, value: Value) -> Value {
        let raw = self.raw_bits(value);
        let Value::Object { ty, address, bits } = value else {
            return match value {
                Value::Word(_) => Value::Integer(raw as i128, IntegerType::UNSIGNED),
                _ => match self.register(value) {
                    Some(word) => Value::Integer(word.into(), IntegerType::UNSIGNED),
                    None => value,
                },
            };
        };
        let integer = |width: u8, is_signed: bool| {
            let (shift, width) = bits.unwrap_or((0, width));
            let bits = u32::from(width.clamp(1, 64));
            let number = IntegerType {
                bits,
                is_unsigned: !is_signed,
            }
            .wrap((raw >> (shift % 16)) as i128);
            Value::Integer(number, IntegerType::promoted(bits, is_signed))
        };
        match &self.info[ty].shape {
            Shape::Bool => integer(16, bits.is_none()),
            Shape::Char => integer(16, true),
            Shape::Enum(constants) => integer(
                16,
                bits.is_none() || constants.iter().any(|(_, value)| *value < 0),
            ),
            &Shape::Integer { bits, signed } => integer(bits, signed),
            Shape::Float if self.info[ty].words == 2 => {
                Value::Float(f32::from_bits(raw as u32).into())
            }
            Shape::Float => Value::Float(f64::from_bits(raw as u64)),
            &Shape::Pointer(target) => Value::Pointer(target, raw as u16),
            &Shape::Array(element, _) => self.pointer_to(element, address),
            Shape::Record(_) | Shape::Function | Shape::Opaque => value,
        }
    }

    pub fn show(&self, value: Value, format: Format) -> String {
        self.show_part(value, format, &mut { MOST_PARTS })
    }

    fn show_part(&self, value: Value, format: Format, budget: &mut usize) -> String {
        let Some(left) = budget.checked_sub(1) else {
            return "...".into();
        };
        *budget = left;
        let (shape, address, words) = match value {
            Value::Object { ty, address, .. } => {
                (&self.info[ty].shape, address, self.info[ty].words)
            }
            _ => (&Shape::Opaque, 0, 1),
        };
        let part = |ty, offset: u16, bits, budget: &mut usize| {
            self.show_part(
                Value::Object {
                    ty,
                    address: self.after(address, offset),
                    bits,
                },
                format,
                budget,
            )
        };
        let loaded = self.load(value);
        if let Some(text) = self.show_number(shape, loaded, format) {
            return text;
        }
        let is_natural = matches!(format, Format::Natural | Format::String);
        match (shape, loaded) {
            (&Shape::Array(element, length), _)
                if self.info[element].shape == Shape::Char && is_natural =>
            {
                self.string(address, length)
            }
            (&Shape::Array(element, length), _) => {
                let elements = (0..length.min(MOST_ELEMENTS)).map(|index| {
                    part(
                        element,
                        index.wrapping_mul(self.info[element].words),
                        None,
                        budget,
                    )
                });
                format!(
                    "{{{}{}}}",
                    elements.collect::<Vec<_>>().join(", "),
                    if length > MOST_ELEMENTS { ", ..." } else { "" }
                )
            }
            (Shape::Record(members), _) => {
                let label = |name: &str| {
                    if name.is_empty() {
                        String::new()
                    } else {
                        format!("{name} = ")
                    }
                };
                format!(
                    "{{{}}}",
                    members
                        .iter()
                        .map(|it| label(&it.name) + &part(it.ty, it.offset, it.bits, budget))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            (Shape::Bool, Value::Integer(number @ 0..=1, _)) => (number == 1).to_string(),
            (Shape::Char, Value::Integer(number @ 0..128, _)) => {
                format!("{number} '{}'", (number as u8).escape_ascii())
            }
            (Shape::Enum(constants), Value::Integer(number, _)) => constants
                .iter()
                .find(|(_, value)| i128::from(*value) == number)
                .map_or(number.to_string(), |(name, _)| name.clone()),
            (_, Value::Integer(number, _)) => number.to_string(),
            (Shape::Float, Value::Float(number)) if words == 2 => format!("{:?}", number as f32),
            (_, Value::Float(number)) => format!("{number:?}"),
            (_, Value::Pointer(target, address)) => self.pointer(target, address),
            (_, Value::OptimisedOut) => "<optimised out>".into(),
            _ => format!("<at {}>", self.address(address)),
        }
    }

    /// `None` unless the value is a scalar and the format is one for numbers. As in gdb, a float
    /// loses its fraction.
    fn show_number(&self, shape: &Shape, loaded: Value, format: Format) -> Option<String> {
        match (shape, loaded) {
            (Shape::Array(..), _) => None,
            (Shape::Integer { bits: 8, .. }, Value::Integer(number, _)) => format.number(number, 8),
            (_, Value::Integer(number, ty)) => format.number(number, ty.bits),
            (_, Value::Float(number)) => format.number(number as i128, IntegerType::LONG_LONG.bits),
            (_, Value::Pointer(_, address)) => {
                format.number(address.into(), IntegerType::UNSIGNED.bits)
            }
            _ => None,
        }
    }

    fn pointer(&self, target: TypeId, pointer: u16) -> String {
        let address = self.address_in(target, pointer);
        match self.info[target].shape {
            _ if pointer == 0 => "NULL".into(),
            Shape::Char => format!("{pointer} {}", self.string(address, u16::MAX)),
            Shape::Function => self.address(address),
            _ => format!(
                "({}{}*) {pointer}",
                self.info[target].name,
                if self.info[target].name.ends_with('*') {
                    ""
                } else {
                    " "
                }
            ),
        }
    }

    /// A number, and the symbol that it lies in.
    pub fn address(&self, address: u16) -> String {
        match self
            .info
            .symbol_at(address)
            .map(|symbol| (&symbol.name, address - symbol.address))
        {
            Some((name, 0)) => format!("{address} <{name}>"),
            Some((name, offset)) if self.info.code_at(address).is_some() => {
                format!("{address} <{name}+{offset}>")
            }
            _ => address.to_string(),
        }
    }

    pub fn string(&self, address: u16, length: u16) -> String {
        let words: Vec<u16> = (0..length.min(2 * MOST_ELEMENTS))
            .map(|index| self.machine.word(self.after(address, index)))
            .take_while(|&word| word != 0)
            .collect();
        let text: String = words.iter().map(|&word| escaped(word)).collect();
        format!(
            "\"{}\"{}",
            text.replace("\\'", "'"),
            if words.len() == usize::from(2 * MOST_ELEMENTS) {
                "..."
            } else {
                ""
            }
        )
    }
}
