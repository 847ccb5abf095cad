//! Shares the memory after a program's data between its stack and its heap.
//!
//! ```text
//! data | __guard | the stack, growing down | the heap, growing up
//! data | the stack, growing up | __guard | the heap, growing up        on ciph
//! ```
//!
//! The guard has a fixed address in the image's header, so the border is settled here, once.

use super::words::GUARD;
use crate::compiler::asm::{self, Item, Statement};
use crate::compiler::backend::data::reserve;
use crate::compiler::backend::stack::{Stack, StackNeed};
use crate::compiler::level::Level;
use crate::compiler::target::program::Program;
use crate::isa::Architecture;

/// What `--stack reserved` asks for: as much as r16 reserves.
const RESERVED_WORDS: i64 = 256;
/// The call graph does not show the word or two that the emitters and the library's routines push.
const UNSEEN_WORDS: i64 = 4;
/// If neither the stack nor the heap has a known size, the stack gets one part in this many.
const PARTS: i64 = 3;
/// What a stack or a heap of unknown size gets at the least. A program that leaves less is too
/// big, and so is compiled again for size. Then it has to make do with little.
const LEAST_WORDS: i64 = 2048;
const LEAST_WORDS_FOR_SIZE: i64 = 128;

/// Adds the stack, and the heap if there is one.
pub fn add(statements: &mut Vec<Statement>, program: &Program) {
    let architecture = program.architecture;
    // The guard takes a word. The last word of memory is left out too: nothing could point just
    // after it, and banana must not touch it.
    let free = asm::free_words(statements, architecture) - 2;
    let has_heap = program.module.external("__heap_start").is_some();
    let least = match program.level {
        Level::Os => LEAST_WORDS_FOR_SIZE,
        _ => LEAST_WORDS,
    };
    let words = match (program.stack, program.stack_need) {
        (Stack::Words(words), _) => words.into(),
        (Stack::Reserved, _) => RESERVED_WORDS,
        (_, StackNeed::Proven(words)) => i64::from(words) + UNSEEN_WORDS,
        _ if has_heap => least.max(free / PARTS),
        _ => least.max(free),
    };

    let stack = reserve("__stack_low".into(), words as u32);
    let top = Statement::from(Item::Label("__stack_high".into()));
    let guard = reserve(GUARD.into(), 1);
    if architecture == Architecture::Ciph {
        statements.extend(stack.into_iter().chain([top]).chain(guard));
    } else {
        statements.extend(guard.into_iter().chain(stack).chain([top]));
    }
    if has_heap {
        statements.extend(reserve(
            "__heap_start".into(),
            least.max(free - words) as u32,
        ));
        statements.push(Item::Label("__heap_end".into()).into());
    }
}
