//! Fetches each pointer that is in a cell into a register, just before it is dereferenced.
//!
//! ```text
//! before, with q in a cell        after, if ACU is free       after, if it is not
//! [q] = move 2                    ACU = copy q                t = copy q
//!                                 [ACU] = move 2              [t] = move 2
//! ```
//!
//! The scratch register takes nothing from any variable, so it is the first choice. Otherwise a new
//! temporary is made, which the next round colours.

use crate::compiler::backend::live_range::{LiveRange, reading_position};
use crate::compiler::backend::mir::{Arg, Function, Inst, Location, Opcode, Var};
use crate::compiler::ir::Value;
use cranelift_entity::SecondaryMap;

/// `scratch` has the positions at which the scratch register holds something that is still needed.
pub fn run<O: Opcode>(
    function: &mut Function<O>,
    locations: &SecondaryMap<Value, Option<Location>>,
    scratch: &LiveRange,
) {
    // This counts the instructions that the live range was made from, and not the new ones.
    let mut index = 0;
    for block in function.blocks.keys() {
        let insts = std::mem::take(&mut function.blocks[block].insts);
        let mut output = Vec::with_capacity(insts.len());
        for mut inst in insts {
            // Each turn replaces one spilled pointer, and an instruction has few.
            while let Some(pointer) = spilled_pointer(&inst, locations) {
                // The second test is for an earlier turn's reload, which `scratch` does not know
                // of.
                let is_scratch_taken = scratch.contains(reading_position(index))
                    || inst.reads().any(|var| var.is_in_scratch());
                let fetched = if is_scratch_taken {
                    Var {
                        variable: function.new_var().variable,
                        ..pointer
                    }
                } else {
                    pointer.placed(Location::Scratch)
                };
                output.push(Inst::copy(fetched, pointer, inst.origin));
                for arg in inst.args_mut() {
                    if *arg == Arg::Pointee(pointer) {
                        *arg = Arg::Pointee(fetched);
                    }
                }
            }
            output.push(inst);
            index += 1;
        }
        function.blocks[block].insts = output;
    }
}

fn spilled_pointer<O: Opcode>(
    inst: &Inst<O>,
    locations: &SecondaryMap<Value, Option<Location>>,
) -> Option<Var> {
    let is_spilled =
        |var: &Var| var.at.is_none() && matches!(locations[var.variable], Some(Location::Cell(_)));
    inst.pointers().copied().find(is_spilled)
}
