//! Removes the moves whose targets are known to hold their sources' values already.
//!
//! ```text
//! before                          after
//! R0 = copy R0
//! [cell 2] = copy ACU             [cell 2] = copy ACU
//! ACU = copy [cell 2]
//! ```
//!
//! The first kind is a hint that colouring was able to follow. For the second, a walk through each
//! block keeps a list of the locations that equal ACU, and hands it on to the blocks that have no
//! other way in.

use crate::compiler::backend::Context;
use crate::compiler::backend::mir::{Arg, Function, Inst, Location, Op, Opcode};
use crate::compiler::ir::Block;
use crate::compiler::level::Level;
use cranelift_entity::SecondaryMap;

/// Each instruction searches the list, and ACU is seldom copied to more places than this.
const MOST_COPIES: usize = 4;

pub fn run<O: Opcode>(function: &mut Function<O>, context: &mut Context) {
    let predecessors = function.predecessors();
    let mut at_end: SecondaryMap<Block, CopiesOfAcu> = SecondaryMap::new();
    for (id, block) in &mut function.blocks {
        // Without an accumulator, a branch may need the scratch register for itself.
        let mut copies = match predecessors[id][..] {
            [only] if O::REGISTERS.has_accumulator => at_end[only.from].clone(),
            _ => CopiesOfAcu::default(),
        };
        for inst in std::mem::take(&mut block.insts) {
            // `enter` is no instruction, and would keep its block from being seen to be empty.
            if inst.op == Op::Enter || copies.is_idle(&inst) {
                continue;
            }
            // Unoptimised, each statement reads its variables again, as a debugger may have set
            // them.
            if context.settings.level != Level::O0 {
                copies.step_over(&inst);
            }
            block.insts.push(inst);
        }
        at_end[id] = copies;
    }
}

#[derive(Clone, Default)]
struct CopiesOfAcu(Vec<Location>);

impl CopiesOfAcu {
    fn equals_acu(&self, location: Location) -> bool {
        location == Location::Scratch || self.0.contains(&location)
    }

    fn is_idle<O: Opcode>(&self, inst: &Inst<O>) -> bool {
        let Some((target, source)) = moved_locations(inst) else {
            return false;
        };
        target == source || (self.equals_acu(target) && self.equals_acu(source))
    }

    fn step_over<O: Opcode>(&mut self, inst: &Inst<O>) {
        let new_copy = match moved_locations(inst) {
            Some((Location::Scratch, source)) => Some(source),
            Some((target, source)) if self.equals_acu(source) => Some(target),
            _ => None,
        };
        let written = inst.targets.first().and_then(Arg::location);
        if inst.clobbers_scratch() || written == Some(Location::Scratch) {
            self.0.clear();
        } else {
            self.0.retain(|&location| Some(location) != written);
        }
        if self.0.len() < MOST_COPIES {
            self.0.extend(new_copy);
        }
    }
}

/// The target and the source of a move from one location to another.
fn moved_locations<O: Opcode>(inst: &Inst<O>) -> Option<(Location, Location)> {
    if !inst.is_move() {
        return None;
    }
    Some((inst.targets[0].location()?, inst.sources[0].location()?))
}
