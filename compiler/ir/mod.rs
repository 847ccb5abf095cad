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
mod cfg;
mod dominators;
mod effects;
mod fit;
mod function;
mod inst;
pub mod interpret;
pub mod json;
mod mark;
mod member;
mod module;
mod operand;
mod operator;
pub mod parse;
pub mod print;
pub mod ssa;
mod substitution;
mod terminator;
pub mod verify;
pub mod views;

pub use builder::Builder;
pub use cfg::{Cfg, EdgeId, Point};
pub use effects::{Effects, Regions};
pub use fit::fit_calls;
pub use function::{BlockData, Function, Inlining, SlotData};
pub use inst::{Binary, Inst, Op};
pub use mark::{Mark, Scope};
pub use member::Member;
pub use module::{
    Content, Data, InlinedCall, Module, SETJMP, STACK_LIMIT, STACK_MARGIN, STACK_OVERFLOW, Symbol,
};
pub use operand::{Block, Operand, Slot, SymbolId, Value};
pub use operator::BinOp;
pub use substitution::Substitution;
pub use terminator::{Bias, Edge, Terminator, TerminatorKind};
pub use verify::MOST_RESULTS;
