//! The machines that there are back ends for. `docs/adding-a-target.md` says how to add one.
//!
//! `seam` says what a target is. `writer`, `program` and `arguments` serve all of them, and
//! `common` all but r16.

mod arguments;
mod banana;
mod ciph;
mod common;
mod govm;
mod meme;
mod program;
mod r16;
mod seam;
mod writer;

pub use program::{Program, START_LABEL, has_start_code, stack_limit};
pub use r16::R16;
pub use seam::Target;

use crate::isa::Architecture;

pub fn of(architecture: Architecture) -> Target {
    match architecture {
        Architecture::R16 => R16,
        Architecture::Govm => govm::GOVM,
        Architecture::Banana => banana::BANANA,
        Architecture::Meme => meme::MEME,
        Architecture::Ciph => ciph::CIPH,
    }
}
