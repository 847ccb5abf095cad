//! The intermediate representation: functions in SSA form, over 16-bit words.
//!
//! Every value is one word, so a `long` is two values and there are no types. In place of phi nodes
//! a block has parameters, and each edge into it carries arguments. Nothing here knows the target
//! machine.
//!
//! ```text
//! function @count(%n) -> 1 {
//! b0:
//!     jump b1(0)
//! b1(%i):
//!     %next = add %i, 1
//!     %more = ult %next, %n
//!     branch %more, b1(%next), b2
//! b2:
//!     return %next
//! }
//! ```

mod builder;
mod call_graph;
mod cfg;
mod dominators;
mod fit;
mod frequency;
mod function;
mod inst;
pub mod interpret;
pub mod lifetimes;
mod loops;
mod module;
mod operator;
pub mod parse;
pub mod print;
pub mod ssa;
pub mod verify;

pub use builder::Builder;
pub use call_graph::{CallGraph, Callee};
pub use cfg::{Cfg, EdgeId};
pub use fit::fit_calls;
pub use frequency::Frequencies;
pub use function::{BlockData, Definitions, Function, Inlining, SlotData, Substitution};
pub use inst::{
    Bias, Block, Edge, Effects, Inst, Op, Operand, Regions, Slot, SymbolId, Terminator,
    TerminatorKind, Value,
};
pub use loops::{Loop, Loops};
pub use module::{Content, Data, InlinedCall, Module, SETJMP, STACK_LIMIT, STACK_MARGIN, Symbol};
pub use operator::BinOp;
pub use verify::MOST_RESULTS;
