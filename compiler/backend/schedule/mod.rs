//! Orders each block so that results are used while they are still in ACU, by bottom-up list
//! scheduling.
//!
//! On the r16 machine no instruction waits for another, so there are no delays to hide. But every
//! result of arithmetic arrives in one register, the accumulator ACU, and the next overwrites it. A
//! result that is still needed then costs a move. So the aim is to compute each just before its
//! uses.
//!
//! ```text
//! before                          after
//! p = ADD i, table                y = MUL x, 3
//! y = MUL x, 3                    p = ADD i, table
//! [p] = move y                    [p] = move y        a store through p
//! ```
//!
//! Either way, one result has to leave ACU. It had better be `y`, which can wait in memory. An
//! address can only be followed from a register, and there are just four besides ACU.
//!
//! A block is cut into *regions*, and nothing moves from one to another. For each, `dependences`
//! finds which instructions must stay in order, and `order` chooses among the orders that are left.

mod dependences;
mod inst_set;
mod order;

use crate::compiler::backend::Context;
use crate::compiler::backend::mir::{BlockData, Function, Inst, Op, Opcode};
use crate::compiler::ir::Operand;
use crate::compiler::level::Level;
use crate::compiler::source::Displacement;
use dependences::Handover;
use inst_set::InstSet;

/// Each read is compared with each [`Handover`], so only this many of a block's are considered. It
/// is simply more than a real loop has variables.
const MOST_HANDOVERS: usize = 64;
/// The last instruction of a region stays last, so it takes two more to give a choice.
const SHORTEST_REGION: usize = 3;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    // A function that calls `setjmp` is frozen: control can enter it in ways that edges do not
    // show.
    let source = context.module.symbols[function.symbol].function();
    if context.settings.level == Level::O0 || source.is_some_and(|source| source.is_frozen) {
        return;
    }
    for block in function.blocks.values_mut() {
        let handovers = find_handovers(block);
        // A region ends at a call, since moving work across one would leave more values to be kept
        // safe from it. `enter`, which defines the parameters, is a region of its own, and so stays
        // first. A longer stretch than an `InstSet` can hold is cut again. That starts from the
        // back, where the scheduling does, so only the front piece is short.
        let ends_region = |inst: &Inst<O>| inst.callee().is_some() || inst.op == Op::Enter;
        for stretch in block.insts.split_inclusive_mut(ends_region) {
            for region in stretch.rchunks_mut(InstSet::CAPACITY) {
                if region.len() >= SHORTEST_REGION {
                    schedule(region, &handovers);
                }
            }
        }
    }
}

/// In SSA form each edge binds the parameters of its target, which stand in place of phi nodes.
fn find_handovers<O: Opcode>(block: &BlockData<O>) -> Vec<Handover> {
    let mut handovers = Vec::new();
    for &(param, argument) in block.edges.iter().flat_map(|edge| &edge.bindings) {
        if let Operand::Value(next) = argument {
            handovers.push(Handover {
                old: param,
                new: next,
            });
        }
    }
    handovers.truncate(MOST_HANDOVERS);
    handovers
}

fn schedule<O: Opcode>(region: &mut [Inst<O>], handovers: &[Handover]) {
    let nodes = dependences::find(region, handovers);
    let order = order::choose(&nodes, O::REGISTERS.has_accumulator);
    let mut scheduled: Vec<Inst<O>> = order.iter().map(|&it| region[it].clone()).collect();
    for (position, &index) in order.iter().enumerate() {
        let has_crossed = |(other_position, &other): (usize, &usize)| {
            (other < index) != (other_position < position) && region[other].writes_memory()
        };
        // Only a debugger cares, and only it has views.
        if region[index].origin.view.is_some() && order.iter().enumerate().any(has_crossed) {
            scheduled[position].origin.displace(Displacement::PastStore);
        }
    }
    region.clone_from_slice(&scheduled);
}
