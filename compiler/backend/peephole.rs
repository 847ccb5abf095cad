//! Small clean-ups once every operand has its location.
//!
//! ```text
//! before                          after
//! MOV R0, R0
//! MOV [x], ACU                    MOV [x], ACU
//! MOV ACU, [x]
//! CAL walk                        JMP walk            only within a recursion, so other backtraces stay whole
//! RET
//! ```

use super::mir::{Arg, BlockData, Function, Inst, Location, Op};
use crate::compiler::ir::{Block, CallGraph};
use crate::compiler::opt::Level;

pub fn run(function: &mut Function, calls: &CallGraph, level: Level) {
    for block in function.blocks.values_mut() {
        remove_idle_moves(block, level);
    }
    if level == Level::O0 {
        return;
    }
    for block in function.reachable() {
        for index in 0..function.blocks[block].edges.len() {
            function.blocks[block].edges[index].to =
                skip_empty_blocks(function, function.blocks[block].edges[index].to);
        }
        return_early(function, block);
        let can_jump = |inst: &Inst| matches!(inst.op, Op::Call { callee, .. } if calls.may_reenter(function.symbol, callee));
        if let [.., call, terminator] = &mut function.blocks[block].insts[..]
            && terminator.op == Op::Return
            && level != Level::O1
            && can_jump(call)
            && let Op::Call { is_tail, .. } = &mut call.op
        {
            *is_tail = true;
        }
    }
}

/// Drops moves whose target is known to hold the source's value already.
fn remove_idle_moves(block: &mut BlockData, level: Level) {
    let mut same_as_acu: Vec<Location> = Vec::new();
    block.insts.retain(|inst| {
        let (target, source) = (
            inst.targets.first().and_then(Arg::location),
            inst.sources.first().and_then(Arg::location),
        );
        let mirrors = |location: Option<Location>| {
            location.is_some_and(|it| it == Location::ACU || same_as_acu.contains(&it))
        };
        let (source_mirrors, target_mirrors) = (mirrors(source), mirrors(target));
        if inst.op == Op::Enter
            || (inst.is_move()
                && target.is_some()
                && (target == source || (source_mirrors && target_mirrors)))
        {
            return false;
        }
        same_as_acu.retain(|&location| {
            Some(location) != target && !inst.clobbers_acu() && target != Some(Location::ACU)
        });
        if inst.is_move() && level != Level::O0 && same_as_acu.len() < 4 {
            same_as_acu.extend(if target == Some(Location::ACU) {
                source
            } else {
                target.filter(|_| source_mirrors)
            });
        }
        true
    });
}

fn skip_empty_blocks(function: &Function, start: Block) -> Block {
    // The limit ends the walk round an empty infinite loop.
    let next = |&block: &Block| {
        matches!(&function.blocks[block].insts[..], [only] if only.op == Op::Jump)
            .then(|| function.blocks[block].edges[0].to)
    };
    std::iter::successors(Some(start), next)
        .take(8)
        .last()
        .unwrap_or(start)
}

/// A jump to a lone RET is a RET.
fn return_early(function: &mut Function, block: Block) {
    let data = &function.blocks[block];
    if data.terminator().op == Op::Jump
        && let [only] = &function.blocks[data.edges[0].to].insts[..]
        && only.op == Op::Return
    {
        let terminator = only.clone();
        let data = &mut function.blocks[block];
        data.insts.pop();
        data.insts.push(terminator);
        data.edges.clear();
    }
}
