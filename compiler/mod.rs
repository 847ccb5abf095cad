//! The compiler. Data flows one way, through one folder for each step:
//!
//! ```text
//! text -> tokens -> syntax tree -> typed tree -> SSA IR -> machine IR -> assembly -> image
//!   source     syntax          sema         lower   ir, opt      backend         asm
//! ```
//!
//! `driver.rs` runs the steps in order, and fits on a few screens.

mod asm;
mod backend;
mod debug_info;
mod description;
mod driver;
pub mod explain;
mod front_end;
pub mod ir;
mod level;
mod link;
mod lower;
mod map;
mod middle_end;
pub mod opt;
mod request;
mod sema;
pub mod source;
mod syntax;
pub mod target;

pub use backend::startup::Stack;
pub use driver::build;
pub use level::Level;
pub use request::{Options, Outcome, Product, Request, Source, Stage};
pub use source::Diagnostics;

use crate::isa::Image;

/// A program that compiled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Compiled {
    /// What `r16c` writes to a `.bin` file.
    pub image: Image,
    /// What `r16c -S` prints.
    pub assembly: String,
    /// What `r16c` warns of.
    pub warnings: Diagnostics,
}

/// Compiles and links a whole program. The same sources and options always give the same image.
pub fn compile(sources: &[Source], options: &Options) -> Result<Compiled, Diagnostics> {
    let outcome = build(
        sources,
        &Request {
            keep_assembly: true,
            ..options.clone().into()
        },
    );
    match outcome.product {
        Some(Product::Image {
            image, assembly, ..
        }) => Ok(Compiled {
            image,
            assembly,
            warnings: outcome.diagnostics,
        }),
        _ => Err(outcome.diagnostics),
    }
}
