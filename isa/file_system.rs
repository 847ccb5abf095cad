//! The file system on r16's disk, as the host reads and changes it.
//!
//! Programs use the library's own code for it, in `runtime/target/r16/file_system/`, and
//! `docs/files.md` has the format. The first block holds a signature and the directory. Each slot
//! of that leads to a head, a block that names a file and lists the blocks of its data.
//!
//! A [`Disk`] is a copy in memory, so the order of its writes does not matter here.

use super::image::words_from_bytes;
use std::fmt;
use std::ops::Range;

const BLOCK_WORDS: usize = 256;
const BLOCKS: usize = 256;
/// The size of the file that holds a whole disk.
pub const DISK_BYTES: usize = 2 * BLOCKS * BLOCK_WORDS;

/// The bytes `\x89r16fs`. The version follows them.
const MAGIC: [u16; 3] = [0x7289, 0x3631, 0x7366];
const VERSION: u16 = 1;
const SLOTS: Range<usize> = 128..BLOCK_WORDS;

// Where a head has each part.
const CHECKSUM: usize = 0;
const LENGTH: usize = 1;
const NAME: usize = 2;
const LIST: usize = 128;
/// A name ends with a zero.
const LONGEST_NAME: usize = LIST - NAME - 1;

/// A program needs this many free blocks to change a file: one for a copy, and one for a head.
const RESERVED_BLOCKS: usize = 2;

#[derive(Debug, PartialEq)]
pub enum DiskError {
    TooLarge,
    Foreign,
    Version(u16),
    Damaged,
    BadName,
    /// There is room for a file of only this many words.
    NoRoom(usize),
    Full,
}

impl fmt::Display for DiskError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "too large for a disk, which holds {DISK_BYTES} bytes"),
            Self::Foreign => write!(f, "it holds something other than files"),
            Self::Version(version) => write!(
                f,
                "its file system has version {version}, and this r16 knows only version {VERSION}"
            ),
            Self::Damaged => write!(
                f,
                "its file system is damaged; copy the files that `list` shows to a new disk"
            ),
            Self::BadName => write!(f, "a name on a disk has 1 to {LONGEST_NAME} bytes"),
            Self::NoRoom(words) => write!(f, "the disk has room for only {words} characters"),
            Self::Full => write!(f, "the disk has no room for another file"),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct DiskFile {
    /// Any bytes but zero. They need not be text, nor fit for a name on the host.
    pub name: Vec<u8>,
    pub words: Vec<u16>,
}

struct Head {
    name: Vec<u8>,
    length: u16,
    blocks: Vec<u8>,
}

impl Head {
    /// `None` if it is damaged.
    fn decode(words: &[u16]) -> Option<Self> {
        let name_length = words[NAME..LIST].iter().position(|&word| word == 0)?;
        let mut name = Vec::new();
        for &word in &words[NAME..NAME + name_length] {
            name.push(u8::try_from(word).ok()?);
        }
        let length = words[LENGTH];
        let list = words[LIST..].iter().flat_map(|pair| pair.to_le_bytes());
        let blocks = list.take(blocks_for(length.into())).collect();
        let head = Self {
            name,
            length,
            blocks,
        };
        // Besides the data there are the directory and the head itself.
        let is_sound = !head.name.is_empty()
            && head.blocks.len() <= BLOCKS - 2
            && !head.blocks.contains(&0)
            && head.checksum() == words[CHECKSUM];
        is_sound.then_some(head)
    }

    fn encode(&self) -> Vec<u16> {
        let mut words = vec![self.checksum(), self.length];
        words.extend(self.name.iter().map(|&byte| u16::from(byte)));
        words.resize(LIST, 0);
        let mut list = self.blocks.clone();
        list.resize(BLOCKS, 0);
        words.extend(words_from_bytes(&list));
        words
    }

    fn checksum(&self) -> u16 {
        let mix = |sum: u16, word: u16| sum.wrapping_mul(31).wrapping_add(word);
        let mut sum = mix(1, self.length);
        for &byte in self.name.iter().chain(&self.blocks) {
            sum = mix(sum, byte.into());
        }
        sum
    }
}

fn blocks_for(words: usize) -> usize {
    words.div_ceil(BLOCK_WORDS)
}

pub struct Disk {
    words: Vec<u16>,
}

impl Disk {
    /// A disk with no files.
    pub fn blank() -> Self {
        let mut words = MAGIC.to_vec();
        words.push(VERSION);
        words.resize(BLOCKS * BLOCK_WORDS, 0);
        Self { words }
    }

    /// Reads a disk's file. A blank one has no files, and nor has one whose formatting was cut off.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, DiskError> {
        if bytes.len() > DISK_BYTES {
            return Err(DiskError::TooLarge);
        }
        let mut padded = bytes.to_vec();
        padded.resize(DISK_BYTES, 0);
        let words: Vec<u16> = words_from_bytes(&padded).collect();
        let matched = words
            .iter()
            .zip(MAGIC)
            .take_while(|&(&a, b)| a == b)
            .count();
        if words[matched..].iter().all(|&word| word == 0) {
            return Ok(Self::blank());
        }
        match words[MAGIC.len()] {
            _ if matched < MAGIC.len() => Err(DiskError::Foreign),
            0 => Err(DiskError::Foreign),
            VERSION => Ok(Self { words }),
            version => Err(DiskError::Version(version)),
        }
    }

    /// The zeros at the end are left out, as a disk reads as zero past the end of its file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let last = self.words.iter().rposition(|&word| word != 0);
        let words = &self.words[..=last.unwrap_or(0)];
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    fn block(&self, number: usize) -> &[u16] {
        &self.words[number * BLOCK_WORDS..][..BLOCK_WORDS]
    }

    fn set_block(&mut self, number: u8, words: &[u16]) {
        self.words[usize::from(number) * BLOCK_WORDS..][..words.len()].copy_from_slice(words);
    }

    /// `None` if the slot is empty or damaged.
    fn head_in(&self, slot: usize) -> Option<Head> {
        match usize::from(self.words[slot]) {
            number @ 1..BLOCKS => Head::decode(self.block(number)),
            _ => None,
        }
    }

    /// The files that are not damaged, in the order of their names.
    pub fn files(&self) -> Vec<DiskFile> {
        let mut files = Vec::new();
        for head in SLOTS.filter_map(|slot| self.head_in(slot)) {
            let mut words = Vec::new();
            for &number in &head.blocks {
                words.extend(self.block(number.into()));
            }
            words.truncate(head.length.into());
            let name = head.name;
            files.push(DiskFile { name, words });
        }
        files.sort_by(|a, b| a.name.cmp(&b.name));
        files
    }

    /// With one head damaged there is no telling which blocks are free, so nothing may change.
    pub fn check(&self) -> Result<(), DiskError> {
        let is_sound = |slot: usize| self.words[slot] == 0 || self.head_in(slot).is_some();
        match SLOTS.into_iter().all(is_sound) {
            true => Ok(()),
            false => Err(DiskError::Damaged),
        }
    }

    /// Those that a new file may take, the lowest first.
    fn spare_blocks(&self) -> Vec<u8> {
        let mut is_used = [false; BLOCKS];
        for slot in SLOTS {
            if let Some(head) = self.head_in(slot) {
                is_used[usize::from(self.words[slot])] = true;
                for number in head.blocks {
                    is_used[usize::from(number)] = true;
                }
            }
        }
        let mut free: Vec<u8> = (1..=u8::MAX).collect();
        free.retain(|&number| !is_used[usize::from(number)]);
        free.truncate(free.len().saturating_sub(RESERVED_BLOCKS));
        free
    }

    /// How many words a new file could have.
    pub fn room(&self) -> usize {
        self.spare_blocks().len().saturating_sub(1) * BLOCK_WORDS
    }

    /// Removes the file of this name, if there is one.
    pub fn remove(&mut self, name: &[u8]) -> Result<(), DiskError> {
        self.check()?;
        for slot in SLOTS {
            if self.head_in(slot).is_some_and(|head| head.name == name) {
                self.words[slot] = 0;
            }
        }
        Ok(())
    }

    /// Adds a file in place of any of its name. After an error that one may be gone.
    pub fn put(&mut self, file: &DiskFile) -> Result<(), DiskError> {
        if !(1..=LONGEST_NAME).contains(&file.name.len()) || file.name.contains(&0) {
            return Err(DiskError::BadName);
        }
        self.remove(&file.name)?;
        let empty_slot = SLOTS.into_iter().find(|&slot| self.words[slot] == 0);
        let spare = self.spare_blocks();
        let (Some(slot), Some((&head_block, rest))) = (empty_slot, spare.split_first()) else {
            return Err(DiskError::Full);
        };
        let Some(blocks) = rest.get(..blocks_for(file.words.len())) else {
            return Err(DiskError::NoRoom(self.room()));
        };
        for (&number, words) in blocks.iter().zip(file.words.chunks(BLOCK_WORDS)) {
            self.set_block(number, words);
        }
        let head = Head {
            name: file.name.clone(),
            // It fits on the disk, so its length fits in a word.
            length: file.words.len() as u16,
            blocks: blocks.to_vec(),
        };
        self.set_block(head_block, &head.encode());
        self.words[slot] = head_block.into();
        Ok(())
    }
}
