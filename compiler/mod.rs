//! The compiler. Data flows one way, through one folder for each step:
//!
//! ```text
//! text -> tokens -> syntax tree -> typed tree -> SSA IR ------> machine IR -> assembly -> image
//!   source     syntax          sema    lower, link   analysis, opt   target, backend     asm
//! ```
//!
//! `driver.rs` runs the steps in order, on one screen.

mod analysis;
mod api;
mod asm;
mod assemble;
mod back_end;
mod backend;
mod behaviour;
mod command;
mod debug_info;
mod description;
mod driver;
pub mod explain;
mod explanation;
mod first_views;
mod front_end;
mod gather;
mod graphviz;
mod input;
pub mod ir;
mod job;
mod level;
mod library_variant;
mod link;
mod lint;
mod lower;
mod map;
mod middle_end;
mod object;
mod one_file;
pub mod opt;
mod pass_list;
pub mod plugin;
mod reader;
mod request;
mod retry;
mod sanitise;
pub mod sema;
pub mod snippet;
pub mod source;
mod stages;
mod syntax;
pub mod target;

pub use api::{Compiled, Emit, Emitted, compile, emit};
pub use backend::Allocator;
pub use backend::stack::Stack;
pub use command::Command;
pub use description::Costs;
pub use input::{InputKind, Language, Source, kind_of, read_source};
pub use level::{Level, Sanitize};
pub use lower::is_in_memory;
pub use object::Binary;
pub use pass_list::AnyPass;
pub use request::{Options, Outcome, Product, Request, Stage};
pub use source::Diagnostics;
pub use stages::build;
pub use syntax::{Dependency, HeaderPaths};
