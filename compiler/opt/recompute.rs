//! Computes a value again after a recursive call, in place of saving it (rematerialisation).
//!
//! ```text
//! before                          after
//! %q = udiv %n, 10                %q = udiv %n, 10
//! call @print(%q)                 call @print(%q)
//! %p = mul %q, 10                 %r = udiv %n, 10
//! %d = sub %n, %p                 %p = mul %r, 10
//!                                 %d = sub %n, %p
//! ```
//!
//! Saving takes a push, a pop and a move. So one operation is cheaper, if its operands have to
//! outlive the call anyway. It cannot fault, since it has run once with the same operands.

use super::{Context, dead_code};
use crate::compiler::analysis::lifetimes::can_afford_values;
use crate::compiler::ir::{BinOp, Block, Cfg, Function, Inst, Operand, Value, ssa};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

pub fn run(function: &mut Function, context: &mut Context) {
    if !context.keeping_is_dear_in(function.symbol) || !can_afford_values(function) {
        return;
    }
    let is_recursive_call = |inst: &Inst| {
        inst.callee()
            .is_some_and(|callee| context.hotness.is_recursive[callee])
    };
    let mut live_out = live_at_ends(function);
    let operations = Operations::of(function);
    let mut repeated = Vec::new();
    for (block, data) in &mut function.blocks {
        let mut live = std::mem::take(&mut live_out[block]);
        live.extend(data.terminator.operands().filter_map(Operand::value));
        let mut backwards = Vec::with_capacity(data.insts.len());
        while let Some(inst) = data.insts.pop() {
            for result in &inst.results {
                live.remove(result);
            }
            if is_recursive_call(&inst) {
                for operation in operations.computable_from(&live).into_iter().rev() {
                    repeated.push(operation.result());
                    let origin = operation.origin.out_of_line();
                    backwards.push(Inst {
                        origin,
                        ..operation.clone()
                    });
                }
            }
            live.extend(inst.args.iter().filter_map(|arg| arg.value()));
            backwards.push(inst);
        }
        backwards.reverse();
        data.insts = backwards;
    }
    if !repeated.is_empty() {
        ssa::repair(function, repeated);
        dead_code::run(function, context);
    }
}

/// The function's arithmetic, with each operation after those that give its operands.
struct Operations {
    in_order: Vec<Inst>,
    positions: SecondaryMap<Value, Option<usize>>,
}

impl Operations {
    fn of(function: &Function) -> Self {
        let (mut in_order, mut positions) = (Vec::new(), SecondaryMap::new());
        for inst in function.insts() {
            // A comparison may have to stay beside its branch, and no machine has `mulhigh`.
            let can_repeat = |op: BinOp| !op.is_comparison() && op != BinOp::MulHigh;
            if inst.binary().is_some_and(|it| can_repeat(it.op)) {
                positions[inst.result()] = Some(in_order.len());
                in_order.push(inst.clone());
            }
        }
        Self {
            in_order,
            positions,
        }
    }

    /// Those whose results and operands are all `live`, in order.
    fn computable_from(&self, live: &FxHashSet<Value>) -> Vec<&Inst> {
        let mut positions: Vec<usize> = live
            .iter()
            .filter_map(|&value| self.positions[value])
            .collect();
        positions.sort();
        let is_at_hand = |arg: &Operand| arg.value().is_none_or(|value| live.contains(&value));
        positions
            .into_iter()
            .map(|position| &self.in_order[position])
            .filter(|operation| operation.args.iter().all(is_at_hand))
            .collect()
    }
}

/// The values that are live on leaving each block. Each use walks back as far as its definition.
fn live_at_ends(function: &Function) -> SecondaryMap<Block, FxHashSet<Value>> {
    let (cfg, defining_blocks) = (Cfg::new(function), function.defining_blocks());
    let mut live_out: SecondaryMap<Block, FxHashSet<Value>> = SecondaryMap::new();
    for (user, data) in &function.blocks {
        for value in data.operands().filter_map(Operand::value) {
            let mut work = vec![user];
            while let Some(block) = work.pop() {
                if block == defining_blocks[value] {
                    continue;
                }
                for edge in cfg.edges_into(block) {
                    if live_out[edge.from].insert(value) {
                        work.push(edge.from);
                    }
                }
            }
        }
    }
    live_out
}
