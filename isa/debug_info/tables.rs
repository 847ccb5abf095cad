//! The entries of the tables that versions 1 and 2 of debug information have.

use serde::{Deserialize, Serialize};
use std::ops::Range;

macro_rules! indices {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub usize);
    )*};
}

indices!(FileId, PlaceId, TypeId, VariableId);

/// A source file. Its text is kept so that a report never shows a later edit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct File {
    pub name: String,
    pub text: String,
    pub is_library: bool,
}

/// A stretch of source, in one particular inlined copy of its function.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Place {
    pub file: FileId,
    pub line: usize,
    pub bytes: Range<usize>,
    pub function: String,
    /// The call that this copy replaced; always an earlier entry.
    pub inlined_at: Option<PlaceId>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Code {
    pub address: u16,
    pub place: Option<PlaceId>,
    /// How many words the stack has grown by since the function was entered. Unknown in assembly.
    pub stack_depth: Option<u16>,
}

/// What the tools must know just before an instruction, where calls are made of plain jumps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calling {
    pub address: u16,
    /// `None` if it is on the stack.
    pub return_address: Option<Holder>,
    /// Where the stack pointer is kept while its register is borrowed.
    pub stack_pointer: Option<Holder>,
    pub transfer: Option<Transfer>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Holder {
    /// By its number.
    Register(u16),
    Memory(u16),
}

/// What a jump out of a function stands for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Transfer {
    Call,
    TailCall,
    Return,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Symbol {
    pub name: String,
    pub address: u16,
    /// For a compiled function, the first instruction after it has stored its parameters.
    pub body: Option<u16>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub ty: TypeId,
    pub file: FileId,
    /// The bytes of the file where a local is in scope; `None` for a global.
    pub scope: Option<Range<usize>>,
    pub is_parameter: bool,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Location {
    /// A machine address, even where a pointer counts words.
    Address(u16),
    /// This many words from the function's return address, in the direction that the stack grows.
    Stack(u16),
    /// It has no one place. Its residences, if it has any, say where it is.
    OptimisedOut,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Type {
    /// As C spells it.
    pub name: String,
    pub words: u16,
    pub shape: Shape,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Opaque,
    Bool,
    Char,
    Integer { bits: u8, signed: bool },
    Enum(Vec<(String, i16)>),
    Float,
    Pointer(TypeId),
    Array(TypeId, u16),
    Record(Vec<Member>),
    Function,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Member {
    /// Empty for an anonymous struct or union.
    pub name: String,
    pub ty: TypeId,
    pub offset: u16,
    /// A bit-field's lowest bit and width.
    pub bits: Option<(u8, u8)>,
}
