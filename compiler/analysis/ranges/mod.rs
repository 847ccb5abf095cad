//! Value range analysis: which 16-bit words each value can be, by abstract interpretation with
//! widening (Cousot and Cousot).
//!
//! The function is run on sets of words in place of words. Each value gets the set that it can be
//! where it is defined. A branch adds a *guard* to the values that it compares, so the set at a use
//! can be smaller:
//!
//! ```text
//! b0: jump b1(0)
//! b1(%i):                         %i is 0 to 100
//!     %c = slt %i, 100
//!     branch %c, b2, b3           %i is 0 to 99 in b2, and 100 in b3
//! b2: %j = add.nsw %i, 1          %j is 1 to 100
//!     jump b1(%j)
//! ```
//!
//! The IR is in SSA form. A block has parameters in place of phi nodes, and each edge passes
//! arguments to them. `slt` is a signed `<`, and `nsw` promises that a signed result does not
//! overflow. Blocks are numbered in reverse postorder, so only an edge that closes a cycle leads to
//! a lower number.
//!
//! | file | what it has |
//! |---|---|
//! | `lattice` | [`Range`], the kind of set that is used, with union, intersection and widening |
//! | `transfer` | what each operation and each comparison does to ranges |
//! | `guards` | what the branches above a block have found out |
//! | `query` | [`RangeAnalysis`], the result for one function, and the questions that it answers |
//! | `solve` | the iteration that fills that in |
//! | `summaries` | [`Summaries`]: the ranges of parameters, results and memory |
//! | `interprocedural` | the iteration over the whole program that fills those in |

mod guards;
mod interprocedural;
mod lattice;
mod query;
mod solve;
mod summaries;
mod transfer;

pub use interprocedural::summarise;
pub use lattice::{Interval, Range};
pub use query::RangeAnalysis;
pub use summaries::Summaries;
