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
use crate::compiler::ir::views::Formula;
use crate::compiler::ir::{Block, Cfg, Function, Operand, Value};
use cranelift_entity::SecondaryMap;

/// Where a value is defined: in which block, and at which index.
#[derive(Clone, Copy)]
enum Definition {
    Param(Block, usize),
    Inst(Block, usize),
}

pub fn run(function: &mut Function, _: &mut Context) {
    let is_live = mark(function);
    spell_out_in_views(function, &is_live);
    for block in function.blocks.values_mut() {
        block
            .insts
            .retain(|inst| !inst.is_pure() || is_live[inst.result()]);
    }
    function.retain_params(|param| is_live[param]);
}

/// A debugger can still work out a dead result from its operands.
fn spell_out_in_views(function: &mut Function, is_live: &SecondaryMap<Value, bool>) {
    if function.views.is_empty() {
        return;
    }
    let mut formulas: SecondaryMap<Value, Option<Formula>> = SecondaryMap::new();
    let spell = |formulas: &SecondaryMap<Value, Option<Formula>>, operand| match operand {
        Operand::Value(value) if !is_live[value] => formulas[value].clone(),
        _ => Some(operand.into()),
    };
    for inst in function
        .insts()
        .filter(|inst| inst.is_pure() && !is_live[inst.result()])
    {
        let spelt = |own: Formula| own.rewritten(&mut |operand| spell(&formulas, operand));
        formulas[inst.result()] = inst.formula().and_then(spelt);
    }
    function.views.rewrite(|operand| spell(&formulas, operand));
}

fn mark(function: &Function) -> SecondaryMap<Value, bool> {
    // The roots are the operands of effects and terminators. An edge's arguments are not among
    // them: each is needed only if its parameter is.
    let mut needed: Vec<Operand> = Vec::new();
    for block in function.blocks.values() {
        for inst in block.insts.iter().filter(|inst| !inst.is_pure()) {
            needed.extend(&inst.args);
        }
        needed.extend(&block.terminator.args);
    }

    let cfg = Cfg::new(function);
    let definitions = find_definitions(function);
    let mut is_live: SecondaryMap<Value, bool> = SecondaryMap::with_capacity(function.names.len());
    while let Some(operand) = needed.pop() {
        let Operand::Value(value) = operand else {
            continue;
        };
        if is_live[value] {
            continue;
        }
        is_live[value] = true;
        match definitions[value] {
            Definition::Inst(block, index) => needed.extend(&function[block].insts[index].args),
            Definition::Param(block, index) => {
                for edge in cfg.edges_into(block) {
                    needed.push(function[edge].args[index]);
                }
            }
        }
    }
    is_live
}

fn find_definitions(function: &Function) -> SecondaryMap<Value, Definition> {
    let mut definitions = SecondaryMap::with_default(Definition::Param(function.entry(), 0));
    definitions.resize(function.names.len());
    for (block, data) in &function.blocks {
        for (index, &param) in data.params.iter().enumerate() {
            definitions[param] = Definition::Param(block, index);
        }
        for (index, inst) in data.insts.iter().enumerate() {
            for &result in &inst.results {
                definitions[result] = Definition::Inst(block, index);
            }
        }
    }
    definitions
}
