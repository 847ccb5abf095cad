//! Turns an index into a pointer, when most of what is done with it is to add it to one address.
//!
//! ```text
//! before                          after
//! b0: jump b1(0)                  b0: jump b1(%text)
//! b1(%i):                         b1(%p):
//!     %p = add %i, %text              %c = load %p
//!     %c = load %p                    %q = add %p, 1
//!     %j = add %i, 1                  branch %c, b1(%q), b2
//!     branch %c, b1(%j), b2       b2: %i = sub %p, %text
//! b2: return %i                       return %i
//! ```
//!
//! `webs` finds the versions of each index variable. `choose` gives a web a base, where that saves
//! instructions. `rewrite` adds the base wherever a value enters the web, and takes it off wherever
//! the index itself is needed.

mod choose;
mod rewrite;
mod webs;

use super::{Context, loop_form};
use crate::compiler::ir::Function;
use webs::Webs;

pub fn run(function: &mut Function, context: &mut Context) {
    if context.costs.has_indexed_addressing || !function.has_cycles() {
        return;
    }
    let (cfg, loops) = loop_form::normalise(function);
    let webs = Webs::new(function, &loops);
    let bases = choose::run(function, &webs, &cfg, &loops, &mut context.remarks);
    if !bases.is_empty() {
        rewrite::run(function, &webs, &bases);
    }
}
