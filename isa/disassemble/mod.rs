//! Turns an image into assembly that assembles to the same image.
//!
//! `r16.rs` and `others.rs` tell code from data. A wrong guess only costs readability: bytes are
//! printed as an instruction only when that instruction encodes back to exactly those bytes.

mod others;
mod r16;

use super::image::Watched;
use super::instruction::format_instruction;
use super::r16::memory_map::{CODE, StackGuard};
use super::{Architecture, Image, Instruction, Operand};
use std::collections::{BTreeMap, BTreeSet};

const WORDS_PER_LINE: usize = 8;

/// Assembly for the whole of `image`, with each line's address in a comment.
pub fn disassemble(image: &Image) -> String {
    let (start, end, code) = match image.architecture() {
        Architecture::R16 => {
            let own = r16::find_code(image.memory()).into_iter();
            let code = own.map(|(address, it)| (address, it.into())).collect();
            (usize::from(CODE), image.memory().len(), code)
        }
        other => {
            let end = image.raw().len() / other.bytes_per_address();
            (0, end, others::find_code(image))
        }
    };
    let listing = Listing::new(image, code);
    let mut text = header(image);
    let mut address = start;
    while address < end {
        let (line, length) = match listing.code.get(&address) {
            Some(instruction) => (listing.instruction(instruction), length_of(instruction)),
            None => listing.data(address, end),
        };
        let label = if listing.labels.contains(&address) {
            format!("L{address}:")
        } else {
            String::new()
        };
        let symbol = image.debug_info_or_empty().symbol_at(address as u16);
        if let Some(symbol) = symbol.filter(|symbol| usize::from(symbol.address) == address) {
            text += &format!("; {}\n", symbol.name.escape_debug());
        }
        text += &format!("{label:8}{line:31} ; {address}\n");
        address += length;
    }
    text
}

/// The directives that give the image's header again.
fn header(image: &Image) -> String {
    let mut text = String::new();
    let (architecture, guard) = (image.architecture(), image.stack_guard());
    if architecture != Architecture::R16 {
        text += &format!("; Assemble this with --target {architecture}.\n");
    } else if guard != StackGuard::RESERVED {
        text += &format!("        .stack {}, {}\n", guard.low, guard.high);
    }
    for (label, address) in watched_words(image) {
        text += &format!("        .equ {label}, {address}\n");
    }
    if image.words().is_empty() {
        // The assembler takes a file with nothing in it for a mistake.
        text += "        .zero 0\n";
    }
    text
}

fn watched_words(image: &Image) -> impl Iterator<Item = (&'static str, u16)> {
    let all = Watched::LABELS.into_iter().zip(image.watched().addresses());
    all.filter(|&(_, address)| address != 0)
}

fn length_of(decoded: &Instruction) -> usize {
    decoded
        .opcode
        .length(&decoded.operands)
        .map_or(1, usize::from)
}

struct Listing<'a> {
    image: &'a Image,
    code: BTreeMap<usize, Instruction>,
    /// The instructions that are jumped to, or patched.
    labels: BTreeSet<usize>,
}

impl<'a> Listing<'a> {
    fn new(image: &'a Image, code: BTreeMap<usize, Instruction>) -> Self {
        let mut listing = Self {
            image,
            code,
            labels: BTreeSet::new(),
        };
        for instruction in listing.code.values() {
            // A jump to 0 is nearly always waiting to be patched.
            if let Some((_, target @ 1..)) = instruction.jump_target()
                && listing.code.contains_key(&target.into())
            {
                listing.labels.insert(target.into());
            }
            for operand in &instruction.operands {
                if let &Operand::Memory(address) = operand
                    && let Some(patched) = listing.patched_at(address)
                {
                    listing.labels.insert(patched);
                }
            }
        }
        listing
    }

    /// The start of the instruction that has a field at `address`. r16 has no need to patch code.
    fn patched_at(&self, address: u16) -> Option<usize> {
        let (&start, instruction) = self.code.range(..usize::from(address)).next_back()?;
        let is_inside = usize::from(address) < start + length_of(instruction);
        (is_inside && self.image.architecture() != Architecture::R16).then_some(start)
    }

    fn instruction(&self, instruction: &Instruction) -> String {
        let mut operands = Vec::new();
        for operand in &instruction.operands {
            operands.push(match *operand {
                Operand::Memory(address) => Operand::Memory(self.name_of(address)),
                other => other.map(u16::to_string),
            });
        }
        if let Some((index, target)) = instruction.jump_target()
            && self.labels.contains(&target.into())
        {
            operands[index] = Operand::Constant(format!("L{target}"));
        }
        format_instruction(instruction.opcode, &operands)
    }

    fn name_of(&self, address: u16) -> String {
        if let Some((label, _)) = watched_words(self.image).find(|&(_, at)| at == address) {
            label.into()
        } else if let Some(start) = self.patched_at(address) {
            format!("L{start}+{}", usize::from(address) - start)
        } else {
            address.to_string()
        }
    }

    /// One line of data, and how many addresses it takes. Words start at even bytes.
    fn data(&self, address: usize, end: usize) -> (String, usize) {
        let word = usize::from(self.image.architecture().addresses_per_word());
        let next_code = self.code.range(address..).next();
        let room = next_code.map_or(end, |(&next, _)| next) - address;
        if room < word || !address.is_multiple_of(word) {
            return (format!(".byte {}", self.image.read(address as u16)), 1);
        }
        let words = &self.image.memory()[address / word..][..WORDS_PER_LINE.min(room / word)];
        let numbers: Vec<String> = words.iter().map(u16::to_string).collect();
        (format!(".word {}", numbers.join(", ")), words.len() * word)
    }
}
