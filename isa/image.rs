//! The `.bin` file: a header, the program, and then optional debug information.
//!
//! r16's header is the first 64 words of its memory. The other machines load a raw image at address
//! 0, so their header stands before it, and names the machine and the watched words.

use super::architecture::{ADDRESSES, Architecture};
use super::debug_info::{DebugInfo, Missing};
use super::r16::memory_map::{CODE, StackGuard, VECTORS};
use std::fmt;
use std::sync::LazyLock;

const R16_MAGIC: [u8; 4] = *b"R16\0";
const R16_HEADER_WORDS: usize = CODE as usize;
const OTHER_MAGIC: [u8; 4] = *b"R16M";
const OTHER_HEADER_WORDS: usize = 16;
/// Of both formats.
const VERSION: u16 = 1;
/// What stands for each machine in an `R16M` header.
const MACHINE_NUMBERS: [(Architecture, u16); 4] = [
    (Architecture::Govm, 1),
    (Architecture::Banana, 2),
    (Architecture::Meme, 3),
    (Architecture::Ciph, 4),
];

/// A program, ready to run or to save.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {
    architecture: Architecture,
    /// The stored words from address 0 on, which on r16 begin with the header.
    memory: Vec<u16>,
    /// Off r16, the same as bytes, of which there may be an odd number.
    raw: Vec<u8>,
    watched: Watched,
    debug_info: Result<DebugInfo, Missing>,
}

/// The addresses of the words through which a program for a machine other than r16 reaches the
/// world outside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Watched {
    /// A read gives the next byte of input plus 1, or 0 at its end.
    pub input: Option<u16>,
    /// A write prints its low byte.
    pub output: Option<u16>,
    /// Its low byte at the halt is the exit status.
    pub status: Option<u16>,
    /// A write is a stack overflow.
    pub guard: Option<u16>,
}

impl Watched {
    /// What assembly calls them, in the header's order.
    pub const LABELS: [&str; 4] = ["__input", "__output", "__status", "__guard"];

    /// As in the header, 0 means that a word is not watched.
    pub fn from_addresses(addresses: [u16; 4]) -> Self {
        let [input, output, status, guard] = addresses.map(|at| (at != 0).then_some(at));
        Self {
            input,
            output,
            status,
            guard,
        }
    }

    pub fn addresses(self) -> [u16; 4] {
        [self.input, self.output, self.status, self.guard].map(|at| at.unwrap_or(0))
    }
}

/// Why some bytes are not an image.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImageError {
    /// The bytes do not start with `R16\0` or `R16M`.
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
    /// The header names a machine that this release does not know.
    Machine(u16),
    /// The program is bigger than the machine's memory.
    TooBig {
        /// How many bytes memory has.
        limit: usize,
    },
    /// The machine's memory is made of words, and the last has only one byte.
    HalfWord,
    /// A raw image was given for r16, whose header is a part of its memory.
    NoRawFormat,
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
            Self::Machine(number) => {
                write!(
                    f,
                    "the image is for machine number {number}, which this r16 does not know"
                )
            }
            Self::TooBig { limit } => {
                write!(
                    f,
                    "the image is bigger than the machine's memory of {limit} bytes"
                )
            }
            Self::HalfWord => write!(f, "the image ends in half a word"),
            Self::NoRawFormat => write!(f, "r16 has no raw images: its header is a part of memory"),
        }
    }
}

impl std::error::Error for ImageError {}

pub(crate) fn words_from_bytes(bytes: &[u8]) -> impl Iterator<Item = u16> {
    bytes
        .chunks_exact(2)
        .map(|pair| u16::from_le_bytes([pair[0], pair[1]]))
}

fn words_to_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The first `length` bytes, and the rest.
fn split(bytes: &[u8], length: usize) -> Result<(&[u8], &[u8]), ImageError> {
    bytes.split_at_checked(length).ok_or(ImageError::Truncated {
        expected: length,
        found: bytes.len(),
    })
}

/// Both headers have the version after the magic.
fn read_header(bytes: &[u8], words: usize) -> Result<Vec<u16>, ImageError> {
    let header: Vec<u16> = words_from_bytes(split(bytes, 2 * words)?.0).collect();
    match header[2] {
        VERSION => Ok(header),
        version => Err(ImageError::Version(version)),
    }
}

fn check_raw_length(architecture: Architecture, length: usize) -> Result<(), ImageError> {
    let limit = ADDRESSES * architecture.bytes_per_address();
    if length > limit {
        Err(ImageError::TooBig { limit })
    } else if !length.is_multiple_of(architecture.bytes_per_address()) {
        Err(ImageError::HalfWord)
    } else {
        Ok(())
    }
}

impl Image {
    /// Puts r16's header before `body`, which the linker has checked to fit below the vectors.
    pub(crate) fn new(body: &[u16], guard: StackGuard) -> Self {
        let mut memory: Vec<u16> = words_from_bytes(&R16_MAGIC).collect();
        memory.extend([
            VERSION,
            (R16_HEADER_WORDS + body.len()) as u16,
            guard.low,
            guard.high,
        ]);
        memory.resize(R16_HEADER_WORDS, 0);
        memory.extend(body);
        Self::of_r16(memory)
    }

    fn of_r16(memory: Vec<u16>) -> Self {
        Self {
            architecture: Architecture::R16,
            memory,
            raw: Vec::new(),
            watched: Watched::default(),
            debug_info: Err(Missing::NeverStored),
        }
    }

    /// An image for a machine other than r16, whose memory `raw` is known to fit.
    pub(crate) fn of_other(architecture: Architecture, raw: &[u8], watched: Watched) -> Self {
        let word = |pair: &[u8]| [pair[0], pair.get(1).copied().unwrap_or(0)];
        let words = raw.chunks(2).map(word);
        Self {
            architecture,
            memory: words.map(|it| architecture.word_from_bytes(it)).collect(),
            raw: raw.to_vec(),
            watched,
            debug_info: Err(Missing::NeverStored),
        }
    }

    /// Reads a raw image: memory from address 0, and nothing else. r16 has none.
    pub fn from_raw(architecture: Architecture, bytes: &[u8]) -> Result<Self, ImageError> {
        if architecture == Architecture::R16 {
            return Err(ImageError::NoRawFormat);
        }
        check_raw_length(architecture, bytes.len())?;
        Ok(Self::of_other(architecture, bytes, Watched::default()))
    }

    /// Reads the contents of a `.bin` file, for any machine.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ImageError> {
        let (mut image, rest) = match bytes.first_chunk() {
            Some(&R16_MAGIC) => Self::read_r16(bytes)?,
            Some(&OTHER_MAGIC) => Self::read_other(bytes)?,
            _ => return Err(ImageError::Foreign),
        };
        image.debug_info = DebugInfo::from_bytes(rest);
        Ok(image)
    }

    fn read_r16(bytes: &[u8]) -> Result<(Self, &[u8]), ImageError> {
        let length = read_header(bytes, R16_HEADER_WORDS)?[3];
        if !(CODE..=VECTORS).contains(&length) {
            return Err(ImageError::Length(length));
        }
        let (stored, rest) = split(bytes, 2 * usize::from(length))?;
        Ok((Self::of_r16(words_from_bytes(stored).collect()), rest))
    }

    fn read_other(bytes: &[u8]) -> Result<(Self, &[u8]), ImageError> {
        let header = read_header(bytes, OTHER_HEADER_WORDS)?;
        let known = MACHINE_NUMBERS.iter().find(|it| it.1 == header[3]);
        let &(architecture, _) = known.ok_or(ImageError::Machine(header[3]))?;
        let length = usize::from(header[4]) | usize::from(header[5]) << 16;
        check_raw_length(architecture, length)?;
        let watched = Watched::from_addresses([header[6], header[7], header[8], header[9]]);
        let (stored, rest) = split(bytes, 2 * OTHER_HEADER_WORDS + length)?;
        let raw = &stored[2 * OTHER_HEADER_WORDS..];
        Ok((Self::of_other(architecture, raw, watched), rest))
    }

    /// The contents of a `.bin` file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = match MACHINE_NUMBERS.iter().find(|it| it.0 == self.architecture) {
            Some(&(_, machine)) => [&self.other_header(machine), self.raw()].concat(),
            None => words_to_bytes(&self.memory),
        };
        bytes.extend(self.debug_info.iter().flat_map(DebugInfo::to_bytes));
        bytes
    }

    fn other_header(&self, machine: u16) -> Vec<u8> {
        let length = self.raw.len();
        let mut header: Vec<u16> = words_from_bytes(&OTHER_MAGIC).collect();
        header.extend([VERSION, machine, length as u16, (length >> 16) as u16]);
        header.extend(self.watched.addresses());
        header.resize(OTHER_HEADER_WORDS, 0);
        words_to_bytes(&header)
    }

    /// The machine that the program is for.
    pub fn architecture(&self) -> Architecture {
        self.architecture
    }

    /// The stored code and data. On r16 these are the words from address 64 on. On the others they
    /// are the raw image, read in the machine's byte order, with a zero after an odd last byte.
    pub fn words(&self) -> &[u16] {
        match self.architecture {
            Architecture::R16 => &self.memory[R16_HEADER_WORDS..],
            _ => &self.memory,
        }
    }

    /// The raw image: memory from address 0. It is empty on r16, which has no such format.
    pub fn raw(&self) -> &[u8] {
        &self.raw
    }

    pub(crate) fn memory(&self) -> &[u16] {
        &self.memory
    }

    /// How far the stored words may reach.
    pub(crate) fn most_words(&self) -> usize {
        match self.architecture {
            Architecture::R16 => VECTORS.into(),
            other => ADDRESSES / usize::from(other.addresses_per_word()),
        }
    }

    /// The same program with other stored words, no more than `most_words`.
    pub(crate) fn with_memory(&self, mut memory: Vec<u16>) -> Self {
        let mut image = self.clone();
        if self.architecture == Architecture::R16 {
            memory[3] = memory.len() as u16;
        } else {
            let bytes = |&word| self.architecture.word_to_bytes(word);
            image.raw = memory.iter().flat_map(bytes).collect();
        }
        image.memory = memory;
        image
    }

    /// The byte or the word that `address` holds when the program starts.
    pub(crate) fn read(&self, address: u16) -> u16 {
        let address = usize::from(address);
        match self.architecture.bytes_per_address() {
            1 => self.raw.get(address).map_or(0, |&byte| byte.into()),
            _ => self.memory.get(address).copied().unwrap_or(0),
        }
    }

    pub(crate) fn watched(&self) -> Watched {
        self.watched
    }

    /// Only r16 has one. On the others it is off.
    pub(crate) fn stack_guard(&self) -> StackGuard {
        let (low, high) = match self.architecture {
            Architecture::R16 => (self.memory[4], self.memory[5]),
            _ => (0, 0),
        };
        StackGuard { low, high }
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
