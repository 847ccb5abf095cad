//! Lets a load or a store take a byte address, where its pointer is only half of one.
//!
//! ```text
//! before                          after
//! p = mulhigh b, 32768            x = load_at_byte b, 0
//! x = load p, 0
//! ```
//!
//! The pass `byte-addresses` writes a halving that way, and its byte addresses are all even.

use super::mir::{Function, Inst, Machine, On, Op, Operation, Unit, operation};
use crate::compiler::backend::mir::{Arg, Form};
use crate::compiler::backend::{Action, Context, Step};
use crate::compiler::ir::{BinOp, Value};
use cranelift_entity::SecondaryMap;

pub const fn step<M: Machine>() -> Step<On<M>> {
    Step {
        name: "halves",
        about: "Lets a load or a store take a byte address, where its pointer is half of one.",
        action: Action::Rewrite(run),
        leaves: Form::Ssa,
    }
}

fn is_halving<M: Machine>(inst: &Inst<M>) -> bool {
    operation(inst) == Some(Operation::Binary(BinOp::MulHigh))
}

fn run<M: Machine>(function: &mut Function<M>, _: &mut Context) {
    let mut wholes: SecondaryMap<Value, Option<Arg>> = SecondaryMap::new();
    let mut is_read: SecondaryMap<Value, bool> = SecondaryMap::new();
    // Each definition comes before its uses.
    for inst in function
        .blocks
        .values_mut()
        .flat_map(|block| &mut block.insts)
    {
        let whole = inst
            .sources
            .first()
            .and_then(Arg::var)
            .and_then(|var| wholes[var.value]);
        let by_bytes = match operation(inst) {
            Some(Operation::Load(_)) => Some(Operation::Load(Unit::Bytes)),
            Some(Operation::Store(_)) => Some(Operation::Store(Unit::Bytes)),
            _ => None,
        };
        if let (Some(whole), Some(by_bytes)) = (whole, by_bytes) {
            inst.op = Op::Machine(by_bytes.into());
            inst.sources[0] = whole;
        }
        for var in inst.reads() {
            is_read[var.value] = true;
        }
        if is_halving(inst)
            && let Some(half) = inst.writes().next()
        {
            wholes[half.value] = Some(inst.sources[0]);
        }
    }
    for edge in function.blocks.values().flat_map(|block| &block.edges) {
        for value in edge.bindings.iter().filter_map(|(_, arg)| arg.value()) {
            is_read[value] = true;
        }
    }
    for block in function.blocks.values_mut() {
        let is_needed = |inst: &Inst<M>| inst.writes().any(|var| is_read[var.value]);
        block
            .insts
            .retain(|inst| !is_halving(inst) || is_needed(inst));
        // One is left if an edge passes it on, or the step `demote` has put it in memory.
        for inst in block.insts.iter_mut().filter(|inst| is_halving(inst)) {
            let (op, by) = M::HALVING;
            inst.op = Op::Machine(Operation::Binary(op).into());
            inst.sources[1] = Arg::number(by);
        }
    }
}
