//! Gives a program its command line, as an operating system's loader would.
//!
//! No image header has a field for this. So the start-up code of a program whose `main` reads its
//! parameters is followed by a record, which the loader finds by its first two words:
//!
//! ```text
//! __arguments:  MARK    the area's address    its size    argc    0, to which envp points
//! __argv:       argv[0], argv[1] ...    0    the strings, a byte in each word
//! ```
//!
//! `argc` and the area start as zeros, so an emulator that knows nothing of this passes no
//! arguments. Addresses here count words, as C's pointers do.

use super::r16::memory_map::CODE;
use super::{Architecture, Image, Operand, Register, banana, ciph, govm, meme, r16};
use std::fmt;

/// The letters `ARGV`, two to a word.
pub const MARK: [u16; 2] = [0x4152, 0x4756];
/// Where the record has `argc`.
const COUNT_OFFSET: usize = 4;
/// No start-up code is longer, record included.
const START_WORDS: usize = 64;

#[derive(Debug, PartialEq, Eq)]
pub enum ArgumentError {
    /// The start-up code sets `argv` itself.
    NoRecord,
    Damaged,
    TooLong {
        needed: usize,
        room: usize,
    },
}

impl fmt::Display for ArgumentError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::NoRecord => write!(
                f,
                "the image cannot take arguments: its start-up code is its own, or is from an \
                 older r16c (if so, compile it again)"
            ),
            Self::Damaged => write!(
                f,
                "the image is damaged: its room for arguments is outside memory"
            ),
            Self::TooLong { needed, room } => write!(
                f,
                "the arguments do not fit: they need {needed} words, and the program has room for \
                 {room}"
            ),
        }
    }
}

/// The image with `arguments` in its memory. The first is the program's name. A program that never
/// looks at them is left as it is.
pub fn with_arguments(image: &Image, arguments: &[Vec<u8>]) -> Result<Image, ArgumentError> {
    if arguments.is_empty() {
        return Ok(image.clone());
    }
    let Some(record) = Record::find(image) else {
        return match sets_argv(image) {
            true => Err(ArgumentError::NoRecord),
            false => Ok(image.clone()),
        };
    };
    if record.area < image.memory().len() || record.area + record.room > image.most_words() {
        return Err(ArgumentError::Damaged);
    }
    let words = lay_out(arguments, record.area);
    if words.len() > record.room {
        return Err(ArgumentError::TooLong {
            needed: words.len(),
            room: record.room,
        });
    }
    let mut memory = image.memory().to_vec();
    memory[record.address + COUNT_OFFSET] = arguments.len() as u16;
    memory.resize(record.area, 0);
    memory.extend(words);
    Ok(image.with_memory(memory))
}

struct Record {
    address: usize,
    area: usize,
    room: usize,
}

impl Record {
    fn find(image: &Image) -> Option<Self> {
        let start = image.memory().len() - image.words().len();
        let candidates = image.words().windows(COUNT_OFFSET + 1).take(START_WORDS);
        for (index, words) in candidates.enumerate() {
            if words.starts_with(&MARK) {
                return Some(Self {
                    address: start + index,
                    area: words[2].into(),
                    room: words[3].into(),
                });
            }
        }
        None
    }
}

/// The pointers and then the strings, for an area at `address`.
fn lay_out(arguments: &[Vec<u8>], address: usize) -> Vec<u16> {
    let mut words = vec![0; arguments.len() + 1];
    for (index, argument) in arguments.iter().enumerate() {
        words[index] = (address + words.len()) as u16;
        words.extend(argument.iter().map(|&byte| u16::from(byte)));
        words.push(0);
    }
    words
}

/// Whether the code before the first jump names the register of a function's second argument.
fn sets_argv(image: &Image) -> bool {
    let architecture = image.architecture();
    let (mut address, argv): (u16, Register) = match architecture {
        Architecture::R16 => (CODE, r16::Register::R1.into()),
        Architecture::Govm => (0, govm::Register::Rb.into()),
        Architecture::Banana => (0, banana::Register::R1.into()),
        Architecture::Meme => (0, meme::Register::Bbb.into()),
        Architecture::Ciph => (0, ciph::Register::R1.into()),
    };
    for _ in 0..START_WORDS {
        let Ok((instruction, length)) = architecture.decode(|at| image.read(at), address) else {
            break;
        };
        if instruction.operands.contains(&Operand::Register(argv)) {
            return true;
        }
        if instruction.jump_target().is_some() {
            break;
        }
        address += length;
    }
    false
}
