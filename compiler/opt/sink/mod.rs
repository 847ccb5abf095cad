//! Moves arithmetic to where its result is needed.
//!
//! A result with one use may move `down` to it, and an address with several may be computed again
//! at each (`rematerialise`). Either moves the uses of the instruction's own operands, which may
//! then follow it. So one walk goes backwards through the function, noting the `sites` at which
//! each value is used, and offers each instruction to both.

mod down;
mod place;
mod rematerialise;
mod sites;

use super::Context;
use crate::compiler::analysis::Frequencies;
use crate::compiler::ir::{Function, Inst};
use crate::compiler::level::Level;
use sites::{Site, Sites, Uses};

pub fn run(function: &mut Function, context: &mut Context) {
    let frequencies = Frequencies::of(function);
    let mut uses = Uses::new(function);
    let mut moved: Vec<(Site, Inst)> = Vec::new();
    // A use on a back edge is in a later block too, so going backwards sees all of a value's uses
    // before its definition.
    for (block, data) in function.blocks.iter_mut().rev() {
        let mut calls_before = data.insts.iter().filter(|inst| inst.calls_out()).count();
        uses.note_terminator(&data.terminator, block, calls_before);
        let mut staying = Vec::with_capacity(data.insts.len());
        while let Some(inst) = data.insts.pop() {
            if inst.calls_out() {
                calls_before -= 1;
            }
            let here = Site::Stretch {
                block,
                calls_before,
            };
            let sites = destinations(&inst, here, &uses, &frequencies, context);
            for &site in &sites {
                uses.note_inst(&inst, site);
                if site != here {
                    let origin = inst.origin.out_of_line();
                    moved.push((
                        site,
                        Inst {
                            origin,
                            ..inst.clone()
                        },
                    ));
                }
            }
            if sites.contains(&here) {
                staying.push(inst);
            }
        }
        staying.reverse();
        data.insts = staying;
    }
    place::run(function, moved);
}

/// The sites at which an instruction is to be computed: those of its uses, or else just `here`.
fn destinations(
    inst: &Inst,
    here: Site,
    uses: &Uses,
    frequencies: &Frequencies,
    context: &Context,
) -> Sites {
    if let Some(binary) = inst.binary()
        && inst.is_pure()
    {
        let usage = uses.of(inst.result());
        let pays = match usage.sites[..] {
            [only] => down::pays(binary, here, only, frequencies),
            _ => {
                context.costs.has_accumulator
                    && (rematerialise::pays(binary, here, usage, frequencies)
                        || (context.level == Level::O2
                            && down::pays_in_each_case(binary, here, usage, frequencies)))
            }
        };
        if pays {
            return usage.sites.clone();
        }
    }
    Sites::from_slice(&[here])
}
