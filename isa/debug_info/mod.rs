//! What `-g` stores after the image: source text, lines, inlined calls, frames, variables and
//! types.
//!
//! The section is the bytes `R16D`, a version byte, and [`DebugInfo`] in postcard encoding. That
//! encoding is positional, so any change to these types needs a new version and a reader for the
//! old one. Each version adds to the end of the one before:
//!
//! | version | adds |
//! |---|---|
//! | 2 | the table of [`Calling`]s |
//! | 3 | [`Details`], and the shadow program of `--sanitize` |

mod details;
mod tables;

pub use details::{
    Convention, Details, Function, Meaning, Name, Part, Residence, Term, TypeDetail,
};
pub use tables::{
    Calling, Code, File, FileId, Holder, Location, Member, Place, PlaceId, Shape, Symbol, Transfer,
    Type, TypeId, Variable, VariableId,
};

use super::shadow;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

const MAGIC: &[u8] = b"R16D";
const VERSION: u8 = 3;

/// Why an image has no debug information to use. It runs all the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Missing {
    NeverStored,
    Damaged,
    NewerVersion(u8),
}

/// The cause and its cure, to be followed by what the cure would bring: "... to see source lines".
impl std::fmt::Display for Missing {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::NeverStored => write!(f, "compile with `-g`"),
            Self::Damaged => write!(
                f,
                "the image's debug information is damaged; build the image again"
            ),
            Self::NewerVersion(found) => {
                write!(
                    f,
                    "the image's debug information is damaged, or is of version {found}; use a \
                     newer r16"
                )
            }
        }
    }
}

macro_rules! table_index {
    ($($name:ident => $table:ident: $entry:ty,)*) => {$(
        impl std::ops::Index<$name> for DebugInfo {
            type Output = $entry;
            fn index(&self, id: $name) -> &$entry {
                &self.$table[id.0]
            }
        }
    )*};
}

table_index! {
    FileId => files: File,
    PlaceId => places: Place,
    TypeId => types: Type,
    VariableId => variables: Variable,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DebugInfo {
    pub files: Vec<File>,
    pub places: Vec<Place>,
    /// One entry for each instruction, by address.
    pub code: Vec<Code>,
    /// Compiled functions and plain assembly labels, by address.
    pub symbols: Vec<Symbol>,
    pub variables: Vec<Variable>,
    pub types: Vec<Type>,
    /// Off r16, one entry for each compiled instruction, by address.
    #[serde(skip)]
    pub calling: Vec<Calling>,
    #[serde(skip)]
    pub details: Details,
    #[serde(skip)]
    pub shadow: Option<Arc<shadow::Program>>,
}

impl DebugInfo {
    /// In the first version that has room for all of it.
    pub fn to_bytes(&self) -> Vec<u8> {
        let header = |version: u8| [MAGIC, &[version]].concat();
        let shadow = self.shadow.as_deref();
        let bytes = if self.details != Details::default() || shadow.is_some() {
            postcard::to_extend(&(self, &self.calling, &self.details, shadow), header(3))
        } else if !self.calling.is_empty() {
            postcard::to_extend(&(self, &self.calling), header(2))
        } else {
            postcard::to_extend(self, header(1))
        };
        bytes.unwrap_or_default()
    }

    /// `bytes` is all that follows the image's words.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Missing> {
        let read = match bytes.strip_prefix(MAGIC) {
            Some(&[version @ 1..=VERSION, ref tables @ ..]) => Self::read(version, tables),
            Some(&[version, ..]) if version > VERSION => {
                return Err(Missing::NewerVersion(version));
            }
            _ if bytes.is_empty() => return Err(Missing::NeverStored),
            _ => return Err(Missing::Damaged),
        };
        read.ok()
            .filter(Self::is_consistent)
            .ok_or(Missing::Damaged)
    }

    fn read(version: u8, bytes: &[u8]) -> postcard::Result<Self> {
        let (mut info, mut rest): (Self, _) = postcard::take_from_bytes(bytes)?;
        if version >= 2 {
            (info.calling, rest) = postcard::take_from_bytes(rest)?;
        }
        if version >= 3 {
            (info.details, rest) = postcard::take_from_bytes(rest)?;
            let shadow: Option<shadow::Program> = postcard::from_bytes(rest)?;
            info.shadow = shadow.map(Arc::new);
        }
        Ok(info)
    }

    /// Checks every index once, so that readers can follow them freely.
    fn is_consistent(&self) -> bool {
        let is_type = |id: &TypeId| id.0 < self.types.len();
        let place_holds = |(index, place): (usize, &Place)| {
            self.files
                .get(place.file.0)
                .is_some_and(|file| file.text.get(place.bytes.clone()).is_some())
                && place.inlined_at.is_none_or(|caller| caller.0 < index)
        };
        let type_holds = |ty: &Type| match &ty.shape {
            Shape::Pointer(target) | Shape::Array(target, _) => is_type(target),
            Shape::Record(members) => members.iter().all(|member| is_type(&member.ty)),
            _ => true,
        };
        self.places.iter().enumerate().all(place_holds)
            && self
                .code
                .iter()
                .all(|code| code.place.is_none_or(|place| place.0 < self.places.len()))
            && self
                .variables
                .iter()
                .all(|variable| is_type(&variable.ty) && variable.file.0 < self.files.len())
            && self.types.iter().all(type_holds)
            && self
                .details
                .are_valid(self.types.len(), self.variables.len())
            && self.shadow.iter().all(|it| it.is_valid(self.places.len()))
    }

    pub fn code_at(&self, address: u16) -> Option<&Code> {
        self.code
            .binary_search_by_key(&address, |code| code.address)
            .ok()
            .map(|index| &self.code[index])
    }

    pub fn calling_at(&self, address: u16) -> Option<&Calling> {
        let index = self.calling.binary_search_by_key(&address, |it| it.address);
        Some(&self.calling[index.ok()?])
    }

    pub fn place_at(&self, address: u16) -> Option<&Place> {
        Some(&self[self.code_at(address)?.place?])
    }

    /// The place of the instruction at `address`, then the calls it was inlined into, outwards.
    pub fn places_at(&self, address: u16) -> impl Iterator<Item = &Place> {
        std::iter::successors(self.place_at(address), |place| {
            Some(&self[place.inlined_at?])
        })
    }

    /// The last symbol at or before `address`.
    pub fn symbol_at(&self, address: u16) -> Option<&Symbol> {
        self.symbols[..self
            .symbols
            .partition_point(|symbol| symbol.address <= address)]
            .last()
    }

    /// Whether the function at this address has yet to set up its frame.
    pub fn is_in_prologue(&self, address: u16) -> bool {
        self.symbol_at(address)
            .and_then(|symbol| symbol.body)
            .is_some_and(|body| address < body)
    }

    /// Whether this is the library's code that calls `main`.
    pub fn is_start_up(&self, place: &Place) -> bool {
        place.function == "_start" && self[place.file].is_library
    }

    pub fn line_text(&self, file: FileId, line: usize) -> Option<&str> {
        self[file].text.lines().nth(line.checked_sub(1)?)
    }
}
