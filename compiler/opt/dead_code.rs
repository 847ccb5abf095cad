//! Dead code elimination, by mark and sweep.
//!
//! ```text
//! before                          after
//! b1(%count):                     b1:
//!     %next = add %count, 1           %c = input
//!     %c = input                      branch %c, b1, b2
//!     branch %c, b1(%next), b2
//! ```
//!
//! Marking starts from what has an effect, so values that only keep each other alive go too.

use super::Context;
use crate::compiler::ir::{Cfg, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

pub fn run(function: &mut Function, _: &mut Context) {
    let cfg = Cfg::new(function);
    let mut is_live: SecondaryMap<Value, bool> = SecondaryMap::with_capacity(function.names.len());
    // Where each value is defined: its block, and its place among the parameters and then the
    // instructions.
    let mut places = SecondaryMap::with_default((function.entry(), 0));
    places.resize(function.names.len());
    let mut work: Vec<Operand> = Vec::new();
    for (block, data) in &function.blocks {
        data.params
            .iter()
            .enumerate()
            .for_each(|(index, &param)| places[param] = (block, index));
        for (inst, index) in data.insts.iter().zip(data.params.len()..) {
            inst.results
                .iter()
                .for_each(|&result| places[result] = (block, index));
            work.extend(inst.args.iter().filter(|_| !inst.is_pure()));
        }
        work.extend(&data.terminator.args);
    }
    while let Some(operand) = work.pop() {
        let Some(value) = operand
            .value()
            .filter(|&value| !std::mem::replace(&mut is_live[value], true))
        else {
            continue;
        };
        let (block, index) = places[value];
        match index.checked_sub(function[block].params.len()) {
            Some(index) => work.extend(&function[block].insts[index].args),
            None => work.extend(cfg.edges_into(block).map(|edge| function[edge].args[index])),
        }
    }
    function.blocks.values_mut().for_each(|block| {
        block
            .insts
            .retain(|inst| !inst.is_pure() || is_live[inst.results[0]])
    });
    function.retain_params(|param| is_live[param]);
}
