//! Machine IR: a machine's instructions, whose operands are variables until they get locations.
//!
//! ```text
//! in SSA form                     with variables                  with locations
//! b1(%i.1):                       b1:                             b1:
//!     %next.2 = ADD %i.1, 1           %i.1 = ADD %i.1, 1              ACU = ADD R0, 1
//!     jump b1(%next.2)                jump b1                         R0 = copy ACU
//!                                                                     jump b1
//! ```
//!
//! Moves, calls and jumps are the same on every machine. All else is one of the machine's own
//! operations, of a type that implements [`Opcode`].

mod function;
mod inst;
mod opcode;
mod operand;
pub mod print;

pub use function::{BlockData, Edge, Form, Function, Objects, Predecessors};
pub use inst::{Inst, Op};
pub use opcode::{Opcode, Registers, ScratchTest, StackOperations};
pub use operand::{Arg, Location, Register, Var};
