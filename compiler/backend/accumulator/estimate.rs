//! Guesses what will become of a variable in ACU, by looking a short way ahead.
//!
//! Costs and savings are in instructions.

use super::plan::Plan;
use super::state::Acu;
use crate::compiler::backend::mir::{Inst, Opcode};
use crate::compiler::ir::{Block, Value};
use crate::compiler::level::Level;

/// About how far the guesses look within a block, and through how many further blocks. The limits
/// keep a guess from searching the whole function. Their exact values hardly matter: most
/// instructions overwrite ACU, so the answer is usually one or two away.
const INSTRUCTIONS_AHEAD: usize = 12;
const BLOCKS_AHEAD: u32 = 3;

// What a block saves by finding a variable in ACU as it starts, for each way of reading it.

/// JEQ needs one operand there, so this saves a whole instruction.
const COMPARED_SAVES: f32 = 1.0;
/// A pointer that is not in a register has to be loaded into one before it is followed. So ACU
/// saves that instruction only for a pointer that colouring gives no register, and this is a guess
/// at how many of them that is.
const DEREFERENCED_SAVES: f32 = 0.3;
/// Any other operand can be read from anywhere. This only breaks ties, in favour of the read that
/// needs no memory cycle.
const READ_SAVES: f32 = 0.01;

/// One store before a branch costs 1. This is a little less, so that it wins a tie, even when
/// rounding makes the probabilities add up to 0.999: one store takes less room than one on each
/// edge.
const COST_OF_EARLY_STORE: f32 = 0.95;
/// Only -O2 may add stores to the code in order to run fewer. At the other levels every edge has
/// this weight, whatever its probability. It is just over a half, so that one instruction after the
/// branch is less than [`COST_OF_EARLY_STORE`], and it takes very nearly two to be more.
const EDGE_WEIGHT_FOR_SIZE: f32 = 0.55;

/// The probability that a dirty variable will have to be stored, if it is in ACU just before
/// instruction number `start` of a block.
pub fn store_chance<O: Opcode>(plan: &Plan<O>, block: Block, start: usize, variable: Value) -> f32 {
    store_chance_within(plan, block, start, variable, BLOCKS_AHEAD)
}

/// Where it cannot see the answer, it assumes a store.
fn store_chance_within<O: Opcode>(
    plan: &Plan<O>,
    block: Block,
    start: usize,
    variable: Value,
    blocks_ahead: u32,
) -> f32 {
    let data = &plan.function.blocks[block];
    for (distance, inst) in data.insts[start..].iter().enumerate() {
        if inst.kills(variable) {
            return 0.0;
        }
        if evicts(inst, variable) || distance == INSTRUCTIONS_AHEAD {
            return 1.0;
        }
    }

    // The variable reaches the end of the block, so the answer is the average over the edges.
    let is_jump_table = data.edges.len() > 2;
    let mut chance = 0.0;
    for edge in &data.edges {
        let on_this_edge = if !plan.is_live_in(edge.to, variable) {
            0.0
        } else if plan.is_join(edge.to)
            && let Some(wanted) = plan.at_start[edge.to]
        {
            if wanted == Acu::Dirty(variable) {
                0.0
            } else {
                1.0
            }
        } else if blocks_ahead == 0 || is_jump_table {
            1.0
        } else {
            store_chance_within(plan, edge.to, 0, variable, blocks_ahead - 1)
        };
        chance += edge.probability * on_this_edge;
    }
    chance
}

/// Whether the instruction needs ACU for something other than the variable.
fn evicts<O: Opcode>(inst: &Inst<O>, variable: Value) -> bool {
    if inst.compares_with_scratch() {
        let mut compared = inst.sources.iter().filter_map(|arg| arg.direct());
        return !compared.any(|var| var.variable == variable);
    }
    inst.clobbers_scratch()
}

/// What a block saves by finding the variable in ACU. Only its best use counts, of those that come
/// before ACU is overwritten.
pub fn saving_at_start<O: Opcode>(plan: &Plan<O>, block: Block, variable: Value) -> f32 {
    let mut best: f32 = 0.0;
    for inst in plan.function.blocks[block]
        .insts
        .iter()
        .take(INSTRUCTIONS_AHEAD)
    {
        if inst.dereferences(variable) {
            best = best.max(DEREFERENCED_SAVES);
        } else if inst.reads_variable(variable) {
            best = best.max(if inst.compares_with_scratch() {
                COMPARED_SAVES
            } else {
                READ_SAVES
            });
        }
        if inst.clobbers_scratch() {
            break;
        }
    }
    best
}

pub fn is_compared_soon<O: Opcode>(plan: &Plan<O>, block: Block, variable: Value) -> bool {
    saving_at_start(plan, block, variable) >= COMPARED_SAVES
}

/// Whether one store before a block's branch is cheaper than the stores that would follow it.
pub fn should_store_before_branch<O: Opcode>(
    plan: &Plan<O>,
    block: Block,
    variable: Value,
) -> bool {
    let data = &plan.function.blocks[block];
    if data.edges.len() < 2 {
        return false;
    }
    let mut cost_of_waiting = 0.0;
    for edge in &data.edges {
        if !plan.is_live_in(edge.to, variable) {
            continue;
        }
        let cost = if plan.is_join(edge.to) {
            // The store would go on the edge, and on a branch's edge it needs a jump too. But a
            // join that has yet to choose may well take the variable as it is.
            let needs_store =
                plan.at_start[edge.to].is_some_and(|wanted| wanted != Acu::Dirty(variable));
            if needs_store {
                data.cost_of_move_on_edge()
            } else {
                0.0
            }
        } else {
            store_chance(plan, edge.to, 0, variable)
        };
        let weight = if plan.level == Level::O2 {
            edge.probability
        } else {
            EDGE_WEIGHT_FOR_SIZE
        };
        cost_of_waiting += cost * weight;
    }
    cost_of_waiting > COST_OF_EARLY_STORE
}
