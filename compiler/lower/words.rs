//! How C's values become the IR's words.

use crate::compiler::description::Abi;
use crate::compiler::ir::{MOST_RESULTS, Operand};
use crate::compiler::sema::types::Type;
use smallvec::SmallVec;

/// The words of a value, the lowest first. A longer value is passed around by its address.
pub type Words = SmallVec<[Operand; MOST_RESULTS]>;

/// The size in words; 0 for `void`.
pub fn size(ty: &Type) -> usize {
    ty.size().unwrap_or(0) as usize
}

pub fn is_in_memory(ty: &Type) -> bool {
    size(ty) > MOST_RESULTS
}

pub fn result_words(ty: &Type) -> usize {
    if is_in_memory(ty) { 0 } else { size(ty) }
}

/// The one-word arguments that get registers, and then the words of the rest in order.
pub fn word_order(arguments: &[impl AsRef<[Operand]>], abi: Abi) -> Vec<Operand> {
    let mut leading = Vec::new();
    let mut rest = Vec::new();
    for words in arguments.iter().map(AsRef::as_ref) {
        if words.len() == 1 && leading.len() < abi.register_arguments {
            leading.extend(words);
        } else {
            rest.extend(words);
        }
    }
    [leading, rest].concat()
}
