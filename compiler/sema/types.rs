//! C's types, their sizes in words, and when two of them are compatible.

use super::ids::LocalId;
use crate::compiler::source::{Name, Span};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Clone)]
pub struct Type {
    pub kind: Kind,
    /// An array's qualifiers are on its element.
    pub qualifiers: Qualifiers,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Qualifiers {
    pub is_const: bool,
    pub is_volatile: bool,
}

#[derive(Clone)]
pub enum Kind {
    Void,
    Integer(Integer),
    Enum(Rc<Enum>),
    Float(Float),
    Pointer(Rc<Type>),
    Array(Rc<Type>, Length),
    Function(Rc<Signature>),
    Record(Rc<Record>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    /// `[]`.
    Unknown,
    Fixed(u32),
    /// Known only when the program runs, and kept in this local. A prototype has no local.
    Variable(Option<LocalId>),
}

impl Length {
    pub fn fixed(self) -> Option<u32> {
        match self {
            Self::Fixed(count) => Some(count),
            _ => None,
        }
    }

    /// The one that says more, unless they disagree.
    pub fn composite(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Fixed(a), Self::Fixed(b)) if a != b => None,
            (Self::Unknown, _) | (_, Self::Fixed(_)) => Some(other),
            _ => Some(self),
        }
    }
}

/// Declares [`Integer`] from one table, in order of rank: variant, spelling, bits and whether it is
/// signed.
macro_rules! integers {
    ($($variant:ident $name:literal $bits:literal $signed:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Integer { $($variant),* }

        impl Integer {
            pub fn name(self) -> &'static str { match self { $(Self::$variant => $name),* } }
            pub fn bits(self) -> u32 { match self { $(Self::$variant => $bits),* } }
            pub fn is_signed(self) -> bool { match self { $(Self::$variant => $signed),* } }
        }
    };
}

integers! {
    Bool "_Bool" 1 false,
    Int8 "int8_t" 8 true,
    UInt8 "uint8_t" 8 false,
    Char "char" 16 true,
    SChar "signed char" 16 true,
    UChar "unsigned char" 16 false,
    Short "short" 16 true,
    UShort "unsigned short" 16 false,
    Int "int" 16 true,
    UInt "unsigned int" 16 false,
    Long "long" 32 true,
    ULong "unsigned long" 32 false,
    LongLong "long long" 64 true,
    ULongLong "unsigned long long" 64 false,
}

impl Integer {
    pub fn range(self) -> std::ops::RangeInclusive<i128> {
        let low = if self.is_signed() {
            -(1 << (self.bits() - 1))
        } else {
            0
        };
        low..=low + (1 << self.bits()) - 1
    }

    /// What `value` becomes when it is converted to this type.
    pub fn wrap(self, value: i128) -> i128 {
        let low = *self.range().start();
        if self == Self::Bool {
            (value != 0).into()
        } else {
            low + (value.wrapping_sub(low) & ((1 << self.bits()) - 1))
        }
    }

    pub fn promoted(self) -> Self {
        match self {
            Self::UChar | Self::UShort => Self::UInt,
            _ => self.max(Self::Int),
        }
    }

    /// The types that arithmetic is done in, the narrowest first.
    pub const PROMOTED: [Self; 6] = [
        Self::Int,
        Self::UInt,
        Self::Long,
        Self::ULong,
        Self::LongLong,
        Self::ULongLong,
    ];

    /// The narrowest of those that has all the values from `lowest` to `highest`.
    pub fn holding(lowest: i128, highest: i128) -> Option<Self> {
        let holds = |ty: &Self| ty.range().contains(&lowest) && ty.range().contains(&highest);
        Self::PROMOTED.into_iter().find(holds)
    }

    pub fn is_character(self) -> bool {
        (Self::Int8..=Self::UChar).contains(&self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Float {
    Single,
    Double,
    LongDouble,
}

/// Like a struct, an enum may be named before it is defined.
pub struct Enum {
    pub tag: Option<Name>,
    /// The integer type that holds its values, once that is known.
    pub underlying: Cell<Option<Integer>>,
    pub constants: RefCell<Vec<(Name, i128)>>,
}

pub struct Signature {
    pub result: Type,
    /// `None` for a declaration with empty brackets.
    pub parameters: Option<Vec<Type>>,
    pub is_variadic: bool,
}

/// A struct or union. It exists before its members do, so that they can point to it.
pub struct Record {
    pub is_union: bool,
    /// The tag, or else the first typedef name.
    pub name: RefCell<String>,
    pub layout: RefCell<Option<Rc<Layout>>>,
}

#[derive(Default)]
pub struct Layout {
    pub members: Vec<Member>,
    /// For each name, the member that has it, or the anonymous member that it is inside.
    pub by_name: FxHashMap<Name, usize>,
    pub words: u32,
    pub has_const_member: bool,
    pub has_flexible_array: bool,
    /// Which of the two 8-bit types its members are made of, and whether any is made of something
    /// else.
    pub octet_types: Vec<Integer>,
    pub has_wider_member: bool,
    /// A member's declaration had an error, so a missing member is no news.
    pub is_damaged: bool,
}

#[derive(Clone)]
pub struct Member {
    /// `None` for an anonymous struct or union.
    pub name: Option<Name>,
    pub ty: Type,
    pub offset: u32,
    pub bits: Option<BitField>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BitField {
    /// The lowest bit, within the member's first word.
    pub shift: u32,
    pub width: u32,
    pub is_signed: bool,
}

impl BitField {
    pub fn range(self) -> std::ops::RangeInclusive<i128> {
        let low = if self.is_signed {
            -(1 << (self.width - 1))
        } else {
            0
        };
        low..=low + (1 << self.width) - 1
    }
}

impl Layout {
    /// The indices that lead to a member, through any anonymous members that hold it.
    pub fn path_to(&self, name: &str) -> Option<Vec<usize>> {
        let index = *self.by_name.get(name)?;
        let member = self.members.get(index)?;
        let rest = if member.name.is_some() {
            Vec::new()
        } else {
            member.ty.layout()?.path_to(name)?
        };
        Some([vec![index], rest].concat())
    }

    /// The members that can be named, those of anonymous members included.
    pub fn named_members(&self) -> Vec<(Name, Span)> {
        let names = |member: &Member| match (&member.name, member.ty.layout()) {
            (Some(name), _) => vec![(name.clone(), member.span)],
            (None, inner) => inner.map(|inner| inner.named_members()).unwrap_or_default(),
        };
        self.members.iter().flat_map(names).collect()
    }
}

impl Qualifiers {
    pub fn with(self, other: Self) -> Self {
        Self {
            is_const: self.is_const || other.is_const,
            is_volatile: self.is_volatile || other.is_volatile,
        }
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        Self {
            kind,
            qualifiers: Qualifiers::default(),
        }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Self {
        Kind::Integer(integer).into()
    }
}

impl Type {
    pub fn pointer(&self) -> Type {
        Kind::Pointer(self.clone().into()).into()
    }

    pub fn unqualified(&self) -> Type {
        self.kind.clone().into()
    }

    pub fn qualified(&self, more: Qualifiers) -> Type {
        match &self.kind {
            Kind::Array(element, length) => {
                Kind::Array(element.qualified(more).into(), *length).into()
            }
            kind => Type {
                kind: kind.clone(),
                qualifiers: self.qualifiers.with(more),
            },
        }
    }

    /// What is left when all array dimensions are taken off.
    pub fn innermost(&self) -> &Type {
        if let Kind::Array(element, _) = &self.kind {
            element.innermost()
        } else {
            self
        }
    }

    pub fn integer(&self) -> Option<Integer> {
        match &self.kind {
            Kind::Integer(integer) => Some(*integer),
            Kind::Enum(enumeration) => Some(enumeration.underlying.get().unwrap_or(Integer::Int)),
            _ => None,
        }
    }

    pub fn float(&self) -> Option<Float> {
        if let Kind::Float(float) = self.kind {
            Some(float)
        } else {
            None
        }
    }

    pub fn pointee(&self) -> Option<&Type> {
        if let Kind::Pointer(target) = &self.kind {
            Some(target)
        } else {
            None
        }
    }

    pub fn signature(&self) -> Option<&Rc<Signature>> {
        if let Kind::Function(signature) = &self.kind {
            Some(signature)
        } else {
            None
        }
    }

    pub fn layout(&self) -> Option<Rc<Layout>> {
        if let Kind::Record(record) = &self.kind {
            record.layout.borrow().clone()
        } else {
            None
        }
    }

    /// An enum is signed there only if it needs to be.
    pub fn is_signed_as_bit_field(&self) -> bool {
        match &self.kind {
            Kind::Enum(it) => it.constants.borrow().iter().any(|(_, value)| *value < 0),
            _ => self.integer().is_some_and(Integer::is_signed),
        }
    }

    pub fn is_void(&self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub fn is_record(&self) -> bool {
        matches!(self.kind, Kind::Record(_))
    }

    pub fn is_arithmetic(&self) -> bool {
        self.integer().is_some() || self.float().is_some()
    }

    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.pointee().is_some()
    }

    /// Whether the size is known only when the program runs.
    pub fn has_variable_size(&self) -> bool {
        match &self.kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(element, Length::Fixed(_)) => element.has_variable_size(),
            _ => false,
        }
    }

    /// Whether this is a variable-length array, or is built on one.
    pub fn is_variably_modified(&self) -> bool {
        match &self.kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(inner, _) | Kind::Pointer(inner) => inner.is_variably_modified(),
            Kind::Function(signature) => signature.result.is_variably_modified(),
            _ => false,
        }
    }

    /// Whether this is the type of an object, and has a size of either kind.
    pub fn is_complete(&self) -> bool {
        self.size().is_some() || self.has_variable_size()
    }

    /// `None` for a function, an incomplete type or a variable-length array.
    pub fn size(&self) -> Option<u32> {
        match &self.kind {
            Kind::Void | Kind::Function(_) => None,
            Kind::Integer(integer) => Some(integer.bits().div_ceil(16)),
            Kind::Enum(enumeration) => Type::from(enumeration.underlying.get()?).size(),
            Kind::Pointer(_) => Some(1),
            Kind::Float(float) => Some(if *float == Float::Single { 2 } else { 4 }),
            Kind::Array(element, length) => Some(element.size()?.saturating_mul(length.fixed()?)),
            Kind::Record(_) => self.layout().map(|layout| layout.words),
        }
    }

    /// How many types this one is built from, not looking into records.
    pub fn complexity(&self) -> usize {
        1 + match &self.kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => inner.complexity(),
            Kind::Function(signature) => signature
                .parameters
                .iter()
                .flatten()
                .chain([&signature.result])
                .map(Type::complexity)
                .sum(),
            _ => 0,
        }
    }

    pub fn is_compatible(&self, other: &Type) -> bool {
        self.composite(other).is_some()
    }

    /// The type that has all that is known from both, if they are compatible.
    pub fn composite(&self, other: &Type) -> Option<Type> {
        let kind = match (&self.kind, &other.kind) {
            _ if self.qualifiers != other.qualifiers => return None,
            (Kind::Pointer(a), Kind::Pointer(b)) => Kind::Pointer(a.composite(b)?.into()),
            (Kind::Array(a, m), Kind::Array(b, n)) => {
                Kind::Array(a.composite(b)?.into(), m.composite(*n)?)
            }
            (Kind::Function(a), Kind::Function(b)) => Kind::Function(a.composite(b)?.into()),
            (Kind::Record(a), Kind::Record(b)) if Rc::ptr_eq(a, b) => self.kind.clone(),
            (Kind::Enum(a), Kind::Enum(b)) if !Rc::ptr_eq(a, b) => return None,
            (Kind::Float(a), Kind::Float(b)) if a == b => self.kind.clone(),
            (Kind::Void, Kind::Void) => Kind::Void,
            _ if self.integer()? == other.integer()? => self.kind.clone(),
            _ => return None,
        };
        Some(Type {
            kind,
            qualifiers: self.qualifiers,
        })
    }

    /// What an argument of this type becomes when no prototype gives its parameter.
    pub fn promoted_argument(&self) -> Type {
        match (self.integer(), self.float()) {
            (Some(integer), _) if integer != integer.promoted() => integer.promoted().into(),
            (_, Some(Float::Single)) => Kind::Float(Float::Double).into(),
            _ => self.unqualified(),
        }
    }
}

impl Signature {
    fn composite(&self, other: &Signature) -> Option<Signature> {
        let parameters = match (&self.parameters, &other.parameters) {
            _ if self.is_variadic != other.is_variadic => return None,
            (Some(a), Some(b)) if a.len() != b.len() => return None,
            (Some(a), Some(b)) => Some(
                a.iter()
                    .zip(b)
                    .map(|(a, b)| a.composite(b))
                    .collect::<Option<_>>()?,
            ),
            (Some(list), None) | (None, Some(list)) => Some(
                list.iter()
                    .map(|ty| ty.composite(&ty.promoted_argument()))
                    .collect::<Option<_>>()?,
            ),
            (None, None) => None,
        };
        Some(Signature {
            result: self.result.composite(&other.result)?,
            parameters,
            is_variadic: self.is_variadic,
        })
    }
}
