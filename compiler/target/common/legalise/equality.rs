//! Tests a value in place of its sum with a constant, where the value is needed later anyway.
//!
//! ```text
//! before                          after
//! %m = add %n, -1                 %m = add %n, -1
//! branch (eq %m, 1), b1, b2       branch (eq %n, 2), b1, b2
//! ```
//!
//! The sum can then sink into the branch that uses it, and two-address code needs no copy for it.

use crate::compiler::analysis::Definitions;
use crate::compiler::ir::{BinOp, Binary, Block, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function) {
    let definitions = Definitions::of(function);
    let mut last_reader: SecondaryMap<Value, Option<Block>> = SecondaryMap::new();
    for (block, data) in &function.blocks {
        for value in data.operands().filter_map(Operand::value) {
            last_reader[value] = Some(block);
        }
    }
    for (block, data) in function.blocks.iter_mut() {
        for inst in &mut data.insts {
            if let Some(Binary {
                op: BinOp::Eq | BinOp::Ne,
                left,
                right: Operand::Const(wanted),
            }) = inst.binary()
                && let (Operand::Value(base), offset) = definitions.split(left)
                && last_reader[base] > Some(block)
            {
                inst.args = [base.into(), wanted.wrapping_sub(offset).into()].into();
            }
        }
    }
}
