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
use crate::compiler::analysis::alias::Access;
use crate::compiler::ir::{Function, Inst, Op};
use crate::compiler::source::Displacement;

/// Each access searches the list, so it takes no more than this many addresses.
const MOST_OVERWRITTEN: usize = 24;

pub fn run(function: &mut Function) {
    let definitions = Definitions::of(function);
    for block in function.blocks.values_mut() {
        let mut overwritten = Overwritten(Vec::new());
        let mut kept = Vec::with_capacity(block.insts.len());
        while let Some(inst) = block.insts.pop() {
            if overwritten.hides(&inst) {
                note_missing_store(&inst, &mut kept);
            } else {
                overwritten.step_back_over(&inst, &definitions);
                kept.push(inst);
            }
        }
        kept.reverse();
        block.insts = kept;
    }
}

/// Until the store that hides it, a debugger cannot go by memory. `later` is in reverse.
fn note_missing_store(store: &Inst, later: &mut [Inst]) {
    for inst in later.iter_mut().rev() {
        inst.origin.displace(Displacement::PastStore);
        if inst.stored().is_some() && inst.address() == store.address() {
            break;
        }
    }
}

struct Overwritten(Vec<Access>);

impl Overwritten {
    fn hides(&self, inst: &Inst) -> bool {
        inst.op == Op::Store { volatile: false }
            && self.0.iter().any(|word| word.address == inst.args[0])
    }

    fn step_back_over(&mut self, inst: &Inst, definitions: &Definitions) {
        match inst.op {
            Op::Store { volatile: false } if self.0.len() < MOST_OVERWRITTEN => {
                self.0.push(Access::of(inst));
            }
            Op::Store { .. } => {}
            Op::Load { .. } => self
                .0
                .retain(|word| !word.may_be_touched_by(inst, definitions)),
            // A call may read anything, and after a fault the debugger can.
            _ if !inst.is_pure() => self.0.clear(),
            _ => {}
        }
    }
}
