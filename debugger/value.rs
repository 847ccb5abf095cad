//! The values that the debugger works with, and how it reads them and their parts.
//!
//! Whatever is in memory is known by its machine address. A pointer has the value that the program
//! sees, and where addresses name bytes, a pointer to data is half the address.

use crate::compiler::sema::constant::{self, representation};
use crate::compiler::sema::tree::{Expr, ExprKind};
use crate::compiler::sema::types::{BitField, Float, Integer, Kind, Type};
use crate::compiler::source::Span;
use crate::emulator::Machine;
use crate::isa::Register;
use crate::isa::debug_info::DebugInfo;

/// `None` for a word that has been optimised out.
pub type Words = Vec<Option<u16>>;

#[derive(Clone)]
pub struct Value {
    pub ty: Type,
    pub place: Place,
    pub bits: Option<BitField>,
}

#[derive(Clone, PartialEq)]
pub enum Place {
    Memory(u16),
    Register(Register),
    /// It has a variant of its own, since banana has no register for it.
    ProgramCounter,
    /// Only the debugger has it: a result, a literal, or what is left of an optimised variable.
    Held(Words),
    /// A pointer to this word of an array that only the debugger has.
    PointerInto(Words, u16),
}

pub enum Problem {
    OptimisedOut,
    Other(String),
}

impl<T: Into<String>> From<T> for Problem {
    fn from(message: T) -> Self {
        Self::Other(message.into())
    }
}

impl Problem {
    pub fn message(self) -> String {
        match self {
            Self::OptimisedOut => "the value has been optimised out".into(),
            Self::Other(message) => message,
        }
    }
}

/// The size in words; 0 if it has none.
pub fn size(ty: &Type) -> u16 {
    ty.size().unwrap_or(0) as u16
}

impl Value {
    pub fn new(ty: impl Into<Type>, place: Place) -> Self {
        Self {
            ty: ty.into(),
            place,
            bits: None,
        }
    }

    pub fn word(ty: impl Into<Type>, word: u16) -> Self {
        Self::new(ty, Place::Held(vec![Some(word)]))
    }

    pub fn optimised_out(ty: &Type) -> Self {
        Self::new(ty.clone(), Place::Held(vec![None; size(ty).into()]))
    }

    pub fn of_constant(constant: &Expr) -> Self {
        let words = constant::words(constant).into_iter().flatten();
        Self::new(constant.ty.clone(), Place::Held(words.map(Some).collect()))
    }

    /// How many words it lies in.
    pub fn length(&self) -> u16 {
        match self.bits {
            Some(bits) => (bits.shift + bits.width).div_ceil(16) as u16,
            None => size(&self.ty),
        }
    }

    pub fn address(&self) -> Option<u16> {
        match self.place {
            Place::Memory(address) => Some(address),
            _ => None,
        }
    }
}

/// A machine, and what is known of its program.
#[derive(Clone, Copy)]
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
    fn pointer_scale(&self, target: &Type) -> u16 {
        match target.signature() {
            Some(_) => 1,
            None => self.machine.span(1),
        }
    }

    pub fn pointer_to(&self, target: &Type, address: u16) -> u16 {
        address / self.pointer_scale(target)
    }

    pub fn address_in(&self, target: &Type, pointer: u16) -> u16 {
        pointer.wrapping_mul(self.pointer_scale(target))
    }

    pub fn words(&self, value: &Value) -> Words {
        match &value.place {
            &Place::Memory(address) => (0..value.length())
                .map(|index| Some(self.machine.word(self.after(address, index))))
                .collect(),
            &Place::Register(register) => vec![Some(self.machine.register(register))],
            Place::ProgramCounter => vec![Some(self.machine.pc())],
            Place::Held(words) => words.clone(),
            Place::PointerInto(..) => vec![None],
        }
    }

    /// The value as it is now, whatever happens to memory later.
    pub fn snapshot(&self, value: &Value) -> Value {
        let is_elsewhere = matches!(value.place, Place::PointerInto(..));
        match is_elsewhere || value.ty.size().is_none() {
            true => value.clone(),
            false => Value {
                place: Place::Held(self.words(value)),
                ..value.clone()
            },
        }
    }

    /// The member or element that starts `offset` words into `whole`.
    pub fn part(&self, whole: &Value, offset: u16, ty: &Type, bits: Option<BitField>) -> Value {
        let mut part = Value {
            bits,
            ..Value::new(ty.clone(), Place::Memory(0))
        };
        part.place = match &whole.place {
            &Place::Memory(address) => Place::Memory(self.after(address, offset)),
            Place::Held(words) => {
                let word = |index: u16| *words.get(usize::from(offset) + usize::from(index))?;
                Place::Held((0..part.length()).map(word).collect())
            }
            _ => Place::Held(vec![None; part.length().into()]),
        };
        part
    }

    pub fn element(&self, array: &Value, element: &Type, index: u16) -> Value {
        self.part(array, index.wrapping_mul(size(element)), element, None)
    }

    /// All the words of a scalar, as one number.
    pub fn raw_bits(&self, value: &Value) -> Result<u128, Problem> {
        if let Place::PointerInto(..) = value.place {
            return Err("that is not in the program's memory, so it has no address".into());
        }
        let mut bits = 0u128;
        for word in self.words(value).into_iter().rev() {
            bits = bits << 16 | u128::from(word.ok_or(Problem::OptimisedOut)?);
        }
        Ok(bits)
    }

    /// A number or a pointer, as a constant of the compiler's.
    pub fn constant(&self, value: &Value) -> Result<Expr, Problem> {
        if !value.ty.is_scalar() {
            return Err(format!(
                "a number or a pointer is needed, and this is `{}`",
                value.ty
            )
            .into());
        }
        let raw = self.raw_bits(value)?;
        let kind = match (&value.ty.kind, value.bits) {
            (Kind::Float(Float::Single), _) => ExprKind::Float(f32::from_bits(raw as u32).into()),
            (Kind::Float(_), _) => ExprKind::Float(f64::from_bits(raw as u64)),
            (_, Some(bits)) => {
                let unused = 128 - bits.width;
                let raised = raw >> bits.shift << unused;
                ExprKind::Integer(match bits.is_signed {
                    true => raised as i128 >> unused,
                    false => (raised >> unused) as i128,
                })
            }
            // A `_Bool` that is neither 0 nor 1 should show as what it is.
            (Kind::Integer(Integer::Bool), _) => ExprKind::Integer(raw as i128),
            _ => {
                let integer = representation(&value.ty).unwrap_or(Integer::Int);
                ExprKind::Integer(integer.wrap(raw as i128))
            }
        };
        Ok(Expr::new(kind, value.ty.unqualified(), Span::default()))
    }

    pub fn truth(&self, value: &Value) -> Result<bool, Problem> {
        Ok(constant::truth(&self.constant(value)?) == Some(true))
    }

    /// What a pointer points to.
    pub fn target(&self, pointer: &Value) -> Result<Value, Problem> {
        let ty = pointer.ty.pointee().ok_or("that is not a pointer")?;
        if let Place::PointerInto(words, offset) = &pointer.place {
            if usize::from(*offset) + usize::from(size(ty)) > words.len() {
                return Err("that is outside the array".into());
            }
            let whole = Value::new(Kind::Void, Place::Held(words.clone()));
            return Ok(self.part(&whole, *offset, ty, None));
        }
        match self.raw_bits(pointer)? as u16 {
            0 => Err("that is a null pointer".into()),
            word => Ok(Value::new(
                ty.clone(),
                Place::Memory(self.address_in(ty, word)),
            )),
        }
    }
}
