//! What version 3 of debug information adds for a debugger: the rest of C's types and names, how to
//! call each function, and where optimised code keeps its variables.

use super::tables::{FileId, Holder, TypeId, VariableId};
use crate::isa::shadow::Operator;
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Details {
    /// One for each type.
    pub types: Vec<TypeDetail>,
    pub names: Vec<Name>,
    pub functions: Vec<Function>,
    /// The bytes of each loop in the source.
    pub loops: Vec<(FileId, Range<usize>)>,
    /// The address of the area that static frames share.
    pub frames: u16,
    /// The other addresses that any call may overwrite.
    pub scratch: Vec<Range<u16>>,
    /// In order of their variables.
    pub residences: Vec<Residence>,
    /// In order, the instructions that the optimiser has taken away from the rest of their line.
    pub displaced: Vec<u16>,
}

/// What a type's shape leaves out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum TypeDetail {
    None,
    Qualified {
        plain: TypeId,
        is_const: bool,
        is_volatile: bool,
    },
    Union,
    Enum {
        underlying: TypeId,
        constants: Vec<(String, i128)>,
    },
    Function {
        result: TypeId,
        /// `None` if it has no prototype.
        parameters: Option<Vec<TypeId>>,
        is_variadic: bool,
    },
}

/// A name that takes no memory.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Name {
    pub name: String,
    pub meaning: Meaning,
    pub ty: TypeId,
    /// `None` in the library's headers.
    pub file: Option<FileId>,
    /// The bytes of the file where it is in scope; `None` at file scope.
    pub scope: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Meaning {
    Typedef,
    Tag,
    Enumerator(i128),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    pub address: u16,
    pub ty: TypeId,
    pub file: Option<FileId>,
    /// `None` if it has been optimised for the calls that the program makes.
    pub convention: Option<Convention>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Convention {
    /// Where each word of each argument goes, if it is wanted. The hidden arguments come last.
    pub arguments: Vec<Vec<Option<Holder>>>,
    pub results: Vec<Holder>,
    /// A call may overwrite this many words, from the start of the static frames.
    pub frame_words: u16,
}

/// Where a part of an optimised variable is, over a range of instructions.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Residence {
    pub variable: VariableId,
    /// How many inlined calls this copy of the variable is inside.
    pub inlining: usize,
    pub part: Part,
    /// The first instruction, and the last.
    pub first: u16,
    pub last: u16,
    /// The instruction is a call, and the callee may overwrite what the formula reads.
    pub is_lost_in_call: bool,
    /// In postfix order. Most have one term.
    pub formula: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Part {
    /// The formula gives a C pointer to all of the variable.
    Address,
    /// It gives this word of it.
    Word(u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Term {
    Number(u16),
    In(Holder),
    /// The word that is this far from the return address, in the direction that the stack grows.
    OnStack(u16),
    /// A C pointer to such a word.
    StackAddress(u16),
    Apply(Operator),
}

impl Details {
    /// The other tables have this many types and variables.
    pub fn are_valid(&self, types: usize, variables: usize) -> bool {
        let is_type = |id: &TypeId| id.0 < types;
        let detail_holds = |detail: &TypeDetail| match detail {
            TypeDetail::None | TypeDetail::Union => true,
            TypeDetail::Qualified { plain: ty, .. } | TypeDetail::Enum { underlying: ty, .. } => {
                is_type(ty)
            }
            TypeDetail::Function {
                result, parameters, ..
            } => is_type(result) && parameters.iter().flatten().all(is_type),
        };
        self.types.iter().all(detail_holds)
            && self.names.iter().all(|name| is_type(&name.ty))
            && self.functions.iter().all(|function| is_type(&function.ty))
            && self.residences.iter().all(|it| it.variable.0 < variables)
    }

    pub fn residences_of(&self, variable: VariableId) -> impl Iterator<Item = &Residence> {
        let first = self.residences.partition_point(|it| it.variable < variable);
        let later = self.residences[first..].iter();
        later.take_while(move |it| it.variable == variable)
    }

    pub fn is_displaced(&self, address: u16) -> bool {
        self.displaced.binary_search(&address).is_ok()
    }
}
