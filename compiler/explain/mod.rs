//! `--explain`: one web page that follows each function from its source to its encoding.
//!
//! `history` watches the passes as they run, and the back end keeps snapshots of its own. When the
//! program is linked, `functions` turns what each step knew into the plain data of `model`.
//! `machines` adds the code for the other machines, and `replay` their counts. The page holds that
//! data as JSON, and the scripts in `web/` draw it.

mod allocation;
mod assembly;
mod changes;
mod compilation;
mod fields;
mod functions;
mod graph;
mod history;
mod html;
mod machines;
mod model;
mod page;
mod replay;
mod stages;
mod tables;
mod transcript;
mod tree;

pub use compilation::{Compilation, Making};
pub use history::{Audience, History};
pub use page::Page;
pub use replay::Run;
pub use transcript::Transcript;
