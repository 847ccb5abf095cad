//! A shadow program's functions, and what it knows of each symbol and object.

use super::indices::{DeclarationId, FunctionId, LocalId, Register, ScopeId, Site, SymbolId};
use super::step::Step;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Program {
    /// A machine address.
    pub port: u16,
    pub finds_leaks: bool,
    pub symbols: Vec<Symbol>,
    pub functions: Vec<Function>,
    pub declarations: Vec<Declaration>,
    /// For each [`Site`], the number of its place in the debug information.
    pub places: Vec<Option<usize>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Symbol {
    /// As a C pointer has it. `None` if the image has no label for it.
    pub address: Option<u16>,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Meaning {
    Data {
        declaration: DeclarationId,
        is_read_only: bool,
        pointers: Vec<Pointer>,
    },
    Code(Routine),
    /// Data that assembly or the linker defines.
    Unknown,
}

/// A word of a global that starts as an address.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pointer {
    pub word: u16,
    pub target: SymbolId,
    pub offset: u16,
}

/// What a call means to the sanitiser. Only the first kind has a shadow.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Routine {
    Shadowed(FunctionId),
    /// Part of the library that works out a result from its arguments, and calls nothing shadowed.
    Trusted,
    /// The user's assembly or IR, which may do anything.
    Foreign,
    /// `malloc` and `aligned_alloc`, whose last argument is the size.
    Allocate,
    Calloc,
    Realloc,
    Free,
    Alloca,
    Setjmp,
    Longjmp,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Function {
    /// If code with no shadow may call it, this is the tick that it starts with.
    pub entry_tick: Option<u16>,
    pub is_library: bool,
    pub registers: u32,
    pub parameters: Vec<Register>,
    pub locals: Vec<Local>,
    pub scopes: Vec<Scope>,
    pub steps: Vec<Step>,
    /// One for each step.
    pub sites: Vec<Site>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scope {
    pub outer: ScopeId,
    pub locals: Vec<LocalId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Local {
    pub declaration: DeclarationId,
    pub storage: Storage,
    pub register: Register,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Storage {
    /// Nothing points to it, so its words are in the registers from the local's own on.
    Registers,
    /// The register points to it. The machine sends its address as the function starts.
    Memory,
    /// The register points to it, once a step has made it: a variable-length array.
    Dynamic,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Declaration {
    pub kind: DeclarationKind,
    pub words: u16,
    pub site: Site,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum DeclarationKind {
    Variable(String),
    StringLiteral,
    /// A compound literal, or an object that the compiler adds.
    Unnamed,
    /// What a call passes for `...`.
    Arguments,
    /// What a function gives if it ends with no `return`.
    MissingResult(String),
}
