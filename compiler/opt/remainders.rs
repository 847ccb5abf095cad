//! Lets a signed remainder share the division that gives its quotient.
//!
//! ```text
//! before                          after
//! %r = srem %a, %b                %q = sdiv %a, %b
//! %q = sdiv %a, %b                %p = mul %q, %b
//!                                 %r = sub %a, %p
//! ```
//!
//! Unsigned ones need no help: each becomes the machine's own division, and `numbering` then finds
//! the two the same. A signed one becomes several blocks, which it cannot match.

use super::{Context, numbering};
use crate::compiler::ir::{BinOp, Binary, Block, Builder, Cfg, Function, Operand};
use rustc_hash::FxHashMap;

pub fn run(function: &mut Function, context: &mut Context) {
    let mut quotients: FxHashMap<(Operand, Operand), Block> = FxHashMap::default();
    for (block, data) in &function.blocks {
        for division in data.insts.iter().filter_map(|inst| inst.binary()) {
            if division.op == BinOp::SDiv {
                quotients
                    .entry((division.left, division.right))
                    .or_insert(block);
            }
        }
    }
    if quotients.is_empty() {
        return;
    }
    let cfg = Cfg::new(function);
    for block in function.blocks.keys() {
        for mut inst in std::mem::take(&mut function[block].insts) {
            if let Some(Binary {
                op: BinOp::SRem,
                left,
                right,
            }) = inst.binary()
                && let Some(&other) = quotients.get(&(left, right))
                && (cfg.dominates(other, block) || cfg.dominates(block, other))
            {
                let mut ir = Builder::new(function, block, inst.origin);
                let quotient = ir.binary(BinOp::SDiv, left, right);
                let right = ir.binary(BinOp::Mul, quotient, right);
                inst.become_binary(
                    Binary {
                        op: BinOp::Sub,
                        left,
                        right,
                    },
                    false,
                );
            }
            function[block].insts.push(inst);
        }
    }
    // Whichever of the two divisions comes second goes.
    numbering::run(function, context);
}
