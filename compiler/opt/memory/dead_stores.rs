//! Dead store elimination, within each block.
//!
//! ```text
//! before                          after
//! store %p, 1                     store %p, %x
//! store %p, %x
//! ```
//!
//! It walks backwards, with a list of the addresses that will be stored to before anything can read
//! them.

use crate::compiler::analysis::Definitions;
use crate::compiler::analysis::alias::are_distinct;
use crate::compiler::ir::{Function, Inst, Op, Operand, Regions};

/// Each access searches the list, so it takes no more than this many addresses.
const MOST_OVERWRITTEN: usize = 24;

pub fn run(function: &mut Function) {
    let definitions = Definitions::of(function);
    for block in function.blocks.values_mut() {
        let mut overwritten = Overwritten(Vec::new());
        let mut kept = Vec::with_capacity(block.insts.len());
        while let Some(inst) = block.insts.pop() {
            if !overwritten.hides(&inst) {
                overwritten.step_back_over(&inst, &definitions);
                kept.push(inst);
            }
        }
        kept.reverse();
        block.insts = kept;
    }
}

/// Addresses, each with the regions that it lies in.
struct Overwritten(Vec<(Operand, Regions)>);

impl Overwritten {
    fn hides(&self, inst: &Inst) -> bool {
        inst.op == Op::Store { volatile: false }
            && self.0.iter().any(|&(address, _)| address == inst.args[0])
    }

    fn step_back_over(&mut self, inst: &Inst, definitions: &Definitions) {
        match inst.op {
            Op::Store { volatile: false } if self.0.len() < MOST_OVERWRITTEN => {
                self.0.push((inst.args[0], inst.effects.writes));
            }
            Op::Store { .. } => {}
            Op::Load { .. } => self.0.retain(|&(address, regions)| {
                !regions.meets(inst.effects.reads)
                    || are_distinct(address, inst.args[0], definitions)
            }),
            // A call may read anything, and after a fault the debugger can.
            _ if !inst.is_pure() => self.0.clear(),
            _ => {}
        }
    }
}
