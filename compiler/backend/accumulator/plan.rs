//! What has been decided so far about ACU at the ends of each block.

use super::state::{Acu, Transition};
use crate::compiler::backend::frames::Frames;
use crate::compiler::backend::liveness::Liveness;
use crate::compiler::backend::mir::{Function, Opcode, Var};
use crate::compiler::ir::{Block, EdgeId, Value};
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;

pub struct Plan<'a, O> {
    pub function: &'a Function<O>,
    pub frames: &'a Frames,
    pub liveness: Liveness,
    pub level: Level,
    /// The function need not keep the standard calling convention: all its callers are known, and
    /// will put each argument wherever it asks, even in ACU.
    pub is_private: bool,
    /// `if a == b` may become `d = SUB a, b` and `if d == 0`. This serves as every such `d`.
    pub difference: Var,
    /// What ACU holds as each block starts. `None` until that has been worked out.
    pub at_start: SecondaryMap<Block, Option<Acu>>,
    /// What each block can offer its successors, which is what joins price their choices by. It is
    /// what survives the terminator, and so nothing if that needs ACU for a comparison. An early
    /// store is left out, since that depends on the joins' choices. `None` until the block has been
    /// walked.
    pub at_end: SecondaryMap<Block, Option<Acu>>,
}

impl<O: Opcode> Plan<'_, O> {
    pub fn edges_into(&self, block: Block) -> &[EdgeId] {
        &self.liveness.predecessors()[block]
    }

    pub fn is_join(&self, block: Block) -> bool {
        self.edges_into(block).len() > 1
    }

    pub fn is_live_in(&self, block: Block, variable: Value) -> bool {
        self.liveness.is_live_in(block, variable)
    }

    /// The moves on an edge that starts with `held`, and leads to a block `to` that expects
    /// `wanted`.
    pub fn transition(&self, held: Acu, wanted: Acu, to: Block) -> Transition {
        // A block that expects a dirty variable takes over the duty to store it.
        let store = match held {
            Acu::Dirty(variable) if held != wanted && self.is_live_in(to, variable) => {
                Some(variable)
            }
            _ => None,
        };
        // A clean variable can always be treated as dirty. At worst it is stored once more.
        let load = if wanted.variable() == held.variable() {
            None
        } else {
            wanted.variable()
        };
        Transition { store, load }
    }
}
