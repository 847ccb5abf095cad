//! How much input the compiler accepts. Each limit keeps time, memory or recursion in bounds on any
//! input.

/// Bytes in one source file.
pub const FILE_BYTES: usize = 8 << 20;
/// Bytes in all the files read, counting a header each time that it is included.
pub const TOTAL_BYTES: usize = 64 << 20;
/// Bytes in one object or archive.
pub const OBJECT_BYTES: usize = 256 << 20;
/// Files open through `#include` at once.
pub const INCLUDE_DEPTH: usize = 200;
/// `#include` lines carried out for one file.
pub const INCLUDES: usize = 20_000;
/// Tokens in one file after preprocessing.
pub const TOKENS: usize = 1_000_000;
/// Tokens that macros may copy while one file is preprocessed.
pub const MACRO_TOKENS: usize = 4_000_000;
/// Open brackets, macro calls inside macro arguments, and types built on types.
pub const NESTING: usize = 1_000;
/// Depth of an expression or statement tree, as in `a + b + ...` or an `else if` chain.
pub const TREE_DEPTH: usize = 12_000;
/// Words in one object.
pub const OBJECT_WORDS: u32 = 65_535;
/// Elements that the ranges in one initialiser stand for.
pub const REPEATED_ELEMENTS: usize = 200_000;
/// IR instructions in the whole program before it is optimised.
pub const INSTRUCTIONS: usize = 500_000;
/// Errors reported before the compiler gives up.
pub const ERRORS: usize = 20;
/// Warnings reported before the rest are dropped.
pub const WARNINGS: usize = 200;
/// Bytes of stack for the compiler's thread: enough for the deepest tree. Only the pages used cost
/// anything.
pub const STACK_BYTES: usize = 512 << 20;
