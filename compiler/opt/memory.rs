//! Removes loads whose values are already at hand, and stores that nothing can see.
//!
//! ```text
//! before                          after
//! store %p, 1                     store %p, %x
//! store %p, %x                    %y = copy %x
//! %y = load %p
//! ```
//!
//! One walk carries a short list of known words forwards. A join keeps what all its edges agree on,
//! and a loop header forgets whatever the loop may write.

use super::Context;
use super::alias::{are_distinct, may_write};
use crate::compiler::ir::{
    Block, BlockData, Cfg, Definitions, Function, Loops, Op, Operand, Regions, Substitution,
};
use cranelift_entity::SecondaryMap;

const MOST_KNOWN: usize = 24;

#[derive(Clone, Copy, PartialEq)]
struct Known {
    /// As a base and an offset, so that two ways of writing it match.
    address: (Operand, u16),
    written: Operand,
    regions: Regions,
    value: Operand,
}

pub fn run(function: &mut Function, context: &mut Context) {
    let (cfg, mut definitions) = (Cfg::new(function), Definitions::default());
    let mut loop_writes: SecondaryMap<Block, Option<Regions>> = SecondaryMap::new();
    for each in Loops::new(function, &cfg).all {
        let writes = each
            .blocks
            .iter()
            .flat_map(|&block| &function[block].insts)
            .fold(0, |all, inst| all | inst.effects.writes.0);
        let is_natural = each.entries.iter().all(|edge| edge.from < each.header);
        loop_writes[each.header] = is_natural.then_some(Regions(writes));
    }
    // In a recursive function, keeping a value across a call costs more than loading it again.
    let forgets_at_calls = context.is_recursive[function.symbol];
    let (mut at_end, mut substitution): (SecondaryMap<Block, Vec<Known>>, Substitution) =
        Default::default();
    for (block, data) in &mut function.blocks {
        let mut forward = cfg.edges_into(block).filter(|edge| edge.from < block);
        let mut known = forward
            .next()
            .map(|edge| at_end[edge.from].clone())
            .unwrap_or_default();
        forward.for_each(|edge| known.retain(|word| at_end[edge.from].contains(word)));
        if cfg.edges_into(block).any(|edge| edge.from >= block) {
            known.retain(|word| {
                !forgets_at_calls
                    && !word
                        .regions
                        .meets(loop_writes[block].unwrap_or(Regions::ALL))
            });
        }
        data.insts.retain_mut(|inst| {
            substitution.apply_to(&mut inst.args);
            definitions.record(inst);
            let value = match inst.op {
                Op::Load { volatile: false } => inst.results[0].into(),
                Op::Store { volatile: false } => inst.args[1],
                _ => {
                    known.retain(|word| {
                        !(word.regions.meets(inst.effects.writes)
                            || (forgets_at_calls && inst.calls_out()))
                    });
                    return true;
                }
            };
            let address = definitions.split(inst.args[0]);
            match (
                known.iter().find(|word| word.address == address),
                inst.results.first(),
            ) {
                (Some(word), Some(&result)) => substitution.insert(result, word.value),
                (Some(word), None) if word.value == value && word.written.value().is_none() => {}
                _ => {
                    known.retain(|word| {
                        word.address != address
                            && !may_write(inst, word.written, word.regions, &definitions)
                    });
                    known.drain(..known.len().saturating_sub(MOST_KNOWN));
                    known.push(Known {
                        address,
                        written: inst.args[0],
                        regions: Regions(inst.effects.reads.0 | inst.effects.writes.0),
                        value,
                    });
                    return true;
                }
            }
            false
        });
        substitution.apply_to(data.terminator.operands_mut());
        remove_overwritten_stores(data, &definitions);
        at_end[block] = known;
    }
}

fn remove_overwritten_stores(block: &mut BlockData, definitions: &Definitions) {
    let mut overwritten: Vec<(Operand, Regions)> = Vec::new();
    block.insts.reverse();
    block.insts.retain(|inst| {
        match inst.op {
            Op::Store { volatile: false }
                if overwritten
                    .iter()
                    .any(|&(address, _)| address == inst.args[0]) =>
            {
                return false;
            }
            Op::Store { volatile: false } if overwritten.len() < MOST_KNOWN => {
                overwritten.push((inst.args[0], inst.effects.writes))
            }
            Op::Load { .. } => overwritten.retain(|&(address, regions)| {
                !regions.meets(inst.effects.reads)
                    || are_distinct(address, inst.args[0], definitions)
            }),
            _ if !inst.is_pure() && !matches!(inst.op, Op::Store { .. }) => overwritten.clear(),
            _ => {}
        }
        true
    });
    block.insts.reverse();
}
