//! Allocates the accumulator: the one register that every computed result passes through. It is
//! called ACU here, as on r16, which the examples are for. meme uses this step too.
//!
//! ```text
//! before                                  after
//! b0: p = move text                       b0: ACU = move text
//!     jump b1                                 jump b1
//! b1: p = ADD p, 1                        b1: ACU = ADD ACU, 1
//!     if [p] != 0 goto b1 else b2             if [ACU] != 0 goto b1 else b2
//! b2: n = SUB p, text                     b2: p = copy ACU        p is needed after the SUB
//!     OUT p                                   ACU = SUB ACU, text
//!     return n                                OUT p
//!                                             return ACU
//! ```
//!
//! The simple way is to follow every computation with a move from ACU to the variable's *own
//! location*: the register or word of memory that a later step, colouring, will give it. This step
//! makes that move, the *store*, only when ACU is about to be overwritten while the variable is
//! still needed. Until then the variable is read from ACU. One that is never stored needs no
//! location at all. This is the policy of a write-back cache with one entry, and [`Acu`] has its
//! states.
//!
//! Within a block, `walk` follows that rule. A block with one predecessor starts with whatever that
//! left in ACU. A block where paths meet, a *join*, has to choose one state for all of them
//! (`joins`), and each edge into it gets the moves that bring that state about. Every choice gives
//! correct code, so the costs in `estimate` need only be good guesses.
//!
//! Four things about r16 and its IR matter here:
//!
//! - An operand whose `at` is ACU is there. Any other means the variable's own location. The shared
//!   code calls ACU the *scratch* register, as in `clobbers_scratch`.
//! - `move` and `copy` are both moves. The first is the program's, and the back end adds the
//!   second.
//! - There are two conditional jumps. JNZ, `if x != 0`, can test any operand. JEQ, `if a == b`
//!   (`compares_with_scratch`), needs one of the two to be ACU.
//! - `[p]`, the word that `p` points to, needs `p` to be in ACU or one of the four other registers.

mod estimate;
mod joins;
mod plan;
mod state;
mod walk;

use crate::compiler::backend::Context;
use crate::compiler::backend::liveness::{Liveness, Tracking};
use crate::compiler::backend::mir::{Function, Inst, Location, Opcode};
use crate::compiler::ir::{Block, EdgeId};
use cranelift_entity::SecondaryMap;
use plan::Plan;
use state::{Acu, Transition};

/// When a loop's header first chooses, the loop has not been walked, so it knows only of the way
/// in. In the second round it also knows what the loop leaves in ACU. The choices need not have
/// settled by then, even in a nest of loops, since any is correct.
const PLANNING_ROUNDS: usize = 2;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    let liveness = Liveness::new(function, Tracking::Variables);
    liveness.mark_kills(function);
    // In this order a block comes after its predecessor, unless it is a join.
    let order = function.reachable();
    let difference = function.new_var().placed(Location::Scratch);
    let mut plan = Plan {
        function,
        frames: &context.frames,
        liveness,
        level: context.settings.level,
        is_private: !context.frames.is_standard(function.symbol),
        difference,
        at_start: SecondaryMap::new(),
        at_end: SecondaryMap::new(),
    };
    if order.iter().any(|&block| plan.is_join(block)) {
        for _ in 0..PLANNING_ROUNDS {
            choose_for_joins(&mut plan, &order);
        }
    }
    // The joins' states are now fixed, so this last walk and the edges agree with them.
    let mut rewritten = Vec::new();
    for &block in &order {
        rewritten.push(rewrite(&mut plan, block));
    }
    for block in rewritten {
        install(function, block);
    }
}

/// The walks here are only to learn what each block leaves in ACU. Their code is thrown away.
fn choose_for_joins<O: Opcode>(plan: &mut Plan<O>, order: &[Block]) {
    let mut unwanted = Vec::new();
    for &block in order {
        if plan.is_join(block) {
            plan.at_start[block] = Some(joins::choose_start(plan, block));
        }
        unwanted.clear();
        walk::block(plan, block, &mut unwanted);
    }
}

/// A block's new code. The function stays as it was until all blocks have theirs, since the
/// estimates look ahead into the old code.
struct Rewritten<O> {
    block: Block,
    insts: Vec<Inst<O>>,
    /// One for each of its edges.
    transitions: Vec<Transition>,
}

fn rewrite<O: Opcode>(plan: &mut Plan<O>, block: Block) -> Rewritten<O> {
    let mut insts = Vec::new();
    let acu = walk::block(plan, block, &mut insts);
    let mut transitions = Vec::new();
    for edge in &plan.function.blocks[block].edges {
        let wanted = plan.at_start[edge.to].unwrap_or(Acu::Empty);
        transitions.push(plan.transition(acu, wanted, edge.to));
    }
    Rewritten {
        block,
        insts,
        transitions,
    }
}

fn install<O: Opcode>(function: &mut Function<O>, rewritten: Rewritten<O>) {
    let Rewritten {
        block,
        insts,
        transitions,
    } = rewritten;
    function.blocks[block].insts = insts;
    let origin = function.terminator_origin(block);
    for (index, transition) in transitions.into_iter().enumerate() {
        let moves = transition.moves(origin);
        if !moves.is_empty() {
            function.add_on_edge(EdgeId { from: block, index }, moves);
        }
    }
}
