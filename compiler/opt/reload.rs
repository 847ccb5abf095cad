//! Reads a word again at the top of a block, in place of carrying it there in a variable.
//!
//! ```text
//! before                          after
//! b1(%p, %c):                     b1(%p):
//!     output %c                       %c = load %p
//!     %q = add %p, 1                  output %c
//!     %d = load %q                    %q = add %p, 1
//!     branch %d, b1(%q, %d), b2       %d = load %q
//!                                     branch %d, b1(%q), b2
//! ```
//!
//! Rotating `while (*p)` leaves this shape. Where an operand may be in memory both loads are free,
//! and the move that kept the word goes.

use super::Context;
use crate::compiler::ir::{Block, Cfg, EdgeId, Function, Inst, Op, Operand, Value};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

/// How many blocks back a load is looked for: past a loop's preheader, to its guard.
const LOOKBACK: usize = 3;

pub fn run(function: &mut Function, context: &mut Context) {
    if !context.costs.has_memory_operands || !function.has_cycles() {
        return;
    }
    let cfg = Cfg::new(function);
    let mut reloads = Vec::new();
    for (block, data) in function
        .blocks
        .iter()
        .filter(|&(block, _)| cfg.starts_cycle(block))
    {
        for index in 0..data.params.len() {
            reloads.extend(reload_of(function, &cfg, block, index).map(|load| (block, load)));
        }
    }
    // A word that is itself the address of another has to stay.
    let accesses = function.insts().chain(reloads.iter().map(|(_, load)| load));
    let addresses: FxHashSet<Operand> = accesses.filter_map(Inst::address).collect();
    let mut is_reloaded: SecondaryMap<Value, bool> = SecondaryMap::new();
    for (block, load) in reloads {
        if !addresses.contains(&load.result().into()) {
            is_reloaded[load.result()] = true;
            function[block].insts.insert(0, load);
        }
    }
    if !is_reloaded.is_empty() {
        function.retain_params(|param| !is_reloaded[param]);
    }
}

/// The load that gives a block's parameter number `index`, if another parameter is its address.
fn reload_of(function: &Function, cfg: &Cfg, block: Block, index: usize) -> Option<Inst> {
    let mut loads = Vec::new();
    for edge in cfg.edges_into(block) {
        loads.push((
            edge,
            fresh_load(function, cfg, edge, function[edge].args[index])?,
        ));
    }
    let params = &function[block].params;
    let is_address = |&other: &usize| {
        loads
            .iter()
            .all(|&(edge, load)| function[edge].args[other] == load.args[0])
    };
    let address = params[(0..params.len()).find(is_address)?];
    let mut reload = loads.first()?.1.clone();
    (reload.args[0], reload.results[0]) = (address.into(), params[index]);
    for (_, load) in loads {
        reload.effects.add(load.effects);
        reload.member = reload.member.filter(|_| reload.member == load.member);
    }
    Some(reload)
}

/// The load that defines `word`, if nothing is written between it and `edge`.
fn fresh_load<'a>(
    function: &'a Function,
    cfg: &Cfg,
    edge: EdgeId,
    word: Operand,
) -> Option<&'a Inst> {
    let word = word.value()?;
    let path = std::iter::successors(Some(edge), |edge| cfg.only_edge_into(edge.from));
    let insts = path
        .take(LOOKBACK)
        .flat_map(|edge| function[edge.from].insts.iter().rev());
    let mut unchanged = insts.take_while(|inst| inst.effects.writes.is_empty());
    unchanged.find(|inst| inst.op == Op::Load { volatile: false } && inst.result() == word)
}
