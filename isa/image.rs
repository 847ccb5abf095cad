//! The `.bin` file: memory from address 0 as little-endian words, then optional debug information.

use super::debug_info::{DebugInfo, Missing};
use super::r16::memory_map::{CODE, StackGuard, VECTORS};
use std::fmt;
use std::sync::LazyLock;

const MAGIC: [u8; 4] = *b"R16\0";
const VERSION: u16 = 1;
const HEADER_WORDS: usize = CODE as usize;

/// A program, ready to run or to save.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    /// The header, then the stored code and data.
    memory: Vec<u16>,
    debug_info: Result<DebugInfo, Missing>,
}

/// Why some bytes are not an image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageError {
    /// The bytes do not start with `R16\0`.
    Foreign,
    /// The format version is not one that this release reads.
    Version(u16),
    /// The header gives a length that no image can have.
    Length(u16),
    /// The file ends early.
    Truncated {
        /// How many bytes there should be.
        expected: usize,
        /// How many there are.
        found: usize,
    },
}

impl fmt::Display for ImageError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Foreign => {
                write!(
                    f,
                    "not an r16 image: it does not start with `R16` (compile a source with r16c \
                     first)"
                )
            }
            Self::Version(0) => write!(f, "the image is damaged: there is no format version 0"),
            Self::Version(found) => {
                write!(
                    f,
                    "the image has format version {found}, newer than the version {VERSION} that \
                     this r16 reads"
                )
            }
            Self::Length(words) => {
                write!(
                    f,
                    "the image is damaged: its length, {words} words, is not between {CODE} and \
                     {VECTORS}"
                )
            }
            Self::Truncated { expected, found } => {
                write!(
                    f,
                    "the image is truncated: it should have {expected} bytes but has {found}"
                )
            }
        }
    }
}

impl std::error::Error for ImageError {}

pub(crate) fn words_from_bytes(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes
        .chunks_exact(2)
        .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
}

impl Image {
    /// Puts a header before `body`, which the linker has checked to fit below the vectors.
    pub(crate) fn new(body: &[u16], guard: StackGuard) -> Self {
        let mut memory: Vec<u16> = words_from_bytes(&MAGIC).collect();
        memory.extend([
            VERSION,
            (HEADER_WORDS + body.len()) as u16,
            guard.low,
            guard.high,
        ]);
        memory.resize(HEADER_WORDS, 0);
        memory.extend(body);
        Self {
            memory,
            debug_info: Err(Missing::NeverStored),
        }
    }

    /// Reads the contents of a `.bin` file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ImageError> {
        if !bytes.starts_with(&MAGIC) {
            return Err(ImageError::Foreign);
        }
        let split = |words: usize| {
            bytes
                .split_at_checked(2 * words)
                .ok_or(ImageError::Truncated {
                    expected: 2 * words,
                    found: bytes.len(),
                })
        };
        let header: Vec<u16> = words_from_bytes(split(HEADER_WORDS)?.0).collect();
        let (version, length) = (header[2], header[3]);
        if version != VERSION {
            return Err(ImageError::Version(version));
        }
        if !(CODE..=VECTORS).contains(&length) {
            return Err(ImageError::Length(length));
        }
        let (stored, rest) = split(length.into())?;
        Ok(Self {
            memory: words_from_bytes(stored).collect(),
            debug_info: DebugInfo::from_bytes(rest),
        })
    }

    /// The contents of a `.bin` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes: Vec<u8> = self
            .memory
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .collect();
        bytes.extend(self.debug_info.iter().flat_map(DebugInfo::to_bytes));
        bytes
    }

    /// The stored code and data: the words from address 64 on.
    pub fn words(&self) -> &[u16] {
        &self.memory[HEADER_WORDS..]
    }

    pub(crate) fn memory(&self) -> &[u16] {
        &self.memory
    }

    pub(crate) fn stack_guard(&self) -> StackGuard {
        StackGuard {
            low: self.memory[4],
            high: self.memory[5],
        }
    }

    pub(crate) fn debug_info(&self) -> Result<&DebugInfo, Missing> {
        self.debug_info.as_ref().map_err(|&missing| missing)
    }

    /// For the tools that work without debug information, and only say less.
    pub(crate) fn debug_info_or_empty(&self) -> &DebugInfo {
        static EMPTY: LazyLock<DebugInfo> = LazyLock::new(DebugInfo::default);
        self.debug_info().unwrap_or(&EMPTY)
    }

    pub(crate) fn set_debug_info(&mut self, info: DebugInfo) {
        self.debug_info = Ok(info);
    }
}
