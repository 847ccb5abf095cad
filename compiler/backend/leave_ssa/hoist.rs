//! Puts the moves on a branch's likelier edge before the branch, if they harm nothing on the other
//! paths. That saves a jump on the likely path, and wastes the moves on the others.
//!
//! ```text
//! before                          after
//! b1: if c goto b3 else b2        b1: i = copy next
//! b3: i = copy next                   if c goto b1 else b2
//!     jump b1
//! ```

use crate::compiler::backend::liveness::{Liveness, Tracking};
use crate::compiler::backend::mir::{Function, Inst, Opcode};
use crate::compiler::ir::{Block, EdgeId};

/// An edge is the likelier one if it is taken at least half of the time.
const LIKELY: f32 = 0.5;

/// `split_edges` has each edge that leads to a block of moves, with that block.
pub fn run<O: Opcode>(function: &mut Function<O>, split_edges: &[(EdgeId, Block)]) {
    let mut candidates = split_edges.to_vec();
    candidates.retain(|&(edge, _)| function.edge(edge).probability >= LIKELY);
    if candidates.is_empty() {
        return;
    }
    let liveness = Liveness::new(function, Tracking::Variables);
    let mut last_changed = None;
    for (edge, moves) in candidates {
        // Both edges of an even branch are likely. Once one has moved, the liveness is out of date.
        if last_changed != Some(edge.from) && is_harmless(function, edge.from, moves, &liveness) {
            move_before_branch(function, edge, moves);
            last_changed = Some(edge.from);
        }
    }
}

fn is_harmless<O: Opcode>(
    function: &Function<O>,
    from: Block,
    moves: Block,
    liveness: &Liveness,
) -> bool {
    let branch = &function.blocks[from];
    for written in function.blocks[moves].insts.iter().flat_map(Inst::writes) {
        let mut other_paths = branch.edges.iter().filter(|edge| edge.to != moves);
        if branch.terminator().reads_variable(written.variable)
            || other_paths.any(|edge| liveness.is_live_in(edge.to, written.variable))
        {
            return false;
        }
    }
    true
}

/// The block of moves is left unreachable, with only its jump and no edge.
fn move_before_branch<O: Opcode>(function: &mut Function<O>, edge: EdgeId, moves: Block) {
    let emptied = &mut function.blocks[moves];
    let insts: Vec<Inst<O>> = emptied.insts.drain(..emptied.body().len()).collect();
    let onward = emptied.edges.remove(0);
    let branch = &mut function.blocks[edge.from];
    branch.add_before_terminator(insts);
    branch.edges[edge.index].to = onward.to;
    branch.edges[edge.index].bindings = onward.bindings;
}
