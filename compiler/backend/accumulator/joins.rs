//! Chooses what ACU shall hold at the start of a block where paths meet.
//!
//! The candidates are the variables that some predecessor could leave there for nothing, each clean
//! or dirty, and no variable at all. A candidate's cost is the moves that the edges would need,
//! plus any store that the block would inherit, less what the block would save. The cheapest wins.

use super::estimate;
use super::plan::Plan;
use super::state::Acu;
use crate::compiler::backend::mir::{Inst, Opcode};
use crate::compiler::ir::{Block, EdgeId, Value};
use crate::compiler::level::Level;
use std::collections::BTreeSet;

/// Each candidate is priced on every edge. So that the end of a huge `switch` does not take n²
/// steps, only this many predecessors suggest candidates, and each only this many from its moves.
/// Both are more than an ordinary `if` or loop has.
const MOST_PREDECESSORS_ASKED: usize = 8;
const MOST_FINAL_MOVES: usize = 4;

pub fn choose_start<O: Opcode>(plan: &Plan<O>, join: Block) -> Acu {
    let mut best = Acu::Empty;
    let mut lowest_cost = cost(plan, join, Acu::Empty);
    for variable in candidates(plan, join) {
        for state in [Acu::Clean(variable), Acu::Dirty(variable)] {
            let cost = cost(plan, join, state);
            if cost < lowest_cost {
                best = state;
                lowest_cost = cost;
            }
        }
    }
    best
}

fn candidates<O: Opcode>(plan: &Plan<O>, join: Block) -> BTreeSet<Value> {
    let mut variables = BTreeSet::new();
    for edge in plan.edges_into(join).iter().take(MOST_PREDECESSORS_ASKED) {
        variables.extend(plan.at_end[edge.from].and_then(Acu::variable));
        variables.extend(finally_moved(plan, edge.from));
    }
    variables.retain(|&variable| plan.is_live_in(join, variable));
    variables
}

/// The variables that the moves at the end of a block write, such as the `i = copy 0` before a
/// loop. Such a move can write to ACU instead, at no cost. `walk` will usually see that and do so;
/// if not, the edge gets a load after all.
fn finally_moved<O: Opcode>(plan: &Plan<O>, block: Block) -> impl Iterator<Item = Value> {
    let backwards = plan.function.blocks[block].body().iter().rev();
    let moves = backwards
        .take_while(|inst| inst.is_move())
        .take(MOST_FINAL_MOVES);
    moves.flat_map(Inst::writes).map(|var| var.variable)
}

/// The instructions that it costs in one call of the function to start the join in this state.
fn cost<O: Opcode>(plan: &Plan<O>, join: Block, state: Acu) -> f32 {
    let mut on_edges = 0.0;
    for &edge in plan.edges_into(join) {
        on_edges += cost_on_edge(plan, edge, state);
    }
    let inside = match state {
        Acu::Empty => 0.0,
        Acu::Clean(variable) => -estimate::saving_at_start(plan, join, variable),
        Acu::Dirty(variable) => {
            estimate::store_chance(plan, join, 0, variable)
                - estimate::saving_at_start(plan, join, variable)
        }
    };
    on_edges + inside * weight(plan, plan.function.blocks[join].frequency)
}

fn cost_on_edge<O: Opcode>(plan: &Plan<O>, edge: EdgeId, wanted: Acu) -> f32 {
    // A loop's back edge has no say in the first round.
    let Some(held) = plan.at_end[edge.from] else {
        return 0.0;
    };
    let source = &plan.function.blocks[edge.from];
    let transition = plan.transition(held, wanted, plan.function.edge(edge).to);
    let move_on_edge =
        source.cost_of_move_on_edge() * weight(plan, source.edge_frequency(edge.index));
    let mut cost = 0.0;
    if transition.store.is_some() {
        // A store can go before the branch instead, where it runs more often but needs no jump.
        cost += move_on_edge.min(weight(plan, source.frequency));
    }
    if let Some(variable) = transition.load {
        // A final move that is sent to ACU leaves the variable dirty, so it is no use for a clean
        // one.
        let is_free = wanted == Acu::Dirty(variable)
            && finally_moved(plan, edge.from).any(|moved| moved == variable);
        if !is_free {
            cost += move_on_edge;
        }
    }
    cost
}

/// How much an instruction that runs so often counts for. At -Os every one counts the same. The
/// other levels choose for speed here.
fn weight<O: Opcode>(plan: &Plan<O>, frequency: f32) -> f32 {
    if plan.level == Level::Os {
        1.0
    } else {
        frequency
    }
}
