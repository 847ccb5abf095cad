//! How much memory statements take, how much there is, and the error if that is too little.

use super::{Expr, Item, Statement};
use crate::compiler::source::{Diagnostic, count};
use crate::isa::r16::memory_map::{CODE, VECTORS};
use crate::isa::{ADDRESSES, Architecture};
use std::ops::Range;

/// How many of the largest functions and objects are listed when a program does not fit.
const LARGEST_LISTED: usize = 8;
/// More than this is a mistake, and not just a program that is too big.
pub const MOST_ZERO_WORDS: i64 = 0xFFFF_FFFF;

/// The addresses that code and data may have.
pub fn room(architecture: Architecture) -> Range<usize> {
    match architecture {
        Architecture::R16 => CODE.into()..VECTORS.into(),
        _ => 0..ADDRESSES,
    }
}

/// How many addresses `item` takes, unless that takes working out. An `.align` counts as 0.
pub fn length(item: &Item, architecture: Architecture) -> Option<usize> {
    let word = usize::from(architecture.addresses_per_word());
    match item {
        Item::Label(_) | Item::Equ(..) | Item::Stack(..) | Item::Align => Some(0),
        Item::Instruction(opcode, operands) => opcode.length(operands).map(usize::from),
        Item::Bytes(bytes) => Some(bytes.len()),
        Item::Words(words) => Some(words.len() * word),
        Item::Text(words) => Some((words.len() + 1) * word),
        Item::Zero(Expr::Number(words @ 0..=MOST_ZERO_WORDS)) => Some(*words as usize * word),
        Item::Zero(_) => None,
    }
}

/// The words of RAM that would be left, not counting any `.zero` whose length takes working out.
pub fn free_words(statements: &[Statement], architecture: Architecture) -> i64 {
    let mut used = 0;
    for statement in statements {
        used += match statement.item {
            Item::Align => used % 2,
            _ => length(&statement.item, architecture).unwrap_or(0),
        };
    }
    let free = room(architecture).len() as i64 - used as i64;
    free.div_euclid(architecture.addresses_per_word().into())
}

/// `parts` are pieces of labelled areas, with their sizes in words, to name as well.
pub fn too_big(
    statements: &[Statement],
    addresses: &[usize],
    parts: &[(usize, String)],
    architecture: Architecture,
) -> Diagnostic {
    let mut sizes: Vec<(usize, &str)> = Vec::new();
    for (statement, bounds) in statements.iter().zip(addresses.windows(2)) {
        match (&statement.item, sizes.last_mut()) {
            (Item::Label(name), _) if !name.contains('.') => sizes.push((0, name)),
            (_, Some((size, _))) => *size += bounds[1] - bounds[0],
            _ => {}
        }
    }
    for (words, name) in parts {
        sizes.push((words * usize::from(architecture.addresses_per_word()), name));
    }
    sizes.sort_by_key(|&(size, name)| (std::cmp::Reverse(size), name));
    let largest: String = sizes
        .iter()
        .take(LARGEST_LISTED)
        .map(|(size, name)| format!("\n{size:>8}  {name}"))
        .collect();
    let (room, unit) = (room(architecture), architecture.unit());
    let (needed, limit) = (addresses[statements.len()] - room.start, room.len());
    Diagnostic::general(format!(
        "the program is too big for RAM by {}",
        count(needed - limit, unit)
    ))
    .note(format!(
        "it needs {needed} {unit}s, and the limit is {limit}"
    ))
    .note(format!(
        "its largest functions and objects, in {unit}s:{largest}"
    ))
}
