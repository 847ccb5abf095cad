//! An object as it is stored: a header, and then [`Object`] in postcard's encoding.
//!
//! | bytes | hold |
//! |---|---|
//! | 0 to 4 | `R16O` and a zero |
//! | 5 | the version: 1, or 2 if a byte for `--sanitize` comes after the rest |
//! | 6 to 9 | the CRC-32 of all that follows, low byte first |
//!
//! Postcard stores fields and variants by their order. So any change to a type in this file makes a
//! new version, and the old types must stay to read the old one.

use super::binary::{Binary, OBJECT_MAGIC};
use crate::compiler::level::{Level, Sanitize};
use crate::compiler::source::{Dialect, SourceFile, Strictness};
use crate::isa::Architecture;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

const PLAIN_VERSION: u8 = 1;
const VERSION: u8 = 2;
pub const DAMAGED: &str = "it is a damaged object; compile it again";

#[derive(Serialize, Deserialize)]
pub struct Object {
    pub settings: Settings,
    /// The external names that it defines, and those that it uses and does not.
    pub defines: BTreeSet<String>,
    pub needs: BTreeSet<String>,
    pub code: Code,
}

/// The options that it was made with.
#[derive(Serialize, Deserialize)]
pub struct Settings {
    machine: String,
    /// What followed `-O`, if that was given.
    level: Option<char>,
    pub has_debug_info: bool,
    /// What followed `-std=`.
    standard: String,
    is_pedantic: bool,
    signed_overflow_wraps: bool,
    #[serde(skip)]
    pub sanitize: Sanitize,
}

#[derive(Serialize, Deserialize)]
pub enum Code {
    C(Tokens),
    Assembly(StoredFile),
    Ir(StoredFile),
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StoredFile {
    pub name: String,
    pub text: String,
    pub is_library: bool,
}

/// Each number in here is an index into one of these lists.
#[derive(Default, Serialize, Deserialize)]
pub struct Tokens {
    pub files: Vec<StoredFile>,
    pub spellings: Vec<String>,
    pub expansions: Vec<StoredExpansion>,
    pub tokens: Vec<StoredToken>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredToken {
    pub spelling: usize,
    pub span: Option<StoredSpan>,
}

/// One use of a macro. Its parent comes before it.
#[derive(Serialize, Deserialize)]
pub struct StoredExpansion {
    pub name: usize,
    pub definition: Option<StoredSpan>,
    pub parent: Option<usize>,
}

/// So many bytes of a file.
#[derive(Serialize, Deserialize)]
pub struct StoredSpan {
    pub file: usize,
    pub start: usize,
    pub length: usize,
    pub expansion: Option<usize>,
}

impl StoredFile {
    pub fn of(file: &SourceFile) -> Self {
        Self {
            name: file.name.clone(),
            text: file.text.to_string(),
            is_library: file.is_library,
        }
    }
}

const LEVELS: [(Level, char); 4] = [
    (Level::O0, '0'),
    (Level::O1, '1'),
    (Level::Os, 's'),
    (Level::O2, '2'),
];

impl Settings {
    pub fn new(
        machine: Architecture,
        level: Option<Level>,
        has_debug_info: bool,
        sanitize: Sanitize,
        dialect: Dialect,
    ) -> Self {
        let letter = LEVELS.iter().find(|(it, _)| Some(*it) == level);
        Self {
            machine: machine.name().into(),
            level: letter.map(|&(_, letter)| letter),
            has_debug_info,
            sanitize,
            standard: dialect.name(),
            is_pedantic: dialect.strictness == Strictness::Pedantic,
            signed_overflow_wraps: dialect.signed_overflow_wraps,
        }
    }

    /// The highest level that any of them names. `-Os` is between `-O1` and `-O2`.
    pub fn highest_level(all: &[Self]) -> Option<Level> {
        let is_named = |letter| all.iter().any(|it| it.level == Some(letter));
        let highest = LEVELS.iter().rfind(|&&(_, letter)| is_named(letter));
        highest.map(|&(level, _)| level)
    }

    pub fn dialect(&self) -> Dialect {
        let mut dialect = Dialect::named(&self.standard).unwrap_or_default();
        dialect.signed_overflow_wraps = self.signed_overflow_wraps;
        if self.is_pedantic {
            dialect.strictness = Strictness::Pedantic;
        }
        dialect
    }
}

impl Object {
    pub fn to_bytes(&self) -> Vec<u8> {
        let (version, body) = match self.settings.sanitize {
            Sanitize::Off => (PLAIN_VERSION, postcard::to_allocvec(self)),
            mode => {
                let finds_leaks = mode == Sanitize::WithLeaks;
                (VERSION, postcard::to_allocvec(&(self, finds_leaks)))
            }
        };
        let body = body.unwrap_or_default();
        [
            OBJECT_MAGIC,
            &[version],
            &crc32fast::hash(&body).to_le_bytes(),
            &body,
        ]
        .concat()
    }

    /// Reads an object that is to be linked for `machine`. The error completes "cannot link the
    /// file: ...".
    pub fn from_bytes(bytes: &[u8], machine: Architecture) -> Result<Self, String> {
        let Some(rest) = bytes.strip_prefix(OBJECT_MAGIC) else {
            return Err(match Binary::recognise(bytes) {
                Some(Binary::Elf) => {
                    "it is an ELF file, from another compiler; compile its source with r16c".into()
                }
                _ => "it is not one of r16c's objects, or its start is damaged".into(),
            });
        };
        let (&[version, a, b, c, d], body) = rest.split_first_chunk().ok_or(DAMAGED)?;
        if !(PLAIN_VERSION..=VERSION).contains(&version) {
            return Err(format!(
                "it is an object of version {version}, and this r16c reads none after {VERSION}"
            ));
        }
        if crc32fast::hash(body) != u32::from_le_bytes([a, b, c, d]) {
            return Err(DAMAGED.into());
        }
        let (mut object, rest): (Self, _) = postcard::take_from_bytes(body).map_err(|_| DAMAGED)?;
        if version == VERSION {
            object.settings.sanitize = match postcard::from_bytes(rest).map_err(|_| DAMAGED)? {
                true => Sanitize::WithLeaks,
                false => Sanitize::On,
            };
        }
        let own = &object.settings.machine;
        if own != machine.name() {
            return Err(format!(
                "it was compiled for {own}, and this link is for {machine}; \
                 give both the same `--target`"
            ));
        }
        Ok(object)
    }
}
