//! Source files, positions in them, and the messages that point at those positions.

mod decode;
mod diagnostic;
mod dialect;
pub mod escape;
mod files;
pub mod limits;
mod message;
mod operator;
mod remarks;
mod render;
mod span;
mod stray;
mod suggest;
mod warning;

pub use decode::{read_limited, read_up_to};
pub use diagnostic::{Diagnostic, Reporter};
pub use dialect::{Dialect, Standard, Strictness};
pub use files::{Expansion, FileId, SourceFile, SourceMap};
pub use message::{Message, MessageKind, Place};
pub use operator::BinaryOp;
pub use remarks::Remarks;
pub use render::Diagnostics;
pub use span::{Displacement, ExpansionId, InlineId, MomentId, Origin, Span, ViewId};
pub use stray::stray_character;
pub use suggest::closest;
pub use warning::{Warning, WarningPolicy};

/// An identifier or other short text, cheap to copy.
pub type Name = std::sync::Arc<str>;

/// `1 word`, `2 words`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
