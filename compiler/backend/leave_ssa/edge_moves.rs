//! Gives each edge the moves that assign its block's parameters.
//!
//! ```text
//! before                          after
//! if c goto b1(b, a) else b2      if c goto b3 else b2
//!                                 b3: t = copy a; a = copy b; b = copy t
//!                                     jump b1
//! ```
//!
//! The parameters are all assigned at once, so the moves are a parallel move. Those on a branch's
//! edge need a new block, since they must not run on the other path.

use crate::compiler::backend::mir::{Arg, Function, Inst, Opcode};
use crate::compiler::backend::parallel_move::{self, Move};
use crate::compiler::ir::{Block, EdgeId, Operand, Value};
use cranelift_entity::PrimaryMap;

/// Gives each edge that got a new block, with that block.
pub fn run<O: Opcode>(
    function: &mut Function<O>,
    variables: &PrimaryMap<Value, Value>,
) -> Vec<(EdgeId, Block)> {
    let mut split_edges = Vec::new();
    for from in function.blocks.keys() {
        for index in 0..function.blocks[from].edges.len() {
            let edge = EdgeId { from, index };
            let moves = moves_for(function, edge, variables);
            if moves.is_empty() {
                continue;
            }
            let block = function.add_on_edge(edge, moves);
            if block != from {
                split_edges.push((edge, block));
            }
        }
    }
    split_edges
}

fn moves_for<O: Opcode>(
    function: &mut Function<O>,
    edge: EdgeId,
    variables: &PrimaryMap<Value, Value>,
) -> Vec<Inst<O>> {
    let origin = function.terminator_origin(edge.from);
    let mut copies = Vec::new();
    let mut constants = Vec::new();
    for &(param, argument) in &function.edge(edge).bindings {
        let target = variables[param];
        match argument {
            Operand::Value(value) if variables[value] == target => {}
            Operand::Value(value) => copies.push(Move {
                target,
                source: variables[value],
            }),
            constant => constants.push(Inst::copy(target, Arg::Const(constant), origin)),
        }
    }
    let mut moves = Vec::new();
    if !copies.is_empty() {
        let spare = function.new_var().variable;
        for Move { target, source } in parallel_move::sequence(copies, spare) {
            moves.push(Inst::copy(target, source, origin));
        }
    }
    // A constant may overwrite what a copy reads, but reads nothing itself.
    moves.extend(constants);
    moves
}
