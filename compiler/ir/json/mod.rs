//! The IR as JSON, for passes in languages that would rather not parse text.
//!
//! ```text
//! %next.2 = add.nsw %i.1, 1       {"op": "add.nsw", "results": ["%next.2"], "args": ["%i.1", 1]}
//! ```
//!
//! It is the text, taken apart: every name and operation is spelt as it is there. So reading JSON
//! is only a matter of putting the text together again, and the IR has one parser.

mod model;
mod read;
mod write;

pub use read::to_text;
pub use write::{SourceLines, module};
