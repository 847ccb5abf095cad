//! Recognises a block that ends in a call of its own function, at most one operation on the result,
//! and a return.

use crate::compiler::ir::{BinOp, Binary, BlockData, Inst, Operand, SymbolId};

/// What happens to the call's result.
#[derive(Clone, Copy)]
pub enum Tail {
    Returned,
    /// It is added to or multiplied by this operand, and that is returned.
    Combined(BinOp, Operand),
}

pub fn tail_of(block: &BlockData, function: SymbolId) -> Option<Tail> {
    let (last, earlier) = block.insts.split_last()?;
    if !returns_results_of(block, last) {
        return None;
    }
    if last.callee() == Some(function) {
        return Some(Tail::Returned);
    }
    let call = earlier
        .last()
        .filter(|call| call.callee() == Some(function))?;
    // Only these two can be done in any order.
    let Binary {
        op: op @ (BinOp::Add | BinOp::Mul),
        left,
        right,
    } = last.binary()?
    else {
        return None;
    };
    let result = Operand::Value(call.result());
    match (left == result, right == result) {
        (true, false) => Some(Tail::Combined(op, right)),
        (false, true) => Some(Tail::Combined(op, left)),
        _ => None,
    }
}

fn returns_results_of(block: &BlockData, inst: &Inst) -> bool {
    let results = inst.results.iter().map(|&result| Operand::Value(result));
    block.terminator.is_return() && results.eq(block.terminator.args.iter().copied())
}
