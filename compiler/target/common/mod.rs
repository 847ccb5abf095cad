//! What govm, banana, meme and ciph have in common, and r16 does not.
//!
//! All four compare unsigned words directly, call with plain jumps, and reach the console through
//! words that the emulator watches. So they share one small set of operations (`mir`), the passes
//! that lead to those (`legalise`, `select`), and the shape of a whole program (`startup`). Each
//! machine's own folder has its registers, its table of steps, and the instructions that each
//! operation becomes.

pub mod bytes;
pub mod constants;
pub mod copies;
mod description;
mod generate;
pub mod halves;
pub mod legalise;
pub mod link_register;
pub mod mir;
pub mod offsets;
mod select;
pub mod self_calls;
pub mod stack_frame;
mod stack_space;
pub mod startup;
pub mod test;
pub mod words;

pub use description::{COSTS, abi};
pub use generate::generate;
